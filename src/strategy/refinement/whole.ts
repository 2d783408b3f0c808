import type { Job, Scope, Solver } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import { LimitReached } from "../../core/limits/clock.js";
import { slicedBounds } from "../../core/model/bounds.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { sumOf } from "../../core/model/marginals.js";
import { type Model, relaxationOf } from "../../core/model/model.js";
import { bendsAtWholeLoads } from "../../core/model/penalties.js";
import { type CellRange, mergeRanges, restrict, withLeastRanges } from "../../core/model/restrict.js";
import { TIED_IN_TIER, TIER_GAP, WEIGHTED_ROUNDING, WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import { entries, measurePlan, planOf, withLeastMasses } from "../../core/solution/plan.js";
import { stepOfValues } from "../../relaxation/cells/priced.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { exactSumOf } from "../../search/incumbent.js";
import { Tree } from "../../search/tree.js";
import { ExactPlans, ExactPrices } from "./exact-prices.js";
import { correctionModel, type Refined, refineLinear } from "./linear.js";
import { lowestTier, resolvedSize, sizesOf } from "./tiers.js";

/** Bounds and values that differ by less than this many negligible costs are the same. */
const SAME = 1e9;

const isFraction = (mass: number, tolerance = WHOLE_TOLERANCE): boolean =>
  Math.abs(mass - Math.round(mass)) > tolerance;

/** Under negative weights, a cell may have no cap, and the search no end. */
const MOST_SIGNED_NODES = 2000;

/** An upper tier spans this factor. */
const TIER_SPAN = 2 ** 20;

/** A tier's search holds a dearer range at its bound, as if any slack were a whole unit. With weights, or a bend between whole loads, it may be far less. */
function pricesThinSlack(prices: ExactPrices, top: number): boolean {
  const { rows } = prices.model;
  const [first, end] = [rows.offsets[rows.shape.length - rows.weightedAxes], rows.offsets[rows.shape.length]];
  const isThin = (row: number): boolean =>
    (row >= first && row < end) || !bendsAtWholeLoads(slicedBounds(rows, row, row + 1));
  return prices.byRow.some(
    (_, row) => isThin(row) && prices.reducedPieces(row).some(({ reduced }) => Math.abs(reduced) > top),
  );
}

/** Bounds on some cells. If it `isClosed`, no other cell carries mass. */
interface Node {
  ranges: CellRange[];
  isClosed: boolean;
  bound: number;
}

/**
 * Branch and bound with refined bounds and exact values, which leaves the branching to the ordinary search. That takes a
 * node's reduced costs tier by tier. It decides the lowest; in any other it hands back the nodes that tie with its best
 * plan, and those are refined in turn.
 */
export class ExactSearch {
  readonly plans: ExactPlans;
  /** The root's relaxation. */
  root: Refined | undefined;
  private readonly job: Job;
  private readonly set: WorkingSet;
  private readonly negligible: number;
  private readonly resolved: number;
  private readonly solve: Solver;

  constructor(job: Job, set: WorkingSet, negligible: number, solve: Solver) {
    this.job = job;
    this.set = set;
    this.plans = new ExactPlans(job, set);
    this.negligible = negligible;
    this.resolved = resolvedSize(this.plans.costs);
    this.solve = solve;
  }

  run(): void {
    const root: Node = { ranges: [], isClosed: false, bound: -Infinity };
    const mostVisits = this.job.model.rows.isSigned ? MOST_SIGNED_NODES : Infinity;
    if (!new Tree({ visit: (node: Node) => this.visit(node) }, [root]).run(this.job.monitor, mostVisits))
      throw new LimitReached("precision");
  }

  /** Returns the node's children, the likelier last. */
  private visit({ ranges, isClosed }: Node): Node[] {
    const model = restrict(relaxationOf(this.job.model), ranges, isClosed);
    const refined = model && this.relax(model);
    this.root ??= refined;
    if (!refined || refined.direction) return [];
    const { prices, plan } = refined;
    const { plans } = this;
    const bound = prices
      .bound()
      .addMultiple(exactSumOf(plans.termsOfCells(withLeastMasses(planOf(plan.shape, []), ranges))), 1);
    if (refined === this.root) this.job.monitor.offerBound(bound.value);
    const room = (): number =>
      plans.best ? new ExactSum().addMultiple(plans.best.cost, 1).subtract(bound).value : Infinity;
    if (room() <= SAME * this.negligible) return [];
    const cells = entries(plan).map((cell) => ({ ...cell, size: Math.abs(this.set.pricer.costOf(cell.index)) }));
    let fractions = cells.filter(({ mass }) => isFraction(mass));
    if (fractions.length === 0) {
      const whole = planOf(
        plan.shape,
        cells.map(({ index, mass }) => ({ index, mass: Math.round(mass) })).filter(({ mass }) => mass > 0),
      );
      const isFeasible = measurePlan(model.rows, whole, this.set.weigh).miss === 0;
      if (isFeasible) this.plans.offer(withLeastMasses(whole, ranges));
      // With weights, a mass may be truly within a trace of a whole number.
      fractions = this.set.weigh
        ? cells.filter(({ mass }) => isFraction(mass, WEIGHTED_ROUNDING * Math.max(1, mass)))
        : [];
      if (isFeasible && (fractions.length === 0 || room() <= SAME * this.negligible)) return [];
      if (fractions.length === 0) throw new LimitReached("precision");
    }
    // Walls are all alike, so a search among them could not show that half a wall is never whole.
    const wall = 2 ** -TIER_GAP * cells.reduce((largest, { size }) => Math.max(largest, size), 0);
    const sizes = sizesOf(prices, SAME * this.negligible);
    const tier = lowestTier(sizes, SAME * this.negligible, this.resolved);
    const usesHalfAWall = isFraction(cells.reduce((sum, { mass, size }) => (size > wall ? sum + mass : sum), 0));
    // A tier that runs on into the next holds too few of the cells to be worth a search of its own.
    const standsApart = tier.next > 2 ** TIER_GAP * tier.top || room() <= tier.next;
    if (tier.next === Infinity || (standsApart && !usesHalfAWall)) {
      const scope = { room: Math.min(room(), tier.next), slack: 0 };
      if (this.searchTier(prices, tier.top, ranges, scope) && room() <= tier.next) return [];
    }
    const upper = sizes.filter((size) => size >= tier.next);
    const ties = this.searchUpperTiers(prices, upper, ranges, sumOf(plan.masses), room);
    if (ties) return ties.map((own) => ({ ranges: own, isClosed: true, bound: bound.value }));
    const { index, mass } = fractions.reduce((cheapest, next) => (next.size < cheapest.size ? next : cheapest));
    const number = this.set.numberOf(index);
    const below = Math.floor(mass) + (ranges.find((range) => range.number === number)?.least ?? 0);
    return [
      { index, number, least: 0, most: below },
      { index, number, least: below + 1, most: Infinity },
    ].map((range) => ({ ranges: mergeRanges([...ranges, range]), isClosed, bound: bound.value }));
  }

  private relax(model: Model): Refined | undefined {
    const part = partOf(this.job, model);
    const outcome = solveApart(part, this.solve);
    if (outcome.status === "infeasible") return undefined;
    if (outcome.limit && (outcome.limit !== "precision" || !outcome.plan)) throw new LimitReached(outcome.limit);
    return refineLinear(part, this.set, outcome, this.negligible, this.solve);
  }

  /** Searches ever more of the `sizes`, until the best plan is within reach. Returns the ties, or nothing if it fails. */
  private searchUpperTiers(
    prices: ExactPrices,
    sizes: number[],
    ranges: CellRange[],
    mass: number,
    room: () => number,
  ): CellRange[][] | undefined {
    const share = TIED_IN_TIER * Math.max(1, mass);
    // With so much mass, the node would tie with itself.
    if (share > 1 / TIER_SPAN) return undefined;
    for (let left = sizes; left.length > 0; ) {
      const tier = left.filter((size) => size <= TIER_SPAN * left[0]);
      left = left.slice(tier.length);
      const reach = (left[0] ?? Infinity) / 2;
      const top = Math.min(2 * tier[tier.length - 1], room());
      const scope: Scope = { room: Math.min(room(), reach), slack: share * top };
      if (!this.searchTier(prices, top, ranges, scope)) return undefined;
      if (room() > reach) continue;
      return scope.ties?.map((cells) => withLeastRanges(cells, ranges));
    }
    return undefined;
  }

  /** Returns whether the search ran to its end. */
  private searchTier(exact: ExactPrices, top: number, ranges: CellRange[], scope: Scope): boolean {
    if (pricesThinSlack(exact, top)) return false;
    const prices = new ExactPrices(exact.model, this.job.monitor);
    // Whole prices keep whole costs whole, and so let the search round its bounds.
    const keepsWhole = scope.slack === 0 && top >= 1 && !this.set.weigh && stepOfValues(this.set) === 1;
    for (const [row, { parts, count }] of exact.byRow.entries())
      for (const part of parts.slice(0, count)) prices.byRow[row].add(keepsWhole ? Math.round(part) : part);
    const model = { ...correctionModel(prices, keepsWhole ? 4 * top : top), integer: true };
    const { plan, limit } = solveApart(partOf(this.job, model, { kind: "refinement", scope }), this.solve);
    if (plan) this.plans.offer(withLeastMasses(plan, ranges));
    this.job.monitor.heed(limit);
    return !limit;
  }
}
