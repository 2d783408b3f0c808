import { type Job, partOf, type Solver } from "../cells/job.js";
import type { WorkingSet } from "../cells/working-set.js";
import { ExactSum } from "../problem/exact-sum.js";
import { type Model, relaxationOf } from "../problem/model.js";
import { type CellRange, mergeRanges, restrict } from "../problem/restrict.js";
import { forEachPiece } from "../problem/tensor.js";
import { TIER_GAP, WHOLE_TOLERANCE } from "../problem/tolerances.js";
import type { Plan } from "../problem/types.js";
import { LimitReached } from "../solution/monitor.js";
import { entries, measurePlan, type PlanEntry, planOf, withLeastMasses } from "../solution/plan.js";
import { ExactPrices, numberedCells } from "./exact-prices.js";
import { correctionModel, type Refined, refineLinear } from "./linear.js";

/** Bounds and values that differ by less than this many negligible costs are the same. */
const SAME = 1e9;

const isFraction = (mass: number): boolean => Math.abs(mass - Math.round(mass)) > WHOLE_TOLERANCE;

/** Reduced costs up to this many times the lowest tier of the costs still hold all of its digits that matter. */
const TIER_REACH = 2 ** 8;
/** The ordinary search tells whole units apart up to here. Costs beyond the second size have no room for them. */
const LARGEST_WHOLE_TIER = 1e11;
const BEYOND_WHOLE = 2 ** 53;
/** Beside ordinary costs, any below this are what the caller's rounding left of 0. */
const ROUNDED_ZERO = 1e-14;

/** The binary exponents that occur among the reduced costs and the ranges' prices, in rising order. */
function exponentsOf(prices: ExactPrices): number[] {
  const exponents = new Set<number>();
  const note = (size: number): unknown => size > 0 && size < Infinity && exponents.add(Math.floor(Math.log2(size)));
  forEachPiece(prices, numberedCells(prices.model), (piece) => {
    for (const reduced of piece) note(Math.abs(reduced));
  });
  const { lower, upper } = prices.model.rows;
  for (const [row, { value }] of prices.byRow.entries()) if (lower[row] < upper[row]) note(Math.abs(value));
  return [...exponents].sort((a, b) => a - b);
}

/** The size up to which the ordinary search resolves what the lowest tier of the costs decides. */
function resolvedSize(costs: ExactPrices): number {
  const all = exponentsOf(costs);
  const real = all.filter((exponent) => 2 ** exponent > ROUNDED_ZERO);
  const isOrdinary = 2 ** real[0] > 1e6 * ROUNDED_ZERO && 2 ** real[0] < 1e6;
  const exponents = isOrdinary ? real : all;
  const top = 2 ** (1 + (exponents.find((exponent, k) => !(exponents[k + 1] - exponent <= TIER_GAP)) ?? 0));
  return Math.min(TIER_REACH * top, 2 ** exponents[0] < BEYOND_WHOLE ? LARGEST_WHOLE_TIER : Infinity);
}

/** The largest reduced cost up to `most`, and the least above it, both roughly. An offset can hide tiers below `most`. */
function lowestTier(prices: ExactPrices, noise: number, most: number): { top: number; next: number } {
  const sizes = exponentsOf(prices)
    .map((exponent) => 2 ** exponent)
    .filter((size) => size > noise);
  const isApart = (size: number, k: number): boolean =>
    size > most || (k > 0 && size > 2 ** (2 * TIER_GAP) * sizes[k - 1] && sizes[k - 1] > 1e-13 * most);
  const end = sizes.some(isApart) ? sizes.findIndex(isApart) : sizes.length;
  // Just below a power of two, the logarithm rounds up.
  return { top: end > 0 ? 2 * sizes[end - 1] : noise, next: (sizes[end] ?? Infinity) / 2 };
}

/**
 * Branch and bound with refined bounds and exact values. It only settles the upper tiers of the costs: a node is
 * handed to the ordinary search as soon as its lowest tier of reduced costs may hold a whole plan.
 */
export class ExactSearch {
  best: Plan | undefined;
  /** The root's relaxation. */
  root: Refined | undefined;
  private bestValue = new ExactSum();
  private readonly job: Job;
  private readonly set: WorkingSet;
  private readonly costs: ExactPrices;
  private readonly negligible: number;
  private readonly resolved: number;
  private readonly solve: Solver;

  constructor(job: Job, set: WorkingSet, negligible: number, solve: Solver) {
    this.job = job;
    this.set = set;
    this.costs = new ExactPrices(job.model, job.monitor);
    this.negligible = negligible;
    this.resolved = resolvedSize(this.costs);
    this.solve = solve;
  }

  offer(plan: Plan): void {
    const value = this.valueOfCells(entries(plan));
    if (this.best && new ExactSum().addMultiple(value, 1).subtract(this.bestValue).value >= 0) return;
    this.best = plan;
    this.bestValue = value;
    this.job.monitor.offerPlan({ plan, value: value.value });
  }

  run(): void {
    const { kernels } = this.job.workspace;
    const waiting: CellRange[][] = [[]];
    for (let ranges = waiting.pop(); ranges; ranges = waiting.pop()) {
      const mark = kernels.arenaMark();
      this.job.monitor.nodes++;
      waiting.push(...this.visit(ranges));
      kernels.arenaRelease(mark);
      this.job.monitor.report("branching");
    }
  }

  private valueOfCells(cells: PlanEntry[]): ExactSum {
    const value = new ExactSum();
    for (const { index, mass } of cells) this.costs.addCost(value, index, this.set.numberOf(index), mass);
    return value;
  }

  /** Returns the node's children, the likelier last. */
  private visit(ranges: CellRange[]): CellRange[][] {
    const model = restrict(relaxationOf(this.job.model), ranges);
    const refined = model && this.relax(model);
    this.root ??= refined;
    if (!refined || refined.unboundedCell) return [];
    const { prices, plan } = refined;
    const bound = prices
      .bound()
      .addMultiple(this.valueOfCells(ranges.map(({ index, least }) => ({ index, mass: least }))), 1);
    if (ranges.length === 0) this.job.monitor.offerBound(bound.value);
    const room = (): number =>
      this.best ? new ExactSum().addMultiple(this.bestValue, 1).subtract(bound).value : Infinity;
    if (room() <= SAME * this.negligible) return [];
    const cells = entries(plan).map((cell) => ({ ...cell, size: Math.abs(this.set.pricer.costOf(cell.index)) }));
    const fractions = cells.filter(({ mass }) => isFraction(mass));
    if (fractions.length === 0) {
      const whole = planOf(
        plan.shape,
        cells.map(({ index, mass }) => ({ index, mass: Math.round(mass) })).filter(({ mass }) => mass > 0),
      );
      if (measurePlan(model.rows, whole, this.set.weigh).miss > 0) throw new LimitReached("precision");
      this.offer(withLeastMasses(whole, ranges));
      return [];
    }
    // Walls are all alike, so a search among them could not show that half a wall is never whole.
    const wall = 2 ** -TIER_GAP * cells.reduce((largest, { size }) => Math.max(largest, size), 0);
    const tier = lowestTier(prices, SAME * this.negligible, this.resolved);
    if (
      tier.next === Infinity ||
      !isFraction(cells.reduce((sum, { mass, size }) => (size > wall ? sum + mass : sum), 0))
    ) {
      if (this.searchTier(prices, tier.top, ranges) && room() <= tier.next) return [];
    }
    const { index, mass } = fractions.reduce((cheapest, next) => (next.size < cheapest.size ? next : cheapest));
    const number = this.set.numberOf(index);
    const below = Math.floor(mass) + (ranges.find((range) => range.number === number)?.least ?? 0);
    return [
      { index, number, least: 0, most: below },
      { index, number, least: below + 1, most: Infinity },
    ].map((range) => mergeRanges([...ranges, range]));
  }

  private relax(model: Model): Refined | undefined {
    const part = partOf(this.job, model);
    const outcome = this.solve(part);
    if (outcome.status === "infeasible") return undefined;
    if (outcome.limit && (outcome.limit !== "precision" || !outcome.plan)) throw new LimitReached(outcome.limit);
    return refineLinear(part, this.set, outcome, this.negligible, this.solve);
  }

  /** Returns whether the search ran to its end. */
  private searchTier(exact: ExactPrices, top: number, ranges: CellRange[]): boolean {
    const prices = new ExactPrices(exact.model, this.job.monitor);
    // Whole prices keep whole costs whole, and so let the search round its bounds.
    const keepsWhole = top >= 1 && !this.set.weigh && this.set.pricer.granularity() === 1;
    for (const [row, { parts, count }] of exact.byRow.entries())
      for (const part of parts.slice(0, count)) prices.byRow[row].add(keepsWhole ? Math.round(part) : part);
    const model = { ...correctionModel(prices, keepsWhole ? 4 * top : top), integer: true };
    const part = { ...partOf(this.job, model), isTrusted: true };
    const { plan, limit } = this.solve(part);
    this.job.monitor.nodes += part.monitor.nodes;
    if (plan) this.offer(withLeastMasses(plan, ranges));
    if (limit && limit !== "precision") throw new LimitReached(limit);
    return !limit;
  }
}
