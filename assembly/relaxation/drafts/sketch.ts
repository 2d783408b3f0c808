// A draft smooths a copy of the working set's best cells, so that the method goes on as if nothing had happened.

import { spend } from "../../core/host";
import { twinOf } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { lesser } from "../../core/memory/vectors";
import { Rows } from "../cells/rows";
import { appendCell, createWorkingSet, WorkingSet } from "../cells/working-set";
import { exponentiate, Smoother } from "../smoothing/sinkhorn";

// A cell with less than this share of its lightest row's mass would only make the plan longer.
const LEAST_SHARE: f64 = 0.04;

/** The same cells with potentials, reduced costs and scores of their own. */
export function viewSet(set: WorkingSet, potential: F64s): WorkingSet {
  const view = twinOf<WorkingSet>(set);
  view.rows = twinOf<Rows>(set.rows);
  view.rows.potential = F64s.zeros(set.rows.count + 2);
  view.rows.potential.copyFrom(potential, set.rows.count);
  view.reduced = F64s.unset(set.table.count + 1);
  view.value = F64s.unset(set.table.count + 1);
  view.scratch = F64s.unset(set.table.count + 1);
  return view;
}

/** A set with the rows of a view, and those of its cells that score no more than `limit`. It cannot look cells up. */
export function copyScoresUpTo(view: WorkingSet, limit: f64): WorkingSet {
  const table = view.table;
  let count = 0;
  for (let j = view.firstCell; j < table.count; j++) count += <i32>(view.value[j] <= limit);
  const copy = createWorkingSet(view.rows, count + 1, Infinity);
  for (let j = view.firstCell; j < table.count; j++) {
    if (!(view.value[j] <= limit)) continue;
    for (let k = 0; k < table.width && table.isWeighted; k++) copy.nextWeights[k] = table.weight[j * table.width + k];
    const column = appendCell(copy, table.rows, j * table.width, table.cost[j]);
    copy.upper[column] = view.upper[j];
    copy.shift[column] = view.shift[j];
  }
  spend(table.count);
  return copy;
}

/** Writes the smoothed plan as the values of the smoother's set, whose columns must be priced. */
export function publishSmoothed(smoother: Smoother, temperature: f64): void {
  const set = smoother.set;
  const table = set.table;
  exponentiate(smoother, temperature, set.value);
  for (let j = set.firstCell; j < table.count; j++) {
    let lightest = lesser(set.upper[j], smoother.unit);
    for (let axis = 0; axis < set.rows.firstWeighted; axis++)
      lightest = lesser(lightest, set.rows.upper[table.rows[j * table.width + axis]]);
    const mass = set.value[j] / (1 + set.value[j] / set.upper[j]);
    set.value[j] = mass > LEAST_SHARE * lightest ? mass : 0;
  }
}

export function setPotentials(set: WorkingSet): F64s {
  return set.rows.potential;
}
