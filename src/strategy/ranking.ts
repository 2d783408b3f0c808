import type { Job } from "../core/job/job.js";
import { solvePart } from "../core/job/parts.js";
import { atLimit, LimitReached } from "../core/limits/clock.js";
import { freeRow, joinedBounds } from "../core/model/bounds.js";
import { ExactSum } from "../core/model/exact-sum.js";
import { sumOf, withBounds } from "../core/model/marginals.js";
import { type Model, relaxationOf } from "../core/model/model.js";
import { numberIn } from "../core/model/order.js";
import { type CellRange, mergeRanges, restrict } from "../core/model/restrict.js";
import { penaltiesPaid } from "../core/model/soft.js";
import { PROOF_TOLERANCE, ROUNDING, SHRINK } from "../core/model/tolerances.js";
import type { Plan } from "../core/model/types.js";
import type { Outcome } from "../core/solution/outcome.js";
import { entries, withLeastMasses } from "../core/solution/plan.js";
import { Tree } from "../search/tree.js";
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
  const total = { ...freeRow(), lower: Float64Array.of(leastTotal) };
  return { ...model, rows: withBounds({ ...rows, hasTotalRow: true }, joinedBounds([rows, total])) };
}

/**
 * Lawler's method. The plans that remain after one is taken fall into a family for each of its cells, which has less
 * there and no less in the cells before, and one with no less anywhere and more in all. A family is bounded by its
 * relaxation first, and solved only when that comes to the front. Nothing is kept in the kernels between steps.
 */
export class PlanRanking {
  private tree: Tree<Family> | undefined;
  private potentials: Float64Array | undefined;
  /** The job of the present step, and its answer once that has come to the front. */
  private job!: Job;
  private found: Outcome | undefined;

  /** The next plan, an outcome that ends the ranking, or nothing when no plan is left. */
  next(job: Job): Outcome | undefined {
    [this.job, this.found] = [job, undefined];
    if (!this.tree) {
      const first = route(job);
      if (first.status !== "optimal" && !(first.limit === "precision" && first.value === Infinity))
        return first.status === "infeasible" ? undefined : first;
      this.potentials = Float64Array.from(first.potentials ?? []);
      const root = this.solved({ ranges: [], leastTotal: 0, bound: 0, isRelaxed: true }, first.plan as Plan);
      const visit = (family: Family): Family[] => (family.best ? this.take(family, family.best) : this.narrow(family));
      // The first plan is at hand, whatever time is left.
      this.tree = new Tree({ visit, precedes: comesFirst }, visit(root));
    }
    const { tree, potentials } = this;
    const search = (): Outcome | undefined => {
      while (!this.found) if (!tree.step(job.monitor)) break;
      return this.found;
    };
    return atLimit(search, (limit): Outcome => ({ status: "limit", limit, bound: tree.bound / SHRINK, potentials }));
  }

  /** The family with a better bound or with its best plan, unless it is empty. */
  private narrow(family: Family): Family[] {
    const model = restrict(withLeastTotal(this.job.model, family.leastTotal), family.ranges);
    if (!model) return [];
    const { status, plan, limit } = solvePart(this.job, family.isRelaxed ? model : relaxationOf(model), route);
    if (status === "infeasible") return [];
    if (limit && family.isRelaxed && !plan) throw new LimitReached(limit);
    if (!plan) return [{ ...family, isRelaxed: true }];
    const solved = this.solved(family, withLeastMasses(plan, family.ranges));
    const bound = solved.bound - PROOF_TOLERANCE * Math.abs(solved.bound);
    if (family.isRelaxed || (!limit && plan.masses.every(Number.isInteger))) return [solved];
    return [{ ...family, isRelaxed: true, bound: limit ? family.bound : Math.max(family.bound, bound) }];
  }

  private solved(family: Family, plan: Plan): Family {
    const { model, monitor } = this.job;
    const cells = entries(plan).map(({ index, mass }) => ({
      index,
      number: numberIn(model, index),
      least: mass,
      most: Infinity,
    }));
    const costs = new ExactPrices(model, monitor);
    const value = new ExactSum();
    for (const { index, number, least } of cells)
      for (const term of costs.termsAt(index, number)) value.addProduct(term, SHRINK * least);
    for (const [price, amount] of penaltiesPaid(model, plan)) value.addProduct(price, SHRINK * amount);
    return { ...family, bound: value.value, best: { plan, cells, value } };
  }

  /** Hands out a family's best plan, and returns the families of its other plans. */
  private take({ ranges, leastTotal, bound: cost }: Family, { plan, cells }: NonNullable<Family["best"]>): Family[] {
    const value = cost / SHRINK;
    this.found = { status: "optimal", plan, value, bound: value, potentials: this.potentials };
    // Just below the plan's own cost, so that rounding cannot let a dearer plan pass a family that is not yet solved.
    const open = { bound: cost - ROUNDING * Math.abs(cost), isRelaxed: false, leastTotal };
    const families = cells
      .map((cell, k) => mergeRanges([...ranges, ...cells.slice(0, k), { ...cell, least: 0, most: cell.least - 1 }]))
      .filter((own) => own.every(({ least, most }) => least <= most))
      .map((own) => ({ ...open, ranges: own }));
    const moved = sumOf(plan.masses);
    if (moved < this.job.model.rows.mostMass)
      families.push({ ...open, ranges: mergeRanges([...ranges, ...cells]), leastTotal: moved + 1 });
    return families;
  }
}
