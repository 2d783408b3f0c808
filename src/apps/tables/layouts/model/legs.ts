// Transport in several stages: one cost table for each leg, joined into a chain of pairs.

import { MOST_STORED_CELLS } from "../../../../core/model/sizes.js";
import type { ListedCost } from "../../../../core/model/types.js";
import type { TableContext } from "../../context.js";
import { errorAt, missingFrom, UsageError } from "../../errors.js";
import type { LabelledProblem } from "../../labelled.js";
import type { Table } from "../reading.js";
import { having } from "../reading.js";
import type { SumTable } from "./amounts.js";
import { type Amounts, readBounds, toSum } from "./amounts.js";
import { balance, labelledAxes } from "./axes.js";
import { areAlike, type CostAxis, type CostTable, likeness } from "./cost-table.js";
import { readCosts } from "./costs.js";
import { hasOpening } from "./opening.js";
import { indicesOfIds, toCost } from "./table-to-cost.js";
import { matchTables } from "./tables-to-axes.js";

function noChain(cause: string): UsageError {
  return new UsageError(`${cause}; list all routes in one table, as the arcs of a network.`, {
    usage: "Pass that to axial flow.",
  });
}

/** Its axes are where it starts, where it ends and, if its costs go by product, that. */
function readLeg(table: Table, context: TableContext): CostTable {
  const read = readCosts(table, context);
  const [goods, sites] = [true, false].map((is) =>
    read.axes.filter((_, k) => !!having(table, "label")[k]?.isOfGoods === is),
  );
  const leg = { ...read, axes: [...sites, ...goods] };
  if (sites.length !== 2)
    throw new UsageError(
      `${leg.name} has ${leg.axes.length} columns of labels, but a leg has two, and perhaps one of goods.`,
    );
  if (leg.capacities?.some((capacity) => capacity < Infinity) || leg.minimums?.some((least) => least !== 0))
    throw noChain(`${leg.name} limits its routes, which legs cannot`);
  for (const axis of leg.axes) axis.settleCase(leg.name, false, context);
  return leg;
}

function turned(leg: CostTable): CostTable {
  const [start, end, ...goods] = leg.axes;
  return { ...leg, axes: [end, start, ...goods] };
}

/** The legs in order, each from the sites that the last one ends at. It grows from the first table, at whichever end fits best. */
function chainOf(legs: CostTable[]): CostTable[] {
  const meets = (one: CostTable, next: CostTable): number => likeness(one.axes[1], next.axes[0]);
  if (legs.slice(1).every((leg, k) => areAlike(legs[k].axes[1], leg.axes[0]))) return legs;
  let chain = legs.slice(0, 1);
  for (let left = legs.slice(1); left.length > 0; ) {
    const [first, last] = [chain[0], chain[chain.length - 1]];
    const [best] = left
      .flatMap((given) =>
        [given, turned(given)].flatMap((leg) => [
          { given, fit: meets(last, leg), longer: [...chain, leg] },
          { given, fit: meets(leg, first), longer: [leg, ...chain] },
        ]),
      )
      .sort((a, b) => b.fit - a.fit);
    if (best.fit === 0)
      throw new UsageError(
        `${left[0].name} has no label in common with either end of ${chain.map(({ name }) => name).join(" and ")}; each leg must start where another ends.`,
      );
    chain = best.longer;
    left = left.filter((leg) => leg !== best.given);
  }
  if (areAlike(chain[chain.length - 1].axes[1], chain[0].axes[0]))
    throw noChain(
      `${legs.map(({ name }) => name).join(", ")} are not legs that follow one another. Give them in order or, where goods have a choice of ways`,
    );
  return chain;
}

/** The sites between two legs, which both must know. */
function sitesBetween(inbound: CostTable, outbound: CostTable): CostAxis {
  const sides = [inbound.axes[1], outbound.axes[0]];
  for (const [k, { name }] of [inbound, outbound].entries()) {
    const lone = [...sides[k].labels].find(([key]) => !sides[1 - k].labels.has(key))?.[1];
    if (lone) throw errorAt(name, lone.line, missingFrom((k ? inbound : outbound).name, lone.label));
  }
  return sides[sides[0].heading ? 0 : 1];
}

/** A table of the sites between may leave out those that have no such limit. */
function complete(table: Amounts, axes: CostAxis[]): void {
  const holding = axes.filter(({ labels }) => [...table.entries.keys()].every((key) => labels.has(key)));
  if (table.kind === "exact" || holding.length !== 1 || !axes.slice(1, -1).includes(holding[0])) return;
  for (const [key, { label, line }] of holding[0].labels)
    if (!table.entries.has(key)) table.entries.set(key, { label, line, amount: table.kind === "max" ? Infinity : 0 });
}

/** Every way along all legs, for each good if they have any. Pairs could take neither sums nor opening costs. */
function pathsOf(chain: CostTable[], shape: number[]): ListedCost {
  const hasGoods = shape.length > chain.length + 1;
  const leaving = chain.map(({ axes: [start], costs }, k) => {
    const routes = Array.from({ length: shape[k] }, (): number[] => []);
    for (let route = 0; route < costs.length; route++)
      if (Number.isFinite(costs[route])) routes[start.ids[route]].push(route);
    return routes;
  });
  const [cells, values]: number[][] = [[], []];
  const follow = (path: number[], good: number, cost: number): void => {
    const leg = chain[path.length - 1];
    if (!leg && cells.push(...path, ...(hasGoods ? [good] : [])) > MOST_STORED_CELLS)
      throw noChain(`${chain.map(({ name }) => name).join(" and ")} join too many sites for whole paths`);
    if (!leg) values.push(cost);
    for (const route of leg ? leaving[path.length - 1][path[path.length - 1]] : [])
      if ((leg.axes[2]?.ids[route] ?? good) === good)
        follow([...path, leg.axes[1].ids[route]], good, cost + leg.costs[route]);
  };
  for (let start = 0; start < shape[0]; start++)
    for (let good = 0; good < (hasGoods ? shape[shape.length - 1] : 1); good++) follow([start], good, 0);
  return { cells: Int32Array.from(cells), values: Float64Array.from(values) };
}

function matrixOf(leg: CostTable, height: number, width: number, maximize: boolean): Float64Array {
  if (height * width > MOST_STORED_CELLS) throw noChain(`${leg.name} joins too many sites for a leg`);
  const matrix = new Float64Array(height * width).fill(maximize ? -Infinity : Infinity);
  for (const [route, cost] of leg.costs.entries())
    matrix[leg.axes[0].ids[route] * width + leg.axes[1].ids[route]] = cost;
  return matrix;
}

export function buildLegs(legs: Table[], bounds: Table[], context: TableContext): LabelledProblem {
  const chain = chainOf(legs.map((table) => readLeg(table, context)));
  const between = chain.slice(1).map((leg, k) => sitesBetween(chain[k], leg));
  const sites = [chain[0].axes[0], ...between, chain[chain.length - 1].axes[1]];
  const [goods, ...alike] = chain.flatMap(({ axes }) => axes.slice(2));
  for (const { label, line } of alike.flatMap(({ labels }) => [...labels.values()])) goods.idOf(label, line);
  const whole = {
    name: chain.map(({ name }) => name).join(" or "),
    axes: goods ? [...sites, goods] : sites,
    costs: new Float64Array(0),
    lines: [],
  };
  const all = bounds.flatMap((table) => readBounds(table, context, whole));
  const amounts = all.filter((table): table is Amounts => "entries" in table);
  const sums = all.filter((table): table is SumTable => "axes" in table);
  for (const table of amounts) complete(table, sites);
  const inner = [...between.keys()].map((k) => k + 1);
  const byAxis = matchTables(amounts, whole, context.note, [...inner, ...sums.flatMap(({ axes }) => axes)]);
  balance(all, context, (bound) => hasOpening(bound.table));
  const { axes, keys, marginals } = labelledAxes(whole, byAxis);
  const maximize = context.maximize === true;
  for (const [k, leg] of chain.entries()) {
    const own = [k, k + 1, sites.length].slice(0, leg.axes.length);
    // This checks the routes, and turns their ids into indices.
    toCost(
      leg,
      indicesOfIds(
        leg,
        own.map((axis) => keys[axis]),
      ),
      own.map((axis) => axes[axis]),
      maximize,
    );
  }
  const shape = keys.map(({ length }) => length);
  if (!goods && sums.length === 0 && !context.most?.length && ![...legs, ...bounds].some(hasOpening)) {
    const pairs = chain.map((leg, k) => ({ axes: [k, k + 1], cost: matrixOf(leg, shape[k], shape[k + 1], maximize) }));
    return { problem: { cost: { pairs }, marginals }, axes };
  }
  const problem = {
    cost: pathsOf(chain, shape),
    marginals,
    sums: sums.map((table) => toSum(table, indicesOfIds(whole, keys))),
  };
  return { problem, axes, sumFiles: sums.map(({ name }) => name) };
}
