// The tables of a problem for `solve`, read in turn: the amounts tell the labels of the costs, and those the amounts.

import { UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { looksLikeCost } from "../../formats/marks.js";
import { labelKey, type Sheet, sound } from "../../formats/sheet.js";
import { areAlike, type CostAxis } from "../model/cost-table.js";
import { axesOf } from "../model/costs.js";
import { having, isArray, isCost, type Source, type Table } from "../reading.js";
import { expectationOf } from "./amount-labels.js";
import { guessAmounts, partsOfAmounts } from "./amounts.js";
import { guessLeg } from "./assignment.js";
import { type Guessing, withoutUnused } from "./corrections.js";
import { meansBound, namesGoods } from "./headings.js";
import { arrayOf, sheetOf } from "./roles.js";
import { guessCosts } from "./routes.js";
import { sortTables } from "./sorting.js";
import { leaveOut, listed, NO_NUMBERS, using } from "./sources.js";
import { guessDecisions, holdsDecisions } from "./tableau.js";
import { isCalledBound, refuseUnread, severalCosts } from "./uses.js";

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
    if (meansBound(source.part) && source.sheet?.rows.some(({ cells }) => cells.some(isLabel)))
      throw new UsageError(
        `${source.name} is named as amounts and has labels of ${costs[0].name}, but no numbers for them.`,
        {
          answers: [using("it is not used", [[source, "unused"]])],
        },
      );
    leaveOut(
      [Object.assign(source, { use: undefined })],
      `it has no amounts for the labels of ${costs[0].name}`,
      context,
    );
  }
  for (const source of faulty) source.use = undefined;
  leaveOut(faulty, "there is an error in it", context);
  leaveOut(remnants, NO_NUMBERS, context);
}

export async function guessProblem(files: Source[], context: Guessing): Promise<void> {
  const remnants: Source[] = [];
  const sources = await sortTables(files, context, remnants);
  if (sources) guessSorted(sources, remnants, context);
  for (const table of context.tables.values()) {
    const labels = table?.source.use === "leg" ? having(table, "label") : [];
    const goods = labels.length > 2 ? labels.find(({ heading }) => namesGoods(heading)) : undefined;
    if (goods) Object.assign(goods, { isOfGoods: true, why: "it names goods" });
  }
}
