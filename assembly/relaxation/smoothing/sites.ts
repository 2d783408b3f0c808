import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater } from "../../core/memory/vectors";
import { Rows } from "../cells/rows";
import { BoxFrames, createBoxFrames, extent, narrow, openFrames } from "../pricing/box-frames";
import { Clouds } from "../pricing/clouds";
import { PairGraph } from "../pricing/pairs/graph";
import { narrowToHub } from "../pricing/pairs/hub";

// A cell spreads over places as a Gaussian. This half-width puts about 2.8 standard deviations between sites.
const HALF_WIDTH: f64 = 1;
// A site links to the points within this many temperatures of its nearest.
const REACH: f64 = 6;
// A row needs no more sites than this to be smoothed.
const LINKS_A_ROW = 100;
// A prime above any length, whose multiples visit each index once.
const SCATTERING: i64 = 2654435761;
// About 350 MB, with the copies that growth leaves behind.
const MOST_LINKS = 1 << 22;

/** The links between sites and the points of one axis, site by site. */
@unmanaged
export class Links {
  count: i32;
  room: i32;
  site: I32s;
  row: I32s;
  /** exp(−height above the site's nearest point / temperature). */
  kernel: F64s;
  /** By site: Σ kernel·scale over its links. */
  sum: F64s;
}

/**
 * A grid of places for a barycenter's points, laid only where cells are cheap. Given its site, a cell's points are
 * independent, so the smoothed plan over all cells is a product that can be scaled without listing them.
 */
@unmanaged
export class Sites {
  frames: BoxFrames;
  /** In place of a grid, the sites may be the indices of the `hub` of a star of pairs. Without one it is −1. */
  graph: PairGraph;
  hub: i32;
  links: I32s;
  count: i32;
  room: i32;
  linkCount: i32;
  temperature: f64;
  halfWidth: f64;
  /** Sites are laid where the cheapest reduced cost is below this. */
  ceiling: f64;
  /** By site: its cheapest reduced cost, and the mass on it. */
  least: F64s;
  mass: F64s;
  /** By row. */
  wanted: F64s;
  /** The scale that leaves a potential as it is: the row's mass over the mean of its axis, so that light points stay in reach. */
  usual: F64s;
  scale: F64s;
  load: F64s;
  /** The links of all axes again, row by row, so that no step of a sum over them waits for the one before. */
  rowStart: I32s;
  siteByRow: I32s;
  kernelByRow: F64s;
  roomByRow: i32;

  @inline
  linksOf(axis: i32): Links {
    return changetype<Links>(this.links[axis]);
  }
}

export function createSites(clouds: Clouds, wanted: F64s, usual: F64s): Sites {
  const sites = create<Sites>();
  const rows = clouds.list.set.rows;
  sites.frames = createBoxFrames(clouds);
  sites.links = I32s.unset(rows.axes);
  for (let axis = 0; axis < rows.axes; axis++) sites.links[axis] = changetype<i32>(create<Links>());
  sites.hub = -1;
  sites.ceiling = Infinity;
  sites.wanted = wanted;
  sites.usual = usual;
  sites.scale = F64s.unset(rows.count);
  sites.load = F64s.unset(rows.count);
  sites.rowStart = I32s.unset(rows.count + 2);
  return sites;
}

/** The least power-of-two multiple of the sites' half-width that covers `half`, so that halving ends on it. */
function cover(sites: Sites, half: f64): f64 {
  let covering = sites.halfWidth;
  while (covering < half) covering *= 2;
  return half > 0 ? covering : 0;
}

/** Lays the sites for a temperature, at the shortlist's prices. Returns the share of their room that they take, or 0. */
export function laySites(sites: Sites, temperature: f64): f64 {
  const clouds = sites.frames.clouds;
  const rows = clouds.list.set.rows;
  sites.temperature = temperature;
  sites.halfWidth = HALF_WIDTH * sqrt(temperature / clouds.totalWeight);
  sites.count = 0;
  sites.linkCount = 0;
  for (let axis = 0; axis < rows.axes; axis++) sites.linksOf(axis).count = 0;
  if (!openFrames(sites.frames, REACH * temperature)) return 0;
  if (sites.hub >= 0) layOnHub(sites);
  else layOnGrid(sites, clouds);
  sortByRow(sites, rows);
  return <f64>sites.linkCount / MOST_LINKS;
}

function layOnGrid(sites: Sites, clouds: Clouds): void {
  const hx = cover(sites, extent(clouds, clouds.x, -1));
  const hy = cover(sites, extent(clouds, clouds.y, -1));
  const hz = cover(sites, extent(clouds, clouds.z, -1));
  subdivide(
    sites,
    0,
    sites.frames.end,
    extent(clouds, clouds.x, 1),
    extent(clouds, clouds.y, 1),
    extent(clouds, clouds.z, 1),
    hx,
    hy,
    hz,
  );
}

/** Takes the hub's indices in a scattered order, and while links reach far, only as many as the rows need. */
function layOnHub(sites: Sites): void {
  const frames = sites.frames;
  const length = sites.graph.lengthOf(sites.hub);
  const enough = min(LINKS_A_ROW * (frames.end - length), MOST_LINKS >> 2);
  for (let k = 0; k < length && sites.linkCount < enough; k++) {
    narrowToHub(frames, sites.graph, sites.hub, <i32>((<i64>k * SCATTERING) % length));
    if (frames.bound < sites.ceiling) addSite(sites, frames.end);
  }
}

export function placeOnHub(sites: Sites, graph: PairGraph, hub: i32): void {
  sites.graph = graph;
  sites.hub = hub;
}

function sortByRow(sites: Sites, rows: Rows): void {
  const start = sites.rowStart;
  if (sites.linkCount > sites.roomByRow) {
    sites.roomByRow = 2 * sites.linkCount;
    sites.siteByRow = I32s.unset(sites.roomByRow);
    sites.kernelByRow = F64s.unset(sites.roomByRow);
  }
  start.clear(rows.count + 2);
  for (let axis = 0; axis < rows.axes; axis++) {
    const links = sites.linksOf(axis);
    for (let k = 0; k < links.count; k++) start[links.row[k] + 2] += 1;
  }
  for (let row = 0; row < rows.count; row++) start[row + 2] += start[row + 1];
  for (let axis = 0; axis < rows.axes; axis++) {
    const links = sites.linksOf(axis);
    for (let k = 0; k < links.count; k++) {
      const place = start[links.row[k] + 1];
      start[links.row[k] + 1] = place + 1;
      sites.siteByRow[place] = links.site[k];
      sites.kernelByRow[place] = links.kernel[k];
    }
  }
}

function subdivide(sites: Sites, start: i32, end: i32, cx: f64, cy: f64, cz: f64, hx: f64, hy: f64, hz: f64): void {
  const frames = sites.frames;
  const widest = greater(hx, greater(hy, hz));
  const isSite = widest <= sites.halfWidth;
  if (isSite) narrow(frames, start, end, cx, cy, cz, 0, 0, 0);
  else narrow(frames, start, end, cx, cy, cz, hx, hy, hz);
  if (!(frames.bound < sites.ceiling) || sites.linkCount > MOST_LINKS) return;
  if (isSite) {
    addSite(sites, end);
    return;
  }
  const next = frames.end;
  const dx = hx === widest ? hx / 2 : 0;
  const dy = dx === 0 && hy === widest ? hy / 2 : 0;
  const dz = dx === 0 && dy === 0 ? hz / 2 : 0;
  subdivide(sites, end, next, cx - dx, cy - dy, cz - dz, hx - dx, hy - dy, hz - dz);
  subdivide(sites, end, next, cx + dx, cy + dy, cz + dz, hx - dx, hy - dy, hz - dz);
}

function addSite(sites: Sites, frame: i32): void {
  const frames = sites.frames;
  const list = frames.clouds.list;
  const axes = list.set.rows.axes;
  const site = sites.count++;
  if (site === sites.room) {
    sites.room = 2 * site + 256;
    sites.least = sites.least.grown(site, sites.room);
    sites.mass = F64s.unset(sites.room);
    for (let axis = 0; axis < axes; axis++) sites.linksOf(axis).sum = F64s.unset(sites.room);
  }
  sites.least[site] = frames.bound;
  const rate = 1 / (16 * sites.temperature);
  for (let axis = 0, read = frame; axis < axes; axis++) {
    const links = sites.linksOf(axis);
    const contenders = frames.stack[read++];
    reserveLinks(links, contenders);
    sites.linkCount += contenders;
    for (const stop = read + contenders; read < stop; read++) {
      // The sixteenth power of a short series for exp(−x/16).
      const x = (frames.term[frames.stack[read]] - frames.term[list.cell[axis]]) * rate;
      let kernel = 1 - x * (1 - x * (0.5 - 0.15 * x));
      for (let squaring = 0; squaring < 4; squaring++) kernel *= kernel;
      const link = links.count++;
      links.site[link] = site;
      links.row[link] = frames.stack[read];
      links.kernel[link] = kernel;
    }
  }
}

function reserveLinks(links: Links, extra: i32): void {
  if (links.count + extra <= links.room) return;
  links.room = 2 * (links.count + extra);
  links.site = links.site.grown(links.count, links.room);
  links.row = links.row.grown(links.count, links.room);
  links.kernel = links.kernel.grown(links.count, links.room);
}
