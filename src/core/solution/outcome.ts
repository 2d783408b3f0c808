import type { Drafter } from "../limits/drafter.js";
import { LimitReached, type Monitor } from "../limits/monitor.js";
import type { Model } from "../model/model.js";
import { heldRows, openedBy } from "../model/opening.js";
import type { Settings } from "../model/options.js";
import type { Plan, Solution, Stats } from "../model/types.js";
import { explainInfeasibility } from "./conflicts.js";
import { type Prices, rowPrices, splitPotentials, splitRemainders, sumPrices } from "./prices.js";

/** What a method found, still in terms of minimising and of rows. */
export interface Outcome {
  status: Solution["status"];
  plan?: Plan;
  value?: number;
  bound: number;
  /** By row. May be a view of kernel memory. */
  potentials?: ArrayLike<number>;
  sumPotentials?: Float64Array[];
  /** What rounding has taken from those, where they are known more exactly. */
  remainders?: Prices;
  limit?: Stats["limit"];
  /** With status "infeasible": a Farkas ray, unless only whole plans are lacking. */
  ray?: Prices;
  /** No whole plan exists, and a limit has left open whether one with fractions does. */
  isUnexplained?: boolean;
  unboundedCell?: number[];
  /** With a bottleneck: the largest sense·cost in use; and once it is proven, why the cheaper cells hold no plan. */
  dearest?: number;
  cheaper?: { ray?: Prices };
  /** Rounding may have decided this optimum, so it must be refined before it is handed out. */
  isInDoubt?: boolean;
  /** A cost with next to no mass has set the solver's tolerances, so the proof may be coarser than promised. */
  needsCheck?: boolean;
  /** The model on which the method has itself checked the plan, the gap and every cell. */
  provenOn?: Model;
  /** It has come back from a reduced model. */
  isRestored?: boolean;
}

export function needsRefining({ isInDoubt, limit }: Outcome): boolean {
  return isInDoubt === true || limit === "precision";
}

/** The best that the monitor has seen, for a solve that stopped early. Without `potentials`, those of its bound. */
export function limitOutcome(monitor: Monitor, limit: Stats["limit"], potentials?: ArrayLike<number>): Outcome {
  const { plan, value } = monitor.best;
  const isUsable = potentials !== undefined && Array.prototype.every.call(potentials, Number.isFinite);
  return {
    ...(isUsable ? { potentials } : monitor.proof),
    status: "limit",
    limit,
    plan,
    value,
    bound: Math.min(monitor.bound, value),
  };
}

/** An outcome without its verdict. With `opening`, its value no longer pays for the site of an unbounded cell. */
export function stoppedAt({ opening }: Model, outcome: Outcome, limit: Stats["limit"]): Outcome {
  const { plan, value, unboundedCell } = outcome;
  const site = opening && unboundedCell?.[opening.axis];
  const spared =
    opening && plan && site !== undefined && !openedBy(opening, plan).includes(site) ? opening.costs[site] : 0;
  return {
    ...outcome,
    status: "limit",
    limit,
    value: spared ? (value as number) - spared : value,
    ray: undefined,
    unboundedCell: undefined,
  };
}

/** Runs a method with the drafts that are wanted of it, and gives the best of them if a limit ends it. */
export function withDrafts<Result>(monitor: Monitor, drafter: () => Drafter, work: () => Result): Result | Outcome {
  try {
    return monitor.wantsDrafts ? monitor.drafting(drafter(), work) : work();
  } catch (error) {
    if (error instanceof LimitReached && error.limit !== "precision") return limitOutcome(monitor, error.limit);
    throw error;
  }
}

export function needsNothing({ rows, sums = [] }: Model): boolean {
  return [rows, ...sums].every(({ lower }) => lower.every((least) => least === 0));
}

export function toSolution(outcome: Outcome, model: Model, settings: Settings, monitor: Monitor): Solution {
  const { sense, opening } = model;
  const opened = opening && (outcome.plan ? openedBy(opening, outcome.plan, outcome.unboundedCell) : []);
  const rows = opening && opened ? heldRows(model.rows, opening, opened) : model.rows;
  // Where no mass is needed, moving none is the plan of last resort.
  const isEmptyPlan = !outcome.plan && outcome.status === "limit" && !model.integer && needsNothing(model);
  const prices = outcome.potentials && rowPrices(rows, outcome.potentials);
  const { potentials, totalPotential } = splitPotentials(rows, prices, sense);
  const solution: Solution = {
    status: outcome.status,
    value: outcome.plan ? sense * (outcome.value as number) + 0 : isEmptyPlan ? 0 : Number.NaN,
    bound: sense * outcome.bound + 0,
    plan: outcome.plan ?? { shape: rows.shape, indices: new Int32Array(0), masses: new Float64Array(0) },
    potentials,
    stats: {
      method: settings.method,
      iterations: monitor.iterations,
      milliseconds: monitor.milliseconds(),
      sweeps: monitor.sweeps,
      innerSolves: monitor.innerSolves,
      nodes: monitor.nodes,
      rescaled: rows.rescaled,
      normalized: settings.normalize,
      route: monitor.route,
    },
  };
  if (totalPotential !== undefined) solution.totalPotential = totalPotential;
  if (model.sums) solution.sumPotentials = sumPrices(model, outcome.sumPotentials);
  if (outcome.remainders && prices) solution.remainders = splitRemainders(model, prices, outcome.remainders);
  if (opened) solution.opened = opened;
  if (model.bottleneck) solution.dearest = sense * (outcome.dearest ?? (isEmptyPlan ? -Infinity : Number.NaN));
  if (outcome.cheaper) solution.belowDearest = explainInfeasibility(model, outcome.cheaper.ray);
  if (outcome.limit) solution.stats.limit = outcome.limit;
  if (outcome.status === "infeasible")
    solution.infeasibility = explainInfeasibility(model, outcome.ray, outcome.isUnexplained);
  if (outcome.unboundedCell) solution.unboundedCell = outcome.unboundedCell;
  return solution;
}
