import { isWeighted } from "../../core/model/marginals.js";
import { admissible } from "../../core/model/penalties.js";
import { offerProof } from "../cells/proofs.js";
import type { WorkingSet } from "../cells/working-set.js";

/** Each axis takes a sweep. Further ones are tightened while that has read no more cells than this for each row. */
const SWEPT_A_ROW = 400;
const SEARCHED_AXES = 2;

/** The axes that count mass, the longest first, and the loose ones last. */
function axesToTighten({ model: { rows }, firmRows }: WorkingSet): number[] {
  return [...rows.shape.keys()].filter((axis) => !isWeighted(rows, axis)).sort((a, b) => firmRows[b] - firmRows[a]);
}

/** By row of an axis, a reduced cost that no cell through it is below, but for those of the set that have a capacity. */
function leastAlong(set: WorkingSet, potentials: Float64Array, axis: number): Float64Array {
  const { kernels, workspace, pricer, shortlist } = set;
  const { offsets } = set.model.rows;
  const potential = set.trialPotentials(potentials);
  const thresholds = (): Float64Array =>
    workspace.floats(kernels.sweepThresholds(shortlist), set.rowCount).subarray(offsets[axis], offsets[axis + 1]);
  set.beginSweep(-Infinity, 1, potential);
  const mark = kernels.arenaMark();
  const reduced = kernels.reserveFloats(set.columnCount + 1);
  kernels.reduceCosts(set.pointer, potential, reduced);
  kernels.seekAlongAxis(shortlist, axis, reduced);
  kernels.arenaRelease(mark);
  if (set.isComplete) return thresholds();
  if (pricer.kind === "searcher") pricer.lowerThresholds(axis);
  else if (pricer.kind === "enumerator") pricer.sweep();
  else {
    // A locator is only sure to find the cheapest cell of all.
    const ceiling = thresholds().reduce((least, own) => Math.min(least, own > -Infinity ? own : Infinity), Infinity);
    set.beginSweep(ceiling, 1, potential);
    pricer.sweep();
    return thresholds().fill(Math.min(ceiling, set.leastReducedCost()));
  }
  return thresholds();
}

/**
 * Turns any potentials into ones that prove a bound, and offers it. Axis by axis, each row gets the highest price that
 * its cells allow.
 */
export function offerTightened(set: WorkingSet, given: Float64Array): void {
  const { pricer, model, monitor } = set;
  const { offsets, upper } = model.rows;
  const usable = (price: number, row: number): number =>
    Math.abs(price) < Infinity && upper[row] > 0 ? admissible(model.rows, row, price) : 0;
  const potentials = given.map(usable);
  const affordable = set.isComplete
    ? Infinity
    : pricer.kind === "searcher"
      ? SEARCHED_AXES
      : (SWEPT_A_ROW * set.rowCount) / pricer.size;
  let isFeasible = false;
  for (const [turn, axis] of axesToTighten(set).entries()) {
    if (isFeasible && (set.firmRows[axis] === 0 || turn + 1 > affordable)) break;
    const sweep = (): Float64Array => leastAlong(set, potentials, axis);
    monitor.clock.check();
    // One pass over a list is too short to break off, and be left without a bound.
    const isOwed = turn === 0 && !monitor.proof && model.cost.form === "listed";
    const least = isOwed ? monitor.clock.withoutLimit(sweep) : sweep();
    let isRaised = false;
    for (let row = offsets[axis]; row < offsets[axis + 1]; row++) {
      if (upper[row] === 0 || least[row - offsets[axis]] === Infinity) continue;
      const highest = potentials[row] + least[row - offsets[axis]];
      potentials[row] = usable(highest, row);
      isRaised ||= !(potentials[row] <= highest);
    }
    // A row without a maximum cannot take every low price, which leaves the repair to the next axis.
    isFeasible = !isRaised || (isFeasible && pricer.kind === "enumerator");
    if (isFeasible) offerProof(set, potentials.slice());
  }
}
