import { type Job, partOf, type Solver } from "../../core/job/job.js";
import { LimitReached } from "../../core/limits/monitor.js";
import { PROOF_TOLERANCE, TIER_GAP, WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { limitOutcome, type Outcome } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
import { conclude, withinLimits } from "../../relaxation/cells/conclude.js";
import { blursUnits } from "../../relaxation/cells/doubt.js";
import { type Relax, Relaxation } from "../../relaxation/cells/relaxation.js";
import { completed, floored } from "./heuristics/annealing.js";
import { offerEarlyPlans } from "./heuristics/early.js";
import type { Ground } from "./heuristics/heuristic.js";
import { Heuristics } from "./heuristics/schedule.js";
import { Incumbent } from "./incumbent.js";
import { hasRegions, searchRegions } from "./regions.js";
import { searchWholePlans } from "./search.js";
import { hasKnapsacks } from "./weights/cells.js";
import { Rival, Settled } from "./weights/rival.js";

function leftToRefinement(): Outcome {
  return { status: "limit", limit: "precision", bound: -Infinity };
}

export function solveInteger(job: Job, relax: Relax, solve: Solver): Outcome {
  const root = new Relaxation(job);
  const outcome = withinLimits(root, () => solveFromRoot(root, relax, solve));
  if (outcome.status !== "unbounded") return outcome;
  // The gaining cell takes whole masses too, so all that is left to find is any whole plan.
  const any = solveInteger(partOf(job, { ...job.model, sense: 0 }), relax, solve);
  if (!any.plan) return { ...any, bound: any.status === "limit" ? -Infinity : Infinity, potentials: undefined };
  return { ...outcome, ...root.set.pricePlan(entries(any.plan)) };
}

function solveFromRoot(relaxation: Relaxation, relax: Relax, solve: Solver): Outcome {
  const { set, job } = relaxation;
  const { warmStart, scope } = job;
  const { monitor } = set;
  offerEarlyPlans(relaxation);
  const root = conclude(relaxation, relax(relaxation));
  if (root.status !== "optimal") return root;
  if (root.isInDoubt && !job.isTrusted) return leftToRefinement();
  const scale = relaxation.costScale();
  const relaxed = root.plan as Plan;
  const potentials = Float64Array.from(root.potentials as ArrayLike<number>);
  const { moved } = set.measure(relaxed);
  const isWhole = relaxed.masses.every((mass) => Math.abs(mass - Math.round(mass)) <= WHOLE_TOLERANCE);
  const rounded = isWhole && !scope?.slack ? set.readPlan(0.5, 0.5) : undefined;
  const noise = 2 * relaxation.tolerances.costTolerance * Math.max(1, moved);
  // Plans this close count as equal. Any further noise comes off the bound.
  const tie = Math.min(noise, scale > 0 ? PROOF_TOLERANCE * scale * Math.max(1, moved) : noise);
  const bound = root.bound - (noise - tie);
  if (rounded && set.measure(rounded.plan).miss === 0 && rounded.value <= bound + tie) {
    return { status: "optimal", ...rounded, bound: rounded.value, potentials };
  }
  if (!job.isTrusted && job.settings.gap === 0 && blursUnits(set, scale, noise)) return leftToRefinement();
  monitor.nodes++;
  monitor.note("search");
  const isRaced = !job.isNested && !scope?.slack && hasKnapsacks(set.model);
  if (isRaced) monitor.note("knapsacks");
  // What the heuristics solve along the way says nothing about the route.
  const { length } = monitor.route;
  monitor.offerBound(bound);
  try {
    const incumbent = new Incumbent(relaxation, noise, tie, solve);
    monitor.offerBound(incumbent.roundUp(bound));
    if (scope) incumbent.seekBelow(root.bound + scope.room);
    if (warmStart) incumbent.offerCells(entries(warmStart.plan));
    incumbent.offerCells(completed(set, floored(entries(relaxed))));
    const ground: Ground = {
      job,
      set,
      potentials,
      relaxed,
      bound,
      solve: (part) => solve({ ...part, isNested: true, isTrusted: true }),
      offer: (cells) => incumbent.offerCells(cells),
      goal: () => incumbent.goal,
    };
    const heuristics = job.isNested
      ? undefined
      : new Heuristics(ground, isRaced ? new Rival(ground, incumbent) : undefined);
    const isProven = heuristics && !scope?.slack && hasRegions(set.model) && searchRegions(ground, incumbent);
    const betweenNodes = (): void => {
      incumbent.polish();
      heuristics?.takeTurns();
    };
    const ties = (isProven ? [] : searchWholePlans(relaxation, incumbent, betweenNodes)).map(({ cells }) => cells);
    if (scope && ties.every((cells) => cells !== undefined)) scope.ties = ties;
  } catch (error) {
    if (error instanceof LimitReached) return limitOutcome(monitor, error.limit, potentials);
    if (!(error instanceof Settled)) throw error;
  } finally {
    monitor.route.length = length;
  }
  const { plan, value } = monitor;
  if (!plan) return { status: "infeasible", bound: Infinity };
  // Wholeness may force the plan onto a wall that the relaxation avoids.
  const isInDoubt = entries(plan).some(({ index }) => Math.abs(set.pricer.costOf(index)) > 2 ** TIER_GAP * scale);
  return { status: "optimal", plan, value, bound: value, potentials, isInDoubt };
}
