// Pairs that no table of amounts tells the labels of: an assignment, the leg of a chain, or a part of a cost.

import { UsageError } from "../../errors.js";
import { looksLikeCost, mayBeSpoilt } from "../../formats/marks.js";
import { labelKey } from "../../formats/sheet.js";
import { axesOf } from "../model/costs.js";
import { type Column, having, isArray, type Source, type Table } from "../reading.js";
import { guessAmounts } from "./amounts.js";
import { guessBareMatrix } from "./bare-matrix.js";
import { findParts, isIndex, type LabelTest } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { guessChoices } from "./forms/choices.js";
import { COST, demandsNumbers, namesChoice, namesDistance, namesRemarks, namesTotal } from "./headings.js";
import { findLabels, guessHeader, matrixAt, settleCosts } from "./matrix.js";
import { arrayOf, give, isAskedFor, sheetOf, tableOf } from "./roles.js";
import { settleRoutes } from "./routes.js";
import { openEach, using } from "./sources.js";
import { isNamedTableau } from "./tableau.js";

/** The two columns of labels, if the table is a long one. A matrix names each of its rows once, whatever remarks it has. */
function pairColumns(table: Table, context: Guessing): Column[] | undefined {
  const { header, body, columns } = table;
  const isStray = ({ at, sample }: Column): boolean =>
    sample.length < body.length / 2 &&
    sample.length < 1000 &&
    !columns.slice(at).some(({ isNumeric }) => isNumeric) &&
    at > 2;
  const used = columns.filter(
    (column) =>
      column.role !== "unused" &&
      !(columns.length > 3 && isIndex(table, column)) &&
      (column.isNumeric || (!namesRemarks(column.heading) && !isStray(column))),
  );
  const texts = used.filter(
    ({ isNumeric, sample, heading }) => !isNumeric && sample.length > 0 && !demandsNumbers(heading),
  );
  const numeric = used.filter(({ isNumeric }) => isNumeric);
  const repeats = ({ at }: Column): boolean =>
    new Set(body.map(({ cells }) => labelKey(cells[at] ?? ""))).size < body.length;
  const isCost = (column: Column): boolean =>
    isAskedFor(column, context) ||
    (column.role === "cost" && used.length === 3) ||
    (COST.mentions(column.heading) && demandsNumbers(column.heading));
  if (texts.length > 1) {
    const [{ heading }, { sample, at }] = texts;
    const mayBeLabels =
      sample.length === body.length && !(header && heading === "") && at < (numeric[1]?.at ?? Infinity);
    const isValued = numeric.some((column) => isCost(column) || namesDistance(column.heading));
    const isPlain = numeric.length < 2 && !sample.some((cell) => looksLikeCost(cell) || mayBeSpoilt(cell));
    if (repeats(texts[0]) || (mayBeLabels && (isValued || isPlain))) return texts.slice(0, 2);
  }
  const [first, second, ...rest] = used;
  if (!header || rest.length === 0 || first.heading === "" || isCost(first) || isCost(second)) return undefined;
  const isLong = rest.some(isCost)
    ? rest.length === 1 || repeats(first)
    : rest.length === 1 && repeats(first) && repeats(second);
  return isLong ? [first, second] : undefined;
}

/** Returns nothing for a matrix. */
function guessLongPairs(source: Source, context: Guessing): Table | undefined {
  const sheet = sheetOf(source, context);
  // A labelled row without numbers, under a row that has them, is a pair that lacks its cost and no heading.
  const parts = findParts(
    sheet,
    ({ cells }, at) =>
      at > 0 &&
      cells.length > 2 &&
      !!sheet.rows[at - 1].cells[2] &&
      !cells.some(demandsNumbers) &&
      !!cells[0] &&
      sheet.rows[at - 1].cells.some(demandsNumbers),
  );
  const table = tableOf(source, "routes", parts, context);
  const said = having(table, "label");
  const pair =
    said.length > 1
      ? said
      : table.columns.length === 2 && source.use !== "costs"
        ? table.columns.slice(0, 1)
        : context.labels
          ? undefined
          : pairColumns(table, context);
  if (!pair) return undefined;
  give(pair, "label", "it names one side of each pair");
  const [first, last] = [pair[0].at, pair[pair.length - 1].at];
  const routes = table.body.filter(({ cells }) => !namesTotal(cells[first]) || cells[last]);
  const totals = new Set(routes.flatMap(({ cells }) => [cells[first], cells[last]]));
  return settleRoutes(table, context, (label) => totals.has(label));
}

/** One of several tables of costs. */
export function guessLeg(source: Source, context: Guessing): Table {
  const long = guessLongPairs(source, context);
  if (long) return long;
  const table = matrixAt(source, "matrix", guessHeader(sheetOf(source, context)), context);
  findLabels(table);
  return settleCosts(table, context);
}

function guessPairs(source: Source, context: Guessing): Table {
  if (isNamedTableau(sheetOf(source, context)))
    throw new UsageError(`${source.name} has a supply column and a demand row, so it is no assignment.`, {
      usage: "Pass it to axial solve.",
    });
  return guessLongPairs(source, context) ?? guessBareMatrix(source, context);
}

async function guessSeating(files: Source[], context: Guessing): Promise<void> {
  const [limits, answers] = await openEach(files.toReversed(), context, [files[0]]);
  const bare = [answers, limits].find((source) => source && isArray(source));
  if (bare)
    throw new UsageError(`${bare.name} has no labels to match; use tables.`, {
      usage: "Or pass arrays to axial solve.",
    });
  if (!answers) throw new UsageError("an assignment with places needs both of its tables.");
  const rows = sheetOf(answers, context).rows.slice(0, 1000);
  const cells = new Set(
    rows.flatMap((row) => row.cells.flatMap((cell) => [cell, ...String(cell).split(/\s*[,;[\]]\s*/)]).map(labelKey)),
  );
  const places = guessAmounts(limits, context, undefined, (cell) => cells.has(labelKey(cell))) as Table;
  const [options] = axesOf(places, context);
  const isOption: LabelTest = (cell) => options.labels.has(labelKey(cell));
  // A blank row cuts a sheet of answers in two, and no number shows that they belong together.
  const tab = answers.name.split("!")[0];
  const rest = [...context.tables.keys()].find(
    ({ name, use, guess, sheet }) =>
      use === "unused" &&
      guess &&
      name.split("!")[0] === tab &&
      sheet?.rows.some((row) => row.cells.slice(1).some(isOption)),
  );
  if (rest)
    throw new UsageError(`is ${rest.name} a part of the answers? Then remove the blank rows and columns round it.`, {
      answers: [using("it is not used", [[rest, "unused"]])],
    });
  if (!guessChoices(answers, places, isOption, context)) guessPairs(answers, context);
}

/** The first file holds the pairs, and a second one the places. */
export async function guessAssignment(files: Source[], context: Guessing): Promise<void> {
  if (files.length > 1) return guessSeating(files, context);
  const [source] = await openEach(files, context);
  if (!source) throw new UsageError("an assignment needs a table.");
  try {
    if (isArray(source)) arrayOf(source, context);
    else guessPairs(source, context);
  } catch (error) {
    throw withPlacesHint(error, source);
  }
}

/** Choices are no costs, and cannot be read without their options. */
export function withPlacesHint(error: unknown, { sheet }: Source): unknown {
  if (!(error instanceof UsageError) || !sheet?.rows[0].cells.some(namesChoice)) return error;
  const usage = "For that, pass --at-most.";
  return new UsageError(`${error.message} Ranked choices need a table of the options and their places.`, {
    usage,
    ...error.advice,
  });
}
