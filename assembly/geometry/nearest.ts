import { spend } from "../host";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { sumOfLanes } from "../memory/vectors";
import { addArc, Flow } from "../network/flow";
import { Cloud, LEAF_BITS } from "./cloud";
import { raise } from "./power";

const MOST_WANTED = 32;

/** A search of a cloud for the points with the least cost − price, seen from one place. */
@unmanaged
export class Nearest {
  power: f64;
  cloud: Cloud;
  /** The place is places[at…]. */
  places: F64s;
  at: i32;
  wanted: i32;
  ceiling: f64;
  /** What was found, the best first. */
  found: i32;
  point: I32s;
  score: F64s;
  /** Four bounds for each tier on the way down. */
  bounds: F64s;

  @inline
  costTo(k: i32): f64 {
    const stride = this.cloud.stride;
    let square = f64x2.splat(0);
    for (let d = 0; d < stride; d += 2) {
      const way = f64x2.sub(this.cloud.points.pair(k * stride + d), this.places.pair(this.at + d));
      square = f64x2.add(square, f64x2.mul(way, way));
    }
    return this.power === 2 ? sumOfLanes(square) : raise(sumOfLanes(square), this.power);
  }

  /** The least of a parabola less the box's plane, exactly. */
  @inline
  squaredBound(box: i32): f64 {
    const stride = this.cloud.stride;
    const frames = this.cloud.frames;
    let sum = f64x2.splat(0);
    for (let d = 0, frame = 3 * stride * box; d < stride; d += 2, frame += 2) {
      const way = f64x2.sub(frames.pair(frame), this.places.pair(this.at + d));
      const half = frames.pair(frame + stride);
      const slope = frames.pair(frame + 2 * stride);
      const best = f64x2.sub(f64x2.mul(slope, f64x2.splat(0.5)), way);
      const step = f64x2.pmax(f64x2.pmin(best, half), f64x2.neg(half));
      const reach = f64x2.add(way, step);
      sum = f64x2.add(sum, f64x2.sub(f64x2.mul(reach, reach), f64x2.mul(slope, step)));
    }
    return sumOfLanes(sum) - this.cloud.top[box];
  }

  /** Every power from 1 is convex, so the cost lies above its tangent at the box's centre. */
  tangentBound(box: i32): f64 {
    const stride = this.cloud.stride;
    const frames = this.cloud.frames;
    const frame = 3 * stride * box;
    let squares = f64x2.splat(0);
    for (let d = 0; d < stride; d += 2) {
      const way = f64x2.sub(frames.pair(frame + d), this.places.pair(this.at + d));
      squares = f64x2.add(squares, f64x2.mul(way, way));
    }
    const square = sumOfLanes(squares);
    const cost = raise(square, this.power);
    const steepness = f64x2.splat(square > 1e-300 ? (this.power * cost) / square : 0);
    let drop = f64x2.splat(0);
    for (let d = 0; d < stride; d += 2) {
      const way = f64x2.sub(frames.pair(frame + d), this.places.pair(this.at + d));
      const tilt = f64x2.abs(f64x2.sub(f64x2.mul(steepness, way), frames.pair(frame + 2 * stride + d)));
      drop = f64x2.add(drop, f64x2.mul(tilt, frames.pair(frame + stride + d)));
    }
    return cost - sumOfLanes(drop) - this.cloud.top[box];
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

  /** Searches box j of a tier, its most promising part first. */
  descend(tier: i32, j: i32): void {
    const cloud = this.cloud;
    if (tier === 0) {
      for (let k = j << LEAF_BITS, end = min((j + 1) << LEAF_BITS, cloud.count); k < end; k++) {
        const score = this.costTo(k) - cloud.price[k];
        if (score < this.ceiling) this.keep(k, score);
      }
      spend(32);
      return;
    }
    const first = cloud.firstBox[tier - 1] + 4 * j;
    const parts = min(4, cloud.firstBox[tier] - first);
    const bounds = this.bounds;
    const own = 4 * tier;
    for (let part = 0; part < parts; part++)
      bounds[own + part] = this.power === 2 ? this.squaredBound(first + part) : this.tangentBound(first + part);
    while (true) {
      let best = 0;
      for (let part = 1; part < parts; part++) best = select(part, best, bounds[own + part] < bounds[own + best]);
      if (!(bounds[own + best] < this.ceiling)) return;
      bounds[own + best] = Infinity;
      this.descend(tier - 1, 4 * j + best);
    }
  }

  @inline
  search(cloud: Cloud, from: Cloud, k: i32, wanted: i32, ceiling: f64): void {
    this.cloud = cloud;
    this.places = from.points;
    this.at = k * from.stride;
    this.wanted = wanted;
    this.ceiling = ceiling;
    this.found = 0;
    this.descend(cloud.tiers - 1, 0);
  }
}

export function createNearest(power: f64): Nearest {
  const nearest = create<Nearest>();
  nearest.power = power;
  nearest.point = I32s.unset(MOST_WANTED);
  nearest.score = F64s.unset(MOST_WANTED);
  nearest.bounds = F64s.unset(64);
  return nearest;
}

/** Writes for each point of `from` the highest price that leaves no reduced cost below 0 against `cloud`. */
export function highestPrices(nearest: Nearest, cloud: Cloud, from: Cloud, prices: F64s): void {
  for (let k = 0; k < from.count; k++) {
    nearest.search(cloud, from, k, 1, Infinity);
    prices[k] = nearest.score[0];
  }
}

/**
 * Adds arcs from each point of `from` to its `wanted` best points of `cloud` with a reduced cost below `ceiling`. The
 * flow's nodes are the sources, then the sinks. Returns how many.
 */
export function linkNearest(
  nearest: Nearest,
  flow: Flow,
  cloud: Cloud,
  from: Cloud,
  isFromSources: bool,
  wanted: i32,
  ceiling: f64,
): i32 {
  const before = flow.arcs;
  for (let k = 0; k < from.count; k++) {
    nearest.search(cloud, from, k, wanted, from.price[k] + ceiling);
    for (let slot = 0; slot < nearest.found; slot++) {
      const other = nearest.point[slot];
      const cost = nearest.costTo(other);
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
  nearest: Nearest,
  flow: Flow,
  sources: Cloud,
  sinks: Cloud,
  cells: I32s,
  count: i32,
  down: i32,
  across: i32,
): void {
  nearest.cloud = sinks;
  nearest.places = sources.points;
  for (let cell = 0; cell < count; cell++) {
    const first = cells[2 * cell + 1] * across;
    for (let i = cells[2 * cell] * down, end = min(i + down, sources.count); i < end; i++) {
      nearest.at = i * sources.stride;
      for (let j = first; j < min(first + across, sinks.count); j++)
        addArc(flow, i, sources.count + j, nearest.costTo(j), Infinity);
    }
  }
}
