// Sites that come in sizes, where only their own table knows of those.

import type { TableContext } from "../../context.js";
import { quote, UsageError } from "../../errors.js";
import { having, nameOfColumn, type Table } from "../reading.js";
import { axisOf, CostAxis, type CostTable, keysBy } from "./cost-table.js";

/** The routes with one more axis: each is there once for every size that its site has. */
function withSizesOf(routes: CostTable, table: Table, context: TableContext): CostTable {
  const [sites, sizes] = [false, true].map((is) =>
    having(table, "label").filter(({ isOfSizes }) => !!isOfSizes === is),
  );
  if (sizes.length === 0) return routes;
  const siteAxis = routes.axes[axisOf(sites[0].sample, sites[0].heading, routes.axes, [])];
  if (!siteAxis)
    throw new UsageError(
      `${table.name}: ${nameOfColumn(table, sites[0])} has no labels of ${routes.name}; name the site on every row.`,
    );
  siteAxis.heading ??= sites[0].heading || undefined;
  const axis = new CostAxis(sizes[0].heading || "size", keysBy(context));
  const bySite = new Map<number | undefined, Set<number>>();
  for (const { line, cells } of table.body) {
    const site = siteAxis.labels.get(siteAxis.keyOf(cells[sites[0].at] ?? ""))?.id;
    bySite.set(site, (bySite.get(site) ?? new Set<number>()).add(axis.idOf(cells[sizes[0].at] ?? "", line)));
  }
  const lacking = [...siteAxis.labels.values()].find(({ id }) => !bySite.has(id));
  if (lacking)
    throw new UsageError(
      `${table.name} has no row for ${quote(lacking.label)}; add its sizes, or remove it from ${routes.name}.`,
    );
  const [copies, ids]: number[][] = [[], []];
  for (const [route, site] of siteAxis.ids.entries()) {
    for (const size of bySite.get(site) ?? []) {
      copies.push(route);
      ids.push(size);
    }
  }
  const copied = (figures: ArrayLike<number>): Float64Array => Float64Array.from(copies, (route) => figures[route]);
  for (const own of routes.axes) own.ids = Int32Array.from(copied(own.ids));
  axis.ids = ids;
  context.note(
    `${table.name}: ${nameOfColumn(table, sizes[0])} was taken as sizes, of which each site opens one at most.`,
  );
  const { name, axes, costs, capacities, minimums, lines } = routes;
  if (minimums?.some((least) => least !== 0))
    throw new UsageError(
      `the minimums of ${name} do not go with the sizes of ${table.name}; give them as a table of their own.`,
    );
  return {
    name,
    axes: [...axes, axis],
    costs: copied(costs),
    capacities: capacities && copied(capacities),
    lines: copied(lines),
  };
}

export function withSizes(routes: CostTable, tables: Table[], context: TableContext): CostTable {
  return tables.reduce((own, table) => withSizesOf(own, table, context), routes);
}
