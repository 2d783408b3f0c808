import { type Job, partOf } from "../core/job/job.js";
import { LimitReached } from "../core/limits/monitor.js";
import { ExactSum } from "../core/model/exact-sum.js";
import { sumOf, withBounds } from "../core/model/marginals.js";
import { type Model, relaxationOf } from "../core/model/model.js";
import { type CellRange, mergeRanges, restrict } from "../core/model/restrict.js";
import { cellOfIndex } from "../core/model/tensor.js";
import { PROOF_TOLERANCE, SHRINK } from "../core/model/tolerances.js";
import type { Plan } from "../core/model/types.js";
import type { Outcome } from "../core/solution/outcome.js";
import { entries, withLeastMasses } from "../core/solution/plan.js";
import { openSet } from "../relaxation/cells/working-set.js";
import { Heap } from "../search/heap.js";
import { ExactPrices } from "./refinement/exact-prices.js";
import { route } from "./routes.js";

/** The whole plans that keep to some ranges and move at least some mass. */
interface Family {
  ranges: CellRange[];
  leastTotal: number;
  /** No plan of it is cheaper. Costs are shrunk here, so that walls can be added up. */
  bound: number;
  isRelaxed: boolean;
  /** Its best plan, once that is known, with the cells of that and its cost. */
  best?: { plan: Plan; cells: CellRange[]; value: ExactSum };
}

function comesFirst(a: Family, b: Family): boolean {
  if (a.best && b.best) return new ExactSum().addMultiple(a.best.value, 1).subtract(b.best.value).value < 0;
  return a.bound < b.bound || (a.bound === b.bound && a.best !== undefined);
}

function withLeastTotal(model: Model, leastTotal: number): Model {
  if (leastTotal === 0) return model;
  const { rows } = model;
  const [lower, upper] = [new Float64Array([...rows.lower, leastTotal]), new Float64Array([...rows.upper, Infinity])];
  return { ...model, rows: withBounds({ ...rows, hasTotalRow: true }, lower, upper) };
}

/**
 * Lawler's method. The plans that remain after one is taken fall into a family for each of its cells, which has less
 * there and no less in the cells before, and one with no less anywhere and more in all. A family is bounded by its
 * relaxation first, and solved only when that comes to the front. Nothing is kept in the kernels between steps.
 */
export class PlanRanking {
  private readonly waiting = new Heap(comesFirst);
  private potentials: Float64Array | undefined;
  private isStarted = false;

  /** The next plan, an outcome that ends the ranking, or nothing when no plan is left. */
  next(job: Job): Outcome | undefined {
    const { waiting } = this;
    if (!this.isStarted) {
      this.isStarted = true;
      const first = route(job);
      if (first.status !== "optimal" && !(first.limit === "precision" && first.value === Infinity))
        return first.status === "infeasible" ? undefined : first;
      this.potentials = Float64Array.from(first.potentials ?? []);
      waiting.push(this.solved(job, { ranges: [], leastTotal: 0, bound: 0, isRelaxed: true }, first.plan as Plan));
    }
    for (let family = waiting.pop(); family; family = waiting.pop()) {
      if (family.best) return this.take(job, family, family.best);
      const mark = job.workspace.kernels.arenaMark();
      try {
        this.narrow(job, family);
      } catch (error) {
        if (!(error instanceof LimitReached)) throw error;
        return { status: "limit", limit: error.limit, bound: family.bound / SHRINK, potentials: this.potentials };
      }
      job.workspace.kernels.arenaRelease(mark);
    }
    return undefined;
  }

  /** Puts a family back with a better bound or with its best plan, unless it is empty. */
  private narrow(job: Job, family: Family): void {
    const model = restrict(withLeastTotal(job.model, family.leastTotal), family.ranges);
    job.monitor.report("branching");
    if (!model) return;
    const part = partOf(job, family.isRelaxed ? model : relaxationOf(model));
    const { status, plan, limit } = route(part);
    job.monitor.nodes += part.monitor.nodes;
    job.monitor.sweeps += part.monitor.sweeps;
    if (status === "infeasible") return;
    if (limit && (limit !== "precision" || (family.isRelaxed && !plan))) throw new LimitReached(limit);
    if (!plan) {
      this.waiting.push({ ...family, isRelaxed: true });
      return;
    }
    const solved = this.solved(job, family, withLeastMasses(plan, family.ranges));
    const bound = solved.bound - PROOF_TOLERANCE * Math.abs(solved.bound);
    if (family.isRelaxed || (!limit && plan.masses.every(Number.isInteger))) this.waiting.push(solved);
    else this.waiting.push({ ...family, isRelaxed: true, bound: limit ? family.bound : Math.max(family.bound, bound) });
  }

  private solved(job: Job, family: Family, plan: Plan): Family {
    const { model, monitor } = job;
    const set = model.cost.form === "listed" ? openSet({ ...job, model: { ...model, sense: 0 } }) : undefined;
    const cells = entries(plan).map(({ index, mass }) => ({
      index,
      number: set?.numberOf(index) ?? cellOfIndex(index, plan.shape),
      least: mass,
      most: Infinity,
    }));
    const costs = new ExactPrices(model, monitor);
    const value = cells.reduce(
      (sum, { index, number, least }) => costs.addCost(sum, index, number, SHRINK * least),
      new ExactSum(),
    );
    return { ...family, bound: value.value, best: { plan, cells, value } };
  }

  private take(
    { model }: Job,
    { ranges, leastTotal, bound: cost }: Family,
    { plan, cells }: NonNullable<Family["best"]>,
  ): Outcome {
    // Just below the plan's own cost, so that rounding cannot let a dearer plan pass a family that is not yet solved.
    const open = { bound: cost - 1e-15 * Math.abs(cost), isRelaxed: false, leastTotal };
    for (const [k, cell] of cells.entries()) {
      const own = mergeRanges([...ranges, ...cells.slice(0, k), { ...cell, least: 0, most: cell.least - 1 }]);
      if (own.every(({ least, most }) => least <= most)) this.waiting.push({ ...open, ranges: own });
    }
    const moved = sumOf(plan.masses);
    if (moved < model.rows.mostMass)
      this.waiting.push({ ...open, ranges: mergeRanges([...ranges, ...cells]), leastTotal: moved + 1 });
    const value = cost / SHRINK;
    return { status: "optimal", plan, value, bound: value, potentials: this.potentials };
  }
}
