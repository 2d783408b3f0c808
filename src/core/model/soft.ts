// Models with soft bounds.

import { type Bounds, ifAnySoft, joinedBounds, mappedSteps, type Penalty, roundInwards } from "./bounds.js";
import type { Family } from "./family.js";
import { hasWeights, heaviestIn } from "./family.js";
import { withBounds } from "./marginals.js";
import type { Model } from "./model.js";
import { isSoft } from "./model.js";
import { bendsAtWholeLoads, penaltyTerms, type Term } from "./penalties.js";
import { familiesOf, loadsOn } from "./rows.js";
import { DUST } from "./tolerances.js";
import type { Plan } from "./types.js";

/** Without the steps that only a negative load could reach. */
function fromZero(steps: Penalty): Penalty {
  if (!(steps[0]?.to <= 0)) return steps;
  return steps
    .filter(({ to }) => to > 0)
    .map((step, k) => (k === 0 && step.slope < 0 ? { ...step, from: -Infinity } : step));
}

/** The model with other bounds, by family. Whole units round the hard ones, except under weights. */
export function withFamilies(model: Model, families: Bounds[]): Model {
  const first = model.rows.shape.length + 1;
  const copy = (parts: Bounds[], isWhole: boolean): Bounds => {
    const { lower, upper, penalties, isSigned } = joinedBounds(parts);
    const bounds = isSigned
      ? { lower, upper, penalties: ifAnySoft(penalties) }
      : { lower: lower.map((least) => Math.max(0, least)), upper, penalties: ifAnySoft(penalties?.map(fromZero)) };
    if (isWhole) roundInwards(bounds);
    return bounds;
  };
  const rows = withBounds(model.rows, copy(families.slice(0, first), model.integer));
  rows.exact &&= !rows.penalties && rows.lower.every((least, row) => least === rows.upper[row]);
  const sums = model.sums?.map((sum, k) => ({
    ...sum,
    ...copy([families[first + k]], model.integer && !hasWeights(sum)),
  }));
  return { ...model, rows, sums };
}

export function withPenalties(model: Model, change: (bounds: Bounds) => Penalty[] | undefined): Model {
  const { rows, sums } = model;
  const own = withBounds(rows, { ...rows, penalties: change(rows) });
  return { ...model, rows: own, sums: sums?.map((sum) => ({ ...sum, penalties: change(sum) })) };
}

/** The model that asks for any plan. */
export function withoutCosts(model: Model): Model {
  return { ...(isSoft(model) ? withPenalties(model, () => undefined) : model), sense: 0 };
}

export function withScaledPenalties(model: Model, scale: (price: number) => number): Model {
  return withPenalties(model, (bounds) => mappedSteps(bounds, (step) => ({ ...step, slope: scale(step.slope) })));
}

/** The prices of all steps, with their signs. */
export function slopesOf({ rows, sums = [] }: Model): Float64Array {
  const penalties = new Set([rows, ...sums].flatMap((own) => own.penalties ?? []));
  return Float64Array.from([...penalties].flatMap((steps) => steps.map(({ slope }) => slope)));
}

/** Whether whole masses always pay a whole penalty. */
export function hasWholePenalties(model: Model): boolean {
  const isWhole = familiesOf(model).every(
    (own) => !own.penalties || (!own.weightOf && !hasWeights(own) && bendsAtWholeLoads(own)),
  );
  return isWhole && slopesOf(model).every(Number.isInteger);
}

/** What a plan that leaves out its dust may miss of a row, if each cell counts `weight` there. */
export function dustOf({ masses }: Plan, weight = 1): number {
  let moved = 0;
  for (let cell = 0; cell < masses.length; cell++) moved += masses[cell];
  return DUST * moved * weight;
}

/** The same for the rows of a family. Terms that cancel leave the rounding of the heaviest. */
export function dustOn(family: Family, plan: Plan): number {
  return dustOf(plan, family.isSigned ? heaviestIn(family) : family.weights?.lightest);
}

/** What a plan pays for passing the soft bounds of one family. */
export function paidOn(model: Model, family: Family, plan: Plan): Term[] {
  return family.penalties ? penaltyTerms(family, loadsOn(model, family, plan), dustOn(family, plan)) : [];
}

export function penaltiesPaid(model: Model, plan: Plan): Term[] {
  return familiesOf(model).flatMap((family) => paidOn(model, family, plan));
}
