import type { ListedCells } from "../../core/model/listed.js";
import { rowsCrossed, rowsLess, withBounds } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { type Part, splitModel } from "../../core/model/parts.js";
import { WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import { entries, type PlanEntry, planOf, rowSums } from "../../core/solution/plan.js";
import { type Ground, searchPart } from "./heuristics/heuristic.js";
import type { WholePlans } from "./plans.js";

const LEAST_ROWS = 400;
/** With more of the rows in regions than this, the whole search might as well take over. */
const MOST_INNER_SHARE = 0.6;
const PIVOTS_A_ROW = 300;

/** The best whole plan of some cells, and a bound on it. */
interface Solved {
  cells: PlanEntry[] | undefined;
  bound: number;
  /** The search ran to its end. */
  isExact: boolean;
}

export function hasRegions({ cost, rows }: Model): boolean {
  return (
    cost.form === "listed" &&
    rows.lower.length >= LEAST_ROWS &&
    !rows.hasTotalRow &&
    rows.weightedAxes === 0 &&
    !rows.penalties
  );
}

/**
 * In a long, sparse problem the fractions lie in small regions far apart, whose trees one search would multiply.
 * Here only the rows of those regions are kept, and all others are paid for at the root's potentials. That falls apart
 * into one small search for each region, and their sum is a bound. Where a region's plan disagrees with the root's
 * around it, the region grows; when none does, the joined plan is optimal. Returns whether it got that far.
 */
export function searchRegions(ground: Ground, incumbent: WholePlans): boolean {
  const { set, relaxed, potentials, offer } = ground;
  const { model, monitor } = set;
  const { rows } = model;
  const rowsOf = (index: number[]): number[] => rowsCrossed(rows, index);
  const isInner = new Uint8Array(rows.lower.length);
  const rounded = entries(relaxed).map(({ index, mass }) => {
    if (Math.abs(mass - Math.round(mass)) > WHOLE_TOLERANCE) for (const row of rowsOf(index)) isInner[row] = 1;
    return { index, mass: Math.round(mass) };
  });
  const [forBounds, forPlans] = [new Map<string, Solved>(), new Map<string, Solved>()];
  for (let round = 0; isInner.reduce((count, own) => count + own, 0) < MOST_INNER_SHARE * isInner.length; round++) {
    const outer = rounded.filter(({ index }) => rowsOf(index).every((row) => !isInner[row]));
    const loads = rowSums(rows, planOf(rows.shape, outer));
    const prices = potentials.map((price, row) => (isInner[row] ? 0 : price));
    const priced = withBounds(rows, { lower: rows.lower.map((least, row) => least * isInner[row]), upper: rows.upper });
    const regions = solveEach(ground, regionModel(model, isInner, prices, priced), forBounds);
    if (!regions.cells) return false;
    const reducedCost = (index: number[]): number =>
      rowsOf(index).reduce((cost, row) => cost - prices[row], set.pricer.costOf(index));
    const paid = prices.reduce(
      (sum, price, row) => sum + (price && price * (price > 0 ? rows.lower[row] : rows.upper[row])),
      0,
    );
    if (!Number.isFinite(paid)) return false;
    monitor.offerBound(
      incumbent.roundUp(
        outer.reduce((sum, { index, mass }) => sum + mass * reducedCost(index), paid + regions.bound) - incumbent.noise,
      ),
    );
    const sums = rowSums(rows, planOf(rows.shape, regions.cells)).map((sum, row) => sum + loads[row]);
    const disagrees = (row: number): boolean =>
      sums[row] < rows.lower[row] ||
      sums[row] > rows.upper[row] ||
      (prices[row] !== 0 && sums[row] !== (prices[row] > 0 ? rows.lower[row] : rows.upper[row]));
    const joining = [...sums.keys()].filter(disagrees);
    if (joining.length === 0) {
      offer([...outer, ...regions.cells]);
      return regions.isExact && monitor.plan !== undefined;
    }
    if (round % 3 === 0) {
      // With the plan around them held, the regions give a feasible plan.
      const left = regionModel(model, isInner, new Float64Array(prices.length), rowsLess(rows, loads));
      const held = solveEach(ground, left, forPlans);
      if (held.cells) offer([...outer, ...held.cells]);
    }
    incumbent.checkGap();
    monitor.report("branching");
    if (monitor.bound > incumbent.cutoff) return true;
    for (const row of joining) isInner[row] = 1;
    for (const index of outer.map((cell) => cell.index).filter((own) => rowsOf(own).some((row) => isInner[row])))
      for (const row of rowsOf(index)) isInner[row] = 1;
  }
  return false;
}

/** The cells that cross an inner row, less the prices. All others are forbidden. */
function regionModel(model: Model, isInner: Uint8Array, prices: Float64Array, rows: Model["rows"]): Model {
  const cost = model.cost as ListedCells;
  const { shape, offsets } = rows;
  const values = new Float64Array(cost.values.length);
  for (let cell = 0; cell < values.length; cell++) {
    let [value, inner, isOpen] = [model.sense * cost.values[cell], 0, Number.isFinite(cost.values[cell])];
    for (let axis = 0; axis < shape.length; axis++) {
      const row = offsets[axis] + cost.indices[cell * shape.length + axis];
      value -= prices[row];
      inner += isInner[row];
      isOpen &&= rows.upper[row] > 0;
    }
    values[cell] = inner > 0 && isOpen ? value : Infinity;
  }
  return { ...model, rows, cost: { ...cost, values }, maximize: false, sense: 1 };
}

/** Solves each independent part, unless it has come up before. */
function solveEach(ground: Ground, model: Model, known: Map<string, Solved>): Solved {
  const joined = { cells: [] as PlanEntry[] | undefined, bound: 0, isExact: true };
  for (const part of splitModel(model, 0, 1) ?? []) {
    const { values } = part.model.cost as ListedCells;
    const key = `${part.rows.join()} ${values.join()} ${part.model.rows.lower.join()} ${part.model.rows.upper.join()}`;
    const solved = known.get(key) ?? solveRegion(ground, part);
    known.set(key, solved);
    if (!solved.cells) return { ...joined, cells: undefined };
    for (const cell of solved.cells) joined.cells?.push(cell);
    joined.bound += solved.bound;
    joined.isExact &&= solved.isExact;
  }
  return joined;
}

function solveRegion(ground: Ground, part: Part): Solved {
  const { cells, bound, limit } = searchPart(ground, part, PIVOTS_A_ROW * part.rows.length);
  return { cells, bound, isExact: !limit };
}
