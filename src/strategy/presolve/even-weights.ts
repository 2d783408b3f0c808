import { type Reduced, sameFamilies } from "../../core/job/reduced.js";
import { mappedSteps } from "../../core/model/bounds.js";
import { type Family, familyOn } from "../../core/model/family.js";
import { indexWalker, type Model, numberedCells } from "../../core/model/model.js";
import { placeOfSum } from "../../core/model/rows.js";
import { cellCount } from "../../core/model/sizes.js";
import { advanceIndex } from "../../core/model/tensor.js";

/** The one weight of all cells in each row, or nothing when those of a row differ. A row without cells has 1. */
function weightsByRow(model: Model, { axes, lower, weights, weightOf, rowOf }: Family): Float64Array | undefined {
  if (!weights || !weightOf) return undefined;
  const found = new Float64Array(lower.length).fill(Number.NaN);
  const agrees = (index: number[], cell: number): boolean => {
    const row = rowOf(index);
    if (row >= 0 && Number.isNaN(found[row])) found[row] = weightOf(index, cell);
    return row < 0 || found[row] === weightOf(index, cell);
  };
  if (weights.lightest === weights.heaviest) found.fill(weights.heaviest);
  else if (weights.axes && model.cost.form !== "listed") {
    // The other axes change neither row nor weight.
    const shape = model.rows.shape.map((length, axis) =>
      [...axes, ...(weights.axes ?? [])].includes(axis) ? length : 1,
    );
    const index = shape.map(() => 0);
    for (let left = cellCount(shape); left > 0; left--, advanceIndex(index, shape))
      if (!agrees(index, 0)) return undefined;
  } else {
    const nextIndex = indexWalker(model, 0);
    for (let cell = 0, cells = numberedCells(model); cell < cells; cell++)
      if (!agrees(nextIndex(), cell)) return undefined;
  }
  return found.map((weight) => (Number.isNaN(weight) ? 1 : weight));
}

/** The sum without weights, if its bounds can be divided by them. Whole units need whole bounds. */
function divided(model: Model, sum: Family, byRow: Float64Array): Family | undefined {
  const lower = sum.lower.map((least, row) => least && least / byRow[row]);
  const upper = sum.upper.map((most, row) => (byRow[row] > 0 ? most / byRow[row] : Infinity));
  const isFit = (bound: number): boolean => !model.integer || bound === Math.floor(bound);
  if (!lower.every((least) => least < Infinity && isFit(least)) || !upper.every(isFit)) return undefined;
  if (sum.penalties && byRow.includes(0)) return undefined;
  const penalties = mappedSteps(sum, ({ from, to, slope }, row) => ({
    from: from / byRow[row],
    to: to / byRow[row],
    slope: slope * byRow[row],
  }));
  return familyOn(model.rows.shape, { ...sum, lower, upper, penalties, weights: undefined });
}

/** Where all cells of each row weigh the same, the weights only scale the bounds. */
export function divideEvenWeights(model: Model): Reduced | undefined {
  const { sums = [] } = model;
  for (const [k, sum] of sums.entries()) {
    const byRow = weightsByRow(model, sum);
    const plain = byRow && divided(model, sum, byRow);
    if (!byRow || !plain) continue;
    const family = placeOfSum(model, k);
    const origins = sameFamilies(model).with(family, { family, units: byRow });
    return { name: "even weights", model: { ...model, sums: sums.with(k, plain) }, origins };
  }
  return undefined;
}
