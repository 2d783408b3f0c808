// The rules of "Shadow prices" in docs/modelling.md, checked on the caller's own terms and with none of `verify`'s code.

import type { FlatProblem, FlatSum } from "../../bench/peers/linear-program.js";
import { tensorOf } from "../../bench/problems/families.js";
import { indexOfCell } from "../../src/core/model/tensor.js";
import { entries, type Problem, type Solution, type Sum } from "../../src/index.js";

const TOLERANCE = 1e-9;

/** A marginal or a sum, with its prices in row-major order and for minimising. */
interface Priced extends FlatSum {
  name: string;
  prices: number[];
}

function placeOn(axes: readonly number[], shape: number[], index: ArrayLike<number>): number {
  return axes.reduce((place, axis) => place * shape[axis] + index[axis], 0);
}

/** When all of a sum's bounds are lists, its prices follow them, min before max. */
function rowMajor(given: Sum, shape: number[], prices: Float64Array): number[] {
  const bounds = [given.exactly, given.min, given.max].filter((bound) => bound !== undefined);
  if (!bounds.every((bound) => bound.cells)) return [...prices];
  const lengths = given.axes.map((axis) => shape[axis]);
  const places = bounds.flatMap(({ cells }) => cells.map((cell) => placeOn([...lengths.keys()], lengths, cell)));
  const spread = [...tensorOf(lengths, () => 0)];
  for (const [k, place] of [...new Set(places)].entries()) spread[place] = prices[k];
  return spread;
}

function pricedBounds(problem: Problem, flat: FlatProblem, solution: Solution): Priced[] {
  const { potentials, totalPotential = 0, sumPotentials = [], plan } = solution;
  const bounds = [
    ...flat.marginals.map((marginal, axis) => ({
      name: `marginals[${axis}]`,
      axes: [axis],
      ...("length" in marginal ? { exactly: marginal } : marginal),
      prices: Array.from(potentials[axis], (price) => (axis === 0 ? price - totalPotential : price)),
    })),
    ...(flat.sums ?? []).map((sum, k) => ({
      ...sum,
      name: `sums[${k}]`,
      prices: rowMajor(problem.sums[k], plan.shape, sumPotentials[k]),
    })),
    { name: "total", axes: [], exactly: Float64Array.of(flat.total ?? 0), prices: [totalPotential] },
  ];
  return bounds.map((bound) => ({ ...bound, prices: bound.prices.map((price) => (flat.maximize ? -price : price)) }));
}

/** Only a `min` above 0 can raise the optimum, and only a finite `max` can make one more unit save. */
function wrongSign({ name, exactly, min, max, prices }: Priced): string | undefined {
  const at = exactly
    ? -1
    : prices.findIndex((price, i) => (price > 0 ? !(min?.[i] > 0) : price !== 0 && !(max?.[i] < Infinity)));
  return at < 0 ? undefined : `${name} has the price ${prices[at]} at ${at}, of a sign that no bound explains`;
}

function pricedSlack(bound: Priced, shape: number[], cells, dust: number): string | undefined {
  const { name, axes, exactly, min, max, weight, prices } = bound;
  if (exactly) return undefined;
  const loads = prices.map(() => 0);
  for (const { index, mass, cell } of cells) loads[placeOn(axes, shape, index)] += mass * (weight?.[cell] ?? 1);
  const room = dust * (weight?.reduce((most, each) => Math.max(most, each), 0) ?? 1);
  const at = prices.findIndex((price, i) => price !== 0 && Math.abs(loads[i] - (price > 0 ? min : max)[i]) > room);
  return at < 0 ? undefined : `${name} has the price ${prices[at]} at ${at}, where it has slack`;
}

/** A cell with room costs no less than its prices, and one in use no more, but for what the gap may miss. */
function wrongReducedCost(flat: FlatProblem, bounds: Priced[], shape: number[], cells, dust: number) {
  const { cost, capacity = Infinity, maximize } = flat;
  const used = cells.filter(({ mass }) => mass > 0);
  const moved = dust / TOLERANCE;
  const scale = Math.max(...used.map(({ cell }) => Math.abs(cost[cell])), 0);
  for (const { index, mass, cell } of cells) {
    const paid = bounds.map(({ axes, prices, weight }) => prices[placeOn(axes, shape, index)] * (weight?.[cell] ?? 1));
    const reduced = paid.reduce((left, price) => left - price, maximize ? -cost[cell] : cost[cell]);
    const noise = TOLERANCE * (scale || 1) + 1e-14 * Math.max(...paid.map(Math.abs));
    const most = typeof capacity === "number" ? capacity : capacity[cell];
    if (reduced * mass > noise * moved || (reduced < -noise && mass < most - dust))
      return `cell (${index}) carries ${mass} at a reduced cost of ${reduced}`;
  }
  return undefined;
}

/**
 * What is wrong with a solution's prices, if anything. Their signs always hold. Slackness holds at an optimum with
 * fractions, and is checked when `flat` has the problem's own figures.
 */
export function priceFault(
  problem: Problem,
  flat: FlatProblem,
  solution: Solution,
  hasFigures = true,
): string | undefined {
  const { shape } = solution.plan;
  const bounds = pricedBounds(problem, flat, solution);
  const sign = bounds.map(wrongSign).find(Boolean);
  if (sign || solution.status !== "optimal" || flat.integer || !hasFigures) return sign;
  const masses = new Map(entries(solution.plan).map(({ index, mass }) => [index.join(), mass]));
  const cells = [...flat.cost.keys()]
    .filter((cell) => Number.isFinite(flat.cost[cell]))
    .map((cell) => {
      const index = flat.cells?.subarray(cell * shape.length, (cell + 1) * shape.length) ?? indexOfCell(cell, shape);
      return { cell, index, mass: masses.get(index.join()) ?? 0 };
    });
  const dust = TOLERANCE * solution.plan.masses.reduce((sum, mass) => sum + mass, 0);
  const used = cells.filter(({ mass }) => mass > 0);
  return (
    bounds.map((bound) => pricedSlack(bound, shape, used, dust)).find(Boolean) ??
    wrongReducedCost(flat, bounds, shape, cells, dust)
  );
}
