import type { Job, Solver } from "../../core/job/job.js";
import { addedPlans } from "../../core/solution/plan.js";
import { boundOf, shadowPrices } from "../../core/solution/prices.js";
import type { Start } from "../../core/solution/start.js";
import { draftFrom } from "../../relaxation/drafts/draft.js";
import type { Frame, MatchingPointer } from "./load.js";

/** As a share of the value. */
const FAR_GAP = 0.3;

/** The matches so far with their cost, and potentials that leave no reduced cost below 0. */
function readStanding({ workspace, model }: Job, matching: MatchingPointer, frame: Frame): Start & { value: number } {
  const { kernels } = workspace;
  const { height, width, isTurned } = frame;
  const [seats, places] = isTurned ? [width, height] : [height, width];
  const mark = kernels.arenaMark();
  const [columns, written] = [kernels.reserveIntegers(seats), kernels.reserveFloats(places + seats + 1)];
  kernels.readStanding(matching, columns, written);
  const [chosen, figures] = [workspace.integers(columns, seats), workspace.floats(written, places + seats + 1)];
  const indices = new Int32Array(2 * seats);
  let count = 0;
  for (let seat = 0; seat < seats; seat++) {
    if (chosen[seat] < 0) continue;
    indices[2 * count + Number(isTurned)] = seat;
    indices[2 * count++ + Number(!isTurned)] = chosen[seat];
  }
  // A column that need not be matched can have no price above 0.
  const [firstSeat, firstPlace] = isTurned ? [height, 0] : [0, height];
  const prices = figures.subarray(0, places);
  const shift = model.rows.lower[firstPlace] > 0 ? 0 : prices.reduce((most, price) => Math.max(most, price), 0);
  const potentials = new Float64Array(height + width);
  for (let place = 0; place < places; place++) potentials[firstPlace + place] = prices[place] - shift;
  for (let seat = 0; seat < seats; seat++) potentials[firstSeat + seat] = figures[places + seat] + shift;
  const plan = {
    shape: model.rows.shape,
    indices: indices.slice(0, 2 * count),
    masses: new Float64Array(count).fill(1),
  };
  const value = figures[places + seats];
  kernels.arenaRelease(mark);
  return { plan, value, potentials: shadowPrices(model, potentials) };
}

/** Offers the matches as they stand. If those are too few, or far off, the last draft rounds them on a working set. */
export function draftMatching(job: Job, matching: MatchingPointer, frame: Frame, solve: Solver, isLast: boolean): void {
  const { monitor, model, workspace } = job;
  const { plan, value, potentials } = readStanding(job, matching, frame);
  monitor.offerBound(boundOf(model.rows, potentials), potentials);
  if (plan.masses.length >= model.rows.leastMass) monitor.offerStopgap({ plan: addedPlans(plan), value });
  if (!isLast) return;
  // The first phases on a full matrix are far coarser than smoothing its cheapest cells.
  const isFar = !(monitor.best.value - monitor.bound <= FAR_GAP * Math.abs(monitor.best.value));
  if (model.cost.form === "dense" && isFar) draftFrom(job, {}, solve);
  else if (isFar && (workspace.kernels.phaseCount(matching) === 0 || !monitor.best.plan))
    draftFrom(job, { plan, potentials }, solve);
}
