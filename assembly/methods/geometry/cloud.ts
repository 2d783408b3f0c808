import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { greater, leastLane, lesser, sumOfLanes } from "../../core/memory/vectors";

export const LEAF_BITS = 3;
/** The frames of four sibling boxes lie side by side: for each coordinate their centres, half widths and slopes. */
export const HALF_WIDTH = 4;
export const SLOPE = 8;
export const FRAME_STEP = 12;

/**
 * Priced points in k-d order: every aligned run of a power of two is compact. So the tree needs no links: box 1 is the
 * whole, box b holds boxes 4b to 4b + 3, and a leaf holds eight points. Missing points and boxes are priced at −∞.
 */
@unmanaged
export class Cloud {
  count: i32;
  dimension: i32;
  /** The count, rounded up to whole leaves. Coordinate d of point k is points[d·span + k]. */
  span: i32;
  points: F64s;
  price: F64s;
  /** By point: how many searches have found it. */
  chosen: I32s;
  firstLeaf: i32;
  frames: F64s;
  /** By box: the height at its centre of a plane with the frame's slope, which lies above all its prices. */
  top: F64s;

  @inline
  frameOf(box: i32): i32 {
    return (box >> 2) * FRAME_STEP * this.dimension + (box & 3);
  }
}

/** Rearranges order[start, end) so that the points before `middle` are nowhere further along `d` than the rest. */
function partition(points: F64s, dimension: i32, d: i32, order: I32s, start: i32, end: i32, middle: i32): void {
  for (let low = start, high = end - 1; low < high; ) {
    const pivot = points[order[low + <i32>((<u32>(low + high) * 40503) % <u32>(high - low + 1))] * dimension + d];
    let left = low;
    let right = high;
    while (left <= right) {
      while (points[order[left] * dimension + d] < pivot) left++;
      while (points[order[right] * dimension + d] > pivot) right--;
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

/** From points that lie one after another. */
export function createCloud(points: F64s, count: i32, dimension: i32): Cloud {
  const cloud = create<Cloud>();
  const leaves = ((count - 1) >> LEAF_BITS) + 1;
  const span = leaves << LEAF_BITS;
  cloud.count = count;
  cloud.dimension = dimension;
  cloud.span = span;
  cloud.points = F64s.zeros(checkedProduct(span, dimension));
  for (let d = 0; d < dimension; d++)
    for (let k = 0; k < count; k++) cloud.points[d * span + k] = points[k * dimension + d];
  cloud.price = F64s.filled(span, -Infinity);
  cloud.chosen = I32s.zeros(count);
  cloud.firstLeaf = 1;
  while (cloud.firstLeaf < leaves) cloud.firstLeaf *= 4;
  const boxes = (cloud.firstLeaf + leaves + 3) & ~3;
  cloud.frames = F64s.zeros(cloud.frameOf(boxes));
  cloud.top = F64s.filled(boxes, -Infinity);
  forEachBox(cloud, frameBox);
  return cloud;
}

/** All but the whole, which no search needs to bound. */
function forEachBox(cloud: Cloud, visit: (cloud: Cloud, box: i32, start: i32, end: i32) => void): void {
  for (let first = cloud.firstLeaf, size = 1 << LEAF_BITS; first > 1; first >>= 2, size <<= 2) {
    for (let start = 0, box = first; start < cloud.count; start += size)
      visit(cloud, box++, start, min(start + size, cloud.count));
    spend(cloud.count);
  }
}

function frameBox(cloud: Cloud, box: i32, start: i32, end: i32): void {
  for (let d = 0, frame = cloud.frameOf(box); d < cloud.dimension; d++, frame += FRAME_STEP) {
    let least: f64 = Infinity;
    let most: f64 = -Infinity;
    for (let k = start; k < end; k++) {
      least = lesser(least, cloud.points[d * cloud.span + k]);
      most = greater(most, cloud.points[d * cloud.span + k]);
    }
    const centre = 0.5 * (least + most);
    cloud.frames[frame] = centre;
    cloud.frames[frame + HALF_WIDTH] = greater(most - centre, centre - least);
  }
}

/** The prices of points k and k + 1, less the rise of a box's plane. */
function levelled(cloud: Cloud, frame: i32, k: i32): v128 {
  let price = cloud.price.pair(k);
  for (let d = 0; d < cloud.dimension; d++, frame += FRAME_STEP) {
    const offset = f64x2.sub(cloud.points.pair(d * cloud.span + k), f64x2.splat(cloud.frames[frame]));
    price = f64x2.sub(price, f64x2.mul(offset, f64x2.splat(cloud.frames[frame + SLOPE])));
  }
  return price;
}

/** Corrects the slope by least squares on a sample, one coordinate at a time. Any slope gives a true bound. */
function fitBox(cloud: Cloud, box: i32, start: i32, end: i32): void {
  const frame = cloud.frameOf(box);
  const step = 2 * (((end - start) >> 5) | 1);
  for (let d = 0, own = frame; d < cloud.dimension; d++, own += FRAME_STEP) {
    const width = cloud.frames[own + HALF_WIDTH];
    let samples: f64 = 0;
    let places = f64x2.splat(0);
    let prices = places;
    let squares = places;
    let products = places;
    for (let k = start; k + 1 < end && width > 0; k += step, samples += 2) {
      const place = f64x2.sub(cloud.points.pair(d * cloud.span + k), f64x2.splat(cloud.frames[own]));
      const price = levelled(cloud, frame, k);
      places = f64x2.add(places, place);
      prices = f64x2.add(prices, price);
      squares = f64x2.add(squares, f64x2.mul(place, place));
      products = f64x2.add(products, f64x2.mul(place, price));
    }
    const sum = sumOfLanes(places);
    const spread = sumOfLanes(squares) * samples - sum * sum;
    if (spread > width * width)
      cloud.frames[own + SLOPE] += (sumOfLanes(products) * samples - sum * sumOfLanes(prices)) / spread;
  }
  let top = f64x2.splat(-Infinity);
  for (let k = start; k < end; k += 2) top = f64x2.pmax(top, levelled(cloud, frame, k));
  cloud.top[box] = -leastLane(f64x2.neg(top));
}

/** Takes `sign` times prices[start…] as the cloud's prices. */
export function priceCloud(cloud: Cloud, prices: F64s, start: i32, sign: f64): void {
  for (let k = 0; k < cloud.count; k++) cloud.price[k] = sign * prices[start + k];
  forEachBox(cloud, fitBox);
}
