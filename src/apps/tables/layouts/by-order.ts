import type { Marginal, Numbers, StridedTensor } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import { readSheet } from "../formats/csv.js";
import { isNpy, readNpy } from "../formats/npy.js";
import { labelKey } from "../formats/sheet.js";
import { defaultAxisName, type LabelledProblem } from "../labelled.js";
import { type BoundFile, type BoundKind, canJoin, readAmounts, toMarginal } from "./amounts.js";

interface Side {
  kind: BoundKind;
  range?: object;
  name: string;
  masses: Numbers;
  labels?: string[];
  heading?: string;
}

function readSide({ kind, file }: BoundFile, context: TableContext): Side {
  const { name } = file;
  if (!isNpy(file)) {
    const { entries, heading, range } = readAmounts(readSheet(file, context.note), kind, context);
    const rows = [...entries.values()];
    return {
      kind,
      range,
      name,
      heading,
      masses: rows.map(({ amount }) => amount),
      labels: rows.map(({ label }) => label),
    };
  }
  const { data, shape } = readNpy(file);
  if (shape.filter((length) => length !== 1).length > 1)
    throw new UsageError(`${name} has the shape ${shape.join("×")}; a marginal is a single row of numbers.`);
  return { kind, name, masses: data };
}

/** A tensor has no labels, so files go to axes in order. When there are more files than axes, neighbours form ranges. */
export function assembleByOrder(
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
    if (last && surplus > 0 && canJoin(side, last) && last[0].masses.length === side.masses.length) {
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
