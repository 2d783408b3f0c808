import { spend } from "../host";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { greater, lesser } from "../memory/vectors";

export const LEAF_BITS = 3;

/**
 * Priced points in k-d order: every aligned run of a power of two is compact. So the tree needs no links: box j of a
 * tier holds boxes 4j to 4j + 3 of the tier below, and a box of tier 0 holds eight points.
 */
@unmanaged
export class Cloud {
  count: i32;
  /** The dimension, rounded up to an even number. */
  stride: i32;
  points: F64s;
  price: F64s;
  tiers: i32;
  /** The first box of each tier, then the number of boxes. */
  firstBox: I32s;
  /** By box: its centre, its half widths and the slope of a plane, `stride` numbers each. */
  frames: F64s;
  /** By box: the height at its centre of that plane, which lies above all its prices. */
  top: F64s;
}

/** Rearranges order[start, end) so that the points before `middle` are nowhere further along `d` than the rest. */
function partition(points: F64s, stride: i32, d: i32, order: I32s, start: i32, end: i32, middle: i32): void {
  for (let low = start, high = end - 1; low < high; ) {
    const pivot = points[order[low + <i32>((<u32>(low + high) * 40503) % <u32>(high - low + 1))] * stride + d];
    let left = low;
    let right = high;
    while (left <= right) {
      while (points[order[left] * stride + d] < pivot) left++;
      while (points[order[right] * stride + d] > pivot) right--;
      if (left > right) break;
      const moved = order[left];
      order[left++] = order[right];
      order[right--] = moved;
    }
    if (middle <= right) high = right;
    else if (middle >= left) low = left;
    else return;
  }
}

/** Puts the numbers of points in order[start, end) into k-d order. */
export function orderPoints(points: F64s, dimension: i32, order: I32s, start: i32, end: i32): void {
  if (end - start <= 2) return;
  spend(4 * (end - start));
  let widest = 0;
  let width: f64 = 0;
  for (let d = 0; d < dimension; d++) {
    let least: f64 = Infinity;
    let most: f64 = -Infinity;
    for (let k = start; k < end; k++) {
      least = lesser(least, points[order[k] * dimension + d]);
      most = greater(most, points[order[k] * dimension + d]);
    }
    if (most - least <= width) continue;
    width = most - least;
    widest = d;
  }
  const middle = start + (1 << (31 - clz(end - start - 1)));
  partition(points, dimension, widest, order, start, end, middle);
  orderPoints(points, dimension, order, start, middle);
  orderPoints(points, dimension, order, middle, end);
}

export function createCloud(points: F64s, count: i32, stride: i32): Cloud {
  const cloud = create<Cloud>();
  cloud.count = count;
  cloud.stride = stride;
  cloud.points = points;
  cloud.price = F64s.zeros(count);
  cloud.firstBox = I32s.zeros(17);
  for (let boxes = 2; boxes > 1; cloud.tiers++) {
    boxes = ((count - 1) >> (LEAF_BITS + 2 * cloud.tiers)) + 1;
    cloud.firstBox[cloud.tiers + 1] = cloud.firstBox[cloud.tiers] + boxes;
  }
  cloud.frames = F64s.zeros(3 * stride * cloud.firstBox[cloud.tiers]);
  cloud.top = F64s.zeros(cloud.firstBox[cloud.tiers]);
  forEachBox(cloud, frameBox);
  return cloud;
}

function forEachBox(cloud: Cloud, visit: (cloud: Cloud, box: i32, start: i32, end: i32) => void): void {
  for (let tier = 0, box = 0; tier < cloud.tiers; tier++) {
    const size = 1 << (LEAF_BITS + 2 * tier);
    for (let start = 0; start < cloud.count; start += size) visit(cloud, box++, start, min(start + size, cloud.count));
    spend(cloud.count);
  }
}

function frameBox(cloud: Cloud, box: i32, start: i32, end: i32): void {
  const stride = cloud.stride;
  for (let d = 0; d < stride; d += 2) {
    let least = f64x2.splat(Infinity);
    let most = f64x2.splat(-Infinity);
    for (let k = start; k < end; k++) {
      least = f64x2.pmin(least, cloud.points.pair(k * stride + d));
      most = f64x2.pmax(most, cloud.points.pair(k * stride + d));
    }
    const centre = f64x2.mul(f64x2.add(least, most), f64x2.splat(0.5));
    cloud.frames.setPair(3 * stride * box + d, centre);
    cloud.frames.setPair(3 * stride * box + stride + d, f64x2.pmax(f64x2.sub(most, centre), f64x2.sub(centre, least)));
  }
}

/** A box's price less its plane's rise, at point k. */
function levelled(cloud: Cloud, frame: i32, k: i32): f64 {
  const stride = cloud.stride;
  let rise = f64x2.splat(0);
  for (let d = 0; d < stride; d += 2) {
    const offset = f64x2.sub(cloud.points.pair(k * stride + d), cloud.frames.pair(frame + d));
    rise = f64x2.add(rise, f64x2.mul(offset, cloud.frames.pair(frame + 2 * stride + d)));
  }
  return cloud.price[k] - f64x2.extract_lane(rise, 0) - f64x2.extract_lane(rise, 1);
}

/** Corrects the slope by least squares on a sample, one coordinate at a time. Any slope gives a true bound. */
function fitBox(cloud: Cloud, box: i32, start: i32, end: i32): void {
  const stride = cloud.stride;
  const frame = 3 * stride * box;
  const step = ((end - start) >> 5) | 1;
  for (let d = 0; d < stride; d++) {
    const width = cloud.frames[frame + stride + d];
    let samples: f64 = 0;
    let places: f64 = 0;
    let prices: f64 = 0;
    let squares: f64 = 0;
    let products: f64 = 0;
    for (let k = start; k < end && width > 0; k += step, samples++) {
      const place = cloud.points[k * stride + d] - cloud.frames[frame + d];
      const price = levelled(cloud, frame, k);
      places += place;
      prices += price;
      squares += place * place;
      products += place * price;
    }
    const spread = squares * samples - places * places;
    if (spread > width * width) cloud.frames[frame + 2 * stride + d] += (products * samples - places * prices) / spread;
  }
  let top: f64 = -Infinity;
  for (let k = start; k < end; k++) top = greater(top, levelled(cloud, frame, k));
  cloud.top[box] = top;
}

/** Takes `sign` times prices[start…] as the cloud's prices. */
export function priceCloud(cloud: Cloud, prices: F64s, start: i32, sign: f64): void {
  for (let k = 0; k < cloud.count; k++) cloud.price[k] = sign * prices[start + k];
  forEachBox(cloud, fitBox);
}
