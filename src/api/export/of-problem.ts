import { InputError } from "../../core/model/errors.js";
import { type Family, familyOn } from "../../core/model/family.js";
import { capacityAt, forEachCell, type Model } from "../../core/model/model.js";
import { pointsAsPairs, sumOfPairs } from "../../core/model/pairs.js";
import { cellCount, MOST_READ_CELLS, refuseAbove } from "../../core/model/sizes.js";
import { advanceIndex } from "../../core/model/tensor.js";
import { indexed, namesOf } from "./names.js";
import { type Constraint, Programme, refuseEntries } from "./programme.js";

/** The words for one axis. */
export interface AxisNames {
  name?: string;
  labels?: readonly unknown[];
}

/** The marginals, the total and the sums, each with the stem of its rows' names. */
function familiesOf({ rows, sums = [] }: Model, axisNames: string[]): [string, Family][] {
  const { shape, offsets, lower, upper, hasTotalRow } = rows;
  const part = (axes: number[], start: number, end: number): Family =>
    familyOn(shape, { axes, lower: lower.subarray(start, end), upper: upper.subarray(start, end) });
  const families = shape.map((_, axis): [string, Family] => [
    `of_${axisNames[axis]}`,
    part([axis], offsets[axis], offsets[axis + 1]),
  ]);
  if (hasTotalRow) families.push(["total", part([], offsets[shape.length], offsets[shape.length] + 1)]);
  return [...families, ...sums.map((sum, k): [string, Family] => [`sum${k}`, sum])];
}

function forEachAllowed(model: Model, visit: (index: number[], cell: number, cost: number) => void): void {
  const {
    cost,
    rows: { shape },
  } = model;
  if (cost.form === "dense")
    refuseAbove(MOST_READ_CELLS, cellCount(shape), "the export", "cells", "list those that can matter");
  if (cost.form !== "pairs" && cost.form !== "points") {
    forEachCell(model, visit);
    return;
  }
  refuseEntries(cellCount(shape));
  const { matrices } = cost.form === "pairs" ? cost : pointsAsPairs(cost);
  const index = shape.map(() => 0);
  for (let cell = 0, cells = cellCount(shape); cell < cells; cell++, advanceIndex(index, shape)) {
    const sum = sumOfPairs(matrices, shape, index);
    if (Number.isFinite(sum)) visit(index, cell, sum);
  }
}

/**
 * A variable for each allowed cell, and a binary one for each index that may open. Such an index carries at most M times
 * that, where M comes from what its cells can carry or, for those that gain nothing, from the most that any row needs of them.
 */
export function programmeOf(model: Model, axes: AxisNames[]): Programme {
  const { rows, opening, integer: isWhole, maximize, sense } = model;
  if (model.bottleneck)
    throw new InputError(
      "unsupported",
      "a bottleneck has two objectives, and these formats have one; forbid the cells beyond the dearest, and export that.",
    );
  const labels = rows.shape.map((length, axis) => namesOf(axes[axis]?.labels, length));
  const axisNames = namesOf(
    rows.shape.map((_, axis) => axes[axis]?.name ?? `axis${axis}`),
    rows.shape.length,
  );
  const programme = new Programme(maximize);
  const families = familiesOf(model, axisNames).map(([stem, family], k) => {
    refuseEntries(family.lower.length);
    const constraints = Array.from(family.lower, (least, row): Constraint[] => {
      const name = indexed(
        stem,
        family.combinationOf(row).map((i, at) => labels[family.axes[at]][i]),
        row,
      );
      if (k === opening?.axis)
        return [...programme.bound(name, -Infinity, 0), ...programme.bound(name, least > 0 ? 0 : -Infinity, Infinity)];
      return programme.bound(name, least > 0 || least === family.upper[row] ? least : -Infinity, family.upper[row]);
    });
    return { family, constraints };
  });
  const reach = new Float64Array(opening ? rows.shape[opening.axis] : 0);
  forEachAllowed(model, (index, cell, cost) => {
    const max = isWhole ? Math.floor(capacityAt(model, cell)) : capacityAt(model, cell);
    const name = indexed(
      "x",
      index.map((i, axis) => labels[axis][i]),
      programme.variables.length,
    );
    const variable = programme.add({ name, cost, min: 0, max, isWhole });
    let [most, needed] = [max, 0];
    for (const { family, constraints } of families) {
      const [row, weight] = [family.rowOf(index), family.weightOf?.(index, cell) ?? 1];
      if (row < 0 || weight === 0) continue;
      programme.count(variable, weight, constraints[row]);
      [most, needed] = [Math.min(most, family.upper[row] / weight), Math.max(needed, family.lower[row] / weight)];
    }
    if (opening)
      reach[index[opening.axis]] += sense * cost < 0 ? most : Math.min(most, isWhole ? Math.ceil(needed) : needed);
  });
  if (!opening) return programme;
  const { family, constraints } = families[opening.axis];
  const limit = programme.bound("open", -Infinity, opening.most);
  for (const [i, fee] of opening.costs.entries()) {
    const most = Math.min(family.upper[i], reach[i]);
    if (most === Infinity)
      throw new InputError(
        "unsupported",
        `index ${i} of the opening axis gains without limit once it is open, which a linear programme cannot state; give it a max.`,
      );
    const variable = programme.add({
      name: indexed("open", [labels[opening.axis][i]], i),
      cost: sense * fee,
      min: 0,
      max: 1,
      isWhole: true,
    });
    programme.count(variable, -most, constraints[i].slice(0, 1));
    programme.count(variable, -family.lower[i], constraints[i].slice(1));
    programme.count(variable, 1, limit);
  }
  return programme;
}
