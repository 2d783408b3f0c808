// From the reading to a problem for `solve`.

import type { Sum } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { errorAt } from "../../errors.js";
import { provenMark } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import type { LabelledProblem } from "../../labelled.js";
import { having, isCost, type Table } from "../reading.js";
import { type Amounts, readBounds, type SumTable, toSum } from "./amounts.js";
import { balance, labelledAxes } from "./axes.js";
import { buildByDistance } from "./by-distance.js";
import { buildByOrder } from "./by-order.js";
import type { CostTable } from "./cost-table.js";
import { readCosts } from "./costs.js";
import { buildLegs } from "./legs.js";
import { hasOpening, withOpening } from "./opening.js";
import { addParts } from "./parts.js";
import { withPlaces } from "./places.js";
import { withSizes } from "./sizes.js";
import { indicesOfIds, toCost } from "./table-to-cost.js";
import { matchTables } from "./tables-to-axes.js";

/** The minimums of routes, as a sum over all axes. Call once the ids are indices. */
function leastByRoute({ name, axes, minimums = new Float64Array(0), lines }: CostTable): Sum[] {
  const odd = minimums.findIndex((least) => !(least >= 0 && least < Infinity));
  if (odd >= 0) throw errorAt(name, lines[odd], `the minimum is ${minimums[odd]}; it must be finite, and 0 or more.`);
  const routes = [...minimums.keys()].filter((route) => minimums[route] > 0);
  const min = {
    cells: routes.map((route) => axes.map(({ ids }) => ids[route])),
    values: routes.map((route) => minimums[route]),
  };
  return routes.length > 0 ? [{ axes: [...axes.keys()], min }] : [];
}

function buildByLabels(
  costTables: Table[],
  boundTables: Table[],
  isWhole: boolean,
  context: TableContext,
): LabelledProblem {
  const [first] = costTables;
  const parts = costTables.map((table) => readCosts(table, context));
  const costs = withSizes(addParts(parts, context), boundTables, context);
  const spokenFor = boundTables.flatMap((table) => {
    const [{ heading = "" } = {}, another] = table.kind === "amounts" ? having(table, "label") : [];
    return heading && !another ? labelKey(heading) : [];
  });
  const bounds = boundTables.flatMap((table) => readBounds(table, context, costs, spokenFor));
  const amounts = bounds.filter((bound): bound is Amounts => "entries" in bound);
  const sums = bounds.filter((bound): bound is SumTable => "axes" in bound);
  // An axis without amounts is likelier a table that is missing, unless it is the only other one and something is asked of it.
  const labels = having(first, "label");
  const isAsked = context.maximize || bounds.some(({ kind }) => kind !== "max");
  const mayBeFree = (axis: number): boolean =>
    !!labels[Math.min(axis, labels.length - 1)]?.isChosen || (costs.axes.length === 2 && isWhole && !!isAsked);
  const byAxis =
    first.kind === "tableau"
      ? amounts.map((bound) => [bound])
      : matchTables(
          amounts,
          { ...costs, table: first },
          context.note,
          sums.flatMap(({ axes }) => axes),
          mayBeFree,
        );
  for (const [k, axis] of costs.axes.entries()) axis.settleCase(costs.name, byAxis[k].length > 0, context);
  balance(bounds, context, (bound) =>
    hasOpening(bound.table)
      ? bound === amounts.find(({ table }) => table === bound.table)
      : hasOpening(first) && bound === byAxis[0][0],
  );
  const { axes, keys, marginals } = labelledAxes(costs, byAxis);
  const indexOfId = indicesOfIds(costs, keys);
  const problem = { ...toCost(costs, indexOfId, axes, context.maximize === true), marginals };
  const all = [...sums.map((table) => toSum(table, indexOfId)), ...leastByRoute(costs)];
  if (all.length === 0) return { problem, axes };
  return { problem: { ...problem, sums: all }, axes, sumFiles: [...sums.map(({ name }) => name), costs.name] };
}

export function buildProblem(reading: Table[], context: TableContext): LabelledProblem {
  const tables = reading.filter(({ source }) => source.use !== "unused");
  const costs = tables.filter(({ source }) => isCost(source));
  const bounds = tables.filter((table) => !costs.includes(table) || table.kind === "tableau");
  const [first] = costs;
  // The numbers of a tableau share one decimal mark.
  const mark =
    first?.kind === "tableau" &&
    provenMark(first.sheet.rows.slice(first.titles.length + 1).flatMap(({ cells }) => cells.slice(1)));
  const own: TableContext = {
    ...context,
    decimal: context.decimal ?? (mark ? (mark === "." ? "point" : "comma") : undefined),
  };
  const isWhole = reading.every(({ source }) => source.use !== "unused" || !source.guess);
  const build = (): LabelledProblem => {
    if (!first) return buildByDistance(bounds, own);
    if (first.kind === "array") return buildByOrder(first, bounds, own);
    return first.source.use === "leg" && costs.length > 1
      ? buildLegs(costs, bounds, own)
      : buildByLabels(costs, bounds, isWhole, own);
  };
  return withPlaces(withOpening(build(), [bounds, costs], own), bounds, own);
}
