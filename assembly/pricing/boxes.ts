import { checkpoint } from "../host";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { greater, lesser } from "../memory/vectors";
import { Clouds, offerMeasured } from "./clouds";
import { highestThreshold, searchNoise } from "./shortlist";

// Until there are about this many boxes a row, the search gathers cells everywhere. Smaller boxes only seek the cheapest.
const GATHERING_BOXES = 32;
// By then a box is narrower than rounding in each of three dimensions.
const DEEPEST = 170;
const BOXES_PER_CHECKPOINT = 1 << 14;

/**
 * Branch and bound over the place y of a barycenter's point. About a box's centre c, the cheapest reduced cost at y is
 * Σw·|y − c|² plus a concave function, so that function's least value at a corner is a lower bound.
 */
@unmanaged
export class BoxSearch {
  clouds: Clouds;
  /** A stack of frames: for each axis, the number of its rows that may be nearest in a box, then those rows. */
  stack: I32s;
  room: i32;
  /** By row: w|x − c|² − price at the current centre. */
  term: F64s;
  cornerSum: F64s;
  gatheringDepth: i32;
  ceiling: f64;
  noise: f64;
  boxes: i32;
  /** Of the frame last written: where it ends, its bound, and whether it holds a single cell. */
  frameEnd: i32;
  bound: f64;
  isSingle: bool;
}

export function createBoxSearch(clouds: Clouds): BoxSearch {
  const search = create<BoxSearch>();
  const rows = clouds.list.set.rows;
  search.clouds = clouds;
  search.room = 8 * (rows.count + rows.axes);
  search.stack = I32s.unset(search.room);
  search.term = F64s.unset(rows.count);
  search.cornerSum = F64s.unset(8);
  search.gatheringDepth = 32 - clz(GATHERING_BOXES * rows.count);
  return search;
}

/** Writes, at `end`, the frame of a box within the one at `start`, and puts the centre's nearest cell on offer. */
function narrow(search: BoxSearch, start: i32, end: i32, cx: f64, cy: f64, cz: f64, hx: f64, hy: f64, hz: f64): void {
  const clouds = search.clouds;
  const list = clouds.list;
  const x = clouds.x;
  const y = clouds.y;
  const z = clouds.z;
  const stack = search.stack;
  const term = search.term;
  const corners = 1 << clouds.dimension;
  search.cornerSum.clear(8);
  search.isSingle = true;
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
      write += <i32>(row === nearest) | <i32>(term[row] - term[nearest] < 2 * weight * swing);
    }
    stack[header] = write - header - 1;
    if (write - header > 2) search.isSingle = false;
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
      search.cornerSum.setPair(corner, f64x2.add(search.cornerSum.pair(corner), least));
    }
    read = stop;
  }
  search.frameEnd = write;
  search.bound = Infinity;
  for (let corner = 0; corner < corners; corner++) search.bound = lesser(search.bound, search.cornerSum[corner]);
}

function explore(search: BoxSearch, depth: i32, start: i32, end: i32, cx: f64, cy: f64, cz: f64, hx: f64, hy: f64, hz: f64): void {
  if (2 * end - start + 1 > search.room) {
    search.room = 4 * end;
    search.stack = search.stack.grown(end, search.room);
  }
  if (++search.boxes % BOXES_PER_CHECKPOINT === 0) checkpoint();
  narrow(search, start, end, cx, cy, cz, hx, hy, hz);
  if (!(search.bound < search.ceiling - search.noise)) return;
  offerMeasured(search.clouds);
  if (search.isSingle || depth === DEEPEST) return;
  if (depth >= search.gatheringDepth && search.bound >= search.clouds.list.leastOffered - search.noise) return;
  const frameEnd = search.frameEnd;
  const widest = greater(hx, greater(hy, hz));
  const dx = hx === widest ? hx / 2 : 0;
  const dy = dx === 0 && hy === widest ? hy / 2 : 0;
  const dz = dx === 0 && dy === 0 ? hz / 2 : 0;
  explore(search, depth + 1, end, frameEnd, cx - dx, cy - dy, cz - dz, hx - dx, hy - dy, hz - dz);
  explore(search, depth + 1, end, frameEnd, cx + dx, cy + dy, cz + dz, hx - dx, hy - dy, hz - dz);
}

/** Half the sum, for `sign` +1, or half the difference of the highest and the lowest mean along one coordinate. */
function extent(clouds: Clouds, coordinate: F64s, sign: f64): f64 {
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

export function sweepBoxes(search: BoxSearch): void {
  const clouds = search.clouds;
  const list = clouds.list;
  const rows = list.set.rows;
  let end = 0;
  for (let axis = 0; axis < rows.axes; axis++) {
    const header = end++;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) if (list.price[row] > -Infinity) search.stack[end++] = row;
    search.stack[header] = end - header - 1;
    if (end === header + 1) return;
  }
  search.ceiling = highestThreshold(list);
  search.noise = searchNoise(list);
  const x = clouds.x;
  const y = clouds.y;
  const z = clouds.z;
  explore(search, 0, 0, end, extent(clouds, x, 1), extent(clouds, y, 1), extent(clouds, z, 1), extent(clouds, x, -1), extent(clouds, y, -1), extent(clouds, z, -1));
}
