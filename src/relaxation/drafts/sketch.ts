import type { Pointer } from "../../core/wasm/kernels.js";
import type { WorkingSet } from "../cells/working-set.js";
import { runRounds } from "../smoothing/smoothing.js";

/** A sketch has so many cells for each row, and this many more. Each stage keeps this share of those for rows. */
const CELLS_A_ROW = 3;
const MORE_CELLS = 20000;
const KEPT = 0.7;
const COOLING = 0.45;
/** A stage stops after so many rounds, or with this share of the mass out of place. The last is more careful. */
const ROUNDS = 16;
const ACCURACY = 0.004;
const LAST_CARE = 2;
/** Milliseconds of a round for each row of each cell, what a stage costs besides in rounds, and the rounds that it gets in any case. */
const TIME_A_CROSSING = 5e-6;
const ROUNDS_TO_BEGIN = 4;
const LEAST_ROUNDS = 3;
/** Shares out of place: prices have had far to go, and cooling would only leave a larger rest. */
const UNSETTLED = 0.03;
const LOST = 0.08;
/** Smoothing gets this share of the time that is left. */
const TIME_SHARE = 0.42;

/** Cells whose values nearly meet the bounds, and potentials by row that rank them. */
export interface Sketch {
  cells: Pointer<"WorkingSet">;
  potentials: Float64Array;
}

/**
 * Smooths the set's best cells alone, and cools them by some stages more than the set could afford. They are copied, unless
 * the set `isSpent` and time is too short for that; there are fewer of them then.
 */
export function sketchSmoothed(
  set: WorkingSet,
  potentials: Float64Array,
  first: number,
  stages: number,
  isSpent = false,
): Sketch {
  const { kernels, workspace, model, openRows, crowding } = set;
  const { clock } = set.monitor;
  const isCapped = model.capacity !== Infinity;
  const isInPlace = isSpent && set.width > 2 && clock.isOver(ROUNDS * TIME_A_CROSSING * set.width * set.columnCount);
  const limitFor = (cells: Pointer<"WorkingSet">, smoother: Pointer<"Smoother">, stage: number): number => {
    const wanted = CELLS_A_ROW * KEPT ** (stage + Number(isInPlace)) * crowding * openRows + MORE_CELLS;
    kernels.scoreCells(smoother);
    const count = kernels.columnCount(cells) - set.firstCell;
    // Between two axes, paths can place all the mass only if no cell is missing.
    const isNeeded = set.isComplete && set.width === 2;
    return count > wanted && !isNeeded ? kernels.scoreOfRank(cells, wanted, isCapped ? 0 : -Infinity) : Infinity;
  };
  if (isInPlace) set.potentials().set(potentials);
  const view = isInPlace ? set.pointer : kernels.viewSet(set.pointer, set.trialPotentials(potentials));
  const scorer = kernels.createSmoother(view, openRows);
  const choose = (stage: number): [Pointer<"WorkingSet">, Pointer<"Smoother">] => {
    kernels.priceColumns(view);
    const limit = limitFor(view, scorer, stage);
    if (isInPlace) kernels.dropScoresAbove(view, limit);
    set.isComplete &&= !isInPlace;
    const chosen = isInPlace ? view : kernels.copyScoresUpTo(view, limit);
    const own = kernels.createSmoother(chosen, openRows);
    if (crowding !== 1) kernels.adaptToCapacities(own);
    return [chosen, own];
  };
  let [cells, smoother] = choose(0);
  let temperature = first;
  // Short of time, every stage gets fewer rounds, since the cool ones matter most.
  const roundsFor = (stagesLeft: number): number => {
    const round = TIME_A_CROSSING * set.width * kernels.columnCount(cells);
    return Math.max(LEAST_ROUNDS, Math.min(ROUNDS, clock.left / (stagesLeft * round) - ROUNDS_TO_BEGIN));
  };
  const smoothAt = (next: number, care: number, rounds: number): number => {
    temperature = next;
    return runRounds(set, smoother, next, care * rounds, ACCURACY / care);
  };
  clock.tryWithinShare(TIME_SHARE, () => {
    let next = first;
    for (let stage = 1; stage <= stages; stage++, next *= COOLING) {
      const rounds = roundsFor(stages - stage + 1);
      const misplaced = smoothAt(next, 1, rounds);
      // Prices that had far to go have chosen the wrong cells.
      if (stage === 1 && misplaced > UNSETTLED && rounds === ROUNDS) [cells, smoother] = choose(stage);
      else if (misplaced > LOST && rounds === ROUNDS) break;
      else kernels.dropScoresAbove(cells, limitFor(cells, smoother, stage));
    }
    smoothAt(next, LAST_CARE, roundsFor(LAST_CARE));
  });
  kernels.priceColumns(cells);
  kernels.publishSmoothed(smoother, temperature);
  return { cells, potentials: workspace.copyFloats(kernels.setPotentials(cells), set.rowCount) };
}
