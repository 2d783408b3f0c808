import type { Marginal } from "../../../index.js";
import type { TableContext } from "../context.js";
import { listSome, quote, UsageError } from "../errors.js";
import { isArchive } from "../formats/archive.js";
import { decodeAs, type InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { settleEncodings } from "../formats/encodings.js";
import { looksLikeCost } from "../formats/marks.js";
import { labelKey, MOST_TITLE_ROWS, type Sheet, sound } from "../formats/sheet.js";
import { readTablesOf, type WorkbookTables } from "../formats/workbook/tables.js";
import type { LabelledProblem } from "../labelled.js";
import type { GivenBound } from "./amounts.js";
import { assemble } from "./assemble.js";
import { assembleByDistance } from "./by-distance.js";
import { namesDemand, namesSupply } from "./headings.js";
import { assembleLegs } from "./legs.js";
import { takeOpening, withoutFixedCosts } from "./opening.js";
import { locate, withPlaces } from "./places.js";
import { withRangesCut } from "./ranges.js";
import { findCosts, holdsLengths, isCalledBound, kindOf, listed, refuseHalves, refuseStandIn } from "./roles.js";
import { isNamedTableau, readTableau } from "./tableau.js";
import { refuseUnread } from "./unused.js";

// From files to a problem: which table is which.

const KIND_WORDS = { exact: "amounts", max: '"at most"', min: '"at least"', range: "a range" };

async function tablesIn(file: InputFile, { note }: TableContext, wantsOne = false): Promise<WorkbookTables> {
  if (!isArchive(file)) return { tables: [file], remnants: [] };
  const found = await readTablesOf(file, note, wantsOne);
  if (found.tables.length > 0) return found;
  for (const { sheet } of found.remnants) sound(sheet as Sheet);
  throw new UsageError(`${file.name}${file.part ? `#${file.part}` : ""} holds no table with numbers.`);
}

export function noteUnused(tables: InputFile[], { note }: TableContext): void {
  const names = [...new Set(tables.map(({ name }) => name))];
  if (names.length > 0) note(`${listSome(names)} ${names.length === 1 ? "was" : "were"} not used.`);
}

/**
 * Builds the problem without the tables that have errors and are not headed as amounts. Then it is known whether those,
 * or the blocks that hold no numbers, have labels of the problem, and should have counted.
 */
function assembleSound(
  costs: InputFile,
  bounds: GivenBound[],
  remnants: InputFile[],
  context: TableContext,
  balances: boolean,
): LabelledProblem {
  const isDoubtful = ({ file, isOptional }: GivenBound): boolean =>
    !!isOptional && !!file.sheet?.fault && !isCalledBound(file);
  const faulty = bounds.filter(isDoubtful).map(({ file }) => file);
  const unread = [...faulty, ...remnants];
  const refuseWith = (labels: Cell[]): void => {
    const keys = new Set(labels.map(labelKey));
    const isLabel = (cell: Cell): boolean => keys.has(labelKey(cell)) || keys.has(labelKey(String(cell)));
    for (const file of unread) refuseUnread(file, file.sheet as Sheet, isLabel);
  };
  let labelled: LabelledProblem;
  try {
    labelled = assemble(
      costs,
      withRangesCut(
        bounds.filter((bound) => !isDoubtful(bound)),
        context,
      ),
      context,
      balances,
    );
  } catch (error) {
    // What could not be read is the likely cause.
    if (error instanceof UsageError && !costs.sheet?.fault) {
      for (const { sheet } of faulty) sound(sheet as Sheet);
      refuseWith(
        costs.sheet?.rows.flatMap(({ cells }) => cells.filter((cell) => cell !== "" && !looksLikeCost(cell))) ?? [],
      );
    }
    throw error;
  }
  if (unread.length > 0) refuseWith(labelled.axes.flatMap(({ labels = [] }) => labels));
  noteUnused(unread, context);
  return withPlaces(
    labelled,
    bounds.map(({ file }) => file),
    context,
  );
}

/** The one table of each file, or of the part of a workbook that was asked for. */
export async function openEach(files: InputFile[], context: TableContext): Promise<InputFile[]> {
  const opened: InputFile[] = [];
  for (const file of files) {
    const { tables, remnants } = await tablesIn(file, context, true);
    if (tables.length > 1)
      throw new UsageError(`${file.name} has several tables. Which one? Pass one of ${listed(tables)}.`);
    noteUnused(remnants, context);
    opened.push(tables[0]);
  }
  settleEncodings(opened, context);
  return opened;
}

export async function openTable(file: InputFile, context: TableContext): Promise<InputFile> {
  return (await openEach([file], context))[0];
}

function refuseUnusedValues(files: InputFile[], { values = [] }: TableContext): void {
  const startOf = ({ sheet, bytes, encoding }: InputFile): string =>
    sheet?.rows
      .slice(0, MOST_TITLE_ROWS)
      .flatMap(({ cells }) => cells)
      .join(" ") ?? decodeAs(encoding ?? "utf-8", bytes.subarray(0, 2 ** 16)).replaceAll("\0", "");
  const unused = values.find(
    (value) => /^\p{ASCII}*$/u.test(value) && !files.some((file) => labelKey(startOf(file)).includes(labelKey(value))),
  );
  if (unused !== undefined)
    throw new UsageError(`--value ${quote(unused)} is not the heading of any column; correct it.`);
}

/** The problem of several cost files, one for each leg, and the files of their bounds. */
export async function openLegs(
  legs: InputFile[],
  bounds: GivenBound[],
  context: TableContext,
): Promise<LabelledProblem> {
  const tables = await openEach([...legs, ...bounds.map(({ file }) => file)], context);
  refuseUnusedValues(tables, context);
  const own = bounds.map(({ kind }, k) => ({ kind, file: tables[legs.length + k] }));
  return withPlaces(
    assembleLegs(tables.slice(0, legs.length), withRangesCut(own, context), context),
    tables.slice(legs.length),
    context,
  );
}

/** The problem of two files with coordinates, and no costs. */
export async function openPlaces(bounds: GivenBound[], context: TableContext): Promise<LabelledProblem> {
  const tables = await openEach(
    bounds.map(({ file }) => file),
    context,
  );
  refuseUnusedValues(tables, context);
  return assembleByDistance(
    bounds.map(({ kind }, k) => ({ kind, file: tables[k] })),
    context,
  );
}

/** The problem of a cost file and the files of its bounds. A workbook stands for the tables in it. */
export async function openTables(
  costFile: InputFile,
  bounds: GivenBound[],
  context: TableContext,
): Promise<LabelledProblem> {
  const { tables: candidates, remnants } = await tablesIn(costFile, context);
  refuseHalves(candidates);
  const costs = findCosts(candidates, "Pass that one with --cost");
  refuseStandIn(costs, remnants);
  const own: GivenBound[] = [];
  for (const { kind, file } of bounds) {
    const { tables: all, remnants: more } = await tablesIn(file, context);
    refuseHalves(all);
    for (const remnant of more) remnants.push(remnant);
    const tables = all.length > 1 ? all.filter(({ name }) => name !== costs.name) : all;
    if (tables.length > 1 && kind !== "exact")
      throw new UsageError(
        `${file.name} has several tables. Which one is ${KIND_WORDS[kind]}? Pass one of ${listed(tables)}.`,
      );
    own.push(...tables.map((table) => ({ kind, file: table, isOptional: tables.length > 1 })));
  }
  const files = [costs, ...own.map(({ file }) => file)];
  settleEncodings(files, context);
  refuseUnusedValues(files, context);
  const { rest, complete } = takeOpening(files.slice(1), costs, context);
  const others = own.map((bound) => ({ ...bound, file: rest(bound.file) }));
  const labelled = complete(assembleSound(rest(costs), others, remnants, context, false));
  noteUnused(
    candidates.filter(({ name }) => !files.some((file) => file.name === name)),
    context,
  );
  return labelled;
}

/** The problem of files that come with no word on what they hold: a tableau, or the costs and their amounts. */
export async function openUnsorted(files: InputFile[], context: TableContext): Promise<LabelledProblem> {
  const opened = await Promise.all(files.map((file) => tablesIn(file, context)));
  const [found, remnants] = [opened.flatMap(({ tables }) => tables), opened.flatMap((own) => own.remnants)];
  settleEncodings(found, context);
  refuseUnusedValues(found, context);
  const tables = found.map((file) => ({ ...file, sheet: file.sheet ?? readSheet(file, context.note) }));
  if (tables.length === 2 && tables.every((table) => locate(table, context) && !isNamedTableau(table.sheet))) {
    const bounds = tables.map((file) => ({ kind: kindOf(file), file }));
    context.note(`${bounds.map(({ file, kind }) => `${file.name} was taken as ${KIND_WORDS[kind]}`).join(", and ")}.`);
    noteUnused(remnants, context);
    return withSlack(assembleByDistance(bounds, context, true), context);
  }
  const { rest, complete } = takeOpening(tables, undefined, context);
  return withSlack(complete(sortTables(tables.map(rest) as typeof tables, remnants, context)), context);
}

/**
 * Nobody has said that balanced amounts are exact. Those of what may stay closed cannot be, and none could move alone in a
 * sensitivity report. "At most" on one side allows the same plans.
 */
function withSlack(labelled: LabelledProblem, { wantsRanges, note }: TableContext): LabelledProblem {
  const { problem, axes } = labelled;
  const { marginals, opening } = problem;
  if (!(opening || wantsRanges) || !marginals.every((marginal) => "length" in marginal)) return labelled;
  const merits = axes.map(({ files = [] }) => Number(files.some(namesSupply)) - Number(files.some(namesDemand)));
  const axis = opening?.axis ?? merits.indexOf(Math.max(...merits));
  if (!opening) note(`${axes[axis].files?.[0]} was taken as "at most", so that one amount can change alone.`);
  const max = marginals[axis] as ArrayLike<number>;
  return { ...labelled, problem: { ...problem, marginals: (marginals as readonly Marginal[]).with(axis, { max }) } };
}

function sortTables(
  tables: (InputFile & { sheet: Sheet })[],
  remnants: InputFile[],
  context: TableContext,
): LabelledProblem {
  const tableaux = tables.length === 1 ? tables : tables.filter(({ sheet }) => isNamedTableau(sheet));
  if (tableaux.length > 1) throw new UsageError(`found several problems. Which one? Pass one of ${listed(tableaux)}.`);
  const problem = tableaux.length === 1 && readTableau(withoutFixedCosts(sound(tableaux[0].sheet), context), context);
  if (problem) {
    const others = [...tables.filter((table) => table !== tableaux[0]), ...remnants].map(({ name }) => name);
    if (others.length > 0)
      context.note(`${tableaux[0].name} is a whole problem, so the other tables were not used: ${listSome(others)}.`);
    return problem;
  }
  if (tables.length === 1)
    throw new UsageError(
      `${tables[0].name} has no supply column and demand row. Head them Supply and Demand, pass it with --cost along with tables of amounts, or match its rows to its columns with axial assign.`,
    );
  refuseHalves(tables);
  const costs = findCosts(tables, "Pass it with --cost, and the others with --marginal, --at-most or --at-least");
  refuseStandIn(costs, remnants);
  const lengths = tables.filter((table) => table !== costs && holdsLengths(table));
  noteUnused(lengths, context);
  const bounds = tables
    .filter((table) => table !== costs && !lengths.includes(table))
    .map((file) => ({ kind: kindOf(file), file, isOptional: true }));
  context.note(
    `${costs.name} was taken as the costs, ${bounds.map(({ file, kind }) => `${file.name} as ${KIND_WORDS[kind]}`).join(", ")}.`,
  );
  return assembleSound(costs, bounds, remnants, context, true);
}
