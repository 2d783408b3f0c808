import { F64s } from "./arrays";

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function leastLane(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmin(pair, v128.shuffle<f64>(pair, pair, 1, 0)), 0);
}

/** The lesser value, or `a` when either is NaN. One instruction, where `min` takes several and a branch. */
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** The lane of `places` in which `merits` is greater; the first in a tie. */
export function placeOfGreater(merits: v128, places: v128): i32 {
  const isSecond = f64x2.extract_lane(merits, 1) > f64x2.extract_lane(merits, 0);
  return select(<i32>i64x2.extract_lane(places, 1), <i32>i64x2.extract_lane(places, 0), isSecond);
}

/** Σ a[aStart + k]·b[bStart + k] over k < length. */
export function dot(a: F64s, aStart: i32, b: F64s, bStart: i32, length: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let k = 0;
  for (; k + 8 <= length; k += 8) {
    const i = aStart + k;
    const j = bStart + k;
    first = f64x2.add(first, f64x2.mul(a.pair(i), b.pair(j)));
    second = f64x2.add(second, f64x2.mul(a.pair(i + 2), b.pair(j + 2)));
    third = f64x2.add(third, f64x2.mul(a.pair(i + 4), b.pair(j + 4)));
    fourth = f64x2.add(fourth, f64x2.mul(a.pair(i + 6), b.pair(j + 6)));
  }
  for (; k + 2 <= length; k += 2) first = f64x2.add(first, f64x2.mul(a.pair(aStart + k), b.pair(bStart + k)));
  const sum = sumOfLanes(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  return k < length ? sum + a[aStart + k] * b[bStart + k] : sum;
}

/** target[targetStart + k] += factor·source[sourceStart + k] over k < length. */
export function addScaled(
  target: F64s,
  targetStart: i32,
  factor: f64,
  source: F64s,
  sourceStart: i32,
  length: i32,
): void {
  const factors = f64x2.splat(factor);
  let k = 0;
  for (; k + 8 <= length; k += 8) {
    const i = targetStart + k;
    const j = sourceStart + k;
    target.setPair(i, f64x2.add(target.pair(i), f64x2.mul(factors, source.pair(j))));
    target.setPair(i + 2, f64x2.add(target.pair(i + 2), f64x2.mul(factors, source.pair(j + 2))));
    target.setPair(i + 4, f64x2.add(target.pair(i + 4), f64x2.mul(factors, source.pair(j + 4))));
    target.setPair(i + 6, f64x2.add(target.pair(i + 6), f64x2.mul(factors, source.pair(j + 6))));
  }
  for (; k + 2 <= length; k += 2) {
    target.setPair(
      targetStart + k,
      f64x2.add(target.pair(targetStart + k), f64x2.mul(factors, source.pair(sourceStart + k))),
    );
  }
  if (k < length) target[targetStart + k] += factor * source[sourceStart + k];
}

/** target[from, to) += four lines of `source`, `stride` apart from `start` on, times w, x, y and z. */
export function addFourScaled(
  target: F64s,
  from: i32,
  to: i32,
  source: F64s,
  start: i32,
  stride: i32,
  w: f64,
  x: f64,
  y: f64,
  z: f64,
): void {
  const b = start + stride;
  const c = b + stride;
  const d = c + stride;
  const ws = f64x2.splat(w);
  const xs = f64x2.splat(x);
  const ys = f64x2.splat(y);
  const zs = f64x2.splat(z);
  let i = from;
  for (; i + 2 <= to; i += 2) {
    const left = f64x2.add(f64x2.mul(ws, source.pair(start + i)), f64x2.mul(xs, source.pair(b + i)));
    const right = f64x2.add(f64x2.mul(ys, source.pair(c + i)), f64x2.mul(zs, source.pair(d + i)));
    target.setPair(i, f64x2.add(target.pair(i), f64x2.add(left, right)));
  }
  if (i < to) target[i] += w * source[start + i] + x * source[b + i] + (y * source[c + i] + z * source[d + i]);
}

/** min of weight·cost[costStart + k] − price[priceStart + k] over k < length. NaN terms are passed over. */
export function leastDifference(
  weight: f64,
  cost: F64s,
  costStart: i32,
  price: F64s,
  priceStart: i32,
  length: i32,
): f64 {
  const weights = f64x2.splat(weight);
  let first = f64x2.splat(Infinity);
  let second = first;
  let third = first;
  let fourth = first;
  let k = 0;
  for (; k + 8 <= length; k += 8) {
    const i = costStart + k;
    const j = priceStart + k;
    first = f64x2.pmin(first, f64x2.sub(f64x2.mul(weights, cost.pair(i)), price.pair(j)));
    second = f64x2.pmin(second, f64x2.sub(f64x2.mul(weights, cost.pair(i + 2)), price.pair(j + 2)));
    third = f64x2.pmin(third, f64x2.sub(f64x2.mul(weights, cost.pair(i + 4)), price.pair(j + 4)));
    fourth = f64x2.pmin(fourth, f64x2.sub(f64x2.mul(weights, cost.pair(i + 6)), price.pair(j + 6)));
  }
  for (; k + 2 <= length; k += 2) {
    first = f64x2.pmin(first, f64x2.sub(f64x2.mul(weights, cost.pair(costStart + k)), price.pair(priceStart + k)));
  }
  const least = leastLane(f64x2.pmin(f64x2.pmin(first, second), f64x2.pmin(third, fourth)));
  return k < length ? lesser(least, weight * cost[costStart + k] - price[priceStart + k]) : least;
}

export function largestMagnitude(values: F64s, length: i32): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < length; i++) largest = greater(largest, abs(values[i]));
  return largest;
}

/** The value of rank `rank` (from 0) among the first `length`, which are reordered. None may be NaN. */
export function orderStatistic(values: F64s, length: i32, rank: i32): f64 {
  let low = 0;
  let high = length - 1;
  while (low < high) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i] = values[j];
      values[j] = held;
      i++;
      j--;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** What rounding takes from a + b. */
export function lostIn(a: f64, b: f64): f64 {
  const taken = a + b - a;
  return a - (a + b - taken) + (b - taken);
}

/** What rounding takes from a·b, by Dekker's split into halves. */
export function lostInProduct(a: f64, b: f64): f64 {
  const splitter: f64 = 134217729;
  const aHigh = splitter * a - (splitter * a - a);
  const bHigh = splitter * b - (splitter * b - b);
  const lost = aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
  return Number.isFinite(lost) ? lost : 0;
}
