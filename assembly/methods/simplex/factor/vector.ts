import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { addScaled, dot } from "../../../core/memory/vectors";

/** Every vector given to a solve ends in this many spare zeros: the dummy row's entry, and padding for SIMD. */
export const SPARE = 4;
/** From this many rows on, vectors keep a list of their nonzeros. The checked build starts early, so that tests get there. */
export const LEAST_LISTED = ASC_NO_ASSERT ? 700 : 16;
/** Beyond this share of nonzeros, a pass over all entries is faster than going by the list. */
const LISTED_SHARE: f64 = 0.2;

/** A vector over the rows of a basis, with the places of its nonzeros when they are few. */
@unmanaged
export class Vector {
  size: i32;
  value: F64s;
  place: I32s;
  /** The length of `place`, or −1 when any entry may be set. */
  count: i32;
  /** The recent share of nonzeros after a solve, which foretells the next. */
  density: f64;

  @inline
  length(): i32 {
    return this.count < 0 ? this.size : this.count;
  }

  @inline
  placeAt(k: i32): i32 {
    return this.count < 0 ? k : this.place[k];
  }
}

export function createVector(size: i32): Vector {
  const vector = create<Vector>();
  vector.size = size;
  vector.value = F64s.zeros(size + SPARE);
  vector.place = I32s.unset(size < LEAST_LISTED ? 0 : size + 1);
  vector.count = -1;
  return vector;
}

export function clearVector(vector: Vector): void {
  if (vector.count < 0) vector.value.clear(vector.size);
  for (let k = 0; k < vector.count; k++) vector.value[vector.place[k]] = 0;
  vector.count = vector.size < LEAST_LISTED ? -1 : 0;
}

/** Adds to an entry. A place may get listed twice; a solve sorts that out. */
export function addToEntry(vector: Vector, place: i32, amount: f64): void {
  if (place === vector.size) return;
  if (vector.count === vector.size) vector.count = -1;
  if (vector.count >= 0 && vector.value[place] === 0) vector.place[vector.count++] = place;
  vector.value[place] += amount;
}

export function copyVector(target: Vector, source: Vector): void {
  if (source.count < 0) {
    target.value.copyFrom(source.value, source.size);
    target.count = -1;
    return;
  }
  clearVector(target);
  for (let k = 0; k < source.count; k++) addToEntry(target, source.place[k], source.value[source.place[k]]);
}

/** After a solve: clears the entries up to `noise`, and lists the others if they are few. */
export function tidyVector(vector: Vector, noise: f64): void {
  const value = vector.value;
  const place = vector.place;
  let count = 0;
  for (let k = 0, length = vector.length(); k < length; k++) {
    const at = vector.placeAt(k);
    const isKept = !(abs(value[at]) <= noise);
    value[at] = select(value[at], 0, isKept);
    place[count] = at;
    count += <i32>isKept;
  }
  const share = <f64>count / <f64>vector.size;
  vector.density += (share - vector.density) / 16;
  vector.count = share > LISTED_SHARE ? -1 : count;
}

export function squaredNorm(vector: Vector): f64 {
  if (vector.count < 0) return dot(vector.value, 0, vector.value, 0, vector.size);
  let sum: f64 = 0;
  for (let k = 0; k < vector.count; k++) sum += vector.value[vector.place[k]] * vector.value[vector.place[k]];
  return sum;
}

/** target += factor·vector. */
export function addVector(target: F64s, factor: f64, vector: Vector): void {
  if (vector.count < 0) addScaled(target, 0, factor, vector.value, 0, vector.size);
  for (let k = 0; k < vector.count; k++) target[vector.place[k]] += factor * vector.value[vector.place[k]];
}
