import { create } from "../../core/memory/arena";
import { greater } from "../../core/memory/vectors";
import { BoxFrames, createBoxFrames, extent, narrow, openFrames } from "./box-frames";
import { Clouds, offerMeasured } from "./clouds";
import { highestThreshold, searchNoise } from "./shortlist";

// Until there are about this many boxes a row, the search gathers cells everywhere. Smaller boxes only seek the cheapest.
const GATHERING_BOXES = 4;
// By then a box is narrower than rounding in each of three dimensions.
const DEEPEST = 170;

/** The exact pricer of a barycenter: branch and bound over the place of its point. */
@unmanaged
export class BoxSearch {
  frames: BoxFrames;
  gatheringDepth: i32;
  deepest: i32;
  ceiling: f64;
  noise: f64;
}

export function createBoxSearch(clouds: Clouds): BoxSearch {
  const search = create<BoxSearch>();
  search.frames = createBoxFrames(clouds);
  const rows = clouds.list.set.rows;
  // The regions of many measures cut each other into more pieces, and far more in space than in a plane.
  const boxes = GATHERING_BOXES * (clouds.dimension > 2 ? rows.axes : 1 + rows.axes / 24);
  search.gatheringDepth = 64 - <i32>clz(<i64>boxes * rows.count);
  return search;
}

/** Searches the box with centre c and half-widths h, within the frame [start, end). */
function explore(
  search: BoxSearch,
  depth: i32,
  start: i32,
  end: i32,
  cx: f64,
  cy: f64,
  cz: f64,
  hx: f64,
  hy: f64,
  hz: f64,
): void {
  const frames = search.frames;
  narrow(frames, start, end, cx, cy, cz, hx, hy, hz);
  if (!(frames.bound < search.ceiling - search.noise)) return;
  const isLast = frames.isSingle || depth === search.deepest;
  if (isLast || depth >= search.gatheringDepth - 1) offerMeasured(frames.clouds);
  if (isLast) return;
  if (depth >= search.gatheringDepth && frames.bound >= frames.clouds.list.leastOffered - search.noise) return;
  const next = frames.end;
  const widest = greater(hx, greater(hy, hz));
  const dx = hx === widest ? hx / 2 : 0;
  const dy = dx === 0 && hy === widest ? hy / 2 : 0;
  const dz = dx === 0 && dy === 0 ? hz / 2 : 0;
  explore(search, depth + 1, end, next, cx - dx, cy - dy, cz - dz, hx - dx, hy - dy, hz - dz);
  explore(search, depth + 1, end, next, cx + dx, cy + dy, cz + dz, hx - dx, hy - dy, hz - dz);
}

/** Unless it `isExact`, the search only gathers. */
export function sweepBoxes(search: BoxSearch, isExact: bool): void {
  const clouds = search.frames.clouds;
  search.deepest = isExact ? DEEPEST : search.gatheringDepth;
  if (!openFrames(search.frames, 0)) return;
  search.ceiling = highestThreshold(clouds.list);
  search.noise = searchNoise(clouds.list);
  // Each gathering lays its boxes a little differently, so that it finds other cells than the last.
  const shift = isExact ? 0 : 0.1 * clouds.list.set.random();
  const hx = extent(clouds, clouds.x, -1);
  const hy = extent(clouds, clouds.y, -1);
  const hz = extent(clouds, clouds.z, -1);
  explore(
    search,
    0,
    0,
    search.frames.end,
    extent(clouds, clouds.x, 1) + shift * hx,
    extent(clouds, clouds.y, 1) + shift * hy,
    extent(clouds, clouds.z, 1) + shift * hz,
    (1 + shift) * hx,
    (1 + shift) * hy,
    (1 + shift) * hz,
  );
}
