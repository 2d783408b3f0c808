// What the user says of the reading: `heading=role`, `file:heading=role`, `file:position=role` or `file=use`.

import type { TableContext } from "../../context.js";
import { listSome, quote, UsageError } from "../../errors.js";
import { looksNumeric } from "../../formats/numbers.js";
import { labelKey, MOST_TITLE_ROWS, positionOf, type Sheet, widthOf } from "../../formats/sheet.js";
import { type Column, type Kind, ROLES, type Role, type Source, type Table, USES, type Use } from "../reading.js";

export type Task = "solve" | "assign" | "flow" | "distance" | "barycenter";

export interface Guessing extends TableContext {
  /** The tables that are known so far. A question leaves the later ones without a reading. */
  tables: Map<Source, Table | undefined>;
  task?: Task;
}

/** Other words for a role, the likeliest first. */
const SYNONYMS: Record<string, Role[]> = {
  max: ["capacity"],
  maximum: ["capacity"],
  minimum: ["min"],
  node: ["label"],
  supply: ["amount"],
  demand: ["amount"],
  amount: ["mass"],
  x: ["coordinate"],
  y: ["coordinate"],
  z: ["coordinate"],
};

function correctionsOf({ as = [] }: TableContext): { given: string; target: string; word: string }[] {
  return as.map((given) => {
    const at = given.lastIndexOf("=");
    return {
      given,
      target: given.slice(0, Math.max(0, at)).trim(),
      word: given
        .slice(at + 1)
        .trim()
        .toLowerCase(),
    };
  });
}

/** A file goes by its whole path, or by any end of it. */
function spellingsOf(name: string): string[] {
  return [name, ...Array.from(name.matchAll(/[\\/]/g), ({ index }) => name.slice(index + 1))];
}

function namesColumn(
  target: string,
  { name, sheet, columns }: Pick<Table, "name" | "sheet" | "columns">,
  column: Pick<Column, "at" | "heading">,
): boolean {
  const file = spellingsOf(name).find((spelling) => target.startsWith(`${spelling}:`));
  const rest = file === undefined ? target : target.slice(file.length + 1).trim();
  const isPosition = file !== undefined && /^\d+$/.test(rest) && Number(rest) <= positionOf(sheet, columns.length - 1);
  return isPosition
    ? Number(rest) === positionOf(sheet, column.at)
    : rest !== "" && labelKey(rest) === labelKey(column.heading);
}

function roleIn(kind: Kind, word: string): Role | undefined {
  const roles: readonly Role[] = [...ROLES[kind], "unused"];
  return [word as Role, ...(Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : [])].find((role) => roles.includes(role));
}

export function chosenRole(table: Table, column: Column, context: TableContext): Role | undefined {
  return correctionsOf(context)
    .flatMap(({ target, word }) => (namesColumn(target, table, column) && roleIn(table.kind, word)) || [])
    .at(-1);
}

/** The sheet without the columns that the user has set aside, for judging what kind of table it is. Its rows keep their places. */
export function withoutUnused(sheet: Sheet, context: TableContext): Sheet {
  const targets = correctionsOf(context).filter(
    ({ target }, k, all) => all.findLastIndex((own) => own.target === target) === k && all[k].word === "unused",
  );
  if (targets.length === 0) return sheet;
  const tops = sheet.rows.slice(0, MOST_TITLE_ROWS);
  const columns = new Array(widthOf(tops)).fill(undefined);
  const isUnused = columns.map((_, at) =>
    tops.some(({ cells }) =>
      targets.some(({ target }) =>
        namesColumn(
          target,
          { name: sheet.name, sheet, columns },
          { at, heading: typeof cells[at] === "string" && !looksNumeric(cells[at]) ? cells[at] : "" },
        ),
      ),
    ),
  );
  if (!isUnused.includes(true)) return sheet;
  return {
    ...sheet,
    rows: sheet.rows.map(({ line, cells }) => ({ line, cells: cells.filter((_, at) => !isUnused[at]) })),
  };
}

export function chosenUse({ name }: Source, context: TableContext): Use | undefined {
  return correctionsOf(context).findLast(
    ({ target, word }) => spellingsOf(name).includes(target) && USES.includes(word as Use),
  )?.word as Use | undefined;
}

/** A correction that changes nothing would leave the user thinking that it had. */
export function refuseIdleCorrections(tables: Table[], context: TableContext): void {
  for (const { given, target, word } of correctionsOf(context)) {
    const fail = (cause: string): UsageError => new UsageError(`${context.nameOf("as")} ${quote(given)}: ${cause}.`);
    if (target === "") throw fail("write a heading, = and a role, as in wagons=capacity");
    const isFile = tables.some(({ name }) => spellingsOf(name).includes(target));
    if (isFile && USES.includes(word as Use)) continue;
    const named = tables.filter((table) => table.columns.some((column) => namesColumn(target, table, column)));
    if (named.some(({ kind, source }) => roleIn(kind, word) || (kind === "unread" && source.use !== "unused")))
      continue;
    if (named.length > 0)
      throw fail(`a column of ${named[0].name} can be ${[...ROLES[named[0].kind], "unused"].join(", ")}`);
    if (isFile) throw fail(`a table can be ${USES.join(", ")}`);
    const headings = new Set(
      tables.flatMap(({ columns }) => columns.flatMap(({ heading }) => (heading ? quote(heading) : []))),
    );
    throw fail(
      `there is no such column. Name one by its heading${headings.size > 0 ? ` (${listSome([...headings])})` : ""}, or as in ${tables[0].name}:1`,
    );
  }
}
