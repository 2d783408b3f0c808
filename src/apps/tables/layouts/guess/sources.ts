// From files to the tables in them.

import { type Answer, listSome, quote, UsageError } from "../../errors.js";
import { isArchive } from "../../formats/archive.js";
import { refuseModelFile } from "../../formats/bytes.js";
import { settleEncodings } from "../../formats/encodings.js";
import { labelKey, MOST_TITLE_ROWS, type Sheet, sound, widthOf } from "../../formats/sheet.js";
import { readTablesOf } from "../../formats/workbook/tables.js";
import { having, type Source, type Table, type Use } from "../reading.js";
import { findParts } from "./columns.js";
import { chosenUse, type Guessing, withoutUnused } from "./corrections.js";

export interface Found {
  tables: Source[];
  /** The blocks of a workbook that hold no numbers. */
  remnants: Source[];
}

export function listed(tables: Source[]): string {
  return tables.map(({ name }) => name).join(", ");
}

/** Each of the `tables` with its use. */
export function using(says: string, tables: [Source, Use][]): Answer {
  return { says, settings: { as: tables.map(([{ name }, use]) => `${name}=${use}`) } };
}

/** Asks which of some tables has a use. The others are then left out. */
export function askForTable(question: string, tables: Source[], use: Use, usage?: string): UsageError {
  const answers = tables.map((own) =>
    using(
      own.name,
      tables.map((other) => [other, other === own ? use : "unused"]),
    ),
  );
  return new UsageError(question, { answers, usage });
}

/** The tables of a file, without those that the user has set aside. One of them takes the file's use unless it has its own. */
export async function tablesIn(file: Source, context: Guessing, wantsOne = false, needsNumbers = true): Promise<Found> {
  if (!file.sheet) refuseModelFile(file);
  const found: Found = isArchive(file)
    ? await readTablesOf(file, context.note, wantsOne)
    : { tables: [{ ...file }], remnants: [] };
  if (found.tables.length === 0 && needsNumbers) {
    for (const { sheet } of found.remnants) sound(sheet as Sheet);
    throw new UsageError(`${file.name}${file.part ? `#${file.part}` : ""} holds no table with numbers.`);
  }
  const isKept = (table: Source): boolean => {
    table.use = chosenUse(table, context) ?? (found.tables.length === 1 ? chosenUse(file, context) : undefined);
    table.judged = table.sheet && withoutUnused(table.sheet, context);
    context.tables.set(table, undefined);
    return table.use !== "unused";
  };
  return { tables: found.tables.filter(isKept), remnants: found.remnants.filter(isKept) };
}

export function leaveOut(tables: Source[], why: string, context: Guessing): void {
  const used = [...context.tables.keys()].filter(({ use }) => use && use !== "unused").map(({ name }) => name);
  const idle = tables.filter((table) => !used.includes(table.name));
  for (const table of tables) {
    Object.assign(table, { use: "unused", guess: why });
    // A workbook that several flags name is read once for each.
    if (idle.includes(table)) context.tables.set(table, undefined);
    else context.tables.delete(table);
  }
  const names = [...new Set(idle.map(({ name }) => name))];
  if (names.length > 0) context.note(`${listSome(names)} ${names.length === 1 ? "was" : "were"} not used: ${why}.`);
}

export const NO_NUMBERS = "there are no numbers";

/** The one table of each file, or of the part of a workbook that was asked for. A form's answers may have no numbers. */
export async function openEach(files: Source[], context: Guessing, mayLackNumbers: Source[] = []): Promise<Source[]> {
  const opened: Source[] = [];
  for (const file of files) {
    const isForm = mayLackNumbers.includes(file) && isArchive(file);
    const { tables, remnants } = await tablesIn(file, context, true, !isForm);
    const isWide = ({ sheet, name }: Source): boolean =>
      !!sheet && sheet.rows.length > 1 && widthOf(sheet.rows) > 1 && !opened.some((other) => other.name === name);
    const all = isForm ? [...tables, ...remnants].filter(isWide) : tables;
    const chosen = all.filter(({ use }) => use === file.use);
    const [table, other] = chosen.length > 0 ? chosen : all;
    if (other) throw askForTable(`${file.name} has several tables. Which one of ${listed(all)}?`, all, file.use as Use);
    if (!table && (isForm || isArchive(file)))
      throw new UsageError(`${file.name} has no table of the kind that is needed.`);
    if (table)
      opened.push(Object.assign(table, { use: table.use ?? file.use, guess: table.use ? undefined : file.guess }));
    leaveOut(
      [...tables, ...remnants].filter((own) => own !== table),
      isForm || tables.length > 1 ? "another table was" : NO_NUMBERS,
      context,
    );
  }
  settleEncodings(opened, context);
  return opened;
}

/** A heading that the user has named must be there. While a question `isOpen`, it need not have its role yet. */
export function refuseIdleHeadings(tables: Table[], context: Guessing, isOpen: boolean): void {
  const tops = tables.flatMap(({ sheet }) => sheet.rows.slice(0, MOST_TITLE_ROWS).flatMap(({ cells }) => cells));
  const isAbsent = (heading: string): boolean => !labelKey(tops.join(" ")).includes(labelKey(heading));
  const mayOpen = (table: Table): boolean =>
    having(table, "opening").length > 0 || (isOpen && !isAbsent(context.opening ?? ""));
  const [value, opening] = [context.value?.find(isAbsent), tables.some(mayOpen) ? undefined : context.opening];
  for (const [setting, heading] of Object.entries({ value, opening }))
    if (heading !== undefined)
      throw new UsageError(
        `${context.nameOf(setting)} ${quote(heading)} is not the heading of any column; correct it.`,
      );
}

/** Every table that has been met. One that is not used, or that a question has kept from being read, has no roles. */
export function tablesSoFar({ tables }: Guessing): Table[] {
  return Array.from(tables, ([source, table]): Table => {
    if (table) return table;
    const { name, sheet = { name, delimiter: "", rows: [] } } = source;
    const parts = sheet.rows.length > 0 ? findParts(sheet) : { titles: [], body: [], columns: [] };
    return {
      ...parts,
      name,
      source,
      sheet,
      kind: "unread",
      delimiter: sheet.delimiter,
      notes: [],
      placeOf: () => name,
    };
  });
}
