import type { Cost, Marginal, Numbers, StridedTensor } from "../index.js";
import { cellCount, MOST_STORED_CELLS } from "../problem/limits.js";
import { cellOfIndex } from "../problem/tensor.js";
import { type BoundKind, canJoin, mergeSides, readAmounts, type TableContext, toMarginal } from "./amounts.js";
import type { InputFile } from "./bytes.js";
import { type CostTable, readCosts } from "./costs.js";
import { labelKey } from "./csv.js";
import { errorAt, quote, UsageError } from "./errors.js";
import { type AxisLabels, defaultAxisName, type LabelledProblem, labelOf } from "./labelled.js";
import { matchTables } from "./matching.js";
import { isNpy, readNpy } from "./npy.js";

export interface BoundFile {
  kind: BoundKind;
  file: InputFile;
}

/** A table that fills this share of its tensor is solved as one, which sweeps faster than a list. */
const DENSE_SHARE = 0.25;

/** Builds the problem from a cost file and its bounds, which come in the order of their flags. */
export function assemble(
  costFile: InputFile,
  bounds: BoundFile[],
  maximize: boolean,
  context: TableContext,
): LabelledProblem {
  if (isNpy(costFile)) return assembleByOrder(costFile.name, readNpy(costFile), bounds, context);
  const unlabelled = bounds.find(({ file }) => isNpy(file));
  if (unlabelled)
    throw new UsageError(
      `${unlabelled.file.name} has no labels to match with ${costFile.name}; use a label,amount table, or .npy for the costs too.`,
    );
  const tables = bounds.map(({ kind, file }) => readAmounts(file, kind, context));
  const known = new Set(tables.flatMap(({ entries }) => [...entries.keys()]));
  const costs = readCosts(costFile, tables.length, (label) => known.has(labelKey(label)), context);
  const byAxis = matchTables(tables, costs, context.note);
  const merged = byAxis.map(mergeSides);
  const axes = byAxis.map((own, axis) => ({
    name: costs.axes[axis].heading ?? own.find(({ heading }) => heading)?.heading ?? defaultAxisName(axis),
    labels: [...merged[axis].labels.values()].map(({ label }) => label),
    files: own.map(({ name }) => name),
  }));
  const indexOfId = merged.map(({ labels }, axis) => {
    const places = new Map([...labels.keys()].map((key, index) => [key, index]));
    return [...costs.axes[axis].labels.keys()].map((key) => places.get(key) as number);
  });
  return {
    problem: { cost: toCost(costs, indexOfId, axes, maximize), marginals: merged.map(({ marginal }) => marginal) },
    axes,
  };
}

function toCost(
  { name, axes: columns, costs, lines }: CostTable,
  indexOfId: number[][],
  axes: AxisLabels[],
  maximize: boolean,
): Cost {
  const shape = indexOfId.map(({ length }) => length);
  const size = cellCount(shape);
  const forbidden = maximize ? -Infinity : Infinity;
  const cells = new Int32Array(costs.length * shape.length);
  const dense =
    size * DENSE_SHARE <= costs.length && size <= MOST_STORED_CELLS
      ? new Float64Array(size).fill(forbidden)
      : undefined;
  const firstLines = new Map<number | string, number>();
  for (let route = 0; route < costs.length; route++) {
    const index = columns.map(({ ids }, axis) => indexOfId[axis][ids[route]]);
    const key = size <= Number.MAX_SAFE_INTEGER ? cellOfIndex(index, shape) : index.join();
    if (firstLines.has(key)) {
      const labels = index.map((i, axis) => quote(labelOf(axes[axis], i))).join(", ");
      throw errorAt(
        name,
        lines[route],
        `the route ${labels} is listed twice (also on line ${firstLines.get(key)}); keep one row.`,
      );
    }
    if (costs[route] === -forbidden)
      throw errorAt(
        name,
        lines[route],
        `the cost is ${costs[route]}; use a finite number, or leave the route out to forbid it.`,
      );
    firstLines.set(key, lines[route]);
    if (dense) dense[key as number] = costs[route];
    else cells.set(index, route * shape.length);
  }
  return dense ?? { cells, values: costs };
}

interface Side {
  kind: BoundKind;
  name: string;
  masses: Numbers;
  labels?: string[];
  heading?: string;
}

function readSide({ kind, file }: BoundFile, context: TableContext): Side {
  const { name } = file;
  if (!isNpy(file)) {
    const { entries, heading } = readAmounts(file, kind, context);
    const rows = [...entries.values()];
    return { kind, name, heading, masses: rows.map(({ amount }) => amount), labels: rows.map(({ label }) => label) };
  }
  const { data, shape } = readNpy(file);
  if (shape.filter((length) => length !== 1).length > 1)
    throw new UsageError(`${name} has the shape ${shape.join("×")}; a marginal is a single row of numbers.`);
  return { kind, name, masses: data };
}

/** A tensor has no labels, so files go to axes in order. When there are more files than axes, neighbours form ranges. */
function assembleByOrder(
  costName: string,
  cost: StridedTensor,
  bounds: BoundFile[],
  context: TableContext,
): LabelledProblem {
  const { shape } = cost;
  const byAxis: Side[][] = [];
  let surplus = bounds.length - shape.length;
  for (const side of bounds.map((bound) => readSide(bound, context))) {
    const last = byAxis.at(-1);
    if (last && surplus > 0 && canJoin(side.kind, last) && last[0].masses.length === side.masses.length) {
      last.push(side);
      surplus--;
    } else byAxis.push([side]);
  }
  if (byAxis.length !== shape.length) {
    throw new UsageError(
      `${costName} has ${shape.length} axes but the flags give ${byAxis.length}; pass each axis in order, with --at-least next to --at-most for a range.`,
    );
  }
  for (const [axis, [side, other]] of byAxis.entries()) {
    if (side.masses.length !== shape[axis]) {
      throw new UsageError(
        `${side.name} has ${side.masses.length} amounts but axis ${axis} of ${costName} (${shape.join("×")}) has ${shape[axis]}; pass the files in the order of the axes.`,
      );
    }
    if (
      side.labels &&
      other?.labels &&
      side.labels.map(labelKey).join("\n") !== other.labels.map(labelKey).join("\n")
    ) {
      throw new UsageError(
        `${side.name} and ${other.name} bound one axis of ${costName}, so they must list the same labels in the same order.`,
      );
    }
  }
  if (bounds.length > shape.length)
    context.note(
      `files went to axes in the order of the flags: ${byAxis.map((sides) => sides.map(({ name }) => name).join(" and ")).join(", then ")}.`,
    );
  return {
    problem: { cost, marginals: byAxis.map((sides): Marginal => toMarginal(sides)) },
    axes: byAxis.map((sides, axis) => ({
      name: sides.find(({ heading }) => heading)?.heading ?? defaultAxisName(axis),
      labels: sides.find(({ labels }) => labels)?.labels,
      files: sides.map(({ name }) => name),
    })),
  };
}
