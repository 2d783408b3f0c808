import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, leastLane, lesser, sumOfLanes } from "../../core/memory/vectors";
import { Clouds } from "./clouds";

/**
 * Follows a descent through nested boxes of places y, keeping for each box the points that can be nearest in it.
 * About a box's centre c the cheapest reduced cost at y is Σw·|y − c|² plus a concave function, so that function's
 * least value at a corner is a lower bound.
 */
@unmanaged
export class BoxFrames {
  clouds: Clouds;
  /** A stack of frames: for each axis, the number of its contending rows, then those rows. */
  stack: I32s;
  room: i32;
  /** Rows within this of the nearest, somewhere in the box, contend too. */
  margin: f64;
  /** By row: w|x − c|² − price at the current centre. */
  term: F64s;
  /** By row: its first two coordinates, side by side. */
  plane: F64s;
  /** Of the frame last written: where it ends, its bound, and whether it holds a single cell. */
  end: i32;
  bound: f64;
  isSingle: bool;
}

export function createBoxFrames(clouds: Clouds): BoxFrames {
  const frames = create<BoxFrames>();
  const rows = clouds.list.set.rows;
  frames.clouds = clouds;
  frames.room = 8 * (rows.count + rows.axes);
  frames.stack = I32s.unset(frames.room);
  frames.term = F64s.unset(rows.count);
  frames.plane = F64s.unset(2 * rows.count);
  for (let row = 0; row < rows.count; row++) frames.plane.setPair(2 * row, f64x2(clouds.x[row], clouds.y[row]));
  return frames;
}

/** Writes the frame of all open rows at 0. Returns false when an axis has none. */
export function openFrames(frames: BoxFrames, margin: f64): bool {
  const list = frames.clouds.list;
  const rows = list.set.rows;
  frames.margin = margin;
  frames.end = 0;
  for (let axis = 0; axis < rows.axes; axis++) {
    const header = frames.end++;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++)
      if (list.price[row] > -Infinity) frames.stack[frames.end++] = row;
    frames.stack[header] = frames.end - header - 1;
    if (frames.end === header + 1) return false;
  }
  return true;
}

/** Writes, at `end`, the frame of a box within the one at `start`, and puts the centre's nearest cell on offer. */
export function narrow(
  frames: BoxFrames,
  start: i32,
  end: i32,
  cx: f64,
  cy: f64,
  cz: f64,
  hx: f64,
  hy: f64,
  hz: f64,
): void {
  spend(8 * (end - start));
  if (2 * end - start + 1 > frames.room) {
    frames.room = 4 * end;
    frames.stack = frames.stack.grown(end, frames.room);
  }
  const clouds = frames.clouds;
  const list = clouds.list;
  const plane = frames.plane;
  const z = clouds.z;
  const stack = frames.stack;
  const term = frames.term;
  const price = list.price;
  const margin = frames.margin;
  const isDeep = clouds.dimension > 2;
  const centre = f64x2(cx, cy);
  const halves = f64x2(hx, hy);
  const none = f64x2.splat(Infinity);
  // Sums at the corners: both ends of x in each pair, for the low and the high y, and again for the high z.
  let low = f64x2.splat(0);
  let high = low;
  let lowAbove = low;
  let highAbove = low;
  let write = end;
  for (let axis = 0, read = start, axes = list.set.rows.axes; axis < axes; axis++) {
    const weight = list.costWeight * clouds.weight[axis];
    const slopes = f64x2.mul(f64x2.splat(2 * weight), halves);
    const slopeZ = 2 * weight * hz;
    const stop = read + 1 + stack[read];
    let nearest = stack[++read];
    let least: f64 = Infinity;
    let ownLow = none;
    let ownHigh = none;
    let ownLowAbove = none;
    let ownHighAbove = none;
    for (let k = read; k < stop; k++) {
      const row = stack[k];
      const offset = f64x2.sub(plane.pair(2 * row), centre);
      const dz = isDeep ? z[row] - cz : 0;
      const own = weight * (sumOfLanes(f64x2.mul(offset, offset)) + dz * dz) - price[row];
      term[row] = own;
      nearest = select(row, nearest, own < least);
      least = lesser(least, own);
      const swings = f64x2.mul(slopes, offset);
      const alongY = v128.shuffle<f64>(swings, swings, 1, 1);
      let level = f64x2.add(f64x2.splat(own), v128.shuffle<f64>(swings, f64x2.neg(swings), 0, 2));
      if (isDeep) {
        const above = f64x2.sub(level, f64x2.splat(slopeZ * dz));
        ownLowAbove = f64x2.pmin(ownLowAbove, f64x2.add(above, alongY));
        ownHighAbove = f64x2.pmin(ownHighAbove, f64x2.sub(above, alongY));
        level = f64x2.add(level, f64x2.splat(slopeZ * dz));
      }
      ownLow = f64x2.pmin(ownLow, f64x2.add(level, alongY));
      ownHigh = f64x2.pmin(ownHigh, f64x2.sub(level, alongY));
    }
    low = f64x2.add(low, ownLow);
    high = f64x2.add(high, ownHigh);
    lowAbove = f64x2.add(lowAbove, ownLowAbove);
    highAbove = f64x2.add(highAbove, ownHighAbove);
    list.cell[axis] = nearest;
    const header = write++;
    const place = plane.pair(2 * nearest);
    for (; read < stop; read++) {
      // The difference of two terms is linear in y, so its least value on the box is known.
      const row = stack[read];
      let swing = sumOfLanes(f64x2.mul(slopes, f64x2.abs(f64x2.sub(plane.pair(2 * row), place))));
      if (isDeep) swing += slopeZ * abs(z[row] - z[nearest]);
      stack[write] = row;
      write += <i32>(row === nearest) | <i32>(term[row] - least < swing + margin);
    }
    stack[header] = write - header - 1;
  }
  frames.end = write;
  frames.isSingle = write - end === 2 * list.set.rows.axes;
  frames.bound = leastLane(f64x2.pmin(f64x2.pmin(low, high), f64x2.pmin(lowAbove, highAbove)));
}

/** The centre (`sign` +1) or half the width (−1) of the range that the means cover along one coordinate. */
export function extent(clouds: Clouds, coordinate: F64s, sign: f64): f64 {
  const rows = clouds.list.set.rows;
  let sum: f64 = 0;
  for (let axis = 0; axis < rows.axes; axis++) {
    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) {
      if (clouds.list.price[row] === -Infinity) continue;
      low = lesser(low, coordinate[row]);
      high = greater(high, coordinate[row]);
    }
    sum += clouds.weight[axis] * (high + sign * low);
  }
  return sum / (2 * clouds.totalWeight);
}
