// The routes of a long table or a matrix.

import type { TableContext } from "../../context.js";
import { errorAt, quote } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { liftsLimit, readAmountDashes, readMarks } from "../../formats/marks.js";
import { type NumberCell, noteDurations, readNumbers } from "../../formats/numbers.js";
import { labelKey, positionOf, type Row } from "../../formats/sheet.js";
import { type Column, having, type Table } from "../reading.js";
import { hasBlanks, spaced } from "./blanks.js";
import { CostAxis, type CostTable, caseAdvice, keysBy } from "./cost-table.js";

export function cellsOf({ body }: Table, { at }: Column): NumberCell[] {
  return body.map(({ line, cells }) => ({ line, text: cells[at] ?? "", at }));
}

/** The name of a row, from all its columns of labels. Without any, a form's rows go by their lines and others by their number. */
export function labelOfRow(table: Table, labels: Column[], { line, cells }: Row, k: number): Cell {
  if (labels.length === 0) return table.isRanked === undefined ? String(k + 1) : `line ${line}`;
  return labels.length === 1 ? (cells[labels[0].at] ?? "") : labels.flatMap(({ at }) => cells[at] || []).join(" ");
}

/** The labels alone, with no number read, and in any case. */
export function axesOf(table: Table, context: TableContext): CostAxis[] {
  const axisOf = (heading: Cell | undefined, labels: Cell[]): CostAxis => {
    const axis = new CostAxis(heading, labelKey);
    for (const label of labels) if (label) axis.idOf(label, 0);
    return axis;
  };
  const scanned = table.scanned?.axes;
  if (scanned)
    return context.letterCase !== "distinct"
      ? scanned
      : scanned.map(({ heading, labels }) =>
          axisOf(
            heading,
            Array.from(labels.values(), ({ label }) => label),
          ),
        );
  const down = having(table, "label", "from", "to").map(({ heading, at }) =>
    axisOf(
      heading,
      table.body.map(({ cells }) => cells[at]),
    ),
  );
  const across = table.kind === "routes" || table.kind === "arcs" ? [] : having(table, "cost", "decision");
  return across.length > 0
    ? [
        ...down,
        axisOf(
          table.across,
          across.map(({ at }) => table.header?.cells[at] ?? ""),
        ),
      ]
    : down;
}

/** The costs of a long table, and its capacities and minimums where it has those. An empty bound is none. */
export function readRouteNumbers(table: Table, context: TableContext): (Float64Array | undefined)[] {
  const { name, body } = table;
  const [costs, limits, minimums] = (["cost", "capacity", "min"] as const).map((role) => {
    const [column, another] = having(table, role);
    if (another)
      throw errorAt(name, table.header?.line ?? body[0].line, `two columns cannot both be the ${role}; leave one out.`);
    return column ? cellsOf(table, column) : [];
  });
  const blank = costs.find(({ text }) => text === "");
  if (blank)
    throw errorAt(
      name,
      blank.line,
      `the ${table.kind === "arcs" ? "arc" : "route"} has no cost; write 0 if it is free, or M to close it.`,
    );
  readMarks(name, costs, context);
  for (const cell of limits) if (liftsLimit(cell.text)) cell.text = "inf";
  for (const cell of minimums) cell.text ||= "0";
  readAmountDashes(name, limits, true, context);
  readAmountDashes(name, minimums, false, context);
  const numbers = readNumbers(table, costs.concat(limits, minimums), context);
  for (const cells of [costs, limits]) noteDurations(name, cells, context.note);
  let end = 0;
  return [costs, limits, minimums].map(({ length }) => {
    end += length;
    return length > 0 ? numbers.subarray(end - length, end) : undefined;
  });
}

function readLong(table: Table, context: TableContext): CostTable {
  const { name, body, sheet } = table;
  const axes = having(table, "label").map(({ at, heading }) => {
    const axis = new CostAxis(heading, keysBy(context));
    axis.ids = body.map(({ line, cells }) => {
      if (!cells[at])
        throw errorAt(name, line, `column ${positionOf(sheet, at)} has no label; repeat the label on every row.`);
      return axis.idOf(cells[at], line);
    });
    return axis;
  });
  const [costs, capacities, minimums] = readRouteNumbers(table, context);
  return { name, axes, costs: costs as Float64Array, capacities, minimums, lines: body.map(({ line }) => line) };
}

/** The columns of a matrix, with nothing for each blank one where their places are their labels. */
function columnsAcross(table: Table, context: TableContext): (Column | undefined)[] {
  const { name, header, columns, sheet } = table;
  const costs = having(table, "cost");
  if (header) return costs;
  const gaps = [...costs.map(({ at }) => at), columns.length].map((at) => sheet.blankColumns?.[at] ?? 0);
  hasBlanks(name, "column", gaps, context.note);
  return spaced<Column | undefined>(costs, gaps, () => undefined);
}

function readMatrix(table: Table, context: TableContext): CostTable {
  const { name, header, body } = table;
  const labels = having(table, "label");
  const corner = labels.map(({ heading }) => heading).join(" ");
  const [down, across] = [corner, table.across].map(
    (heading) => new CostAxis(/[\\/]/.test(String(heading)) ? undefined : heading, keysBy(context)),
  );
  const add = (axis: CostAxis, label: Cell, line: number): number => {
    const [count, side] = [axis.labels.size, axis === down ? "row" : "column"];
    if (label === "") throw errorAt(name, line, `a ${side} of the matrix has no label.`);
    if (axis.idOf(label, line) < count)
      throw errorAt(
        name,
        line,
        `${quote(label)} is listed twice; keep one ${side}.`,
        caseAdvice(label, axis.variant?.earlier ?? label),
      );
    return count;
  };
  const columns = columnsAcross(table, context);
  for (const [k, column] of columns.entries())
    add(across, header && column ? header.cells[column.at] : String(k + 1), (header ?? body[0]).line);
  const numbers: NumberCell[] = [];
  const [rowIds, columnIds]: number[][] = [[], []];
  [down.ids, across.ids] = [rowIds, columnIds];
  for (const [k, row] of body.entries()) {
    const id = add(down, labelOfRow(table, labels, row, k), row.line);
    for (let j = 0; j < columns.length; j++) {
      const at = columns[j]?.at ?? -1;
      if (at < 0 || !row.cells[at]) continue;
      rowIds.push(id);
      columnIds.push(j);
      numbers.push({ line: row.line, text: row.cells[at], at });
    }
  }
  readMarks(name, numbers, context);
  const blanks = body.length * columns.length - numbers.length;
  if (blanks > 0)
    context.note(`${name}: ${blanks} empty ${blanks === 1 ? "cell was" : "cells were"} taken as forbidden.`);
  const costs = readNumbers(table, numbers, context);
  noteDurations(name, numbers, context.note);
  return { name, axes: [down, across], costs, lines: numbers.map(({ line }) => line) };
}

export function readCosts(table: Table, context: TableContext): CostTable {
  return table.scanned ?? (table.kind === "routes" ? readLong : readMatrix)(table, context);
}
