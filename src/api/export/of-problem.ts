import { floorOf } from "../../core/model/bounds.js";
import { InputError } from "../../core/model/errors.js";
import type { Family } from "../../core/model/family.js";
import { addendsOf } from "../../core/model/family.js";
import { capacityAt, forEachCell, isSigned, type Model } from "../../core/model/model.js";
import { pointsAsPairs, sumOfPairs } from "../../core/model/pairs.js";
import { lastBend, lastSlope, softBounds, stepsOf } from "../../core/model/penalties.js";
import { mostBySite } from "../../core/model/reach.js";
import { familiesOf } from "../../core/model/rows.js";
import { cellCount, MOST_READ_CELLS, refuseAbove } from "../../core/model/sizes.js";
import { advanceIndex } from "../../core/model/tensor.js";
import { indexed, namesOf } from "./names.js";
import { type Constraint, Programme, refuseEntries, refuseRepair } from "./programme.js";

/** The words for one axis. */
export interface AxisNames {
  name?: string;
  labels?: readonly unknown[];
}

/** The stem of the names of each family's rows. */
function stemOf(k: number, axisNames: string[]): string {
  return k < axisNames.length
    ? `of_${axisNames[k]}`
    : k === axisNames.length
      ? "total"
      : `sum${k - axisNames.length - 1}`;
}

/** A variable for each step of a row, which stands in for load that is missing or takes load away. */
function addSteps(programme: Programme, family: Family, row: number, name: string, constraints: Constraint[]): void {
  const steps = stepsOf(family, row);
  const below = steps.filter(({ slope }) => slope < 0).length;
  for (const [k, { from, to, slope }] of steps.entries()) {
    const max = slope < 0 ? to - Math.max(from, family.lower[row]) : Math.min(to, family.upper[row]) - from;
    if (!(max > 0)) continue;
    const stem = slope < 0 ? `under${below - k}` : `over${k - below + 1}`;
    const cost = (programme.maximize ? -1 : 1) * Math.abs(slope);
    const variable = programme.add({ name: `${stem}_${name}`, cost, min: 0, max, isWhole: false });
    programme.count(
      variable,
      -Math.sign(slope),
      constraints.filter(({ sense }) => sense !== (slope < 0 ? "<=" : ">=")),
    );
  }
}

/** The rows of a family that a cell crosses, each once, with what it counts there. */
function crossingsOf(family: Family, index: number[], cell: number): [row: number, weight: number][] {
  const both = addendsOf(family).map((own): [number, number] => [own.rowOf(index), own.weightOf?.(index, cell) ?? 1]);
  return both[0][0] === both[1]?.[0] ? [[both[0][0], both[0][1] + both[1][1]]] : both;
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
  if (model.repair) refuseRepair();
  const labels = rows.shape.map((length, axis) => namesOf(axes[axis]?.labels, length));
  const axisNames = namesOf(
    rows.shape.map((_, axis) => axes[axis]?.name ?? `axis${axis}`),
    rows.shape.length,
  );
  const programme = new Programme(maximize);
  const families = familiesOf(model).map((family, k) => {
    refuseEntries(family.lower.length);
    const { lower, upper } = softBounds(family);
    const constraints = Array.from(lower, (least, row): Constraint[] => {
      const name = indexed(
        stemOf(k, axisNames),
        family.combinationOf(row).map((i, at) => labels[family.axes[at]][i]),
        row,
      );
      if (k !== opening?.axis) {
        const own = programme.bound(
          name,
          least > floorOf(family) || least === upper[row] ? least : -Infinity,
          upper[row],
        );
        addSteps(programme, family, row, name, own);
        return own;
      }
      const link = programme.bound(name, -Infinity, 0);
      const soft = programme.bound(`soft_${name}`, -Infinity, upper[row] < family.upper[row] ? upper[row] : Infinity);
      const min = programme.bound(name, least > 0 ? 0 : -Infinity, Infinity);
      addSteps(programme, family, row, name, [...min, ...soft]);
      return [...link, ...soft, ...min];
    });
    return { family, lower, constraints };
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
    let [most, needed, last] = [max, 0, sense * cost];
    for (const { family, constraints } of families) {
      const [[row, weight], ...taken] = crossingsOf(family, index, cell);
      for (const [own, counted] of [[row, weight], ...taken])
        programme.count(variable, counted, constraints[own] ?? []);
      if (!constraints[row] || weight === 0) continue;
      [most, needed] = [Math.min(most, family.upper[row] / weight), Math.max(needed, lastBend(family, row) / weight)];
      last += weight * lastSlope(family, row);
    }
    if (opening) reach[index[opening.axis]] += last < 0 ? most : Math.min(most, isWhole ? Math.ceil(needed) : needed);
  });
  if (!opening) return programme;
  const { family, lower, constraints } = families[opening.axis];
  const limit = programme.bound("open", -Infinity, opening.most);
  const rooms = isSigned(model) ? mostBySite(model, opening) : reach;
  for (const [i, fee] of opening.costs.entries()) {
    const most = Math.min(family.upper[i], rooms[i]);
    if (most === Infinity)
      throw new InputError(
        "unsupported",
        `index ${i} of the opening axis can carry any amount once it is open, which a linear programme cannot state; give it a max.`,
      );
    const variable = programme.add({
      name: indexed("open", [labels[opening.axis][i]], i),
      cost: sense * fee,
      min: 0,
      max: 1,
      isWhole: true,
    });
    programme.count(variable, -most, constraints[i].slice(0, 1));
    programme.count(
      variable,
      -lower[i],
      constraints[i].filter(({ sense }) => sense === ">="),
    );
    programme.count(variable, 1, limit);
  }
  return programme;
}
