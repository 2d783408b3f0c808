import { InputError } from "../../core/model/errors.js";
import type { Family } from "../../core/model/family.js";
import { forEachCell, type Model } from "../../core/model/model.js";
import { isGateOf } from "../../core/model/opening.js";
import { pointsAsPairs, sumOfPairs } from "../../core/model/pairs.js";
import { type CellWalk, type Line, programmeOf } from "../../core/model/programme.js";
import { familiesOf, rowCount } from "../../core/model/rows.js";
import { cellCount, MOST_READ_CELLS, refuseAbove } from "../../core/model/sizes.js";
import { advanceIndex } from "../../core/model/tensor.js";
import { indexed, namesOf } from "./names.js";
import { NamedProgramme, refuseEntries, refuseRepair } from "./programme.js";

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

const forEachAllowed: CellWalk = (model, visit) => {
  const {
    cost,
    rows: { shape },
  } = model;
  let entries = 0;
  const counted: typeof visit = (index, cell, value) => {
    refuseEntries(++entries);
    visit(index, cell, value);
  };
  if (cost.form !== "pairs" && cost.form !== "points") return forEachCell(model, counted);
  refuseEntries(cellCount(shape));
  const { matrices } = cost.form === "pairs" ? cost : pointsAsPairs(cost);
  const index = shape.map(() => 0);
  for (let cell = 0, cells = cellCount(shape); cell < cells; cell++, advanceIndex(index, shape)) {
    const sum = sumOfPairs(matrices, shape, index);
    if (Number.isFinite(sum)) visit(index, cell, sum);
  }
};

function refuseUnwritable(model: Model): void {
  if (model.bottleneck)
    throw new InputError(
      "unsupported",
      "a bottleneck has two objectives, and these formats have one; forbid the cells beyond the dearest, and export that.",
    );
  if (model.repair) refuseRepair();
  if (model.cost.form === "dense")
    refuseAbove(MOST_READ_CELLS, cellCount(model.rows.shape), "the export", "cells", "list those that can matter");
  refuseEntries(rowCount(model));
}

/** The model's programme, with names from its labels. */
export function programmeOfProblem(model: Model, axes: AxisNames[]): NamedProgramme {
  const {
    rows: { shape },
    opening,
    integer,
    maximize,
    sense,
  } = model;
  refuseUnwritable(model);
  const labels = shape.map((length, axis) => namesOf(axes[axis]?.labels, length));
  const axisNames = namesOf(
    shape.map((_, axis) => axes[axis]?.name ?? `axis${axis}`),
    shape.length,
  );
  const {
    costs,
    uppers,
    lines,
    indices,
    cellCount: cells,
    steps,
    firstGate,
    rooms,
  } = programmeOf(model, forEachAllowed);
  const [families, { entries = [], limits = [] }] = [familiesOf(model), opening ?? {}];
  const nameOfRow = (stem: string, family: Family, row: number): string =>
    indexed(
      stem,
      family.combinationOf(row).map((i, at) => labels[family.axes[at]][i]),
      row,
    );
  const nameOfGate = (stem: string, gate: number): string => {
    const k = entries.findIndex((entry) => isGateOf(entry, gate));
    return nameOfRow(entries.length > 1 ? `${stem}${k}` : stem, entries[k], gate - entries[k].first);
  };
  const nameOfLine = ({ kind, family, index }: Line): string => {
    if (kind === "limit") return limits.length > 1 ? `open#${index}` : "open";
    return kind === "link" || kind === "lot"
      ? nameOfGate(kind, index)
      : nameOfRow(stemOf(family, axisNames), families[family], index);
  };
  const nameOfColumn = (column: number): string => {
    if (column >= firstGate) return nameOfGate("open", column - firstGate);
    if (column < cells)
      return indexed(
        "x",
        shape.map((_, axis) => labels[axis][indices[column * shape.length + axis]]),
        column,
      );
    const { line, rank } = steps[column - cells];
    return `${rank < 0 ? "under" : "over"}${Math.abs(rank)}_${nameOfLine(line)}`;
  };
  if (rooms.includes(Infinity))
    throw new InputError(
      "unsupported",
      `${nameOfGate("open", rooms.indexOf(Infinity))} can carry any amount once it is open, which a linear programme cannot state; give it a max.`,
    );
  const named = new NamedProgramme(maximize);
  for (const [column, cost] of costs.entries()) {
    const isWhole = column >= firstGate || (column < cells && integer);
    named.add({ name: nameOfColumn(column), cost: sense * cost, min: 0, max: uppers[column], isWhole });
  }
  for (const line of lines) {
    const constraints = named.bound(nameOfLine(line), line.min, line.max);
    for (const [k, column] of line.columns.entries()) named.count(column, line.weights[k], constraints);
  }
  return named;
}
