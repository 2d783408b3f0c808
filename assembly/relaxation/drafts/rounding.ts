// Makes the larger part of a feasible plan out of masses that only nearly meet the bounds.

import { spend } from "../../core/host";
import { create, twinOf } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { heldRows } from "../cells/rows";
import { reduceCosts, WorkingSet } from "../cells/working-set";

// Reduced costs are ordered by their sign, their exponent and so many bits more.
const ORDER_BITS = 2;
const BUCKETS = 1 << (12 + ORDER_BITS);

/** Masses on the cells of a working set that pass no maximum and no capacity. */
@unmanaged
export class Rounding {
  set: WorkingSet;
  /** The cells, the least reduced cost first. */
  order: I32s;
  /** By column: the masses to round, and the result. */
  wanted: F64s;
  mass: F64s;
  /** By row. */
  load: F64s;
  /** By axis: how much more may go above minimums before the other minimums are out of reach. */
  spare: F64s;
  /** The axis with the most rows that need cells. */
  longest: i32;
  /** Less mass than this is none. */
  dust: f64;

  @inline
  add(j: i32, mass: f64): void {
    const table = this.set.table;
    const lower = this.set.rows.lower;
    this.mass[j] += mass;
    for (let axis = 0, k = j * table.width; axis < table.width; axis++, k++) {
      const row = table.rows[k];
      this.spare[axis] -= greater(0, mass - greater(0, lower[row] - this.load[row]));
      this.load[row] += mass * table.weightAt(k);
    }
  }

  /** The most that a cell can still take. */
  @inline
  roomOf(j: i32): f64 {
    const table = this.set.table;
    const rows = this.set.rows;
    let room = this.set.upper[j] - this.mass[j];
    for (let axis = 0, k = j * table.width; axis < table.width && room > this.dust; axis++, k++) {
      const row = table.rows[k];
      const lack = greater(0, rows.lower[row] - this.load[row]);
      room = lesser(room, lesser((rows.upper[row] - this.load[row]) / table.weightAt(k), lack + this.spare[axis]));
    }
    return room;
  }

  /** The mass that would meet all the minimums that a cell crosses. */
  needOf(j: i32): f64 {
    const table = this.set.table;
    let need: f64 = 0;
    for (let k = j * table.width, end = k + table.width; k < end; k++)
      need = greater(need, (this.set.rows.lower[table.rows[k]] - this.load[table.rows[k]]) / table.weightAt(k));
    return need;
  }
}

function bucketOf(reduced: f64): i32 {
  const bits = reinterpret<i64>(reduced);
  return <i32>((bits ^ ((bits >> 63) | i64.MIN_VALUE)) >>> (52 - ORDER_BITS));
}

/** For the set's values. Orders the cells by their reduced costs under `potential`, which also holds the soft rows. */
export function createRounding(set: WorkingSet, potential: F64s, longest: i32, dust: f64): Rounding {
  const rounding = create<Rounding>();
  const count = set.table.count;
  const starts = I32s.zeros(BUCKETS + 1);
  rounding.set = twinOf<WorkingSet>(set);
  rounding.set.rows = heldRows(set.rows, potential);
  rounding.longest = longest;
  rounding.dust = dust;
  rounding.order = I32s.unset(count - set.firstCell);
  rounding.mass = F64s.unset(count + 1);
  rounding.wanted = F64s.unset(count);
  rounding.wanted.copyFrom(set.value, count);
  rounding.load = F64s.unset(set.rows.count);
  rounding.spare = F64s.unset(set.rows.width);
  const reduced = rounding.mass;
  reduceCosts(set, potential, reduced);
  for (let j = set.firstCell; j < count; j++) starts[bucketOf(reduced[j]) + 1] += 1;
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  for (let j = set.firstCell; j < count; j++) {
    const bucket = bucketOf(reduced[j]);
    rounding.order[starts[bucket]] = j;
    starts[bucket] += 1;
  }
  return rounding;
}

function clearRounding(rounding: Rounding, mostMass: f64): void {
  const rows = rounding.set.rows;
  rounding.mass.clear(rounding.set.table.count);
  rounding.load.clear(rows.count);
  for (let axis = 0; axis < rows.width; axis++) {
    let needed: f64 = 0;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) needed += rows.lower[row];
    rounding.spare[axis] = rows.isWeighted(axis) ? Infinity : greater(0, mostMass - needed);
  }
}

/** Goes through the cells whose row on the longest axis falls in the band [from, to), of rows spread evenly over [0, 1). */
function fillBand(rounding: Rounding, from: f64, to: f64, isTopUp: bool, isWhole: bool): void {
  const set = rounding.set;
  const table = set.table;
  const longest = rounding.longest;
  for (let place = 0, count = table.count - set.firstCell; place < count; place++) {
    if ((place & 1023) === 0) spend(16384);
    const j = rounding.order[place];
    if (!isTopUp && !(rounding.wanted[j] > rounding.dust)) continue;
    const spread = <f64>(<u32>table.rows[j * table.width + longest] * 0x9e3779b1) / 4294967296.0;
    if (spread < from || spread >= to) continue;
    const room = rounding.roomOf(j);
    if (room <= rounding.dust) continue;
    const gains = table.cost[j] < 0 && room < Infinity;
    const wanted = !isTopUp ? rounding.wanted[j] : gains ? room : rounding.needOf(j);
    const mass = isWhole ? lesser(floor(room), nearest(wanted)) : lesser(room, wanted);
    if (mass > rounding.dust && mass < Infinity) rounding.add(j, mass);
  }
}

/**
 * Gives each cell in turn as much of its wanted mass as fits, in whole units if it `isWhole`, and then tops up those that meet
 * a minimum or gain. The share `released` of the longest axis's rows gets nothing, and the share `last` waits for the others.
 */
export function roundMasses(rounding: Rounding, mostMass: f64, isWhole: bool, released: f64, last: f64): void {
  const middle = lesser(1, released + last);
  clearRounding(rounding, mostMass);
  for (let pass = 0; pass < 2; pass++) fillBand(rounding, middle, 1, pass > 0, isWhole);
  for (let pass = 0; pass < 2 && last > 0; pass++) fillBand(rounding, released, middle, pass > 0, isWhole);
}

/** Makes the present masses the ones to round. */
export function wantRounded(rounding: Rounding): void {
  rounding.wanted.copyFrom(rounding.mass, rounding.set.table.count);
}

export function roundedMasses(rounding: Rounding): F64s {
  return rounding.mass;
}

export function roundedLoads(rounding: Rounding): F64s {
  return rounding.load;
}
