import type { TableContext } from "../../context.js";
import { errorAt, quote, UsageError } from "../../errors.js";
import { readAmountDashes } from "../../formats/marks.js";
import { type NumberCell, readNumbers } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import type { LabelledProblem } from "../../labelled.js";
import { type Column, having, nameOfColumn, type Table } from "../reading.js";
import { type KeyOf, keysBy } from "./cost-table.js";
import { cellsOf, labelOfRow } from "./costs.js";

export function hasOpening(table: Table): boolean {
  return having(table, "opening").length > 0;
}

/** By the key of each label in these columns: the cell with its opening cost. Nothing if two rows of one label differ. */
function cellsByLabel(table: Table, fees: Column, labels: Column[], keyOf: KeyOf): Map<string, NumberCell> | undefined {
  const found = new Map<string, NumberCell>();
  for (const [k, cell] of cellsOf(table, fees).entries()) {
    const key = keyOf(String(labelOfRow(table, labels, table.body[k], k)));
    const earlier = found.get(key)?.text ?? "";
    if (earlier === "") found.set(key, cell);
    else if (cell.text !== "" && labelKey(cell.text) !== labelKey(earlier)) return undefined;
  }
  return found;
}

/** Adds the opening costs of the first group of tables that has any. */
export function withOpening(labelled: LabelledProblem, groups: Table[][], context: TableContext): LabelledProblem {
  const [table, another] = groups.map((tables) => tables.filter(hasOpening)).find(({ length }) => length > 0) ?? [];
  if (!table) return labelled;
  const [{ name }, [fees, second], keyOf] = [table, having(table, "opening"), keysBy(context)];
  if (another || second)
    throw new UsageError(
      `${name} and ${another?.name ?? name} both have a column of opening costs; only one axis can have them, so leave the other out.`,
    );
  const named = `${name}: ${nameOfColumn(table, fees)}`;
  const columns = having(table, "label");
  const fits = (columns.length > 0 ? columns.map((column) => [column]) : [[]]).flatMap((own) => {
    const cells = cellsByLabel(table, fees, own, keyOf);
    return labelled.axes.flatMap(({ labels = [], name: heading, files = [] }, axis) => {
      const found = labels.map((label) => cells?.get(keyOf(label)));
      const merit = 2 * Number(files.includes(name)) + Number(labelKey(heading) === labelKey(own[0]?.heading ?? ""));
      return found.length > 0 && found.every((cell) => cell !== undefined) ? { axis, cells: found, merit } : [];
    });
  });
  if (fits.length === 0)
    throw new UsageError(
      `${named} must give one opening cost for each label of one axis, and the same on all its rows.`,
    );
  const { axis, cells } = fits.reduce((best, next) => (next.merit > best.merit ? next : best));
  const blank = cells.find(({ text }) => text === "");
  if (blank) throw errorAt(name, blank.line, "the opening cost is empty; write 0 if there is none.");
  readAmountDashes(name, cells, false, context);
  const costs = readNumbers(table, cells, context);
  const odd = cells[costs.findIndex((cost) => !(cost >= 0 && cost < Infinity))];
  if (odd)
    throw errorAt(
      name,
      odd.line,
      `the opening cost is ${quote(odd.text)}; it must be a finite number that is 0 or more.`,
    );
  context.note(`${named} was taken as the opening costs on the axis ${quote(labelled.axes[axis].name)}.`);
  return { ...labelled, problem: { ...labelled.problem, opening: { axis, costs } } };
}
