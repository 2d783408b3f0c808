import type { Marginal, Numbers } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { UsageError } from "../../errors.js";
import { readNpy } from "../../formats/npy.js";
import { labelKey } from "../../formats/sheet.js";
import { defaultAxisName, type LabelledProblem } from "../../labelled.js";
import type { Table } from "../reading.js";
import { type Amounts, canJoin, readBounds, toMarginal } from "./amounts.js";

interface Side extends Pick<Amounts, "kind" | "range" | "name" | "heading"> {
  masses: Numbers;
  labels?: string[];
}

function readSides(table: Table, context: TableContext): Side[] {
  const { name, source } = table;
  if (table.kind !== "array")
    return (readBounds(table, context) as Amounts[]).map((bound) => {
      const rows = [...bound.entries.values()];
      return { ...bound, masses: rows.map(({ amount }) => amount), labels: rows.map(({ label }) => label) };
    });
  if (source.use === "range")
    throw new UsageError(`${name} has no headings for a range; give two arrays, "at least" and "at most".`);
  const { data, shape } = readNpy(source);
  if (shape.filter((length) => length !== 1).length > 1)
    throw new UsageError(`${name} has the shape ${shape.join("×")}; a marginal is a single row of numbers.`);
  return [{ kind: source.use === "at-most" ? "max" : source.use === "at-least" ? "min" : "exact", name, masses: data }];
}

/** A tensor has no labels, so files go to axes in order. When there are more files than axes, neighbours form ranges. */
export function buildByOrder(
  { name: costName, source }: Table,
  tables: Table[],
  context: TableContext,
): LabelledProblem {
  const cost = readNpy(source);
  const { shape } = cost;
  const bounds = tables.flatMap((table) => readSides(table, context));
  const byAxis: Side[][] = [];
  let surplus = bounds.length - shape.length;
  for (const side of bounds) {
    const last = byAxis.at(-1);
    if (last && surplus > 0 && canJoin(side, last) && last[0].masses.length === side.masses.length) {
      last.push(side);
      surplus--;
    } else byAxis.push([side]);
  }
  if (byAxis.length !== shape.length) {
    throw new UsageError(
      `${costName} has ${shape.length} axes but the tables give ${byAxis.length}; give each axis in order, with "at least" next to "at most" for a range.`,
    );
  }
  for (const [axis, [side, other]] of byAxis.entries()) {
    if (side.masses.length !== shape[axis]) {
      throw new UsageError(
        `${side.name} has ${side.masses.length} amounts but axis ${axis} of ${costName} (${shape.join("×")}) has ${shape[axis]}; give the files in the order of the axes.`,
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
      `files went to axes in their order: ${byAxis.map((sides) => sides.map(({ name }) => name).join(" and ")).join(", then ")}.`,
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
