import { spend } from "../host";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { greater, lesser } from "../memory/vectors";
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
  cornerSum: F64s;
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
  frames.cornerSum = F64s.unset(8);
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
  const x = clouds.x;
  const y = clouds.y;
  const z = clouds.z;
  const stack = frames.stack;
  const term = frames.term;
  const corners = 1 << clouds.dimension;
  frames.cornerSum.clear(8);
  frames.isSingle = true;
  let read = start;
  let write = end;
  for (let axis = 0, axes = list.set.rows.axes; axis < axes; axis++) {
    const weight = list.costWeight * clouds.weight[axis];
    const stop = read + 1 + stack[read];
    let nearest = stack[read + 1];
    for (let k = read + 1; k < stop; k++) {
      const row = stack[k];
      const dx = x[row] - cx;
      const dy = y[row] - cy;
      const dz = z[row] - cz;
      term[row] = weight * (dx * dx + dy * dy + dz * dz) - list.price[row];
      nearest = select(row, nearest, term[row] < term[nearest]);
    }
    list.cell[axis] = nearest;
    const header = write++;
    for (let k = read + 1; k < stop; k++) {
      // The difference of two terms is linear in y, so its least value on the box is known.
      const row = stack[k];
      const swing = abs(x[row] - x[nearest]) * hx + abs(y[row] - y[nearest]) * hy + abs(z[row] - z[nearest]) * hz;
      stack[write] = row;
      write += <i32>(row === nearest) | <i32>(term[row] - term[nearest] < 2 * weight * swing + frames.margin);
    }
    stack[header] = write - header - 1;
    if (write - header > 2) frames.isSingle = false;
    for (let corner = 0; corner < corners; corner += 2) {
      const sx = f64x2(-2 * weight * hx, 2 * weight * hx);
      const sy = 2 * weight * (corner & 2 ? hy : -hy);
      const sz = 2 * weight * (corner & 4 ? hz : -hz);
      let least = f64x2.splat(Infinity);
      for (let k = header + 1; k < write; k++) {
        const row = stack[k];
        const level = f64x2.splat(term[row] + sy * (y[row] - cy) + sz * (z[row] - cz));
        least = f64x2.pmin(least, f64x2.add(level, f64x2.mul(sx, f64x2.splat(x[row] - cx))));
      }
      frames.cornerSum.setPair(corner, f64x2.add(frames.cornerSum.pair(corner), least));
    }
    read = stop;
  }
  frames.end = write;
  frames.bound = Infinity;
  for (let corner = 0; corner < corners; corner++) frames.bound = lesser(frames.bound, frames.cornerSum[corner]);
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
