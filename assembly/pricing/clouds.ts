import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { offer, Shortlist } from "./shortlist";

const DESCENT_STEPS = 3;

/**
 * The cost of a barycenter, in up to three dimensions (unused ones hold zeros). A cell's reduced cost is the least,
 * over places y, of Σₗ wₗ|xₗ − y|² − priceₗ, and the cell's weighted mean attains it.
 */
@unmanaged
export class Clouds {
  list: Shortlist;
  dimension: i32;
  /** Coordinates by row. */
  x: F64s;
  y: F64s;
  z: F64s;
  weight: F64s;
  totalWeight: f64;
  /** The weighted mean of the cell last measured. */
  meanX: f64;
  meanY: f64;
  meanZ: f64;
  /** By row: its cheapest cell in the working set, and that cell's reduced cost. */
  home: I32s;
  homeCost: F64s;
}

export function createClouds(list: Shortlist, dimension: i32, x: F64s, y: F64s, z: F64s, weight: F64s): Clouds {
  const clouds = create<Clouds>();
  const rows = list.set.rows;
  clouds.list = list;
  clouds.dimension = dimension;
  clouds.x = x;
  clouds.y = y;
  clouds.z = z;
  clouds.weight = weight;
  for (let axis = 0; axis < rows.axes; axis++) clouds.totalWeight += weight[axis];
  clouds.home = I32s.unset(rows.count);
  clouds.homeCost = F64s.unset(rows.count);
  return clouds;
}

/** Returns the cost of the cell on offer, and sets the mean. Points that coincide cost exactly 0. */
export function measureCell(clouds: Clouds): f64 {
  const cell = clouds.list.cell;
  const axes = clouds.list.set.rows.axes;
  let origin = 0;
  for (let axis = 1; axis < axes; axis++) if (clouds.weight[axis] > clouds.weight[origin]) origin = axis;
  origin = cell[origin];
  let x: f64 = 0;
  let y: f64 = 0;
  let z: f64 = 0;
  let squares: f64 = 0;
  for (let axis = 0; axis < axes; axis++) {
    const weight = clouds.weight[axis];
    const dx = clouds.x[cell[axis]] - clouds.x[origin];
    const dy = clouds.y[cell[axis]] - clouds.y[origin];
    const dz = clouds.z[cell[axis]] - clouds.z[origin];
    x += weight * dx;
    y += weight * dy;
    z += weight * dz;
    squares += weight * (dx * dx + dy * dy + dz * dz);
  }
  const share = 1 / clouds.totalWeight;
  clouds.meanX = clouds.x[origin] + x * share;
  clouds.meanY = clouds.y[origin] + y * share;
  clouds.meanZ = clouds.z[origin] + z * share;
  return squares - (x * share * x + y * share * y + z * share * z);
}

/** Offers the cell in the shortlist's `cell`. */
export function offerMeasured(clouds: Clouds): void {
  const list = clouds.list;
  const cost = measureCell(clouds);
  let reduced = list.costWeight * cost;
  for (let axis = 0, axes = list.set.rows.axes; axis < axes; axis++) reduced -= list.price[list.cell[axis]];
  offer(list, cost, reduced);
}

/** The row of an axis with the least w|x − mean|² − price. */
function nearestRow(clouds: Clouds, axis: i32): i32 {
  const list = clouds.list;
  const end = list.set.rows.offset[axis + 1];
  const weights = f64x2.splat(list.costWeight * clouds.weight[axis]);
  const xs = f64x2.splat(clouds.meanX);
  const ys = f64x2.splat(clouds.meanY);
  const zs = f64x2.splat(clouds.meanZ);
  let nearest = list.set.rows.offset[axis];
  let least = f64x2.splat(Infinity);
  for (let next = nearest; next < end && end - list.set.rows.offset[axis] > 1; next += 2) {
    const row = min(next, end - 2);
    const dx = f64x2.sub(clouds.x.pair(row), xs);
    const dy = f64x2.sub(clouds.y.pair(row), ys);
    const dz = f64x2.sub(clouds.z.pair(row), zs);
    const squares = f64x2.add(f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)), f64x2.mul(dz, dz));
    const terms = f64x2.sub(f64x2.mul(weights, squares), list.price.pair(row));
    if (!v128.any_true(f64x2.lt(terms, least))) continue;
    const isSecond = f64x2.extract_lane(terms, 1) < f64x2.extract_lane(terms, 0);
    nearest = row + <i32>isSecond;
    least = f64x2.splat(isSecond ? f64x2.extract_lane(terms, 1) : f64x2.extract_lane(terms, 0));
  }
  return nearest;
}

function findHomes(clouds: Clouds): void {
  const set = clouds.list.set;
  const table = set.table;
  clouds.home.vacate(set.rows.count);
  clouds.homeCost.fill(Infinity, set.rows.count);
  for (let j = set.firstCell; j < table.count; j++) {
    const reduced = table.cost[j] - table.sumOver(j, clouds.list.price);
    for (let k = j * table.width; k < (j + 1) * table.width; k++) {
      if (reduced >= clouds.homeCost[table.rows[k]]) continue;
      clouds.home[table.rows[k]] = j;
      clouds.homeCost[table.rows[k]] = reduced;
    }
  }
}

/** Offers cheap cells through every row: from its best known cell, alternately take the mean and the nearest points. */
export function descendFromRows(clouds: Clouds): void {
  const list = clouds.list;
  const rows = list.set.rows;
  const table = list.set.table;
  findHomes(clouds);
  for (let fixed = 0; fixed < rows.axes; fixed++) {
    for (let row = rows.offset[fixed]; row < rows.offset[fixed + 1]; row++) {
      if (rows.isClosed(row)) continue;
      const home = clouds.home[row];
      for (let axis = 0; axis < rows.axes; axis++) list.cell[axis] = home < 0 ? row : table.rows[home * table.width + axis];
      measureCell(clouds);
      for (let step = 0, moved = true; step < DESCENT_STEPS && moved; step++) {
        moved = home < 0 && step === 0;
        for (let axis = 0; axis < rows.axes; axis++) {
          const nearest = axis === fixed ? row : nearestRow(clouds, axis);
          if (nearest !== list.cell[axis]) moved = true;
          list.cell[axis] = nearest;
        }
        if (moved) offerMeasured(clouds);
      }
    }
  }
}
