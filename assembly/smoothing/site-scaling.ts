import { admitCell } from "../cells/working-set";
import { spend } from "../host";
import { greater, lesser } from "../memory/vectors";
import { measureCell } from "../pricing/clouds";
import { scalingFactor } from "./sinkhorn";
import { Links, Sites } from "./sites";

// A site matters when it brings some row this share of its mass.
const NOTABLE: f64 = 1e-3;
// The next sites may be this many temperatures dearer than the dearest that matters now.
const HEADROOM: f64 = 1;

/** Recomputes an axis's sums, and multiplies them into the sites' masses. */
function gatherAxis(sites: Sites, links: Links): void {
  const site = links.site;
  const row = links.row;
  const kernel = links.kernel;
  const sum = links.sum;
  const scale = sites.scale;
  const mass = sites.mass;
  // A running sum that restarts without a branch: most sites have only a few links.
  let running: f64 = 0;
  spend(2 * links.count);
  for (let k = 0, last = -1, count = links.count; k < count; k++) {
    const own = site[k];
    running = running * <f64>(<i32>(own === last)) + kernel[k] * scale[row[k]];
    sum[own] = running;
    last = own;
  }
  for (let s = 0, count = sites.count; s < count; s++) mass[s] *= sum[s];
}

/** Takes an axis's sums out of the sites' masses, and spreads what is left over its rows. */
function scatterAxis(sites: Sites, links: Links): void {
  const site = links.site;
  const row = links.row;
  const kernel = links.kernel;
  const sum = links.sum;
  const load = sites.load;
  const mass = sites.mass;
  for (let s = 0, count = sites.count; s < count; s++) mass[s] /= sum[s];
  for (let k = 0, count = links.count; k < count; k++) {
    const own = row[k];
    load[own] = load[own] + kernel[k] * mass[site[k]];
  }
}

/** Starts the masses from the sites' costs, scaled to `total` axis by axis so that no product overflows. */
function weighSites(sites: Sites, axes: i32, total: f64): void {
  let cheapest: f64 = Infinity;
  for (let s = 0; s < sites.count; s++) cheapest = lesser(cheapest, sites.least[s]);
  for (let s = 0; s < sites.count; s++)
    sites.mass[s] = Math.exp(greater(-200, (cheapest - sites.least[s]) / sites.temperature));
  for (let axis = 0; axis < axes; axis++) {
    gatherAxis(sites, sites.linksOf(axis));
    let sum: f64 = 0;
    for (let s = 0; s < sites.count; s++) sum += sites.mass[s];
    for (let s = 0; s < sites.count; s++) sites.mass[s] *= total / sum;
  }
}

/** Sinkhorn's scaling over the sites, for exact marginals. Updates the potentials. */
export function scaleSites(sites: Sites, total: f64, rounds: i32, accuracy: f64): void {
  const rows = sites.frames.clouds.list.set.rows;
  sites.scale.fill(1, rows.count);
  weighSites(sites, rows.axes, total);
  let error: f64 = Infinity;
  for (let round = 0; round < rounds && error > accuracy; round++) {
    sites.load.clear(rows.count);
    error = 0;
    for (let axis = 0; axis < rows.axes; axis++) {
      scatterAxis(sites, sites.linksOf(axis));
      for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) {
        const load = sites.load[row] * sites.scale[row];
        error += abs(load - rows.lower[row]) / (total * rows.axes);
        if (load > 0) sites.scale[row] *= scalingFactor(rows.lower[row] / load, round > 0);
      }
      gatherAxis(sites, sites.linksOf(axis));
    }
  }
  for (let row = 0; row < rows.count; row++) {
    const isUnreached = sites.load[row] === 0 && !rows.isClosed(row);
    rows.potential[row] += sites.temperature * (isUnreached ? 4 : Math.log(sites.scale[row]));
  }
}

/**
 * Sets the ceiling for the next sites from those that matter now. Returns the mean number of a site's axes on which
 * the nearest point is in doubt, which nears 0 once cooling has nothing left to decide.
 */
export function reviewSites(sites: Sites, total: f64): f64 {
  const rows = sites.frames.clouds.list.set.rows;
  let doubt: f64 = 0;
  let dearest: f64 = -Infinity;
  const cursor = sites.frames.stack;
  cursor.clear(rows.axes);
  for (let s = 0; s < sites.count; s++) {
    let isNotable = false;
    let product: f64 = 1;
    for (let axis = 0; axis < rows.axes; axis++) {
      const links = sites.linksOf(axis);
      let largest: f64 = 0;
      let k = cursor[axis];
      for (; k < links.count && links.site[k] === s; k++) {
        const weight = links.kernel[k] * sites.scale[links.row[k]];
        largest = greater(largest, weight);
        if (sites.mass[s] * weight > NOTABLE * rows.lower[links.row[k]] * links.sum[s]) isNotable = true;
      }
      cursor[axis] = k;
      product *= largest;
      doubt += sites.mass[s] * (1 - largest / links.sum[s]);
    }
    if (isNotable) dearest = greater(dearest, sites.least[s] - sites.temperature * Math.log(product));
  }
  sites.ceiling = dearest > -Infinity ? dearest + HEADROOM * sites.temperature : Infinity;
  return doubt / total;
}

/** Adds about `count` cells to the working set, drawn from the smoothed plan. */
export function drawFromSites(sites: Sites, total: f64, count: i32): void {
  const clouds = sites.frames.clouds;
  const list = clouds.list;
  const set = list.set;
  const axes = set.rows.axes;
  const cursor = sites.frames.stack;
  cursor.clear(axes);
  let due: f64 = 0.5;
  for (let s = 0; s < sites.count; s++) {
    for (due += lesser(1, sites.mass[s] / total) * count; due >= 1; due--) {
      for (let axis = 0; axis < axes; axis++) {
        const links = sites.linksOf(axis);
        let k = cursor[axis];
        while (links.site[k] < s) k++;
        cursor[axis] = k;
        let left = set.random() * links.sum[s] - links.kernel[k] * sites.scale[links.row[k]];
        for (; left > 0 && k + 1 < links.count && links.site[k + 1] === s; k++)
          left -= links.kernel[k + 1] * sites.scale[links.row[k + 1]];
        list.cell[axis] = links.row[k];
      }
      spend(16 * axes);
      admitCell(set, list.cell, 0, measureCell(clouds));
    }
  }
}
