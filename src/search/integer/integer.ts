import { type Job, type Solver, scopeOf } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import { LimitReached } from "../../core/limits/clock.js";
import { limitOutcome } from "../../core/limits/stopping.js";
import { withoutCosts } from "../../core/model/soft.js";
import { PROOF_TOLERANCE, TIER_GAP, WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { INFEASIBLE, type Outcome } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
import { conclude, withinLimits } from "../../relaxation/cells/conclude.js";
import { blursUnits } from "../../relaxation/cells/doubt.js";
import { measureOn, penaltiesOf, planInColumns, pricePlan } from "../../relaxation/cells/priced.js";
import { type Relax, Relaxation } from "../../relaxation/cells/relaxation.js";
import { searchByCuts, wantsCuts } from "./by-cuts.js";
import { completed, floored } from "./heuristics/annealing.js";
import { offerEarlyPlans } from "./heuristics/early.js";
import type { Ground } from "./heuristics/heuristic.js";
import { heuristicsOf } from "./heuristics/schedule.js";
import { WholePlans } from "./plans.js";
import { hasRegions, searchRegions } from "./regions.js";
import { searchWholePlans } from "./search.js";
import { hasKnapsacks } from "./weights/cells.js";
import { Rival, Settled } from "./weights/rival.js";

/** Beside a balance most searches end within so many nodes, which take less than setting up the cuts. */
const NODES_BEFORE_CUTS = 40;

function leftToRefinement(): Outcome {
  return { status: "limit", limit: "precision", bound: -Infinity };
}

export function solveInteger(job: Job, relax: Relax, solve: Solver): Outcome {
  const root = new Relaxation(job);
  const outcome = withinLimits(root, () => solveFromRoot(root, relax, solve));
  if (outcome.status !== "unbounded") return outcome;
  // Some multiple of the direction is whole, so all that is left to find is any whole plan.
  const any = solveApart(partOf(job, withoutCosts(job.model)), (own) => solveInteger(own, relax, solve));
  if (!any.plan) return { ...any, bound: any.status === "limit" ? -Infinity : Infinity, potentials: undefined };
  return { ...outcome, ...pricePlan(root.set, any.plan) };
}

function solveFromRoot(relaxation: Relaxation, relax: Relax, solve: Solver): Outcome {
  const { set, job } = relaxation;
  const [scope, { kind }] = [scopeOf(job), job.purpose];
  const isTrusted = kind === "refinement" || kind === "heuristic";
  const { monitor } = set;
  // The heuristics place mass where there is room, which means nothing if it can also make room.
  const hasHeuristics = !set.model.rows.isSigned;
  offerEarlyPlans(relaxation);
  const root = conclude(relaxation, relax(relaxation));
  if (root.status !== "optimal") return root;
  if (root.isInDoubt && !isTrusted) return leftToRefinement();
  const scale = relaxation.costScale();
  const relaxed = root.plan as Plan;
  const potentials = (root.potentials as Float64Array).slice();
  const { moved } = measureOn(set, relaxed);
  const isWhole = relaxed.masses.every((mass) => Math.abs(mass - Math.round(mass)) <= WHOLE_TOLERANCE);
  const rounded = isWhole && !scope?.slack ? planInColumns(set, 0.5, 0.5) : undefined;
  const noise = 2 * relaxation.tolerances.costTolerance * Math.max(1, moved);
  // Plans this close count as equal. Any further noise comes off the bound.
  const tie = Math.min(noise, scale > 0 ? PROOF_TOLERANCE * scale * Math.max(1, moved) : noise);
  const bound = root.bound - (noise - tie);
  if (rounded && measureOn(set, rounded.plan).miss === 0 && rounded.value <= bound + tie) {
    return { status: "optimal", ...rounded, bound: rounded.value, potentials };
  }
  if (!isTrusted && job.settings.gap === 0 && blursUnits(set, scale, noise)) return leftToRefinement();
  if (!hasHeuristics) relaxation.ownDraft?.(false);
  monitor.isBranching = true;
  monitor.tally.nodes++;
  monitor.tally.note("search");
  const isFull = kind !== "heuristic" && !scope?.slack;
  const hasCuts = isFull && wantsCuts(set.model);
  const isRaced = isFull && !hasCuts && hasHeuristics && hasKnapsacks(set.model);
  if (hasCuts || isRaced) monitor.tally.note(hasCuts ? "cuts" : "knapsacks");
  monitor.offerBound(bound);
  const search = (): void => {
    const incumbent = new WholePlans(relaxation, noise, tie, solve);
    monitor.offerBound(incumbent.roundUp(bound));
    if (scope) incumbent.seekBelow(root.bound + scope.room);
    if (job.warmStart) incumbent.offerCells(entries(job.warmStart.plan));
    if (hasHeuristics) incumbent.offerCells(completed(set, floored(entries(relaxed))));
    else if (monitor.best.plan) incumbent.offerCells(entries(monitor.best.plan));
    const ground: Ground = {
      job,
      set,
      potentials,
      relaxed,
      bound,
      solve,
      offer: (cells) => incumbent.offerCells(cells),
      goal: () => incumbent.goal,
    };
    const takeTurns =
      hasHeuristics && kind !== "heuristic" && heuristicsOf(ground, isRaced ? new Rival(ground, incumbent) : undefined);
    const isProven = takeTurns && isFull && !hasCuts && hasRegions(set.model) && searchRegions(ground, incumbent);
    let cutsFrom = hasCuts ? monitor.tally.nodes + (hasHeuristics ? 0 : NODES_BEFORE_CUTS) : Infinity;
    const betweenNodes = (): void => {
      if (monitor.tally.nodes >= cutsFrom) {
        cutsFrom = Infinity;
        if (searchByCuts(job, incumbent)) throw new Settled();
      }
      incumbent.polish();
      if (takeTurns) takeTurns();
    };
    const ties = (isProven ? [] : searchWholePlans(relaxation, incumbent, betweenNodes)).map(({ cells }) => cells);
    if (scope && ties.every((cells) => cells !== undefined)) scope.ties = ties;
  };
  try {
    monitor.tally.offRoute(search);
  } catch (error) {
    if (error instanceof LimitReached) return limitOutcome(monitor, error.limit, potentials);
    if (!(error instanceof Settled)) throw error;
  }
  const { plan, value } = monitor;
  if (!plan) return INFEASIBLE;
  // Wholeness may force the plan onto a wall that the relaxation avoids.
  const paid = [
    ...entries(plan).map(({ index }) => set.pricer.costOf(index)),
    ...penaltiesOf(set, plan).map(([price]) => price),
  ];
  const isInDoubt = paid.some((cost) => Math.abs(cost) > 2 ** TIER_GAP * scale);
  return { status: "optimal", plan, value, bound: value, potentials, isInDoubt };
}
