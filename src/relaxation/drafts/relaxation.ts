// Drafts for the methods on a working set, by how far they have got.

import type { Job, Solver } from "../../core/job/job.js";
import type { Drafter } from "../../core/limits/drafter.js";
import { sharesRows, wantedMass } from "../../core/model/marginals.js";
import { DUST } from "../../core/model/tolerances.js";
import { offerQuickBound } from "../cells/conclude.js";
import { offerIfFeasible, planInColumns } from "../cells/priced.js";
import type { Relaxation, Smoothing } from "../cells/relaxation.js";
import type { WorkingSet } from "../cells/working-set.js";
import { draftStar } from "./barycenter.js";
import { concludeDrafts, draftFromPrices, offerBound, offerSketched, STAGES_AHEAD, SWEPT_A_ROW } from "./draft.js";
import { type Sketch, sketchSmoothed } from "./sketch.js";
import { draftTime } from "./time.js";

/** Stages that a sketch cools once smoothing has ended. */
const STAGES_AFTER = 1;
/** A set with less than this share of the cells sprints: so many laps, each a stage cooler, with a sweep between. */
const LEAST_SEEN = 0.03;
const LAPS = 4;
const LAP_COOLING = 0.25;
/** Pivots whose masses have less than this share out of place are nearer to a plan than smoothing is. */
const NEARLY_PLACED = 0.005;
/** For each row, the pivots between drafts at first. Those of a flow are many and cheap, and a chain's drafts dear. */
const PIVOTS_APART = 0.125;
const NETWORK_PIVOTS_APART = 1;
const CHAIN_PIVOTS_APART = 2;

/** Milliseconds for the two flows that are a balance's draft. */
const TIME_AN_ARC = 8e-3;

/** Smoothing has seen only a sample of a large tensor. Whole sweeps and quick cooling in turn make the most of the time left. */
function sprint(job: Job, set: WorkingSet, { temperature }: Smoothing, solve: Solver): void {
  let potentials: Float64Array = set.potentials().slice();
  for (let lap = 0; lap < LAPS; lap++) {
    const warmth = temperature * LAP_COOLING ** lap;
    potentials = offerSketched(job, set, () => sketchSmoothed(set, potentials, warmth, 1), solve, true);
    if (lap > 0) offerBound(job, set, potentials);
    if (lap < LAPS - 1) set.admitBelow(warmth, SWEPT_A_ROW, set.trialPotentials(potentials));
  }
}

function draftRelaxation(relaxation: Relaxation, solve: Solver, isLast: boolean): void {
  const { set, job, smoothing, publish, ownDraft } = relaxation;
  const { monitor, pricer, model } = set;
  // The limit may have come between cells and their capacities.
  if (isLast) set.applyCapacities(set.firstCell);
  ownDraft?.(isLast);
  if (ownDraft && (!isLast || monitor.best.plan)) return;
  const misplaced = publish?.() ?? Infinity;
  if (sharesRows(model.rows) || model.rows.isSigned) {
    offerIfFeasible(set, planInColumns(set, relaxation.tolerances.massTolerance, 0));
    offerQuickBound(set);
    return;
  }
  const wanted = wantedMass(model.rows);
  const isPlaced = misplaced <= NEARLY_PLACED * wanted;
  if (!isPlaced && pricer.kind === "locator" && draftStar(relaxation, solve, isLast)) return;
  if (!publish && !smoothing) {
    if (!isLast || (monitor.best.plan && monitor.proof)) return;
    // Cells that were being added when the limit came cannot all be looked up.
    if (!set.isComplete) set.kernels.truncateCells(set.pointer, 0);
    set.columns.values().fill(0);
    draftFromPrices(job, set, undefined, solve);
    return;
  }
  if (isLast && smoothing && !publish && pricer.kind === "enumerator" && set.cellCount < LEAST_SEEN * pricer.size) {
    sprint(job, set, smoothing, solve);
    return;
  }
  // Until a flow has routed its mass, the penalty on the rest distorts its potentials.
  const potentials =
    (set.width === 2 && misplaced > DUST * wanted && smoothing?.potentials) || set.potentials().slice();
  const draw = (): Sketch =>
    isPlaced || !smoothing
      ? { cells: set.pointer, potentials }
      : sketchSmoothed(
          set,
          potentials,
          smoothing.temperature,
          publish ? STAGES_AFTER : STAGES_AHEAD,
          isLast && !publish,
        );
  const sketched = offerSketched(job, set, draw, solve, isLast);
  // Pivots follow the cells of the set, and may have left prices that others undercut by far.
  if (isLast && publish && smoothing?.potentials && smoothing.potentials !== potentials)
    offerBound(job, set, smoothing.potentials);
  offerBound(job, set, sketched);
}

export function drafterOf(relaxation: Relaxation, solve: Solver): Drafter {
  const { set, job } = relaxation;
  const { rows, cost } = set.model;
  const apart =
    cost.form === "pairs" ? CHAIN_PIVOTS_APART : rows.shape.length === 2 ? NETWORK_PIVOTS_APART : PIVOTS_APART;
  return {
    milliseconds: sharesRows(rows) && rows.isSigned ? TIME_AN_ARC * set.pricer.size : draftTime(set.model),
    pivots: set.openRows * apart,
    draft: (isLast) => draftRelaxation(relaxation, solve, isLast),
    conclude: rows.isSigned ? undefined : () => concludeDrafts(job, set),
  };
}
