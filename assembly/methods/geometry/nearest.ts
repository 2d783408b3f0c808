import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { leastLane } from "../../core/memory/vectors";
import { addArc, Flow } from "../network/flow";
import { Cloud, FRAME_STEP, HALF_WIDTH, LEAF_BITS, SLOPE } from "./cloud";
import { Gauge } from "./gauge";

const MOST_WANTED = 32;
// Three boxes wait on each tier.
const MOST_WAITING = 64;

function addSquare(sum: v128, way: v128): v128 {
  return f64x2.add(sum, f64x2.mul(way, way));
}

/** Along one coordinate, the least of a parabola less the planes of two boxes, exactly. */
function leastOfParabola(frames: F64s, frame: i32, place: v128): v128 {
  const way = f64x2.sub(frames.pair(frame), place);
  const half = frames.pair(frame + HALF_WIDTH);
  const slope = frames.pair(frame + SLOPE);
  const best = f64x2.sub(f64x2.mul(slope, f64x2.splat(0.5)), way);
  const step = f64x2.pmax(f64x2.pmin(best, half), f64x2.neg(half));
  const reach = f64x2.add(way, step);
  return f64x2.sub(f64x2.mul(reach, reach), f64x2.mul(slope, step));
}

/** A search of a cloud for the points with the least cost − price, seen from a point of another. */
@unmanaged
export class Nearest {
  gauge: Gauge;
  place: F64s;
  wanted: i32;
  ceiling: f64;
  /** What was found, the best first. */
  found: i32;
  point: I32s;
  score: F64s;
  /** The scores of a leaf's points, or the bounds of a box's parts. */
  weighed: F64s;
  /** A stack of boxes, with their bounds. */
  waiting: I32s;
  bound: F64s;

  /** For two boxes. Every power from 1 is convex, and so is an arc, so the cost lies above its tangent at a box's centre. */
  leastOfTangent(cloud: Cloud, frame: i32): v128 {
    const frames = cloud.frames;
    let square = f64x2.splat(0);
    for (let d = 0; d < cloud.dimension; d++)
      square = addSquare(square, f64x2.sub(frames.pair(frame + d * FRAME_STEP), f64x2.splat(this.place[d])));
    const gauge = this.gauge;
    let least: v128;
    let steepness: v128;
    if (gauge.radius > 0) {
      const first = gauge.tangentAt(f64x2.extract_lane(square, 0));
      const second = gauge.tangentAt(f64x2.extract_lane(square, 1));
      least = v128.shuffle<f64>(first, second, 0, 2);
      steepness = v128.shuffle<f64>(first, second, 1, 3);
    } else {
      least = gauge.ofSquares(square);
      steepness = v128.and(
        f64x2.div(f64x2.mul(least, f64x2.splat(gauge.power)), square),
        f64x2.gt(square, f64x2.splat(1e-300)),
      );
    }
    for (let d = 0; d < cloud.dimension; d++, frame += FRAME_STEP) {
      const way = f64x2.sub(frames.pair(frame), f64x2.splat(this.place[d]));
      const tilt = f64x2.abs(f64x2.sub(f64x2.mul(steepness, way), frames.pair(frame + SLOPE)));
      least = f64x2.sub(least, f64x2.mul(tilt, frames.pair(frame + HALF_WIDTH)));
    }
    return least;
  }

  keep(k: i32, score: f64): void {
    let slot = this.found < this.wanted ? this.found++ : this.found - 1;
    for (; slot > 0 && this.score[slot - 1] > score; slot--) {
      this.score[slot] = this.score[slot - 1];
      this.point[slot] = this.point[slot - 1];
    }
    this.score[slot] = score;
    this.point[slot] = k;
    if (this.found === this.wanted) this.ceiling = this.score[this.found - 1];
  }

  /** Notes two scores or bounds, and returns a bit in its place for each that is below the ceiling. */
  @inline
  weigh(slot: i32, pair: v128): i32 {
    this.weighed.setPair(slot, pair);
    return i64x2.bitmask(f64x2.lt(pair, f64x2.splat(this.ceiling))) << slot;
  }

  @inline
  scanLeaf(cloud: Cloud, first: i32): void {
    const points = cloud.points;
    const price = cloud.price;
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let e = a;
    for (let d = 0, at = first; d < cloud.dimension; d++, at += cloud.span) {
      const place = f64x2.splat(this.place[d]);
      a = addSquare(a, f64x2.sub(points.pair(at), place));
      b = addSquare(b, f64x2.sub(points.pair(at + 2), place));
      c = addSquare(c, f64x2.sub(points.pair(at + 4), place));
      e = addSquare(e, f64x2.sub(points.pair(at + 6), place));
    }
    if (!this.gauge.isSquare) {
      a = this.gauge.ofSquares(a);
      b = this.gauge.ofSquares(b);
      c = this.gauge.ofSquares(c);
      e = this.gauge.ofSquares(e);
    }
    let below =
      this.weigh(0, f64x2.sub(a, price.pair(first))) |
      this.weigh(2, f64x2.sub(b, price.pair(first + 2))) |
      this.weigh(4, f64x2.sub(c, price.pair(first + 4))) |
      this.weigh(6, f64x2.sub(e, price.pair(first + 6)));
    for (; below; below &= below - 1) {
      const score = this.weighed[ctz(below)];
      if (score < this.ceiling) this.keep(first + ctz(below), score);
    }
  }

  /** Stacks the parts of a box that may hold something better, the most promising last. Returns the new depth. */
  @inline
  openBox(cloud: Cloud, box: i32, depth: i32): i32 {
    const first = 4 * box;
    let frame = cloud.frameOf(first);
    let left = f64x2.splat(0);
    let right = left;
    if (this.gauge.isSquare) {
      for (let d = 0; d < cloud.dimension; d++, frame += FRAME_STEP) {
        const place = f64x2.splat(this.place[d]);
        left = f64x2.add(left, leastOfParabola(cloud.frames, frame, place));
        right = f64x2.add(right, leastOfParabola(cloud.frames, frame + 2, place));
      }
    } else {
      left = this.leastOfTangent(cloud, frame);
      right = this.leastOfTangent(cloud, frame + 2);
    }
    left = f64x2.sub(left, cloud.top.pair(first));
    right = f64x2.sub(right, cloud.top.pair(first + 2));
    const below = this.weigh(0, left) | this.weigh(2, right);
    const least = f64x2.splat(leastLane(f64x2.pmin(left, right)));
    // The last part stands in when all bounds are NaN, and the XOR visits each part once, ending on the best.
    const best = ctz(i64x2.bitmask(f64x2.eq(left, least)) | (i64x2.bitmask(f64x2.eq(right, least)) << 2) | 8);
    for (let turn = 3; turn >= 0; turn--) {
      const part = best ^ turn;
      this.waiting[depth] = first + part;
      this.bound[depth] = this.weighed[part];
      depth += (below >> part) & 1;
    }
    return depth;
  }

  search(cloud: Cloud, from: Cloud, k: i32, wanted: i32, ceiling: f64): void {
    for (let d = 0; d < from.dimension; d++) this.place[d] = from.points[d * from.span + k];
    this.wanted = wanted;
    this.ceiling = ceiling;
    this.found = 0;
    this.waiting[0] = 1;
    this.bound[0] = -Infinity;
    let steps = 0;
    for (let depth = 1; depth > 0; steps++) {
      const box = this.waiting[--depth];
      if (this.bound[depth] >= this.ceiling) continue;
      if (box < cloud.firstLeaf) depth = this.openBox(cloud, box, depth);
      else this.scanLeaf(cloud, (box - cloud.firstLeaf) << LEAF_BITS);
    }
    spend(16 * steps);
  }
}

export function createNearest(gauge: Gauge, dimension: i32): Nearest {
  const nearest = create<Nearest>();
  nearest.gauge = gauge;
  nearest.place = F64s.unset(dimension);
  nearest.point = I32s.unset(MOST_WANTED);
  nearest.score = F64s.unset(MOST_WANTED);
  nearest.weighed = F64s.unset(1 << LEAF_BITS);
  nearest.waiting = I32s.unset(MOST_WAITING);
  nearest.bound = F64s.unset(MOST_WAITING);
  return nearest;
}

function costBetween(from: Cloud, i: i32, to: Cloud, j: i32, gauge: Gauge): f64 {
  let square: f64 = 0;
  for (let d = 0; d < from.dimension; d++) {
    const way = to.points[d * to.span + j] - from.points[d * from.span + i];
    square += way * way;
  }
  return gauge.ofSquare(square);
}

/**
 * Writes for each point of `from` the highest price that leaves no reduced cost below 0 against `cloud`, or with more than
 * one `wanted` the mean of what its best so many points allow.
 */
export function highestPrices(nearest: Nearest, cloud: Cloud, from: Cloud, prices: F64s, wanted: i32): void {
  for (let k = 0; k < from.count; k++) {
    nearest.search(cloud, from, k, wanted, Infinity);
    let sum = nearest.score[0];
    for (let slot = 1; slot < nearest.found; slot++) sum += nearest.score[slot];
    prices[k] = sum / <f64>max(1, nearest.found);
  }
}

/**
 * Adds arcs from each point of `from` to its `wanted` best points of `cloud` with a reduced cost below `ceiling`,
 * unless `enough` searches have found that point. The flow's nodes are the sources, then the sinks. Returns how many.
 */
export function linkNearest(
  nearest: Nearest,
  flow: Flow,
  cloud: Cloud,
  from: Cloud,
  isFromSources: bool,
  wanted: i32,
  ceiling: f64,
  enough: i32,
): i32 {
  const before = flow.arcs;
  for (let k = 0; k < from.count; k++) {
    if (from.chosen[k] >= enough) continue;
    nearest.search(cloud, from, k, wanted, from.price[k] + ceiling);
    for (let slot = 0; slot < nearest.found; slot++) {
      const other = nearest.point[slot];
      cloud.chosen[other] += 1;
      const cost = costBetween(from, k, cloud, other, nearest.gauge);
      // The search sums in another order than the pivots do, and must not offer what they would pass over.
      if (isFromSources && cost - from.price[k] - cloud.price[other] < ceiling)
        addArc(flow, k, from.count + other, cost, Infinity);
      else if (!isFromSources && cost - cloud.price[other] - from.price[k] < ceiling)
        addArc(flow, other, cloud.count + k, cost, Infinity);
    }
  }
  return flow.arcs - before;
}

/** Adds the arcs within the cells of a coarser plan, whose points stand for `down` sources and `across` sinks. */
export function linkMerged(
  gauge: Gauge,
  flow: Flow,
  sources: Cloud,
  sinks: Cloud,
  cells: I32s,
  count: i32,
  down: i32,
  across: i32,
): void {
  for (let cell = 0; cell < count; cell++) {
    const first = cells[2 * cell + 1] * across;
    for (let i = cells[2 * cell] * down, end = min(i + down, sources.count); i < end; i++) {
      for (let j = first; j < min(first + across, sinks.count); j++)
        addArc(flow, i, sources.count + j, costBetween(sources, i, sinks, j, gauge), Infinity);
    }
  }
}
