import { type PlanEntry, planOf } from "../../../core/solution/plan.js";
import { networkAxis } from "../../../methods/balance/network.js";
import { measureOn } from "../../../relaxation/cells/priced.js";
import type { Relaxation } from "../../../relaxation/cells/relaxation.js";
import { prepareStart } from "../../../relaxation/smoothing/start.js";
import { wantsCuts } from "../by-cuts.js";
import { wholePlan } from "../local-search.js";
import { jumpsOn } from "../programme.js";
import { Annealing, completed } from "./annealing.js";

/** Below this many rows the relaxation is proven before anybody could use a plan. */
const LEAST_ROWS = 50;
const MOST_TURNS = 3;
/** With so many times the time left that it took to smooth, the relaxation is proven long before the limit. */
const AMPLE = 50;

/**
 * For a caller who watches or has a limit: plans from before the relaxation is proven. They are only reported, or
 * handed out at a limit, so that watching does not change the answer.
 */
export function offerEarlyPlans(relaxation: Relaxation): void {
  const { set, job } = relaxation;
  const { monitor, model, kernels } = set;
  const offer = (cells: PlanEntry[]): void => {
    const priced = wholePlan(set, cells);
    if (priced && measureOn(set, priced.plan).miss === 0) monitor.offerStopgap(priced);
  };
  if (!monitor.isWatched || job.purpose.kind === "heuristic" || set.rowCount < LEAST_ROWS) return;
  if (model.rows.shape.length < 3 && !model.rows.isSigned && model.rows.weightedAxes === 0) return;
  // A network has drafts of its own.
  if (model.rows.isSigned && networkAxis(model) >= 0) return;
  if (!model.rows.isSigned) offer(completed(set, []));
  // A forest and a network have no use for this smoothing.
  const isForest = model.cost.form === "pairs" && model.cost.matrices.length < model.rows.shape.length;
  const isSmoothed = !isForest && model.rows.shape.length > 2;
  const isPressed = (): boolean =>
    monitor.isFollowed || monitor.allowance(Infinity) < Infinity || monitor.clock.isOver(AMPLE * monitor.clock.now());
  if (isSmoothed && !isPressed()) prepareStart(relaxation, "simplex");
  // Asked again, since only now is it known how long smoothing takes.
  if (isSmoothed && !isPressed()) return;
  const first = !monitor.best.plan && jumpsOn(job)().cells;
  if (first) offer(first);
  // The annealing places mass where there is room, which means nothing if it can also make room, and little among many rules.
  if (wantsCuts(model) || model.rows.isSigned || !isSmoothed) return;
  prepareStart(relaxation, "simplex");
  const ground = {
    job,
    set,
    potentials: set.potentials().slice(),
    relaxed: planOf(model.rows.shape, []),
    bound: -Infinity,
    offer,
    goal: () => -Infinity,
  };
  // The set must keep what it allocates on first use.
  set.trialPotentials();
  const mark = kernels.arenaMark();
  const annealing = new Annealing(ground, false);
  for (let turn = 0; turn < MOST_TURNS; turn++) annealing.turn();
  kernels.arenaRelease(mark);
  monitor.report("smoothing");
}
