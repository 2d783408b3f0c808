import type { Job, Solver } from "../../core/job/job.js";
import { withDrafts } from "../../core/limits/stopping.js";
import { HugeCost } from "../../core/model/errors.js";
import type { ListedCells } from "../../core/model/listed.js";
import { sumOf } from "../../core/model/marginals.js";
import { BLURRING_IN_MATCHING, HUGE_COST } from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { draftTime } from "../../relaxation/drafts/time.js";
import { draftMatching } from "./draft.js";
import { dutyOf } from "./duties.js";
import { type Frame, firstInvalid, loadList, loadTensor, type MatchingPointer } from "./load.js";

/** Milliseconds for each index that a draft from the auction takes, and how much finer each phase is. */
const TIME_A_LISTED_ROW = 6e-4;
const PHASE_FALL = 5;

function loadCosts({ workspace, model: { cost } }: Job, frame: Frame): MatchingPointer {
  return cost.form === "dense"
    ? loadTensor(workspace, frame, cost.reader)
    : loadList(workspace, frame, cost as ListedCells);
}

/** The least ceiling on sense·cost that keeps a largest matching. */
export function leastDearestMatch(job: Job): number {
  const { kernels } = job.workspace;
  const [height, width] = job.model.rows.shape;
  const mark = kernels.arenaMark();
  const matching = loadCosts(job, { height, width, isTurned: height > width });
  kernels.measureCosts(matching, job.model.sense);
  const ceiling = kernels.leastCeiling(matching);
  kernels.arenaRelease(mark);
  return ceiling;
}

/** Returns nothing when no plan exists: the network simplex then finds the reason. */
export function solveUnitMasses(job: Job, solve: Solver): Outcome | undefined {
  const { workspace, model, monitor } = job;
  const { kernels, checkpoint } = workspace;
  const { cost, rows } = model;
  const [height, width] = rows.shape;
  const duties = [dutyOf(model, 0), dutyOf(model, 1)];
  const frame = { height, width, isTurned: duties[0] === duties[1] ? height > width : duties[1] === 1 };
  const mark = kernels.arenaMark();
  let begun: MatchingPointer | undefined;
  const match = (): Outcome | undefined => {
    const matching = loadCosts(job, frame);
    if (duties[0] + duties[1] === 0) {
      const zeros = workspace.storeFloats(new Float64Array(Math.max(height, width)));
      kernels.setFees(matching, zeros, zeros);
    }
    const largest = kernels.measureCosts(matching, model.sense);
    if (cost.form === "dense" && Number.isNaN(largest)) throw firstInvalid(cost.reader, frame, model.maximize);
    if (largest >= HUGE_COST) throw new HugeCost();
    monitor.tally.sweeps++;
    monitor.report("pivoting");
    if (monitor.wantsDrafts) followPhases(job, matching);
    begun = matching;
    kernels.solveMatching(matching);
    workspace.checkpoint = checkpoint;
    monitor.tally.iterations += kernels.searchCount(matching);
    return readOutcome(job, matching, frame, duties);
  };
  const draft = (isLast: boolean): void => {
    const following = workspace.checkpoint;
    workspace.checkpoint = checkpoint;
    if (isLast) offerPlainPlan(job);
    if (begun) draftMatching(job, begun, frame, solve, isLast);
    workspace.checkpoint = following;
  };
  try {
    const time = (): number => (cost.form === "dense" ? draftTime(model) : TIME_A_LISTED_ROW * rows.lower.length);
    return withDrafts(monitor, () => ({ milliseconds: time(), draft }), match);
  } finally {
    workspace.checkpoint = checkpoint;
    kernels.arenaRelease(mark);
  }
}

/** The matching is one call of the kernels, so its phases are reported from within. */
function followPhases({ workspace, monitor }: Job, matching: MatchingPointer): void {
  const { kernels, checkpoint } = workspace;
  let reported = 0;
  kernels.keepPhases(matching);
  workspace.checkpoint = () => {
    checkpoint();
    if (kernels.phaseCount(matching) === reported) return;
    reported = kernels.phaseCount(matching);
    monitor.report("pivoting", PHASE_FALL ** -reported);
  };
}

function readOutcome(
  { workspace, model }: Job,
  matching: MatchingPointer,
  frame: Frame,
  duties: number[],
): Outcome | undefined {
  const { kernels } = workspace;
  const { height, width, isTurned } = frame;
  const [seats, places] = isTurned ? [width, height] : [height, width];
  const isInDoubt = kernels.isMatchingInDoubt(matching, false) === 1;
  const figures = workspace.copyFloats(kernels.rowFigures(matching), 2 * seats);
  const prices = workspace.floats(kernels.matchingPrices(matching), places);
  const chosen = workspace.integers(kernels.matchedColumns(matching), seats);
  const partners = isTurned ? new Int32Array(height).fill(-1) : chosen;
  const potentials = new Float64Array(height + width);
  let [count, scale, size] = [0, 0, 0];
  for (let seat = 0; seat < seats; seat++) {
    if (chosen[seat] < 0) continue;
    if (isTurned) partners[chosen[seat]] = seat;
    count++;
    scale = Math.max(scale, Math.abs(figures[seats + seat]));
    size = Math.max(size, Math.abs(figures[seat]), Math.abs(prices[chosen[seat]]));
  }
  if (count < model.rows.leastMass) return undefined;
  potentials.set(figures.subarray(0, seats), isTurned ? height : 0);
  potentials.set(prices, isTurned ? 0 : height);
  if (duties[0] !== duties[1]) {
    // A square problem is solved as if all columns had to be matched, which leaves their prices free to be positive.
    const highest = prices.reduce((most, price) => Math.max(most, price), 0);
    for (let row = 0; row < potentials.length; row++)
      potentials[row] += duties[Number(row >= height)] === 0 ? -highest : highest;
    size += highest;
  }
  // Rounding may leave a trace of the wrong sign on an index that need not be matched.
  for (let row = 0; row < potentials.length; row++)
    if (duties[Number(row >= height)] === 0 && potentials[row] > 0) potentials[row] = 0;
  const indices = new Int32Array(2 * count);
  for (let i = 0, at = 0; i < height; i++) {
    if (partners[i] < 0) continue;
    indices[at++] = i;
    indices[at++] = partners[i];
  }
  const value = sumOf(figures, seats);
  const plan = { shape: model.rows.shape, indices, masses: new Float64Array(count).fill(1) };
  return {
    status: "optimal",
    plan,
    value,
    bound: value,
    potentials,
    provenOn: model,
    isInDoubt: isInDoubt || (size > BLURRING_IN_MATCHING * scale && !areWhole(potentials)),
  };
}

/** Whole numbers of this size add up without rounding. */
function areWhole(values: Float64Array): boolean {
  return values.every((value) => Number.isSafeInteger(8 * value) && Number.isInteger(value));
}

/** The plan of last resort: no matches where none are needed, and else a tensor's diagonal. */
function offerPlainPlan({ model, monitor }: Job): void {
  const { rows, cost, sense } = model;
  const count = rows.leastMass;
  if (count > 0 && cost.form !== "dense") return;
  let value = 0;
  for (let k = 0; k < count && cost.form === "dense"; k++)
    value += sense * Number(cost.reader.at(k * rows.shape[1] + k));
  const indices = new Int32Array(2 * count).map((_, k) => k >> 1);
  monitor.offerPlan({ plan: { shape: rows.shape, indices, masses: new Float64Array(count).fill(1) }, value });
}
