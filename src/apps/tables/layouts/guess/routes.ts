// A table of costs, beside tables of amounts that tell what its labels are.

import { UsageError } from "../../errors.js";
import { MOST_PARSED_BYTES } from "../../formats/bytes.js";
import { looksNumeric } from "../../formats/numbers.js";
import { labelKey, type Sheet } from "../../formats/sheet.js";
import { headOf, scanRoutes } from "../model/fast-costs.js";
import { type Column, having, nameOfColumn, type Source, type Table } from "../reading.js";
import type { Expectation } from "./amount-labels.js";
import {
  findParts,
  isForNumbers,
  isNumbering,
  isText,
  type LabelTest,
  mostly,
  namesEachRow,
  refuseLongRows,
  tellingApart,
} from "./columns.js";
import { type Guessing, withoutUnused } from "./corrections.js";
import {
  COST,
  MAXIMUM,
  MINIMUM,
  namesDistance,
  namesLimitOfOther,
  namesPlace,
  namesRemarks,
  namesTotal,
} from "./headings.js";
import { findHeader, findLabels, guessHeader, matrixAt, settleCosts } from "./matrix.js";
import { dropIndex, free, give, isAskedFor, settle, sheetOf, tableOf, takeBounds, takeValue } from "./roles.js";
import { flatten } from "./totals.js";

const isNamedNumber = ({ heading, isNumeric }: Column): boolean =>
  isNumeric &&
  [COST.mentions, MAXIMUM.mentions, MINIMUM.mentions, namesDistance, namesLimitOfOther].some((test) => test(heading));

const varietyOf = ({ heading, sample }: Column): number =>
  namesPlace(heading) ? Infinity : new Set(sample.map(labelKey)).size;

/** The columns that hold labels of the amounts. Numbers may pass for such labels by chance, so they count only if needed. */
function knownColumns(table: Table, { isKnown, headings, mostAxes }: Expectation, context: Guessing): Column[] {
  const holdsWords = ({ sample }: Column): boolean => mostly(sample, (cell) => isKnown(cell) && !looksNumeric(cell));
  const numbers = free(table).filter((column) => isForNumbers(column) && !holdsWords(column));
  const value =
    having(table, "cost")[0] ??
    numbers.find((column) => isAskedFor(column, context)) ??
    numbers.findLast(({ heading, isNumeric }) => isNumeric && COST.means(heading)) ??
    numbers.at(-1);
  const known = free(table).filter((column) => column !== value && mostly(column.sample, isKnown));
  const isSure = (column: Column): boolean => !column.isNumeric || headings.has(labelKey(column.heading));
  const taken = [...having(table, "label"), ...known.filter(isSure)];
  for (const column of known
    .filter((own) => !isSure(own))
    .sort((a, b) => Number(isNamedNumber(a)) - Number(isNamedNumber(b)))) {
    const isLikely = taken.length < mostAxes && column.at < (value?.at ?? Infinity) && !isNamedNumber(column);
    if (isLikely || (taken.length < 2 && mostAxes > 1) || tellingApart(table.body, taken, [column]).length > 0)
      taken.push(column);
  }
  // Remarks may be the same words in two tables.
  for (const column of taken.toSorted((a, b) => varietyOf(a) - varietyOf(b))) {
    const others = taken.filter((own) => own !== column);
    if (
      taken.length > Math.max(2, mostAxes) &&
      !column.isChosen &&
      tellingApart(table.body, others, [column]).length === 0
    )
      taken.splice(taken.indexOf(column), 1);
  }
  return taken;
}

/** Gives the roles of a long table, some of whose columns are known to be labels. */
export function settleRoutes(table: Table, context: Guessing, isKnown: LabelTest, mayBeKnown = isKnown): Table {
  const { name, source } = table;
  refuseLongRows(table);
  // The only numbers are the costs, whatever their heading.
  if (having(table, "cost").length > 0 || free(table).filter(isForNumbers).length > 1)
    takeBounds(table, context, () => source.use === "costs" && context.task === "assign");
  // Labels that no amounts have, of which a route needs two. A cost in parts may depend on one.
  for (const column of free(table)
    .slice(0, -1)
    .sort((a, b) => Number(isText(b)) - Number(isText(a)))) {
    const isSpare =
      having(table, "cost").length > 0 || free(table).some((other) => other !== column && isForNumbers(other));
    if (
      having(table, "label").length < (source.use === "part" ? 1 : 2) &&
      isSpare &&
      !isNamedNumber(column) &&
      !namesRemarks(column.heading)
    )
      give(column, "label", "a route has two ends");
  }
  takeValue(table, "cost", [COST], context);
  const others = free(table).filter((column) => column.sample.length > 0 && !isNamedNumber(column));
  give(
    tellingApart(table.body, having(table, "label"), others).sort((a, b) => Number(isText(b)) - Number(isText(a)))[0],
    "label",
    "it tells routes apart",
  );
  const [labels, [cost], [capacity]] = [having(table, "label"), having(table, "cost"), having(table, "capacity")];
  if (labels.length < (source.use === "part" ? 1 : 2))
    throw new UsageError(`${name} has no two columns of labels, and is no matrix of the amounts' labels.`);
  try {
    flatten(table, labels, cost, isKnown);
  } catch (error) {
    // A customer may be called Total, and happen to take as much as all the others.
    if (!(error instanceof UsageError)) throw error;
    flatten(table, labels, cost, mayBeKnown);
  }
  if (capacity && !capacity.isChosen)
    table.notes.push(`${name}: ${nameOfColumn(table, capacity)} was taken as the most that a route carries.`);
  return settle(table, context);
}

function guessSheet(source: Source, sheet: Sheet, expected: Expectation, context: Guessing): Table {
  const { isKnown, mayBeKnown, mostAxes } = expected;
  // A first route may lack its cost, and must not pass for the header then.
  const parts = findParts(
    sheet,
    ({ cells }) =>
      cells.filter((cell) => isKnown(cell) && !looksNumeric(cell)).length >= Math.min(2, mostAxes) &&
      !cells.some(COST.means),
  );
  const table = tableOf(source, "routes", parts, context, sheet);
  const isSaidLong = having(table, "label").length > 1 || having(table, "capacity", "min").length > 0;
  const [texts, numbers] = [
    table.columns.filter(isText),
    free(table).filter((column) => column.isNumeric && !isNumbering(table, column)),
  ];
  // With amounts for its rows alone, a matrix is known by naming each of them once.
  const isBareMatrix =
    mostAxes === 1 &&
    texts.length === 1 &&
    numbers.length > 1 &&
    namesEachRow(table.body, texts[0]) &&
    !numbers.some(({ heading }) => COST.means(heading));
  const found = isSaidLong ? -1 : findHeader(withoutUnused(sheet, context), isKnown);
  if (found >= 0 || (isBareMatrix && !isSaidLong)) {
    sheetOf(source, context);
    const matrix = matrixAt(
      source,
      "matrix",
      found >= 0 ? found : guessHeader(sheet),
      context,
      mostAxes > 1 ? isKnown : undefined,
    );
    findLabels(matrix, isKnown);
    return settleCosts(matrix, context, isKnown);
  }
  if (table.columns.length > 3) dropIndex(table, namesEachRow(table.body, table.columns[0]));
  give(knownColumns(table, expected, context), "label", "the amounts have these labels");
  return settleRoutes(table, context, isKnown, mayBeKnown);
}

/** Of a long file only the start is parsed, if the rest can be scanned as being like it. */
export function guessCosts(source: Source, expected: Expectation, context: Guessing): Table {
  const notes: Parameters<Guessing["note"]>[] = [];
  const held: Guessing = { ...context, note: (...remark) => void notes.push(remark) };
  try {
    const head = headOf(source, held.note);
    const table = head && findHeader(head, expected.isKnown) < 0 ? guessSheet(source, head, expected, held) : undefined;
    // A start with totals or labels left out is not like the plain rows that a scan takes.
    const isPlain =
      table?.kind === "routes" &&
      table.body.every((row, k) => row === head?.rows[head.rows.length - table.body.length + k]);
    if (table && isPlain) table.scanned = scanRoutes(table, held, namesTotal);
    if (table?.scanned) {
      for (const remark of notes) context.note(...remark);
      return table;
    }
  } catch (error) {
    // The rest of the file may settle what the start leaves open.
    if (!(error instanceof UsageError) || source.bytes.length > MOST_PARSED_BYTES) throw error;
  }
  return guessSheet(source, sheetOf(source, context), expected, context);
}
