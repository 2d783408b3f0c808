// An assignment in which each row gets one column, and a column takes as many rows as another table says.

import type { TableContext } from "../context.js";
import { errorAt, missingFrom, quote, UsageError } from "../errors.js";
import { isArchive } from "../formats/archive.js";
import type { InputFile } from "../formats/bytes.js";
import { readSheet } from "../formats/csv.js";
import { settleEncodings } from "../formats/encodings.js";
import { isNpy } from "../formats/npy.js";
import { labelKey, type Sheet, widthOf } from "../formats/sheet.js";
import { readTablesOf } from "../formats/workbook/tables.js";
import type { Amounts } from "./amounts.js";
import { type LabelledAssignment, readPairs, toAssignment } from "./assignment.js";
import { noteUnused, openEach } from "./choose-tables.js";
import type { CostTable } from "./cost-table.js";
import { readChoices } from "./forms/choices.js";
import { readOwnAmounts } from "./own-labels.js";
import { listed } from "./roles.js";

/** The table with the axis of the limits second, and with every one of their labels. */
function facing(table: CostTable, limits: Amounts): CostTable {
  const shared = table.axes.map(
    ({ labels }) => [...labels.keys()].filter((key) => limits.entries.has(key)).length / labels.size,
  );
  const axes = shared[0] > shared[1] ? table.axes.toReversed() : table.axes;
  const unknown = [...axes[1].labels].find(([key]) => !limits.entries.has(key))?.[1];
  if (unknown) throw errorAt(table.name, unknown.line, missingFrom(limits.name, unknown.label));
  for (const { label, line } of limits.entries.values()) axes[1].idOf(label, line);
  return { ...table, axes };
}

/** `file` holds ranked choices or scores. */
function readSeating(file: InputFile, limitFile: InputFile, context: TableContext): LabelledAssignment {
  const bare = [file, limitFile].find(isNpy);
  if (bare) throw new UsageError(`${bare.name} has no labels to match; use tables, or axial solve.`);
  const sheet = readSheet(file, context.note);
  const cells = new Set(
    sheet.rows
      .slice(0, 1000)
      .flatMap((row) => row.cells.flatMap((cell) => [cell, ...String(cell).split(/\s*[,;[\]]\s*/)]).map(labelKey)),
  );
  const limits = readOwnAmounts(
    readSheet(limitFile, context.note),
    "max",
    context,
    (cell) => !/^[\d.,]*$/.test(String(cell)) && cells.has(labelKey(cell)),
  );
  const odd = [...limits.entries.values()].find(({ amount }) => amount !== Math.floor(amount));
  if (odd) throw errorAt(limits.name, odd.line, `${quote(odd.label)} takes ${odd.amount} rows; give a whole number.`);
  const given = readChoices(sheet, limits, context) ?? readPairs(sheet, context);
  if (given.isRanked && context.maximize)
    throw new UsageError(`${file.name} holds ranks, of which the lowest is the best; drop --maximize.`);
  if (given.isRanked)
    context.note(`${file.name}: the cost of a choice is its rank, and nobody gets what they did not choose.`);
  const table = facing(given, limits);
  const { cost, axes } = toAssignment(table, context);
  if (!table.axes[1].heading && limits.heading) axes[1].name = limits.heading;
  const seats = [...table.axes[1].labels.keys()].map((key) => limits.entries.get(key)?.amount ?? 0);
  return { cost, axes, seats, isRanked: given.isRanked };
}

/** A form's answers may have no numbers at all, and the limits may be another table of the same workbook. */
export async function openSeating(
  answers: InputFile,
  limits: InputFile,
  context: TableContext,
): Promise<LabelledAssignment> {
  const [limit] = await openEach([limits], context);
  let file = answers;
  if (isArchive(answers)) {
    const { tables, remnants } = await readTablesOf(answers, context.note, true);
    const found = [...tables, ...remnants].filter(({ name }) => name !== limit.name);
    const wide = found.filter(({ sheet }) => (sheet as Sheet).rows.length > 1 && widthOf((sheet as Sheet).rows) > 1);
    if (wide.length !== 1)
      throw new UsageError(
        `${answers.name} has ${wide.length > 0 ? `several tables. Which one? Pass one of ${listed(wide)}` : "no table of choices or scores"}.`,
      );
    [file] = wide;
    noteUnused(
      found.filter((table) => table !== file),
      context,
    );
  }
  settleEncodings([file, limit], context);
  return readSeating(file, limit, context);
}
