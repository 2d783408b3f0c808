import { largestMagnitude } from "../../core/model/magnitude.js";
import { isWeighted, type Rows, sharesRows, sumOf } from "../../core/model/marginals.js";
import { softBounds } from "../../core/model/penalties.js";
import {
  LEAST_NOTICED,
  PROOF_TOLERANCE,
  RAY_TOLERANCE,
  SAME_IN_RAY,
  SNAP,
  WEIGHTED_ROUNDING,
} from "../../core/model/tolerances.js";
import type { FloatsPointer } from "../../core/wasm/kernels.js";
import { priceClosedRows } from "./closed-rows.js";
import type { Relaxation } from "./relaxation.js";
import type { WorkingSet } from "./working-set.js";

const MOST_SUSPECTS = 10;

export function largestOfRay({ set, ray }: Relaxation): number {
  return largestMagnitude(set.workspace.floats(ray, set.rowCount));
}

/** Whether the ray shows more mass out of place than rounding can explain, when no cell outside the set helps. */
export function isRayDecisive(relaxation: Relaxation): boolean {
  const { set, ray } = relaxation;
  const { rows } = set.model;
  const largest = largestOfRay(relaxation);
  if (rows.weightedAxes > 0) {
    // With weights, an entry within the tolerance need not be rounding.
    const unseen = set.isComplete ? 0 : RAY_TOLERANCE * largest * neededMass(rows);
    return set.kernels.safeShortfall(set.pointer, ray, WEIGHTED_ROUNDING) > unseen;
  }
  const shortfall = set.kernels.dualBound(set.pointer, ray, 0, 0, rows.mostMass, RAY_TOLERANCE * largest) / largest;
  return shortfall > Math.min(0.01 * PROOF_TOLERANCE * rows.leastMass, rows.whole ? LEAST_NOTICED : Infinity);
}

/** About the most that a plan must move, since weights are scaled to be near 1. */
export function neededMass(rows: Rows): number {
  const { lower, upper } = softBounds(rows);
  return Math.min(rows.mostMass, sumOf(lower.map((least, row) => Math.max(0, least, -upper[row]))));
}

/** The simplest Farkas ray at hand, which makes the shortest explanation of why no plan exists. */
export function simplestRay(set: WorkingSet, found: FloatsPointer): Float64Array {
  const { rows } = set.model;
  const ray =
    sharesRows(rows) || rows.isSigned
      ? set.workspace.copyFloats(found, set.rowCount)
      : (totalsRay(rows) ?? starvedIndexRay(set) ?? shortened(rows, set.workspace.floats(found, set.rowCount)));
  const pointer = set.trialPotentials(ray);
  priceClosedRows(set, pointer, 0);
  return set.workspace.copyFloats(pointer, set.rowCount);
}

/** Of the axes on which every cell counts once. */
function axisSpans(rows: Rows): [number, number][] {
  const { offsets, lower, hasTotalRow } = rows;
  const ends = hasTotalRow ? [...offsets, lower.length] : offsets;
  return ends
    .slice(1)
    .map((end, axis): [number, number] => [ends[axis], end])
    .filter((_, axis) => !isWeighted(rows, axis));
}

/** The ray for one axis that needs more than another can take in all. */
function totalsRay(rows: Rows): Float64Array | undefined {
  if (!(rows.leastMass > rows.mostMass * (1 + SAME_IN_RAY))) return undefined;
  const spans = axisSpans(rows);
  const totals = (bounds: Float64Array): number[] =>
    spans.map((span) => bounds.subarray(...span).reduce((a, b) => a + b, 0));
  const [needs, takes] = [totals(rows.lower), totals(rows.upper)];
  return new Float64Array(rows.lower.length)
    .fill(1, ...spans[needs.indexOf(Math.max(...needs))])
    .fill(-1, ...spans[takes.indexOf(Math.min(...takes))]);
}

/** The ray for one index whose own cells cannot carry its mass. */
function starvedIndexRay(set: WorkingSet): Float64Array | undefined {
  const { kernels, workspace, pointer, rowCount } = set;
  const { lower, offsets, shape } = set.model.rows;
  const probe = set.trialPotentials();
  // One more cell for each row, so that the rows that still look starved are few.
  set.admitBelow(1, 1, probe, 0);
  const room = new Float64Array(rowCount);
  const capacities = set.columns.uppers();
  const crossed = set.columns.rows();
  for (let column = set.firstCell; column < capacities.length; column++)
    for (let axis = 0; axis < shape.length; axis++) room[crossed[column * set.width + axis]] += capacities[column];
  const suspects = [...room.keys()].filter((row) => row < offsets[shape.length] && room[row] < lower[row] * (1 - SNAP));
  for (const row of suspects.sort((a, b) => room[a] - room[b]).slice(0, MOST_SUSPECTS)) {
    workspace.floats(probe, rowCount).fill(0)[row] = 1;
    if (
      set.admitBelow(-0.5, 1, probe, 0) === 0 &&
      kernels.dualBound(pointer, probe, 0, 0, Infinity, 0) > SNAP * lower[row]
    ) {
      return workspace.floats(probe, rowCount).slice();
    }
  }
  return undefined;
}

/** Constants that sum to zero may be added to the exact axes of a ray. This picks them to leave few entries. */
function shortened(rows: Rows, found: Float64Array): Float64Array {
  const largest = largestMagnitude(found);
  const ray = found.map((entry) => entry / largest);
  const axes = axisSpans(rows)
    .filter(([first, end]) => rows.lower.subarray(first, end).every((mass, i) => mass === rows.upper[first + i]))
    .map((span) => ray.subarray(...span));
  const modes = axes.map(commonest);
  const surplus = modes.reduce((a, b) => a + b, 0);
  const matches = (entries: Float64Array, value: number): number =>
    entries.filter((entry) => Math.abs(entry - value) < SAME_IN_RAY).length;
  const losses = axes.map((entries, k) => matches(entries, modes[k]) - matches(entries, modes[k] - surplus));
  const bearer = losses.indexOf(Math.min(...losses));
  axes.forEach((entries, k) => {
    for (let i = 0; i < entries.length; i++) entries[i] -= modes[k] - (k === bearer ? surplus : 0);
  });
  return ray.map((entry, row) =>
    Math.abs(entry) < 0.01 * SAME_IN_RAY || (entry < 0 && rows.upper[row] === Infinity) ? 0 : entry,
  );
}

function commonest(entries: Float64Array): number {
  const sorted = entries.slice().sort();
  let best = 0;
  let bestLength = 0;
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (end < sorted.length && sorted[end] - sorted[start] < SAME_IN_RAY) end++;
    if (end - start > bestLength) [best, bestLength] = [sorted[start], end - start];
  }
  return best;
}
