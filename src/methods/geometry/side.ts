import type { Bounds, Penalty, Step } from "../../core/model/bounds.js";
import { pickedBounds } from "../../core/model/bounds.js";
import { type Distances, exactOrigin } from "../../core/model/distances.js";
import type { Gauge } from "../../core/model/gauge.js";
import type { Rows } from "../../core/model/marginals.js";
import { boundsOfAxis } from "../../core/model/marginals.js";
import { penaltyOfPieces, piecesOf } from "../../core/model/penalties.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import { storeGauge } from "./panels.js";

/** So many neighbours merge into one point of the next coarser level. */
export const MERGED = 4;
/** With more pieces than this, the penalty of a merged point is made coarser too. */
const MOST_PIECES = 16;

/** One cloud at one level of detail, in k-d order, with the bounds on its masses. */
export interface Side extends Bounds {
  count: number;
  dimension: number;
  points: Float64Array;
}

/** With the caller's index of each point. */
export interface IndexedSide extends Side {
  indices: Int32Array;
}

/** The points of an axis that `isTaken`. */
export function sideOf(
  workspace: Workspace,
  distances: Distances,
  rows: Rows,
  axis: number,
  isTaken: (most: number) => boolean,
): IndexedSide {
  const { kernels } = workspace;
  const { dimension } = distances;
  const given = axis === 0 ? distances.from : distances.to;
  const first = rows.offsets[axis];
  const taken: number[] = [];
  for (let i = 0; i < rows.shape[axis]; i++) if (isTaken(rows.upper[first + i])) taken.push(i);
  const count = taken.length;
  const mark = kernels.arenaMark();
  const order = workspace.storeIntegers(taken);
  kernels.orderPoints(workspace.storeFloats(given), dimension, order, 0, count);
  const indices = workspace.copyIntegers(order, count);
  kernels.arenaRelease(mark);
  const points = new Float64Array(count * dimension);
  const origin = exactOrigin(dimension, [distances.from, distances.to]);
  for (let k = 0; k < count; k++)
    for (let d = 0; d < dimension; d++) points[k * dimension + d] = given[indices[k] * dimension + d] - origin[d];
  return { count, dimension, points, ...pickedBounds(boundsOfAxis(rows, axis), indices), indices };
}

/**
 * The penalty of some points that share their load as cheaply as can be, from `least` on. Where that has many more pieces
 * than each of them, neighbouring prices are averaged.
 */
function mergedPenalty(side: Side, start: number, end: number, least: number): Penalty {
  const all: Step[] = [];
  for (let k = start; k < end; k++) all.push(...piecesOf(side, k));
  all.sort((a, b) => a.slope - b.slope);
  const stride = all.length > MOST_PIECES ? end - start : 1;
  const merged: Step[] = [];
  for (let k = 0, load = least, taken = 0; k < all.length && load < Infinity; k++) {
    const [{ from, to, slope }, last] = [all[k], merged.at(-1)];
    const reached = load + (to - from);
    const isAlike = last && Math.sign(last.slope) === Math.sign(slope) && taken < stride && reached < Infinity;
    if (last && (isAlike || last.slope === slope)) {
      if (last.slope !== slope) last.slope += ((slope - last.slope) * (to - from)) / (reached - last.from);
      last.to = reached;
      taken++;
    } else {
      merged.push({ from: load, to: reached, slope });
      taken = 1;
    }
    load = reached;
  }
  return penaltyOfPieces(merged);
}

/** Merges neighbours at their centre of mass. */
export function coarsened(side: Side): Side {
  const { count, dimension, points, lower, upper } = side;
  const groups = Math.ceil(count / MERGED);
  const zeros = (each: number): Float64Array => new Float64Array(groups * each);
  const coarse: Side = { count: groups, dimension, points: zeros(dimension), lower: zeros(1), upper: zeros(1) };
  if (side.penalties) coarse.penalties = [];
  for (let group = 0; group < coarse.count; group++) {
    const [start, end] = [group * MERGED, Math.min(count, (group + 1) * MERGED)];
    for (let k = start; k < end; k++) {
      coarse.lower[group] += lower[k];
      coarse.upper[group] += upper[k];
    }
    coarse.penalties?.push(mergedPenalty(side, start, end, coarse.lower[group]));
    for (let k = start; k < end; k++) {
      const share = coarse.upper[group] < Infinity ? upper[k] / coarse.upper[group] : 1 / (end - start);
      for (let d = 0; d < dimension; d++) coarse.points[group * dimension + d] += share * points[k * dimension + d];
    }
  }
  return coarse;
}

export function cloudOf(workspace: Workspace, { points, count, dimension }: Side): Pointer<"Cloud"> {
  return workspace.kernels.createCloud(workspace.storeFloats(points), count, dimension);
}

/** For each point of `from`, the highest price that the priced points of `against` allow, or the mean over its `blended` best. */
export function highestPrices(
  workspace: Workspace,
  gauge: Gauge,
  from: Side,
  against: Side,
  prices: Float64Array,
  blended = 1,
): Float64Array {
  if (from.count === 0 || against.count === 0) return new Float64Array(from.count);
  const { kernels } = workspace;
  const mark = kernels.arenaMark();
  const cloud = cloudOf(workspace, against);
  kernels.priceCloud(cloud, workspace.storeFloats(prices), 0, 1);
  const found = kernels.reserveFloats(from.count);
  kernels.highestPrices(
    kernels.createNearest(storeGauge(kernels, gauge), from.dimension),
    cloud,
    cloudOf(workspace, from),
    found,
    blended,
  );
  const highest = workspace.copyFloats(found, from.count);
  kernels.arenaRelease(mark);
  return highest;
}
