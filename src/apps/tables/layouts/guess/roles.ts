// How columns get their roles. The user's word comes first, and a guess that changes the answer must be certain.

import type { Answer } from "../../errors.js";
import { listSome, quote, UsageError } from "../../errors.js";
import { readSheet } from "../../formats/csv.js";
import { looksLikeCost, looksUnread } from "../../formats/marks.js";
import { filledWidth, labelKey, positionOf, type Sheet, sound } from "../../formats/sheet.js";
import {
  type Column,
  giving,
  having,
  type Kind,
  nameOfColumn,
  type Parts,
  ROLES,
  type Role,
  type Source,
  type Table,
} from "../reading.js";
import { isForNumbers, isIndex, isNumbering, mostly } from "./columns.js";
import { chosenRole, type Guessing, withoutUnused } from "./corrections.js";
import {
  FIXED_COST,
  type HeadingTest,
  LOT,
  MAXIMUM,
  type Meaning,
  MINIMUM,
  namesLimitOfOther,
  namesPenalty,
  OVER,
  UNDER,
} from "./headings.js";

export const BY_HEADING = "by its heading";
const MOST_OFFERED = 8;
const NO_SIGN = "nothing says that it counts";

export function sheetOf(source: Source, context: Guessing): Sheet {
  source.sheet ??= readSheet(source, context.note);
  source.judged ??= withoutUnused(source.sheet, context);
  return sound(source.sheet);
}

/** Starts a reading of the source, with the roles that the user or Excel's Solver has given. */
export function tableOf(
  source: Source,
  kind: Kind,
  parts: Parts,
  context: Guessing,
  sheet = source.sheet as Sheet,
): Table {
  const placeOf = (line: number, at: number): string => {
    if (sheet.letters) return `cell ${sheet.letters[at]}${line}`;
    const { heading } = table.columns[at];
    return heading ? `the column ${quote(heading)}` : `column ${positionOf(sheet, at)}`;
  };
  const table: Table = {
    ...parts,
    source,
    sheet,
    kind,
    name: source.name,
    delimiter: sheet.delimiter,
    isBalanced: kind === "tableau" || !!source.guess,
    notes: [],
    placeOf,
  };
  const mayOpen = mayHave(table, "opening");
  for (const column of table.columns) {
    const isOpening =
      mayOpen && context.opening !== undefined && labelKey(context.opening) === labelKey(column.heading);
    const role = chosenRole(table, column, context) ?? (isOpening ? "opening" : undefined);
    if (role) Object.assign(column, { role, why: "as you said", isChosen: true });
    if (sheet.decisions?.columns.includes(column.at))
      give(column, kind === "decisions" ? "decision" : "unused", "Excel's Solver changes these cells");
  }
  context.tables.set(source, table);
  return table;
}

function mayHave({ kind }: Pick<Table, "kind">, role: Role): boolean {
  return (ROLES[kind] as readonly Role[]).includes(role);
}

export function give(columns: Column | Column[] | undefined, role: Role, why: string): void {
  for (const column of [columns ?? []].flat()) if (!column.role) Object.assign(column, { role, why });
}

export function free({ columns }: Parts): Column[] {
  return columns.filter(({ role }) => !role);
}

export function dropIndex(table: Table, isSure = isIndex(table, table.columns[0])): void {
  if (isSure && isNumbering(table, table.columns[0])) give(table.columns[0], "unused", "it only numbers the rows");
}

export function isAskedFor({ heading }: Column, { value = [] }: Guessing): boolean {
  return value.some((asked) => labelKey(asked) === labelKey(heading));
}

export function askWhich(table: Table, columns: Column[], role: Role, question: string): UsageError {
  return new UsageError(`${table.name}${question}`, {
    answers: columns.slice(0, MOST_OFFERED).map((column) => giving(table, column, role)),
  });
}

export function askWhether(table: Table, column: Column, role: Role, what: string): UsageError {
  const answers = [giving(table, column, role), giving(table, column, "unused")];
  return new UsageError(`${table.name}: is ${nameOfColumn(table, column)} ${what}?`, { answers });
}

/** For those of the columns that could be fixed costs. */
function openingAnswers(table: Table, columns: Column[]): Answer[] {
  const named = columns.filter(
    ({ heading, isNumeric }) => isNumeric && FIXED_COST.mentions(heading) && mayHave(table, "opening"),
  );
  return named.map(({ heading }) => ({
    says: `choose what to open, at the cost under ${quote(heading)}`,
    settings: { opening: heading },
  }));
}

/**
 * Gives the role to the only column of numbers, or to the one whose heading has the first of the meanings that any
 * has. One that is headed so but lacks its numbers is not passed over for some other column.
 */
export function takeValue(table: Table, role: Role, meanings: Meaning[], context: Guessing): void {
  if (having(table, role).length > 0) return;
  const candidates = free(table).filter(isForNumbers);
  const numeric = candidates.filter(({ isNumeric }) => isNumeric);
  const asked = candidates.filter((column) => isAskedFor(column, context));
  const isFilled = ({ sample }: Column): boolean => sample.length > 0;
  const named = [asked, ...meanings.map(({ means }) => candidates.filter(({ heading }) => means(heading)))];
  // A column that only mentions the likeliest meaning leaves the later ones in doubt.
  const isDoubtful = candidates.some((column) => isFilled(column) && meanings[0].mentions(column.heading));
  const tried = isDoubtful ? named.slice(0, 2) : named;
  const sure = tried.find((columns) => columns.some(isFilled)) ?? (isDoubtful ? [] : named.flat());
  const found = sure.length > 0 ? sure.filter(({ isNumeric }) => isNumeric) : numeric;
  if (found.length > 1) {
    const names = listSome(found.map((column) => nameOfColumn(table, column)));
    const answers = found.slice(0, MOST_OFFERED).map((column) => giving(table, column, role));
    throw new UsageError(`${table.name} has several columns of numbers: ${names}. Which one counts?`, {
      answers: [...answers, ...(role === "cost" && context.task !== "assign" ? openingAnswers(table, found) : [])],
      usage: "Name it with --value or --as.",
    });
  }
  const lacking = sure[0] ?? candidates[0] ?? free(table).findLast(({ sample }) => sample.length > 0);
  if (found.length === 1)
    give(found, role, sure === asked ? "as you said" : sure.length > 0 ? BY_HEADING : "the only column of numbers");
  else if (!lacking)
    throw new UsageError(
      `${table.name} has no ${role === "cost" ? "column of costs" : "amounts"}; add a column of them.`,
    );
  else if (lacking.sample.length === 0)
    throw new UsageError(`${table.name}: the column ${nameOfColumn(table, lacking)} is empty; fill in its numbers.`);
  // Its first cell that is no number is then refused by its place.
  else give(lacking, role, sure.length > 0 ? BY_HEADING : "the last column");
}

/** The capacity and the minimum of each route or arc, if there are any. A heading that `isOther` is neither. */
export function takeBounds(table: Table, context: Guessing, isOther: HeadingTest = () => false): void {
  const isLot = (column: Column): boolean =>
    LOT.means(column.heading) && MINIMUM.mentions(column.heading) && !isAskedFor(column, context);
  if (mayHave(table, "lot") && having(table, "lot").length === 0 && context.task !== "assign")
    give(free(table).find(isLot), "lot", BY_HEADING);
  for (const [role, meaning] of [
    ["min", MINIMUM],
    ["capacity", MAXIMUM],
  ] as const) {
    const what = `the ${role === "min" ? "least" : "most"} that a route carries`;
    const named = free(table).filter((column) => meaning.mentions(column.heading) && !isAskedFor(column, context));
    const filled = named.filter(({ sample }) => sample.length > 0);
    const sure = filled.filter(({ heading }) => meaning.means(heading));
    if (having(table, role).length > 0) continue;
    if (sure.length > 1)
      throw askWhich(
        table,
        sure,
        role,
        `: which of ${sure.map(({ heading }) => quote(heading)).join(" and ")} is ${what}?`,
      );
    const doubtful = filled.find(
      ({ heading, sample }) =>
        !meaning.means(heading) && !isOther(heading) && (sample.some(looksLikeCost) || mostly(sample, looksUnread)),
    );
    if (doubtful) throw askWhether(table, doubtful, role, what);
    // An empty capacity says nothing, but may be the start of a long file.
    give(
      sure[0] ?? (role === "capacity" ? named.find(({ heading }) => meaning.means(heading)) : undefined),
      role,
      BY_HEADING,
    );
  }
}

/** The prices that a table of amounts could still take, with what their headings would mean. */
export function pricesOpenTo(table: Table): [Role, Meaning][] {
  const { kind, source } = table;
  const sides: [Role, Meaning][] = [
    ["under", UNDER],
    ["over", OVER],
  ];
  const lacking = source.use === "at-most" ? "under" : source.use === "at-least" ? "over" : undefined;
  return sides.filter(([role]) => kind === "amounts" && role !== lacking && having(table, role).length === 0);
}

/** Where nobody can pass a flag, a column of sites that is headed as their fixed costs counts as that. */
export function takeFixedCosts(table: Table, { opensByHeading, opening }: Guessing): void {
  if (!opensByHeading || opening !== undefined || having(table, "opening").length > 0) return;
  if (table.kind !== "routes" && table.kind !== "arcs" && mayHave(table, "opening"))
    give(
      free(table).find(({ heading, isNumeric }) => isNumeric && FIXED_COST.means(heading)),
      "opening",
      BY_HEADING,
    );
}

/** Leaves out the columns that have no role, and says so. */
export function settle(table: Table, context: Guessing): Table {
  const { name, titles, delimiter } = table;
  const { note } = context;
  takeFixedCosts(table, context);
  for (const column of free(table)) {
    const { heading, sample, isNumeric } = column;
    const isMisleading = isNumeric && namesLimitOfOther(heading);
    give(
      column,
      "unused",
      sample.length === 0
        ? "it is empty"
        : isMisleading
          ? "its heading is about something other than amounts"
          : NO_SIGN,
    );
  }
  for (const row of titles)
    note(
      `${name}, line ${row.line}: ${quote(row.cells.slice(0, filledWidth(row)).join(delimiter))} was taken as a title.`,
    );
  for (const message of table.notes.splice(0)) note(message);
  const unused = having(table, "unused").filter(
    ({ isChosen, sample, heading }) => !isChosen && (sample.length > 0 || heading),
  );
  if (unused.length === 0) return table;
  const [value, another] = having(table, "cost", "amount", "capacity", "min");
  const read =
    value && !another && unused.some(isForNumbers)
      ? `the numbers were read from ${nameOfColumn(table, value)}, and `
      : "";
  const answers: Answer[] = openingAnswers(table, unused);
  for (const column of unused.filter(({ isNumeric }) => isNumeric))
    for (const [role, { mentions }] of pricesOpenTo(table))
      if (mentions(column.heading) || namesPenalty(column.heading)) answers.push(giving(table, column, role));
  for (const column of unused.filter(({ isNumeric, heading }) => isNumeric && LOT.mentions(heading)))
    if (mayHave(table, "lot")) answers.push(giving(table, column, "lot"));
  const reason = unused.length === 1 && unused[0].why !== NO_SIGN ? `: ${unused[0].why}` : "";
  const names = unused.map((column) => nameOfColumn(table, column)).join(", ");
  note(`${name}: ${read}${names} ${unused.length === 1 ? "was" : "were"} not used${reason}.`, { answers });
  return table;
}

/** A table that has no columns to tell apart. */
export function arrayOf(source: Source, context: Guessing, kind: Kind = "array"): Table {
  const { name, sheet = { name, delimiter: "", rows: [] } } = source;
  return tableOf(source, kind, { titles: [], body: sheet.rows, columns: [] }, context, sheet);
}
