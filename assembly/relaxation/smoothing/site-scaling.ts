import { spend } from "../../core/host";
import { F64s } from "../../core/memory/arrays";
import { greater, lesser, sumOfLanes } from "../../core/memory/vectors";
import { Rows } from "../cells/rows";
import { admitCell } from "../cells/working-set";
import { measureCell } from "../pricing/clouds";
import { costOfRows } from "../pricing/pairs/graph";
import { scalingFactor } from "./sinkhorn";
import { Sites } from "./sites";

// A site matters when it brings some row this share of its mass.
const NOTABLE: f64 = 1e-3;
// The next sites may be this many temperatures dearer than the dearest that matters now.
const HEADROOM: f64 = 1;

/** Recomputes an axis's sums, and multiplies them into the sites' masses. */
function gatherAxis(sites: Sites, rows: Rows, axis: i32): void {
  const site = sites.siteByRow;
  const kernel = sites.kernelByRow;
  const sum = sites.linksOf(axis).sum;
  const mass = sites.mass;
  spend(2 * sites.linksOf(axis).count);
  sum.clear(sites.count);
  for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) {
    const scale = sites.scale[row];
    for (let k = sites.rowStart[row], end = sites.rowStart[row + 1]; k < end; k++) {
      const own = site[k];
      sum[own] = sum[own] + kernel[k] * scale;
    }
  }
  for (let s = 0, count = sites.count; s < count; s += 2) mass.setPair(s, f64x2.mul(mass.pair(s), sum.pair(s)));
}

/** Takes an axis's sums out of the sites' masses, and spreads what is left over its rows. */
function scatterAxis(sites: Sites, rows: Rows, axis: i32): void {
  const site = sites.siteByRow;
  const kernel = sites.kernelByRow;
  const sum = sites.linksOf(axis).sum;
  const mass = sites.mass;
  for (let s = 0, count = sites.count; s < count; s += 2) mass.setPair(s, f64x2.div(mass.pair(s), sum.pair(s)));
  for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) {
    const end = sites.rowStart[row + 1];
    let loads = f64x2.splat(0);
    let k = sites.rowStart[row];
    for (; k + 2 <= end; k += 2)
      loads = f64x2.add(loads, f64x2.mul(kernel.pair(k), f64x2(mass[site[k]], mass[site[k + 1]])));
    sites.load[row] = sumOfLanes(loads) + (k < end ? kernel[k] * mass[site[k]] : 0);
  }
}

/** Starts the masses from the sites' costs, scaled to `total` axis by axis so that no product overflows. */
function weighSites(sites: Sites, rows: Rows, total: f64): void {
  let cheapest: f64 = Infinity;
  for (let s = 0; s < sites.count; s++) cheapest = lesser(cheapest, sites.least[s]);
  for (let s = 0; s < sites.count; s++)
    sites.mass[s] = Math.exp(greater(-200, (cheapest - sites.least[s]) / sites.temperature));
  for (let axis = 0; axis < rows.axes; axis++) {
    gatherAxis(sites, rows, axis);
    const mass = sites.mass;
    let sum: f64 = 0;
    for (let s = 0, count = sites.count; s < count; s++) sum += mass[s];
    for (let s = 0, count = sites.count, factor = total / sum; s < count; s++) mass[s] *= factor;
  }
}

/** Sinkhorn's scaling over the sites, for exact marginals, from the present scales. Returns the share out of place. */
export function scaleSites(sites: Sites, total: f64, rounds: i32): f64 {
  const rows = sites.frames.clouds.list.set.rows;
  weighSites(sites, rows, total);
  let error: f64 = 0;
  for (let round = 0; round < rounds; round++) {
    error = 0;
    for (let axis = 0; axis < rows.axes; axis++) {
      if (axis === sites.hub) continue;
      scatterAxis(sites, rows, axis);
      for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) {
        const load = sites.load[row] * sites.scale[row];
        error += abs(load - sites.wanted[row]) / (total * rows.axes);
        if (load > 0) sites.scale[row] *= scalingFactor(sites.wanted[row] / load, false);
      }
      gatherAxis(sites, rows, axis);
    }
  }
  return error;
}
export function siteScales(sites: Sites): F64s {
  return sites.scale;
}

/** Moves the scales into the potentials. */
export function settleSites(sites: Sites): void {
  const rows = sites.frames.clouds.list.set.rows;
  for (let row = 0; row < rows.count; row++) {
    if (sites.hub >= 0 && row >= rows.offset[sites.hub] && row < rows.offset[sites.hub + 1]) continue;
    const isUnreached = sites.load[row] === 0 && !rows.isClosed(row);
    rows.potential[row] += sites.temperature * (isUnreached ? 4 : Math.log(sites.scale[row] / sites.usual[row]));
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
      let nearest: f64 = 0;
      let k = cursor[axis];
      for (; k < links.count && links.site[k] === s; k++) {
        const weight = links.kernel[k] * sites.scale[links.row[k]];
        largest = greater(largest, weight);
        nearest = greater(nearest, weight / sites.usual[links.row[k]]);
        if (axis !== sites.hub && sites.mass[s] * weight > NOTABLE * sites.wanted[links.row[k]] * links.sum[s])
          isNotable = true;
      }
      cursor[axis] = k;
      product *= nearest;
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
      const column = admitCell(
        set,
        list.cell,
        0,
        sites.hub < 0 ? measureCell(clouds) : costOfRows(sites.graph, list.cell),
      );
      set.value[column] += total / count;
    }
  }
}
