// Which tables of a problem hold the costs, and which the amounts.

import { UsageError } from "../../errors.js";
import { settleEncodings } from "../../formats/encodings.js";
import { readNpy } from "../../formats/npy.js";
import { MOST_TITLE_ROWS, type Sheet } from "../../formats/sheet.js";
import { isArray, isCost, type Source, type Use } from "../reading.js";
import { systemOf } from "./amounts.js";
import type { Guessing } from "./corrections.js";
import { sheetOf } from "./roles.js";
import { askForTable, leaveOut, listed, openEach, tablesIn } from "./sources.js";
import { guessTableau, holdsDecisions, isNamedTableau } from "./tableau.js";
import { findCosts, holdsLengths, refuseHalves, refuseStandIn, useOf } from "./uses.js";

const WORDS: Partial<Record<Use, string>> = {
  exact: "amounts",
  "at-most": '"at most"',
  "at-least": '"at least"',
  range: "a range",
};

function isLocated({ rows }: Sheet): boolean {
  return rows.slice(0, Math.min(MOST_TITLE_ROWS, rows.length - 1)).some(({ cells }) => systemOf(cells));
}

/** The tables of the files that were each given a use. A workbook stands for the tables in it. */
async function sortGiven(files: Source[], context: Guessing, remnants: Source[]): Promise<Source[]> {
  const [costFile, another] = files.filter(isCost);
  if (!costFile || another) return openEach(files, context);
  const sorted: Source[] = [];
  const idle: Source[] = [];
  for (const file of [costFile, ...files.filter((own) => own !== costFile)]) {
    const found = await tablesIn(file, context);
    refuseHalves(found.tables);
    for (const remnant of found.remnants) remnants.push(remnant);
    const isOwn = (table: Source): boolean =>
      found.tables.length === 1 ||
      (table.use
        ? isCost(table) === isCost(file)
        : !sorted.some((other) => isCost(other) && other.name === table.name));
    let tables = found.tables.filter(isOwn);
    const chosen = tables.filter(({ use }) => use && (use === file.use || isCost(file)));
    if (file.use !== "exact" && chosen.length > 0) tables = chosen;
    else if (file === costFile && tables.length > 0) {
      tables = [
        findCosts(
          tables.filter(({ sheet }) => !sheet || !holdsDecisions(sheet) || tables.length === 1),
          "Pass that one with --cost.",
        ),
      ];
      refuseStandIn(tables[0], found.remnants);
    } else if (tables.length > 1 && file.use !== "exact")
      throw askForTable(
        `${file.name} has several tables. Which one of ${listed(tables)} is ${WORDS[file.use as Use]}?`,
        tables,
        file.use as Use,
      );
    for (const table of found.tables.filter((own) => !tables.includes(own)))
      idle.push(Object.assign(table, { use: undefined }));
    for (const table of tables)
      sorted.push(Object.assign(table, { isOptional: tables.length > 1 && !table.use, use: table.use ?? file.use }));
  }
  settleEncodings(sorted, context);
  leaveOut(idle, "another table was", context);
  return sorted;
}

/** The same for tables that come with no word on what they hold. */
function sortUnsaid(all: Source[], context: Guessing, remnants: Source[]): Source[] | undefined {
  for (const source of all) if (!source.sheet) sheetOf(source, context);
  const tables = all.filter(({ sheet }) => all.length === 1 || !holdsDecisions(sheet as Sheet));
  const unsaid = tables.filter(({ use }) => !use);
  const said = tables.filter(isCost);
  const tableaux = (said.length > 0 ? said : unsaid).filter(
    ({ sheet }) => all.length === 1 || isNamedTableau(sheet as Sheet),
  );
  if (tableaux.length > 1 && said.length < 2)
    throw askForTable(`found several problems. Which one of ${listed(tableaux)}?`, tableaux, "costs");
  if (tableaux.length === 1 && guessTableau(tableaux[0], context)) {
    Object.assign(tableaux[0], { use: "costs", guess: "it has costs, a column of amounts and a row of them" });
    leaveOut(
      [...all.filter((table) => table !== tableaux[0]), ...remnants],
      `${tableaux[0].name} is a whole problem`,
      context,
    );
    return undefined;
  }
  if (all.length < 2) {
    for (const source of all) context.tables.set(source, undefined);
    throw new UsageError(
      `${all[0]?.name ?? "the input"} has no supply column and demand row. Head them Supply and Demand, or add tables of amounts.`,
      {
        usage:
          "Pass those with --marginal or --at-most, and this one with --cost; or match its rows to its columns with axial assign.",
      },
    );
  }
  const isByDistance = said.length === 0 && all.length === 2 && all.every(({ sheet }) => isLocated(sheet as Sheet));
  if (!isByDistance) refuseHalves(tables);
  if (!isByDistance && said.length === 0) {
    const costs = findCosts(unsaid, "Pass it with --cost, and the others with --marginal, --at-most or --at-least.");
    refuseStandIn(costs, remnants);
    Object.assign(costs, { use: "costs", guess: "by its shape and its headings" });
  }
  if (!isByDistance)
    leaveOut(
      unsaid.filter((table) => !table.use && holdsLengths(table)),
      "it holds distances, beside the costs",
      context,
    );
  for (const table of all.filter(({ use }) => !use))
    Object.assign(table, { use: useOf(table), guess: "by its headings", isOptional: !isByDistance });
  const guessed = all
    .filter(({ guess, use }) => guess && use !== "unused")
    .sort((a, b) => Number(isCost(b)) - Number(isCost(a)));
  const words = guessed.map(
    (table, k) => `${table.name}${k === 0 ? " was taken" : ""} as ${WORDS[table.use as Use] ?? "the costs"}`,
  );
  if (words.length > 0) context.note(`${words.join(", ")}.`);
  return all.filter(({ use }) => use !== "unused");
}

/** Arrays have no headings: the first with several axes holds the costs, and the others are exact, in their order. */
function sortArrays(tables: Source[]): Source[] {
  const hasAxes = (source: Source): boolean =>
    isArray(source) && readNpy(source).shape.filter((length) => length > 1).length > 1;
  const costs = tables.find(isCost) ?? tables.find(hasAxes);
  for (const table of tables.filter(({ use }) => !use))
    Object.assign(table, { use: table === costs ? "costs" : "exact", guess: "by its shape" });
  return tables;
}

/** Gives each table its use, and adds to the `remnants`. Returns nothing for a tableau, which is read at once. */
export async function sortTables(
  files: Source[],
  context: Guessing,
  remnants: Source[],
): Promise<Source[] | undefined> {
  if (files.every(({ use }) => use)) return sortGiven(files, context, remnants);
  const tables: Source[] = [];
  for (const file of files) {
    const found = await tablesIn(file, context);
    for (const table of found.tables) tables.push(table);
    for (const remnant of found.remnants) remnants.push(remnant);
  }
  settleEncodings(tables, context);
  return tables.length > 1 && tables.some(isArray) ? sortArrays(tables) : sortUnsaid(tables, context, remnants);
}
