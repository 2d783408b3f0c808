// Ranked choices as forms export them: a column for each rank, a list in one cell, or a column for each option.

import type { TableContext } from "../context.js";
import { errorAt, listSome, quote, UsageError } from "../errors.js";
import { type Cell, isKind } from "../formats/cell.js";
import { filledWidth, halfWidth, labelKey, MOST_TITLE_ROWS, type Row, type Sheet } from "../formats/sheet.js";
import type { Amounts } from "./amounts.js";
import { type Column, type Columns, columnsAt, hasRepeats, type LabelTest, mostly, sayUnused } from "./columns.js";
import { CostAxis, type CostTable } from "./cost-table.js";
import { noteTitle } from "./header.js";
import {
  namesChoice,
  namesEmail,
  namesLabels,
  namesMoment,
  namesPerson,
  namesRemarks,
  ORDINAL_TESTS,
} from "./headings.js";
import { readMatrix } from "./matrix.js";

const SEPARATOR = /([,;|>\n，、；])/;

/** The rank that a heading or an answer such as "2nd choice" gives. A question's own number comes before it. */
function rankIn(text: Cell): number | undefined {
  const inner = /\[(.*)\]\s*$/s.exec(String(text))?.[1] ?? String(text);
  const byWord = ORDINAL_TESTS.findIndex((test) => test(inner));
  const digits = halfWidth(inner)
    .match(/(?<!\d)\d\d?(?!\d)/g)
    ?.at(-1);
  return byWord >= 0 ? byWord + 1 : digits === undefined ? undefined : Number(digits);
}

/** The items of a list. An option may have a separator in its own name, and an item a number in front. */
function itemsOf(cell: Cell, isKnown: LabelTest): Cell[] {
  if (typeof cell !== "string" || isKnown(cell)) return [cell];
  const parts = cell.split(SEPARATOR);
  const items: string[] = [];
  for (let from = 0; from < parts.length; ) {
    const spellings = (to: number): string[] => {
      const item = parts.slice(from, to).join("").trim();
      return [item, item.replace(/^\d+[.):] */, ""), item.replace(/^[\s["']+|[\s\]"']+$/g, "")];
    };
    let to = parts.length;
    while (to > from + 1 && !spellings(to).some(isKnown)) to -= 2;
    items.push(spellings(to).find(isKnown) ?? spellings(to)[0]);
    from = to + 1;
  }
  return items.filter((item) => item !== "");
}

/** Google Forms heads a grid's columns "Question [Option]". */
function optionIn(heading: Cell, isKnown: LabelTest): Cell | undefined {
  return [
    heading,
    /\[(.*)\]\s*$/s.exec(String(heading))?.[1]?.trim() ?? "",
    String(heading).split(" - ").at(-1) ?? "",
  ].find(isKnown);
}

/** Who has chosen: by name, else by address, else by the first column that tells the rows apart. */
function namesOf(
  { name }: Sheet,
  { columns, body }: Columns,
  used: Column[],
  { note }: TableContext,
): { heading: string; labels: Cell[] } {
  const others = columns.filter((column) => !used.includes(column));
  const isMoment = ({ heading, sample }: Column): boolean =>
    namesMoment(heading) || mostly(sample, (cell) => isKind(cell, "date"));
  const filled = others.filter(
    (column) =>
      mostly(
        body.map(({ cells }) => cells[column.at] ?? ""),
        Boolean,
      ) && !isMoment(column),
  );
  const texts = filled.filter(({ isNumeric, heading }) => !isNumeric && !namesRemarks(heading));
  const persons = texts.filter(({ heading }) => (namesPerson(heading) || namesLabels(heading)) && !namesEmail(heading));
  const emails = texts.filter(({ heading }) => namesEmail(heading));
  const isSplit = persons.length > 1 && persons.slice(0, 2).every(({ heading }) => /name|nom/i.test(heading));
  const named = isSplit || hasRepeats(body, persons.slice(0, 1)) ? persons.slice(0, 2) : persons.slice(0, 1);
  // Namesakes have different addresses. Two answers of one person are for the owner to choose between.
  const chosen =
    [
      named.length > 0 && hasRepeats(body, named) ? [...named, ...emails.slice(0, 1)] : named,
      emails.slice(0, 1),
      filled.filter(
        ({ at, heading }) => at === 0 && heading !== "" && !texts.some((text) => !hasRepeats(body, [text])),
      ),
      texts.filter((column) => column.at === 0 || !hasRepeats(body, [column])).slice(0, 1),
    ].find(({ length }) => length > 0) ?? [];
  const unused = others.filter((column) => !chosen.includes(column));
  if (unused.length > 0) note(`${name}: ${sayUnused(unused)}`);
  if (chosen.length === 0) note(`${name} has no names, so its rows go by their lines.`);
  const labels = body.map(({ line, cells }) => {
    const own =
      chosen.length > 0
        ? chosen
            .map(({ at }) => cells[at] ?? "")
            .join(" ")
            .trim()
        : `line ${line}`;
    if (own === "") throw errorAt(name, line, "the choices have no name.");
    return own;
  });
  return {
    heading: chosen
      .map(({ heading }) => heading)
      .join(" ")
      .trim(),
    labels,
  };
}

/** A column for each option, with ranks such as "1st choice", or scores. */
function readGrid(sheet: Sheet, table: Columns, isKnown: LabelTest, context: TableContext): CostTable | undefined {
  const { titles, header, body } = table;
  const options = table.columns.filter(({ heading }) => optionIn(heading, isKnown) !== undefined);
  const isWord = (cell: Cell): boolean => typeof cell === "string" && /\p{L}/u.test(cell) && rankIn(cell) !== undefined;
  const hasWords = options.some(({ sample }) => mostly(sample, isWord));
  const isForm =
    table.columns.some(({ heading }) => namesMoment(heading)) || options.some(({ heading }) => !isKnown(heading));
  if (!header || options.length < 2 || !(hasWords || isForm)) return undefined;
  const { heading, labels } = namesOf(sheet, table, options, context);
  const rows = body.map(({ line, cells }, k) => ({
    line,
    cells: [labels[k], ...options.map(({ at }) => (isWord(cells[at]) ? String(rankIn(cells[at])) : (cells[at] ?? "")))],
  }));
  const top = { line: header.line, cells: [heading, ...options.map((own) => optionIn(own.heading, isKnown) as Cell)] };
  return { ...readMatrix({ ...sheet, rows: [...titles, top, ...rows] }, titles.length, context), isRanked: hasWords };
}

/** The columns of choices, the first choice first; or none, for a table of scores. */
function choiceColumns({ name }: Sheet, { columns }: Columns, isKnown: LabelTest, { note }: TableContext): Column[] {
  const holding = columns.filter(({ sample }) => mostly(sample, (cell) => itemsOf(cell, isKnown).some(isKnown)));
  const isRanked = ({ heading }: Column): boolean => rankIn(heading) !== undefined;
  const ranked = columns.filter(
    (column) => isRanked(column) && (namesChoice(column.heading) || (holding.includes(column) && !column.isNumeric)),
  );
  const lists = holding.filter(({ sample }) =>
    sample.some((cell) => itemsOf(cell, isKnown).filter(isKnown).length > 1),
  );
  const isList = lists.length === 1 && (!lists[0].isNumeric || namesChoice(lists[0].heading));
  if (isList && !(ranked.length > 1 && ranked.includes(lists[0]))) return lists;
  if (
    ranked.some((column) => holding.includes(column)) &&
    new Set(ranked.map(({ heading }) => rankIn(heading))).size === ranked.length
  )
    return ranked.toSorted((a, b) => (rankIn(a.heading) ?? 0) - (rankIn(b.heading) ?? 0));
  const texts = holding.filter(({ isNumeric }) => !isNumeric);
  const named = texts.filter(({ heading }) => namesChoice(heading));
  const found = named.length > 1 ? named : texts;
  if (found.length === 1 && columns.some(({ isNumeric, at }) => isNumeric && at > 0)) return [];
  if (found.length > 1) note(`${name}: the choices were ranked from left to right.`);
  return found;
}

/** The header is the last wide row above the first answer. */
function tableOf(sheet: Sheet, isKnown: LabelTest): Columns {
  const top = sheet.rows.slice(0, MOST_TITLE_ROWS);
  const isHeader = ({ cells }: Row): boolean =>
    cells.filter((cell) => namesChoice(cell) && !isKnown(cell) && optionIn(cell, isKnown) === undefined).length > 0;
  const first = top.findIndex(({ cells }) => cells.some((cell) => cell !== "" && itemsOf(cell, isKnown).some(isKnown)));
  const above = top.slice(0, Math.max(0, first)).filter((row) => filledWidth(row) > 1);
  const header = above.findLast(isHeader) ?? above.at(-1);
  return columnsAt(sheet, header ? top.indexOf(header) + 1 : Math.max(0, first), header !== undefined);
}

/** The cost of a choice is its rank. Returns nothing for a plain table of scores. */
export function readChoices(sheet: Sheet, options: Amounts, context: TableContext): CostTable | undefined {
  const { name } = sheet;
  const isKnown: LabelTest = (cell) => options.entries.has(labelKey(cell));
  const gridAt = sheet.rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(({ cells }) => cells.filter((cell) => optionIn(cell, isKnown) !== undefined).length > 1);
  const grid = gridAt >= 0 ? columnsAt(sheet, gridAt + 1, true) : undefined;
  const table = tableOf(sheet, isKnown);
  const hasRanks = table.columns.some(
    ({ heading }) => namesChoice(heading) && optionIn(heading, isKnown) === undefined,
  );
  const isMatrix = grid?.columns.some(
    ({ heading, sample }) =>
      optionIn(heading, isKnown) !== undefined &&
      mostly(sample, (cell) => rankIn(cell) !== undefined && !isKnown(cell)),
  );
  if (grid && isMatrix && !(hasRanks && table.header !== grid.header)) return readGrid(sheet, grid, isKnown, context);
  const ranks = choiceColumns(sheet, table, isKnown, context);
  if (ranks.length === 0) return undefined;
  noteTitle({ ...sheet, preamble: table.titles }, context.note);
  const { heading, labels } = namesOf(sheet, table, ranks, context);
  const [down, across] = [new CostAxis(heading), new CostAxis(options.heading)];
  for (const { label, line } of options.entries.values()) across.idOf(label, line);
  const [rows, columns, costs, lines]: number[][] = [[], [], [], []];
  const repeating: string[] = [];
  for (const [row, { line, cells }] of table.body.entries()) {
    if (down.idOf(labels[row], line) < row) {
      const earlier = down.labels.get(labelKey(labels[row]))?.line;
      throw errorAt(name, line, `${quote(labels[row])} has answered twice (also on line ${earlier}); keep one row.`);
    }
    // A list without quotes runs on past the header.
    const given = [...ranks.map(({ at }) => cells[at] ?? ""), ...cells.slice(table.columns.length)];
    const wishes = ranks.length === 1 ? given.flatMap((cell) => (cell === "" ? [] : itemsOf(cell, isKnown))) : given;
    const first = columns.length;
    for (const [k, wish] of wishes.entries()) {
      if (wish === "" || (!isKnown(wish) && /^(?:[-–—]+|n\/a|none|no preference)$/i.test(String(wish)))) continue;
      if (!isKnown(wish))
        throw errorAt(name, line, `${quote(wish)} is not in ${options.name}; correct the spelling, or add it there.`);
      const column = across.idOf(options.entries.get(labelKey(wish))?.label as string, line);
      if (columns.includes(column, first)) repeating.push(quote(labels[row]));
      else
        for (const [list, item] of [
          [rows, row],
          [columns, column],
          [costs, k + 1],
          [lines, line],
        ] as const)
          list.push(item);
    }
  }
  if (repeating.length > 0)
    context.note(`${name}: a choice that was made twice counts at its better rank (${listSome(repeating)}).`);
  if (costs.length === 0) throw new UsageError(`${name} has no choices.`);
  [down.ids, across.ids] = [rows, columns];
  return { name, axes: [down, across], costs: Float64Array.from(costs), lines, isRanked: true };
}
