import { F64s, I32s } from "../../core/memory/arrays";
import { POTENTIAL_NOISE } from "../../core/tolerances";
import {
  computePrices,
  correctValues,
  loadBounds,
  publishValues,
  refactor,
  rest,
  Simplex,
} from "../../methods/simplex/state";
import { safeBound } from "../../relaxation/cells/safe-bound";
import { largestPotential } from "../../relaxation/cells/scales";
import { dropCells, WorkingSet } from "../../relaxation/cells/working-set";

// What branch and bound needs of the simplex between one node and the next.

/** Takes over changed column bounds, keeping the basis dual feasible. */
export function enterNode(simplex: Simplex): void {
  const set = simplex.set;
  const count = set.table.count;
  for (let j = 0; j < count; j++) {
    if (set.position[j] >= 0) set.direction[j] = 0;
    else rest(set, j, abs(set.reduced[j]) > simplex.costTolerance ? set.reduced[j] < 0 : set.direction[j] < 0);
  }
  loadBounds(simplex);
  correctValues(simplex);
  let objective: f64 = 0;
  for (let j = 0; j < count; j++) objective += set.value[j] * (set.table.cost[j] + set.shift[j]);
  // The columns of steps count from the loads that cost least.
  const rows = set.rows;
  for (let row = 0; row < rows.count && rows.penalties.count > 0; row++) objective += rows.worth(row, 0);
  simplex.objective = objective;
}

/**
 * A lower bound on the node's plans within the working set, valid whatever the shifts, the state of the pivots and
 * their rounding. Leaves the basic values in `value` and the true reduced costs in `scratch`.
 */
export function boundNode(simplex: Simplex): f64 {
  const set = simplex.set;
  publishValues(simplex);
  computePrices(simplex);
  for (let j = set.rows.count; j < set.table.count; j++) set.scratch[j] = set.reduced[j] - set.shift[j];
  const clear = set.table.isWeighted ? Infinity : <f64>set.rows.width * POTENTIAL_NOISE * largestPotential(set);
  simplex.work.copyFrom(set.rows.potential, simplex.size);
  return safeBound(set, simplex.work, 1, 0, set.scratch, clear, 2 * simplex.costTolerance);
}

/** Returns to the basis that the host has written to `head`, with its weights in `edge`. */
export function restoreBasis(simplex: Simplex): void {
  simplex.set.position.vacate(simplex.set.table.count);
  refactor(simplex);
  computePrices(simplex);
}

/** Removes the nonbasic cells at 0 whose reduced cost is above `limit`. */
export function dropIdleCells(simplex: Simplex, limit: f64): void {
  const set = simplex.set;
  for (let j = set.firstCell; j < set.table.count; j++) {
    set.scratch[j] = set.position[j] < 0 && set.value[j] === 0 ? set.reduced[j] : -Infinity;
  }
  dropCells(set, set.scratch, limit);
  for (let j = set.firstCell; j < set.table.count; j++) if (set.position[j] >= 0) simplex.head[set.position[j]] = j;
}

export function basisColumns(simplex: Simplex): I32s {
  return simplex.head;
}

export function basisWeights(simplex: Simplex): F64s {
  return simplex.edge;
}

export function nodeReducedCosts(set: WorkingSet): F64s {
  return set.scratch;
}
