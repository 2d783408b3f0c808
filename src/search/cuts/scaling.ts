// A programme as the kernels take it: scaled by powers of two, and without the fixed columns and the rows that
// cannot bind, as far as that leaves the basis as it is.

import type { Programme } from "../../core/model/programme.js";
import { fixedRandom } from "../../core/model/random.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import type { Box, Row } from "./relaxed.js";

const MOST_SAMPLED = 5000;

export interface Scales {
  /** By column: its cost, and what one unit of its variable is. */
  costs: number[];
  unitOf: Float64Array;
  costUnit: number;
  /** How far its scaled cost moves under noise. It is the same in every relaxation, so that an optimal basis stays so. */
  scatterOf: Float64Array;
}

export interface Scaled {
  kept: Row[];
  /** By column: its variable, or −1 if it is fixed. The first variables are the slacks of the rows that are kept. */
  variableOf: Int32Array;
  /** The entries by row. */
  starts: number[];
  variables: number[];
  weights: number[];
  /** By variable. A slack's unit is negative, since it holds minus the sum of its row. */
  units: number[];
  costs: number[];
  scatters: number[];
  least: number[];
  most: number[];
  isBasic: number[];
  /** What the fixed columns cost, less its rounding. */
  offset: number;
}

function powerOfTwo(size: number): number {
  return size !== 1 && size > 0 && size < Infinity ? 2 ** Math.round(Math.log2(size)) : 1;
}

/** Of the sizes that are above 0 and finite, in an even sample. */
function quantile(sizes: ArrayLike<number>, share: number): number {
  const sample: number[] = [];
  for (let k = 0, step = Math.ceil(sizes.length / MOST_SAMPLED) | 1; k < sizes.length; k += step)
    if (sizes[k] > 0 && sizes[k] < Infinity) sample.push(sizes[k]);
  return sample.sort((a, b) => a - b)[Math.floor(share * sample.length)];
}

export function scalesOf({ costs, uppers, firstGate }: Programme): Scales {
  const usual = quantile(uppers.slice(0, firstGate), 0.5);
  const unitOf = new Float64Array(uppers).map((most) => powerOfTwo(most < Infinity ? most : usual));
  const sizes = unitOf.map((unit, column) => Math.abs(costs[column] * unit));
  // The unit is that of the small costs, since most may be walls.
  const [costUnit, random] = [powerOfTwo(quantile(sizes, 0.1)), fixedRandom()];
  // A bound would pay without end for the noise on a column that has none.
  const scatterOf = sizes.map((size, column) =>
    uppers[column] < Infinity ? ((1 + random()) / 2) * (1 + size / costUnit) : 0,
  );
  return { costs, unitOf, costUnit, scatterOf };
}

function addVariable(
  scaled: Scaled,
  unit: number,
  cost: number,
  scatter: number,
  least: number,
  most: number,
  isBasic: number,
): number {
  scaled.costs.push(cost);
  scaled.scatters.push(scatter);
  scaled.least.push(least / unit);
  scaled.most.push(most / unit);
  scaled.isBasic.push(isBasic);
  return scaled.units.push(unit) - 1;
}

function addRow(scaled: Scaled, row: Row, unitOf: Float64Array, { lower, upper, isBasic }: Box): void {
  const { columns, weights } = row;
  let fixed = 0;
  let size = 0;
  let low = 0;
  let high = 0;
  let largest = 0;
  for (let k = 0; k < columns.length; k++) {
    const column = columns[k];
    const weight = weights[k];
    if (lower[column] === upper[column] && !isBasic[column]) {
      fixed += weight * lower[column];
      size += Math.abs(weight * lower[column]);
    } else {
      low += weight * (weight > 0 ? lower : upper)[column];
      high += weight * (weight > 0 ? upper : lower)[column];
      largest = Math.max(largest, Math.abs(weight * unitOf[column]));
    }
  }
  const min = row.min - fixed - ROUNDING * size;
  const max = row.max - fixed + ROUNDING * size;
  if (low >= min && high <= max && (row.isBasic || largest === 0)) return;
  const unit = powerOfTwo(largest || Math.max(size, Math.abs(min > 0 ? min : max)));
  for (let k = 0; k < columns.length; k++) {
    if (lower[columns[k]] === upper[columns[k]] && !isBasic[columns[k]]) continue;
    scaled.variables.push(columns[k]);
    scaled.weights.push((weights[k] * unitOf[columns[k]]) / unit);
  }
  scaled.starts.push(scaled.variables.length);
  scaled.kept.push(row);
  // A side without a bound gets one beyond reach, so that the slack has a box too.
  const top = max < Infinity ? max : Math.max(min, high) + unit;
  addVariable(scaled, -unit, 0, 0, top, min > -Infinity ? min : Math.min(max, low) - unit, Number(row.isBasic));
}

export function scaledWithin({ costs, unitOf, costUnit, scatterOf }: Scales, rows: Row[], box: Box): Scaled {
  const { lower, upper, isBasic } = box;
  const variableOf = new Int32Array(costs.length).fill(-1);
  const scaled: Scaled = {
    kept: [],
    variableOf,
    starts: [0],
    variables: [],
    weights: [],
    units: [],
    costs: [],
    scatters: [],
    least: [],
    most: [],
    isBasic: [],
    offset: 0,
  };
  for (const row of rows) addRow(scaled, row, unitOf, box);
  let largest = 0;
  for (let column = 0; column < costs.length; column++) {
    const unit = unitOf[column];
    if (lower[column] < upper[column] || isBasic[column])
      variableOf[column] = addVariable(
        scaled,
        unit,
        (costs[column] * unit) / costUnit,
        scatterOf[column],
        lower[column],
        upper[column],
        isBasic[column],
      );
    else {
      scaled.offset += costs[column] * lower[column];
      largest = Math.max(largest, Math.abs(costs[column] * lower[column]));
    }
  }
  scaled.offset -= ROUNDING * largest;
  for (let k = 0; k < scaled.variables.length; k++) scaled.variables[k] = variableOf[scaled.variables[k]];
  return scaled;
}
