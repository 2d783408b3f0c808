import { create, twinOf } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { noPenalties, Penalties } from "./penalties";

// A potential within this share of a step's price has only been rounded.
const NEAR_REST: f64 = 1e-9;

/**
 * One row for each index of each axis. A prescribed total is one more axis of length 1, which every cell crosses.
 * Row `count` is a dummy that pads the columns with fewer entries than a cell. A run of axes with one offset shares its
 * rows, which a cell may then cross more than once.
 */
@unmanaged
export class Rows {
  /** Axes of the tensor. */
  axes: i32;
  /** `axes`, plus one when there is a row for the total. */
  width: i32;
  count: i32;
  /** The axes from this one on count each cell by a weight of its own; the total does not. */
  firstWeighted: i32;
  /** The first row of each of the `width` axes, then `count`. */
  offset: I32s;
  lower: F64s;
  upper: F64s;
  penalties: Penalties;
  potential: F64s;
  /** By axis: 1 when few of its rows bind, so that none needs cells for its own sake. */
  isLoose: I32s;
  /** Every bound is a whole number. */
  isWhole: bool;
  /** The least that a load can be: 0, or −∞ if some weight is negative. A row without bounds then has a slack that stays basic. */
  floor: f64;

  @inline
  isClosed(row: i32): bool {
    return this.upper[row] === this.floor;
  }

  /** The first later axis with other rows. */
  endOfRun(axis: i32): i32 {
    let end = axis + 1;
    while (end < this.axes && this.offset[end] === this.offset[axis]) end++;
    return end;
  }

  @inline
  isWeighted(axis: i32): bool {
    return axis >= this.firstWeighted && axis < this.axes;
  }

  @inline
  isRange(row: i32): bool {
    return this.lower[row] < this.upper[row];
  }

  /** The least and the most load that a row is content with at a potential. At 0, these are its soft bounds. */
  @inline
  leastLoad(row: i32, potential: f64): f64 {
    if (this.penalties.count === 0) return potential >= 0 ? this.lower[row] : this.upper[row];
    return this.penalties.bestLoad(row, potential, this.lower[row], this.upper[row], false);
  }

  @inline
  mostLoad(row: i32, potential: f64): f64 {
    return this.penalties.bestLoad(row, potential, this.lower[row], this.upper[row], true);
  }

  /** Whether its potential leaves a row no choice of load. */
  @inline
  binds(row: i32): bool {
    return !this.isRange(row) || this.penalties.nearestRest(row, this.potential[row]) !== this.potential[row];
  }

  /** A soft row's term in the Lagrangian bound of an admissible potential. */
  worth(row: i32, potential: f64): f64 {
    const least = this.leastLoad(row, potential);
    // At the price of a first step without end, all its loads are worth the same.
    const load = least > -Infinity ? least : this.mostLoad(row, potential);
    return potential === 0 && !Number.isFinite(load) ? 0 : potential * load + this.penalties.at(row, load);
  }

  /** The nearest potential that the row's bounds can justify. */
  @inline
  admissible(row: i32, potential: f64): f64 {
    if (potential > 0)
      return this.lower[row] > this.floor ? potential : lesser(potential, this.penalties.highestPrice(row, this.floor));
    return this.upper[row] < Infinity ? potential : greater(potential, this.penalties.lowestPrice(row));
  }
}

/** The host fills `offset`, `lower`, `upper` and `penalties`. */
export function createRows(axes: i32, width: i32, count: i32, weightedAxes: i32, isWhole: bool): Rows {
  const rows = create<Rows>();
  rows.axes = axes;
  rows.width = width;
  rows.count = count;
  rows.firstWeighted = axes - weightedAxes;
  rows.isWhole = isWhole;
  rows.offset = I32s.unset(width + 1);
  rows.isLoose = I32s.zeros(width);
  rows.lower = F64s.unset(count);
  rows.upper = F64s.unset(count);
  rows.penalties = noPenalties(count);
  rows.potential = F64s.zeros(count + 2);
  return rows;
}

/** The mass that every feasible plan moves at least. With negative weights, it is about the most that one row asks for. */
export function requiredMass(rows: Rows): f64 {
  let required: f64 = 0;
  for (let row = 0; row < rows.count && rows.floor < 0; row++)
    required = max(required, max(rows.lower[row], -rows.upper[row]));
  for (let axis = 0; axis < rows.width; axis++) {
    let sum: f64 = 0;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) sum += rows.lower[row];
    if (!rows.isWeighted(axis)) required = max(required, sum);
  }
  return required;
}

/** The same rows, with each soft one held to the loads that it is content with near its `potential`. */
export function heldRows(rows: Rows, potential: F64s): Rows {
  if (rows.penalties.count === 0) return rows;
  const held = twinOf<Rows>(rows);
  held.lower = rows.lower.grown(rows.count, rows.count);
  held.upper = rows.upper.grown(rows.count, rows.count);
  for (let row = 0; row < rows.count; row++) {
    if (!rows.penalties.isSoft(row)) continue;
    const price = rows.admissible(row, potential[row]);
    held.lower[row] = rows.leastLoad(row, price + NEAR_REST * abs(price));
    held.upper[row] = rows.mostLoad(row, price - NEAR_REST * abs(price));
  }
  return held;
}

export function longestAxis(rows: Rows): i32 {
  let longest = 0;
  for (let axis = 1; axis < rows.firstWeighted; axis++) {
    const length = rows.offset[axis + 1] - rows.offset[axis];
    if (length > rows.offset[longest + 1] - rows.offset[longest]) longest = axis;
  }
  return longest;
}

/** The axis with the most rows that bind: whose sum is fixed, or has a price. */
export function busiestAxis(rows: Rows): i32 {
  let busiest = 0;
  for (let axis = 0, most = -1; axis < rows.firstWeighted; axis++) {
    let count = 0;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) count += <i32>rows.binds(row);
    if (count > most) busiest = axis;
    most = max(most, count);
  }
  return busiest;
}

export function markSigned(rows: Rows): void {
  rows.floor = -Infinity;
}

export function markLoose(rows: Rows, axis: i32): void {
  rows.isLoose[axis] = 1;
}

export function rowOffsets(rows: Rows): I32s {
  return rows.offset;
}

export function rowLowerBounds(rows: Rows): F64s {
  return rows.lower;
}

export function rowUpperBounds(rows: Rows): F64s {
  return rows.upper;
}

export function rowPenalties(rows: Rows): Penalties {
  return rows.penalties;
}

export function rowPotentials(rows: Rows): F64s {
  return rows.potential;
}
