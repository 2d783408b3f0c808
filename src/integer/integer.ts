import type { Model } from "../problem/model.js";
import { WHOLE_TOLERANCE } from "../problem/tolerances.js";
import type { Plan, Solution } from "../problem/types.js";
import { relax, solveLinear, withinLimits } from "../simplex/linear.js";
import type { Relaxation } from "../simplex/relaxation.js";
import { WorkingSet } from "../simplex/working-set.js";
import { LimitReached } from "../solution/monitor.js";
import { limitOutcome, type Outcome } from "../solution/outcome.js";
import { entries } from "../solution/plan.js";
import { Incumbent } from "./incumbent.js";
import { roundDown, wholePlan } from "./local-search.js";
import { searchWholePlans } from "./search.js";

function onlyWholenessFails(): Outcome {
  const message =
    "A plan with fractions exists, but none with whole masses; drop integer, or loosen a marginal, capacity or forbidden cell.";
  return { status: "infeasible", bound: Infinity, infeasibility: { reason: "wholeness", message, conflicts: [] } };
}

/** `fractionalModel` gives the same problem without wholeness, whose ranges and capacities are not rounded inwards. */
export function solveInteger(
  set: WorkingSet,
  gap: number,
  warmStart: Solution | undefined,
  fractionalModel: () => Model,
): Outcome {
  const { workspace, model, monitor } = set;
  const { lower, upper } = model.rows;
  const hasEmptyRange = lower.some((least, row) => least > upper[row]);
  const outcome = hasEmptyRange
    ? undefined
    : withinLimits(set, (relaxation) => solveFromRoot(relaxation, gap, warmStart));
  if (outcome?.status === "unbounded") {
    // The gaining cell takes whole masses too, so all that is left to find is any whole plan.
    const any = solveInteger(
      new WorkingSet(workspace, { ...model, sense: 0 }, monitor.forPart()),
      0,
      undefined,
      fractionalModel,
    );
    if (!any.plan) return { ...any, bound: any.status === "limit" ? -Infinity : Infinity, potentials: undefined };
    return { ...outcome, ...set.pricePlan(entries(any.plan)) };
  }
  const mayBeRounding =
    !outcome || (outcome.infeasibility?.reason === "marginals" && (!model.rows.exact || model.capacity !== Infinity));
  if (!mayBeRounding) return outcome;
  const fractional = solveLinear(new WorkingSet(workspace, { ...fractionalModel(), sense: 0 }, monitor.forPart()));
  if (fractional.status === "infeasible") return fractional;
  return fractional.status === "limit" && outcome ? outcome : onlyWholenessFails();
}

function solveFromRoot(relaxation: Relaxation, gap: number, warmStart: Solution | undefined): Outcome {
  const { set } = relaxation;
  const { monitor } = set;
  const root = relax(relaxation, warmStart);
  if (root.status !== "optimal") return root;
  const relaxed = root.plan as Plan;
  const potentials = Float64Array.from(root.potentials as ArrayLike<number>);
  const { moved } = set.measure(relaxed);
  const isWhole = relaxed.masses.every((mass) => Math.abs(mass - Math.round(mass)) <= WHOLE_TOLERANCE);
  const rounded = isWhole ? set.readPlan(0.5, 0.5) : undefined;
  const noise = 2 * relaxation.tolerances.costTolerance * Math.max(1, moved);
  if (rounded && set.measure(rounded.plan).miss === 0 && rounded.value <= root.bound + noise) {
    return { status: "optimal", ...rounded, bound: rounded.value, potentials };
  }
  monitor.nodes++;
  monitor.offerBound(root.bound);
  try {
    const incumbent = new Incumbent(set, gap, noise);
    monitor.offerBound(incumbent.roundUp(root.bound));
    for (const start of [warmStart && wholePlan(set, entries(warmStart.plan)), roundDown(set, relaxed)])
      if (start) incumbent.offer(start);
    searchWholePlans(relaxation, incumbent);
  } catch (error) {
    if (error instanceof LimitReached) return limitOutcome(monitor, error.limit, potentials);
    throw error;
  }
  return monitor.plan
    ? { status: "optimal", plan: monitor.plan, value: monitor.value, bound: monitor.value, potentials }
    : onlyWholenessFails();
}
