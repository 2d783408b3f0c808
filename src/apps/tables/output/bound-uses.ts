import { floorOf } from "../../../core/model/bounds.js";
import type { Family, FamilyBounds } from "../../../core/model/family.js";
import { capacityAt, forEachCell, type Model } from "../../../core/model/model.js";
import { heldModel, readGates } from "../../../core/model/opening.js";
import { readModel } from "../../../core/model/read-model.js";
import { loadsOn, pricedAddends } from "../../../core/model/rows.js";
import { withFamilies } from "../../../core/model/soft.js";
import { cellOfIndex } from "../../../core/model/tensor.js";
import { pricesOfHeld } from "../../../core/verify/opening.js";
import { entries, marginalsOf, type Solution } from "../../../index.js";
import { type AxisLabels, type LabelledProblem, labelOf } from "../labelled.js";

/** One bound of a problem, and how a plan stands to it. */
export interface BoundUse {
  /** The axis, the axes of a sum, "total" or "route". */
  name: string;
  label: string;
  least: number;
  most: number;
  /** The minimum that is no bound at all. */
  floor: number;
  used: number;
  price: number;
  /** Where the problem has it: in a row of the marginal or the sum `at`. A route has none. */
  place?: { of: "marginal" | "sum" | "total"; at: number; row: number; isExact: boolean };
}

export function sumName({ axes: own, less }: Pick<FamilyBounds, "axes" | "less">, axes: AxisLabels[]): string {
  const nameOf = (axis: number, k: number): string =>
    less && less.axes[k] !== axis ? `${axes[axis].name} less ${axes[less.axes[k]].name}` : axes[axis].name;
  return own.map(nameOf).join(" × ") || "all";
}

export function sumLabel(sum: Family, row: number, axes: AxisLabels[]): string {
  return sum
    .combinationOf(row)
    .map((i, k) => labelOf(axes[sum.axes[k]], i))
    .join(", ");
}

/** A soft bound is shown where its price begins. */
function asStated(model: Model): Model {
  const { stated } = model;
  return stated
    ? withFamilies(
        { ...model, integer: false },
        stated.map(({ min, max }) => ({ lower: min, upper: max })),
      )
    : model;
}

/** Every bound of the axes, the total, the sums and the routes. */
export function boundUses({ problem, axes }: LabelledProblem, solution: Solution, withIdleRoutes: boolean): BoundUse[] {
  const stated = asStated(readModel(problem, solution.stats.normalized));
  const opened = stated.opening && (readGates(stated.opening, stated.rows.shape, solution.opened) ?? []);
  // With the choice held, each least lot is a sum like any other.
  const model = stated.opening && opened ? heldModel(stated, stated.opening, opened) : stated;
  const sumPotentials =
    stated.opening && opened ? pricesOfHeld(stated.opening, opened, solution) : solution.sumPotentials;
  const { lower, upper, offsets } = model.rows;
  const { potentials, totalPotential } = solution;
  const used = marginalsOf(solution.plan);
  const uses: BoundUse[] = potentials.flatMap((prices, axis) =>
    Array.from(prices, (price, i) => ({
      name: axes[axis].name,
      label: labelOf(axes[axis], i),
      least: lower[offsets[axis] + i],
      most: upper[offsets[axis] + i],
      floor: 0,
      used: used[axis][i],
      price: price - (axis === 0 ? (totalPotential ?? 0) : 0),
      place: {
        of: "marginal" as const,
        at: axis,
        row: i,
        isExact: ["length", "exactly"].some((field) => field in problem.marginals[axis]),
      },
    })).filter(() => !isFree(problem.marginals[axis])),
  );
  if (totalPotential !== undefined) {
    const total = lower[lower.length - 1];
    uses.push({
      name: "total",
      label: "",
      least: total,
      most: total,
      floor: 0,
      used: used[0].reduce((a, b) => a + b, 0),
      price: totalPotential,
      place: { of: "total", at: 0, row: 0, isExact: true },
    });
  }
  const all = uses.concat(cellUses(model, { problem, axes }, { ...solution, sumPotentials }, withIdleRoutes));
  const largest = all.reduce((most, { price }) => Math.max(most, Math.abs(price)), 0);
  return all.map((use) => (Math.abs(use.price) < 1e-13 * largest ? { ...use, price: 0 } : use));
}

function isFree(marginal: object): boolean {
  return !("length" in marginal) && Object.keys(marginal).join() === "size";
}

/** The sums, and the routes that have a capacity. A full route is worth its reduced cost. */
function cellUses(
  model: Model,
  { problem, axes }: LabelledProblem,
  { plan, potentials, sumPotentials = [] }: Solution,
  withIdleRoutes: boolean,
): BoundUse[] {
  const { sums = [], capacity, rows, sense } = model;
  if (sums.length === 0 && capacity === Infinity) return [];
  const masses = new Map(entries(plan).map(({ index, mass }) => [cellOfIndex(index, rows.shape), mass]));
  const bySum = sums.map((sum, k) =>
    Array.from(loadsOn(model, sum, plan), (used, row) => ({
      name: sumName(sum, axes),
      label: sumLabel(sum, row, axes),
      least: sum.lower[row],
      most: sum.upper[row],
      floor: floorOf(sum),
      used,
      price: sumPotentials[k][row],
      place: { of: "sum" as const, at: k, row, isExact: problem.sums?.[k]?.exactly !== undefined },
    })),
  );
  const addends = pricedAddends(sums, sumPotentials);
  const routes: BoundUse[] = [];
  forEachCell(model, (index, cell, cost) => {
    const used = masses.get(cellOfIndex(index, rows.shape)) ?? 0;
    const most = capacityAt(model, cell);
    if (most === Infinity || (used === 0 && !withIdleRoutes)) return;
    let reduced = index.reduce((rest, i, axis) => rest - potentials[axis][i], cost);
    for (const [{ rowOf, weightOf }, prices] of addends)
      reduced -= (weightOf?.(index, cell) ?? 1) * (prices[rowOf(index)] ?? 0);
    const label = index.map((i, axis) => labelOf(axes[axis], i)).join(", ");
    routes.push({
      name: "route",
      label,
      least: 0,
      most,
      floor: 0,
      used,
      price: sense * reduced < 0 ? reduced : 0,
    });
  });
  return [...bySum.flat().filter(({ least, most }) => least > -Infinity || most < Infinity), ...routes];
}

/** How far the plan is from the bound: from its maximum, if it has one. */
export function slackOf({ least, most, used }: BoundUse): number {
  const slack = most < Infinity ? most - used : used - least;
  return slack < 1e-12 * Math.abs(used) ? 0 : slack;
}
