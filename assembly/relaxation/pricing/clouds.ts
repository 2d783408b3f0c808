import { create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { offer, Shortlist } from "./shortlist";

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
  return clouds;
}

/** The cost of the cell on offer. Points that coincide cost exactly 0. */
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
