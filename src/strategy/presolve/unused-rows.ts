import { movedPlan, type Reduced, renumbering, sameFamilies } from "../../core/job/reduced.js";
import { pickedBounds } from "../../core/model/bounds.js";
import { totalRow, withBounds } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { softBounds } from "../../core/model/penalties.js";

/** It is worth looking when a row has no more cells than the first figure, and worth doing for the second's share of the rows. */
const MOST_CROSSINGS = 6;
const LEAST_SHARE = 0.2;
const LEAST_ROWS = 100;

/** Leaves out the rows of a list that no cell crosses, and that are content with nothing. Their prices are 0. */
export function dropUnusedRows(model: Model): Reduced | undefined {
  const { rows, cost } = model;
  const { shape, offsets } = rows;
  const [count, axes] = [rows.lower.length, shape.length];
  if (cost.form !== "listed" || count < LEAST_ROWS || cost.values.length > MOST_CROSSINGS * count) return undefined;
  const { lower, upper } = softBounds(rows);
  const isUsed = new Uint8Array(count);
  let needy = 0;
  for (let row = 0; row < count; row++) {
    isUsed[row] = Number(lower[row] > 0 || upper[row] < 0 || row >= totalRow(rows));
    needy += isUsed[row];
  }
  if (needy > (1 - LEAST_SHARE) * count) return undefined;
  for (let axis = 0; axis < axes; axis++) {
    // No axis may become empty.
    isUsed[offsets[axis]] = 1;
    for (let at = axis; at < cost.indices.length; at += axes) isUsed[offsets[axis] + cost.indices[at]] = 1;
  }
  // By row: how many are kept before it.
  const before = new Int32Array(count + 1);
  for (let row = 0; row < count; row++) before[row + 1] = before[row] + isUsed[row];
  if (before[count] > (1 - LEAST_SHARE) * count) return undefined;
  const kept = new Int32Array(before[count]);
  for (let row = 0; row < count; row++) if (isUsed[row]) kept[before[row]] = row;
  const placeOf = (i: number, axis: number): number => before[offsets[axis] + i] - before[offsets[axis]];
  const layout = { ...rows, shape: shape.map(placeOf), offsets: offsets.map((first) => before[first]) };
  const indices = new Int32Array(cost.indices.length);
  for (let axis = 0; axis < axes; axis++)
    for (let at = axis; at < indices.length; at += axes) indices[at] = placeOf(cost.indices[at], axis);
  const keptOn = layout.shape.map((length, axis) =>
    kept.slice(layout.offsets[axis], layout.offsets[axis] + length).map((row) => row - offsets[axis]),
  );
  return {
    name: "unused rows",
    model: { ...model, rows: withBounds(layout, pickedBounds(rows, kept)), cost: { ...cost, indices } },
    index: renumbering(keptOn),
    origins: sameFamilies(model).map(({ family }) => ({ family, rows: keptOn[family] })),
    start: ({ plan, potentials }) => ({
      plan: movedPlan(plan, layout.shape, (index) =>
        index.every((i, axis) => isUsed[offsets[axis] + i]) ? index.map(placeOf) : undefined,
      ),
      potentials,
    }),
  };
}
