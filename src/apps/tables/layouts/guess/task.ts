// The entry to guessing: what the files are for, and a reading of each table in them.

import { UsageError } from "../../errors.js";
import { labelKey, MOST_TITLE_ROWS, type Sheet, widthOf } from "../../formats/sheet.js";
import { having, isArray, type Source, type Table } from "../reading.js";
import { guessArcs, isHeaderOfArcs, partsOfArcs } from "./arcs.js";
import { guessAssignment } from "./assignment.js";
import { findParts, isText } from "./columns.js";
import { chosenUse, type Guessing, type Task } from "./corrections.js";
import { COORDINATE_TESTS, COST, MASS, MAXIMUM, MINIMUM, namesChoice, SEAT } from "./headings.js";
import { guessLimits } from "./limits.js";
import { guessNodes } from "./nodes.js";
import { guessMeasure } from "./points.js";
import { guessProblem } from "./problem.js";
import { sheetOf } from "./roles.js";
import { openEach, tablesIn } from "./sources.js";
import { guessTableau } from "./tableau.js";

const headerOf = ({ sheet }: Source): string[] => findParts(sheet as Sheet).columns.map(({ heading }) => heading);
const hasArcs = ({ sheet, use }: Source): boolean =>
  use === "arcs" ||
  use === "limits" ||
  (use !== "nodes" && !!sheet?.rows.slice(0, MOST_TITLE_ROWS).some(isHeaderOfArcs));
function isOfLimits(table: Source): boolean {
  if (table.use === "limits" || table.use === "arcs" || !hasArcs(table)) return table.use === "limits";
  const headings = partsOfArcs(table.sheet as Sheet).columns.map(({ heading }) => heading);
  return !headings.some(COST.mentions) && headings.some(MAXIMUM.means);
}
const hasChoices = ({ sheet }: Source): boolean => !!sheet?.rows[0].cells.some(namesChoice);
const isAmounts = ({ use }: Source): boolean => use === "at-most" || use === "nodes";

/** The tables of all files, read on trial. */
async function survey(files: Source[], context: Guessing): Promise<{ tables: Source[]; trial: Guessing }> {
  const trial: Guessing = { ...context, note: () => {}, tables: new Map() };
  const tables: Source[] = [];
  for (const file of files) {
    const found = await tablesIn(file, trial, false, false);
    for (const table of [...found.tables, ...found.remnants.filter(hasChoices)]) tables.push(table);
  }
  for (const table of tables) if (!table.sheet && !isArray(table)) sheetOf(table, trial);
  return { tables, trial };
}

/** Whether a table names nodes from both ends of the arcs, and so is no side of a transport problem. */
function namesNodes(nodes: Source, arcs: Source, trial: Guessing): boolean {
  const keys = new Set(nodes.sheet?.rows.flatMap(({ cells }) => cells.map(labelKey)));
  try {
    const ends = having(guessArcs(arcs, trial, headerOf(nodes)), "from", "to");
    return nodes.use === "nodes" || ends.every(({ sample }) => sample.some((cell) => keys.has(labelKey(cell))));
  } catch (error) {
    if (error instanceof UsageError) return true;
    throw error;
  }
}

/** For files that come with no word on what to do with them. */
export async function guessTask(files: Source[], context: Guessing): Promise<Task> {
  const { tables, trial } = await survey(files, context);
  const [first, second] = tables.toSorted((a, b) => Number(hasArcs(b)) - Number(hasArcs(a)));
  const isPoints = (table: Source): boolean =>
    !!table.sheet &&
    !findParts(table.sheet).columns.some(isText) &&
    headerOf(table).some(COORDINATE_TESTS[0]) &&
    headerOf(table).every(
      (heading) => heading === "" || MASS.means(heading) || COORDINATE_TESTS.some((test) => test(heading)),
    );
  if (tables.length > 1 && (context.grid || tables.every(isPoints)))
    return tables.length === 2 && !tables.some((table) => chosenUse(table, context) === "support")
      ? "distance"
      : "barycenter";
  const [arcs, others] = [true, false].map((is) => tables.filter((table) => hasArcs(table) === is));
  if (arcs.length === 2 && others.length === 1 && isOfLimits(arcs[0]) !== isOfLimits(arcs[1]))
    return namesNodes(others[0], arcs[Number(isOfLimits(arcs[0]))], trial) ? "flow" : "solve";
  if (!first || tables.length > 2) return "solve";
  if (!first.sheet) return second ? "solve" : "assign";
  if (hasArcs(first) && (second ? namesNodes(second, first, trial) : headerOf(first).some(MINIMUM.means)))
    return "flow";
  if (second)
    return tables.some((table) => hasChoices(table) || (table.sheet && headerOf(table).slice(1).some(SEAT.means)))
      ? "assign"
      : "solve";
  try {
    return !hasChoices(first) && guessTableau(first, trial) ? "solve" : "assign";
  } catch (error) {
    if (error instanceof UsageError) return "solve";
    throw error;
  }
}

/** Files without a use, as the tables of a task: the one that `isFirst`, or else the wider, then the other, and then any limits. */
async function inOrder(
  files: Source[],
  uses: Source["use"][],
  isFirst: (table: Source) => boolean,
  context: Guessing,
): Promise<Source[]> {
  if (files.every(({ use }) => use)) return files;
  const { tables } = await survey(files, context);
  if (tables.length === 0 || tables.length > uses.length)
    throw new UsageError(
      `that takes one table or two${uses.length > 2 ? ", or three with limits" : ""}, and there are ${tables.length}.`,
    );
  const merit = (table: Source): number =>
    isAmounts(table) ? -1 : isFirst(table) ? Infinity : widthOf(table.sheet?.rows ?? []);
  const last = tables.length > 2 ? tables.filter(isOfLimits) : [];
  const rest = tables.filter((table) => !last.includes(table));
  if (rest.length > 2 || last.length > 1)
    throw new UsageError(
      "of three tables, one must have the limits that goods share: the columns from, to and capacity, and no cost.",
    );
  const sorted = [...(rest.length > 1 && merit(rest[1]) > merit(rest[0]) ? rest.toReversed() : rest), ...last];
  // This gives a workbook's notes, and lists the tables that the user has set aside.
  for (const file of files) await tablesIn(file, context, false, false);
  for (const source of context.tables.keys()) if (source.use !== "unused") context.tables.delete(source);
  // The notes on a text file are made when it is read again.
  return sorted.map((table, k) => ({
    ...(files.find(({ name }) => name === table.name) ?? table),
    use: uses[k],
    guess: "by its headings",
  }));
}

/** Fills in the context's tables. */
export async function guessTables(task: Task, files: Source[], context: Guessing): Promise<void> {
  context.task = task;
  if (task === "solve") return guessProblem(files, context);
  if (task === "assign")
    return guessAssignment(
      await inOrder(files, ["costs", "at-most"], (table) => table.use === "costs" || hasChoices(table), context),
      context,
    );
  if (task !== "flow") {
    for (const source of await openEach(
      files.map((file) => ({ ...file, use: file.use === "support" ? file.use : "measure" })),
      context,
    ))
      guessMeasure(source, context);
    return;
  }
  const sources = await openEach(await inOrder(files, ["arcs", "nodes", "limits"], hasArcs, context), context);
  const [arcs, nodes, limits] = ["arcs", "nodes", "limits"].map((use) =>
    sources.filter((source) => source.use === use),
  );
  if (arcs.length !== 1 || limits.length > 1 || arcs.length + nodes.length + limits.length < sources.length)
    throw new UsageError("a network needs one table of arcs, and perhaps one of nodes and one of limits.");
  const headingsOf = (source: Source): string[] => headerOf({ ...source, sheet: sheetOf(source, context) });
  const table: Table = guessArcs(arcs[0], context, nodes.flatMap(headingsOf));
  for (const source of nodes) guessNodes(source, table, context);
  for (const source of limits) guessLimits(source, context);
}
