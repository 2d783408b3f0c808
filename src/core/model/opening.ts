import { ifAnySoft, NO_PENALTY } from "./bounds.js";
import type { CheckedCost } from "./cost.js";
import { describe, InputError, isArrayLike, isRecord, placeAt, says, toNumber } from "./errors.js";
import { refuseUnknown } from "./fields.js";
import { type Rows, withBounds } from "./marginals.js";
import { stepsOf } from "./penalties.js";
import { isExact, WRITE_MAX } from "./read-marginals.js";
import { cellCount, MOST_READ_CELLS, refuseAbove } from "./sizes.js";
import type { Plan } from "./types.js";

export interface CheckedOpening {
  axis: number;
  costs: Float64Array;
  most: number;
}

function invalid(place: string, value: unknown, remedy: string): InputError {
  return new InputError("invalid-problem", `opening${place} is ${describe(value)}; ${remedy}.`);
}

export function readOpening(opening: unknown, marginals: unknown, { shape }: Rows, cost: CheckedCost): CheckedOpening {
  if (!isRecord(opening)) throw invalid("", opening, "pass { axis, costs }");
  refuseUnknown(opening, ["axis", "costs", "most"], "opening", "invalid-problem");
  const { axis, costs, most = Infinity } = opening;
  if (typeof axis !== "number" || !Number.isInteger(axis) || axis < 0 || axis >= shape.length)
    throw invalid(".axis", axis, `name an axis from 0 to ${shape.length - 1}`);
  if (isExact((marginals as unknown[])[axis]))
    throw new InputError(
      "invalid-marginal",
      says`${placeAt("marginals", axis)} is exact, which leaves nothing to close; ${WRITE_MAX}, { min: …, max: … } or { size: … }.`,
    );
  if (typeof most !== "number" || !(most >= 0) || most !== Math.floor(most))
    throw invalid(".most", most, "pass a whole number that is 0 or more");
  if (cost.form !== "dense" && cost.form !== "listed")
    throw new InputError(
      "unsupported",
      `opening does not go with a cost of ${cost.form}; pass a tensor, a function or listed cells.`,
    );
  if (cost.form === "dense")
    refuseAbove(MOST_READ_CELLS, cellCount(shape), "a problem with opening", "cells", "list those that can matter");
  return { axis, costs: readCosts(costs, axis, shape[axis]), most };
}

function readCosts(costs: unknown, axis: number, length: number): Float64Array {
  if (!isArrayLike(costs) || costs.length !== length)
    throw new InputError(
      isArrayLike(costs) ? "shape-mismatch" : "invalid-cost",
      `opening.costs is ${describe(costs)}; pass ${length} costs, one for each index of axis ${axis}.`,
    );
  let sum = 0;
  return Float64Array.from(costs, (given, i) => {
    const cost = toNumber(given);
    sum += cost;
    if (cost >= 0 && sum < Infinity) return cost + 0;
    throw new InputError(
      "invalid-cost",
      `opening.costs[${i}] is ${describe(given)}; use a finite number that is 0 or more. A max of 0 keeps an index closed.`,
    );
  });
}

/** The indices that a plan, and the direction in which it is unbounded, need open. */
export function openedBy(opening: CheckedOpening, { shape, indices, masses }: Plan, direction?: Plan): number[] {
  const { axis } = opening;
  const opened = new Set(direction && openedBy(opening, direction));
  for (let k = 0; k < masses.length; k++) if (masses[k] > 0) opened.add(indices[k * shape.length + axis]);
  return [...opened].sort((a, b) => a - b);
}

export function costOfOpening({ costs }: CheckedOpening, opened: readonly number[]): number {
  return opened.reduce((sum, i) => sum + costs[i], 0);
}

/** The rows with a choice held: no mass on an index that is not `opened`. */
export function heldRows(rows: Rows, { axis }: CheckedOpening, opened: readonly number[]): Rows {
  const [first, end] = [rows.offsets[axis], rows.offsets[axis + 1]];
  const [lower, upper] = [rows.lower, rows.upper].map((bounds) => {
    const held = bounds.slice().fill(0, first, end);
    for (const i of opened) held[first + i] = bounds[first + i];
    return held;
  });
  const penalties = rows.penalties?.slice().fill(NO_PENALTY, first, end);
  if (penalties) for (const i of opened) penalties[first + i] = stepsOf(rows, first + i);
  return withBounds(rows, { lower, upper, penalties: ifAnySoft(penalties) });
}

/** The rows that every choice keeps within: all indices are open, and none needs mass. */
export function loosestRows(rows: Rows, { axis, costs }: CheckedOpening, sites: Iterable<number> = costs.keys()): Rows {
  const [lower, penalties] = [rows.lower.slice(), rows.penalties?.slice()];
  for (const site of sites) {
    const row = rows.offsets[axis] + site;
    lower[row] = 0;
    if (penalties) penalties[row] = penalties[row].filter(({ slope }) => slope > 0);
  }
  return withBounds(rows, { lower, upper: rows.upper, penalties: ifAnySoft(penalties) });
}
