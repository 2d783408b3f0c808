import type { Model } from "../model/model.js";
import { costOfOpening, openedBy } from "../model/opening.js";
import type { Plan, Solution, Stats } from "../model/types.js";
import type { SplitPrices } from "./prices.js";

/** What a method found, still in terms of minimising and of rows. */
export interface Outcome {
  status: Solution["status"];
  plan?: Plan;
  value?: number;
  bound: number;
  /** By row, those of the sums included. May be a view of kernel memory. */
  potentials?: Float64Array;
  /** What rounding has taken from those, where they are known more exactly. */
  remainders?: Float64Array;
  /** By gate: the price of its least lot. */
  lotPrices?: Float64Array;
  limit?: Stats["limit"];
  /** With status "infeasible": a Farkas ray, unless only whole plans are lacking. */
  ray?: Float64Array;
  /** No whole plan exists, and a limit has left open whether one with fractions does. */
  isUnexplained?: boolean;
  /** With status "unbounded": masses of which any multiple can be added at a gain. Without negative weights, it is one cell. */
  direction?: Plan;
  /** With a bottleneck: the largest sense·cost in use; and once it is proven, why the cheaper cells hold no plan. */
  dearest?: number;
  cheaper?: { ray?: Float64Array };
  /** After a repair: the model that the potentials are for, and the total that gives way, with the potentials that prove it least. */
  repaired?: { model: Model; amount: number; price: number; proof?: Float64Array };
  /** Rounding may have decided this optimum, so it must be refined before it is handed out. */
  isInDoubt?: boolean;
  /** A cost with next to no mass has set the solver's tolerances, so the proof may be coarser than promised. */
  needsCheck?: boolean;
  /** The model on which the method has itself checked the plan, the gap and every cell. */
  provenOn?: Model;
  /** It has come back from a reduced model. */
  isRestored?: boolean;
  /** Its potentials as the caller gets them, if that has been worked out for this model. */
  split?: { model: Model; potentials?: Float64Array; prices: SplitPrices };
}

/** The direction of one cell alone. */
export function alongCell(shape: number[], index: readonly number[]): Plan {
  return { shape, indices: Int32Array.from(index), masses: Float64Array.of(1) };
}

export function needsRefining({ isInDoubt, limit }: Outcome): boolean {
  return isInDoubt === true || limit === "precision";
}

/** An outcome without its verdict. With `opening`, its value no longer pays for the sites that only its direction needs. */
export function stoppedAt({ opening }: Model, outcome: Outcome, limit: Stats["limit"]): Outcome {
  const { plan, value, direction } = outcome;
  const used = opening && plan && direction ? openedBy(opening, plan) : [];
  const spared =
    opening && plan && direction
      ? costOfOpening(
          opening,
          openedBy(opening, direction).filter((site) => !used.includes(site)),
        )
      : 0;
  return {
    ...outcome,
    status: "limit",
    limit,
    value: spared ? (value as number) - spared : value,
    ray: undefined,
    direction: undefined,
  };
}

export function needsNothing({ rows, sums = [] }: Model): boolean {
  return [rows, ...sums].every(({ lower, upper }) => lower.every((least, row) => least <= 0 && upper[row] >= 0));
}

/** The outcome for costs that are `factor` times as large. Potentials, and a bound at a limit, are cut to fit a double. */
export function scaledBy(outcome: Outcome, factor: number): Outcome {
  const { status, value, bound, potentials } = outcome;
  const fitted = (figure: number): number => Math.min(factor * figure, Number.MAX_VALUE);
  return {
    ...outcome,
    value: value && factor * value,
    bound: status === "limit" && Number.isFinite(bound) ? fitted(bound) : factor * bound,
    potentials: potentials?.map((price) => Math.max(-Number.MAX_VALUE, fitted(price))),
  };
}

/** Without a ray: where only whole plans, or only choices of indices to open, are lacking. */
export const INFEASIBLE: Readonly<Outcome> = { status: "infeasible", bound: Infinity };
