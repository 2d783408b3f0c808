// Neumaier and Shcherbina's bounds: they hold for any potentials, however inexact, since every rounding is taken off.

import { F64s } from "../../core/memory/arrays";
import { largestMagnitude, lostIn } from "../../core/memory/vectors";
import { COST_TOLERANCE, ROUNDING } from "../../core/tolerances";
import { WorkingSet } from "./working-set";

/** The most that a cell can carry or, where nothing caps it, that its rows could ask of it. Under negative weights, its rows say nothing. */
export function mostInCell(set: WorkingSet, j: i32): f64 {
  if (set.rows.floor < 0) return set.upper[j];
  const table = set.table;
  const penalties = set.rows.penalties;
  let most = set.upper[j];
  let needed = set.lower[j];
  for (let k = j * table.width; k < (j + 1) * table.width; k++) {
    const row = table.rows[k];
    const bend = penalties.isSoft(row) ? penalties.bendOf(penalties.first[row + 1] - 1) : 0;
    most = min(most, set.rows.upper[row] / table.weightAt(k));
    needed = max(needed, max(bend, set.rows.lower[row]) / table.weightAt(k));
  }
  return most < Infinity ? most : ceil(needed);
}

/**
 * No plan within the set and its columns' bounds costs less than this, on costWeight·cost, even if it misses its weighted
 * rows by the share `play`. It cuts the potentials to what their rows can justify. `reduced` comes with
 * figures by column, and keeps those above `clear`, which are positive beyond doubt; the others become the reduced
 * costs, rounded down. A cell without any limit can have no safe term, and its gain is taken for 0 up to `forgiven`.
 */
export function safeBound(
  set: WorkingSet,
  potential: F64s,
  costWeight: f64,
  play: f64,
  reduced: F64s,
  clear: f64,
  forgiven: f64,
): f64 {
  const rows = set.rows;
  const table = set.table;
  const width = table.width;
  let bound: f64 = 0;
  let lost: f64 = 0;
  let size: f64 = 0;
  for (let row = 0; row < rows.count; row++) {
    const isSoft = costWeight !== 0 && rows.penalties.isSoft(row);
    if (isSoft) potential[row] = rows.admissible(row, potential[row]);
    else if (!Number.isFinite(potential[row] < 0 ? rows.upper[row] : rows.lower[row])) potential[row] = 0;
    const load = isSoft ? rows.leastLoad(row, potential[row]) : potential[row] < 0 ? rows.upper[row] : rows.lower[row];
    const paid = potential[row] === 0 ? 0 : potential[row] * load;
    const penalty = isSoft && Number.isFinite(load) ? rows.penalties.at(row, load) : 0;
    const term = paid + penalty;
    const isWeighted = row >= rows.offset[rows.firstWeighted] && row < rows.offset[rows.axes];
    lost += lostIn(bound, term) - (isWeighted ? play * abs(term) : 0);
    bound += term;
    size += abs(paid) + penalty;
  }
  const error = <f64>(width + 2) * (f64.EPSILON / 2);
  for (let j = set.firstCell; j < table.count; j++) {
    if (reduced[j] > clear && set.lower[j] === 0) continue;
    let own = costWeight * table.cost[j];
    let ownSize = abs(own);
    for (let k = j * width; k < (j + 1) * width; k++) {
      const paid = table.weightAt(k) * potential[table.rows[k]];
      own -= paid;
      ownSize += abs(paid);
    }
    own -= error * ownSize;
    reduced[j] = own;
    const mass = own >= 0 ? set.lower[j] : set.upper[j] < Infinity ? set.upper[j] : mostInCell(set, j);
    const term = own * (mass === Infinity && own >= -forgiven ? set.lower[j] : mass);
    lost += lostIn(bound, term);
    bound += term;
    size += abs(term);
  }
  const safe = bound + lost - ROUNDING * size;
  return Number.isNaN(safe) ? -Infinity : safe;
}

/** Above 0 when a ray shows that the set holds no plan. */
export function safeShortfall(set: WorkingSet, ray: F64s, play: f64): f64 {
  return safeBound(set, ray, 0, play, set.scratch, Infinity, COST_TOLERANCE * largestMagnitude(ray, set.rows.count));
}
