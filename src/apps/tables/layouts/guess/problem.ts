// The tables of a problem for `solve`: which holds the costs, and which the amounts.

import { UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { settleEncodings } from "../../formats/encodings.js";
import { looksLikeCost } from "../../formats/marks.js";
import { isNpy } from "../../formats/npy.js";
import { labelKey, MOST_TITLE_ROWS, type Sheet, sound } from "../../formats/sheet.js";
import { areAlike, type CostAxis } from "../model/cost-table.js";
import { axesOf } from "../model/costs.js";
import { having, type Source, type Table, type Use } from "../reading.js";
import { expectationOf } from "./amount-labels.js";
import { guessAmounts, partsOfAmounts, systemOf } from "./amounts.js";
import { guessLeg } from "./assignment.js";
import { type Guessing, withoutUnused } from "./corrections.js";
import { arrayOf, sheetOf } from "./roles.js";
import { guessCosts } from "./routes.js";
import { askForTable, leaveOut, listed, NO_NUMBERS, openEach, tablesIn, using } from "./sources.js";
import { guessDecisions, guessTableau, holdsDecisions, isNamedTableau } from "./tableau.js";
import {
  findCosts,
  holdsLengths,
  isCalledBound,
  refuseHalves,
  refuseStandIn,
  refuseUnread,
  severalCosts,
  useOf,
} from "./uses.js";

const WORDS: Partial<Record<Use, string>> = {
  exact: "amounts",
  "at-most": '"at most"',
  "at-least": '"at least"',
  range: "a range",
};

const isCost = ({ use }: Source): boolean => use === "costs" || use === "leg" || use === "part";
const isArray = (source: Source): boolean => !source.sheet && isNpy(source);

export function isLocated({ rows }: Sheet): boolean {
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

/** The same for tables that come with no word on what they hold. Returns nothing for a tableau, which is read at once. */
function sortUnsaid(all: Source[], context: Guessing, remnants: Source[]): Source[] | undefined {
  for (const source of all) if (!source.sheet) sheetOf(source, context);
  const tables = all.filter(({ sheet }) => all.length === 1 || !holdsDecisions(sheet as Sheet));
  const unsaid = tables.filter(({ use }) => !use);
  const said = tables.filter(isCost);
  const tableaux = (said.length > 0 ? said : unsaid).filter(
    ({ sheet }) => (tables.length === all.length && all.length === 1) || isNamedTableau(sheet as Sheet),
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

/** Tables over the same labels may be parts of one cost as well as legs. */
function guessSeveral(sources: Source[], context: Guessing): Table[] {
  const said = sources.find(({ use }) => use !== "costs")?.use;
  if (sources.some(({ use }) => use !== "costs" && use !== said))
    throw new UsageError("the tables of costs must all be legs, or all be parts.");
  const tables = sources.map((source) => guessLeg(Object.assign(source, { use: said ?? "part" }), context));
  if (said) return tables;
  const axes = tables.map((table) => axesOf(table, context));
  // Sites that go by numbers are told apart by their headings.
  const isChain = (one: CostAxis[], other: CostAxis[]): boolean => {
    const headings = [...one, ...other].map(({ heading = "" }) => labelKey(heading));
    return headings.length === 4 && !headings.includes("") && new Set(headings).size === 3;
  };
  const covers = (one: CostAxis[], other: CostAxis[]): boolean =>
    other.every((axis) => one.some((own) => areAlike(own, axis))) && !isChain(one, other);
  const isSame = axes.some((one, k) => axes.some((other, j) => j !== k && covers(one, other)));
  for (const source of sources)
    Object.assign(source, {
      use: isSame ? "costs" : "leg",
      guess: isSame ? undefined : "it ends where another starts",
    });
  if (!isSame) return tables;
  throw new UsageError(
    `${listed(sources)} have costs over the same labels. Do they add up, or do goods go through one and then the next?`,
    {
      answers: severalCosts(sources),
    },
  );
}

/** Exact amounts for every route would leave nothing to decide, so such a table is likelier something else. */
function refuseSecondCosts(table: Table, costs: Source, axes: number): void {
  const { source, kind } = table;
  if (having(table, "amount").length === 0 || having(table, "label").length + Number(kind === "amounts across") < axes)
    return;
  const answers = [
    using("it is not used", [[source, "unused"]]),
    using("it holds the most on each route", [[source, "at-most"]]),
    severalCosts([costs, source])[0],
  ];
  throw new UsageError(`${source.name} has a number for each route of ${costs.name}. What is it?`, { answers });
}

/**
 * Reads the costs without the tables that have errors and are not headed as amounts. Then it is known whether those, or
 * the blocks that hold no numbers, have labels of the problem, and should have counted.
 */
function guessSorted(sources: Source[], remnants: Source[], context: Guessing): void {
  const costs = sources.filter(isCost);
  const faulty = sources.filter((source) => source.isOptional && source.sheet?.fault && !isCalledBound(source));
  const bounds = sources.filter((source) => !isCost(source) && !faulty.includes(source));
  const bare = bounds.find(isArray);
  if (costs.length === 0 || (costs.length === 1 && isArray(costs[0]))) {
    for (const source of [...costs, ...bounds]) {
      if (isArray(source)) arrayOf(source, context);
      else guessAmounts(source, context);
    }
    leaveOut([...faulty, ...remnants], NO_NUMBERS, context);
    return;
  }
  if (bare)
    throw new UsageError(
      `${bare.name} has no labels to match with ${costs[0].name}; use a label,amount table, or .npy for the costs too.`,
    );
  const refuseWith = (isLabel: (cell: Cell) => boolean): void => {
    for (const source of [...faulty, ...remnants])
      refuseUnread(source, (cell) => isLabel(cell) || isLabel(String(cell)));
  };
  const plans = bounds.filter((source) => holdsDecisions(sheetOf(source, context)));
  const rims = plans.flatMap((source) => guessDecisions(source, context) ?? []);
  leaveOut(
    plans.filter((source) => !rims.some((rim) => rim.source === source)),
    "it holds Solver's decision cells",
    context,
  );
  const others = bounds.filter((source) => !plans.includes(source));
  let axes: CostAxis[];
  try {
    const expected = expectationOf(
      others.map((source) => partsOfAmounts(withoutUnused(sheetOf(source, context), context))),
      rims.flatMap((rim) => axesOf(rim, context)),
      Math.min(...["at-least", "at-most"].map((use) => others.filter((own) => own.use === use).length)),
    );
    const tables = costs.length > 1 ? guessSeveral(costs, context) : [guessCosts(costs[0], expected, context)];
    axes = tables.flatMap((table) => axesOf(table, context));
  } catch (error) {
    // What could not be read is the likely cause.
    if (error instanceof UsageError && !costs[0].sheet?.fault) {
      for (const { sheet } of faulty) sound(sheet as Sheet);
      const words = new Set(
        costs[0].sheet?.rows.flatMap(({ cells }) =>
          cells.filter((cell) => cell !== "" && !looksLikeCost(cell)).map(labelKey),
        ),
      );
      refuseWith((cell) => words.has(labelKey(cell)));
    }
    throw error;
  }
  const isLabel = (cell: Cell): boolean => axes.some(({ labels }) => labels.has(labelKey(cell)));
  refuseWith(isLabel);
  for (const source of others) {
    const table = guessAmounts(source, context, axes);
    if (table && source.guess && costs.length === 1) refuseSecondCosts(table, costs[0], axes.length);
    if (table) continue;
    refuseUnread(source, isLabel);
    leaveOut(
      [Object.assign(source, { use: undefined })],
      `it has no amounts for the labels of ${costs[0].name}`,
      context,
    );
  }
  for (const source of faulty) source.use = undefined;
  leaveOut([...faulty, ...remnants], NO_NUMBERS, context);
}

export async function guessProblem(files: Source[], context: Guessing): Promise<void> {
  const remnants: Source[] = [];
  let sources: Source[] | undefined;
  if (files.every(({ use }) => use)) sources = await sortGiven(files, context, remnants);
  else {
    const tables: Source[] = [];
    for (const file of files) {
      const found = await tablesIn(file, context);
      for (const table of found.tables) tables.push(table);
      for (const remnant of found.remnants) remnants.push(remnant);
    }
    settleEncodings(tables, context);
    sources = tables.some(isArray) && tables.every(({ use }) => use) ? tables : sortUnsaid(tables, context, remnants);
  }
  if (sources) guessSorted(sources, remnants, context);
}
