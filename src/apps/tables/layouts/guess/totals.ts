// Totals, which are checked and left out, and the labels that a pivot table gives only where they change.

import { errorAt, quote } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { cellsAddUp } from "../../formats/numbers.js";
import { labelKey, type Row } from "../../formats/sheet.js";
import type { Column, Table } from "../reading.js";
import type { LabelTest } from "./columns.js";
import { namesTotal } from "./headings.js";

export function sumsUp(rows: Row[], total: Row, values: Column[]): boolean {
  return values.every(({ at }) =>
    cellsAddUp(
      rows.map(({ cells }) => cells[at] ?? ""),
      total.cells[at] ?? "",
    ),
  );
}

/** For one column of labels. Where the others' labels are known, a last row with any other name may be the total. */
export function dropTotalRow(
  table: Table,
  { at }: Column,
  values: Column[],
  isKnown?: LabelTest,
  mayBeUnnamed = false,
): void {
  const { name, body } = table;
  const labelOf = ({ cells }: Row): Cell => cells[at] ?? "";
  const isTotal = (k: number): boolean => {
    const label = labelOf(body[k]);
    const isLikely = namesTotal(label) ? body.length > 1 : k > 1 && (label === "" || mayBeUnnamed);
    return isLikely && !isKnown?.(label) && values.length > 0 && sumsUp(body.toSpliced(k, 1), body[k], values);
  };
  const found = [body.length - 1, 0].find(isTotal);
  if (found !== undefined) {
    const label = labelOf(body[found]);
    table.notes.push(
      `${name}, line ${body[found].line}: ${label === "" ? "the total" : quote(label)} is the sum of the other rows, and was not used.`,
    );
    table.body = body.toSpliced(found, 1);
  }
  const wrong = mayBeUnnamed && table.body.find((row) => !isKnown?.(labelOf(row)) && namesTotal(labelOf(row)));
  if (wrong && values.length > 0)
    throw errorAt(
      name,
      wrong.line,
      `${quote(labelOf(wrong))} is ${wrong.cells[values[0].at]}, which is not the sum of the other rows; correct it, or remove the row.`,
    );
}

/** For several columns of labels. A total is of all rows, or of the rows since one of its labels changed. */
export function flatten(table: Table, labels: Column[], value: Column, isKnown: LabelTest): void {
  const { name } = table;
  const kept: Row[] = [];
  const places = labels.map(({ at }) => at);
  const last = places[places.length - 1];
  const verdicts = new Map<Cell, boolean>();
  const isTotalLabel = (cell: Cell = ""): boolean => {
    if (!verdicts.has(cell)) verdicts.set(cell, namesTotal(cell) && !isKnown(cell));
    return verdicts.get(cell) as boolean;
  };
  let [filled, totals] = [0, 0];
  for (const row of table.body) {
    const { cells, line } = row;
    const given = places.findIndex((at) => cells[at]);
    const above = kept.at(-1);
    if (
      above &&
      (given < 0
        ? cells[value.at]
        : cells[last]
          ? isTotalLabel(cells[last])
          : places.some((at) => isTotalLabel(cells[at])))
    ) {
      const sumsGroup = (_: number, depth: number): boolean => {
        const differs = (other: Row): boolean =>
          places.slice(0, depth).some((at) => labelKey(other.cells[at] ?? "") !== labelKey(above.cells[at] ?? ""));
        return sumsUp(kept.slice(kept.findLastIndex(differs) + 1), row, [value]);
      };
      if (places.findLastIndex(sumsGroup) < 0)
        throw errorAt(
          name,
          line,
          `${quote(cells[value.at] ?? "")} looks like a total, but is not the sum of the rows above; correct it, or remove the row.`,
        );
      totals++;
    } else if (above && given > 0) {
      kept.push({
        line,
        cells: cells.map((cell, at) => (places.slice(0, given).includes(at) ? above.cells[at] : cell)),
      });
      filled++;
    } else kept.push(row);
  }
  table.body = kept;
  if (filled > 0) table.notes.push(`${name}: empty labels were filled in from the rows above.`);
  if (totals > 0)
    table.notes.push(
      `${name}: ${totals === 1 ? "a row of totals adds up, and was" : `${totals} rows of totals add up, and were`} not used.`,
    );
}
