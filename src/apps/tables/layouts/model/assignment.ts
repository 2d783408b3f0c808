// From the reading to an assignment: each row gets one column, and a column takes one row or as many as it has places.

import type { AssignmentCost } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { errorAt, listSome, missingFrom, quote, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { readNpy } from "../../formats/npy.js";
import type { AxisLabels } from "../../labelled.js";
import { having, type Table } from "../reading.js";
import { type Amounts, readBounds } from "./amounts.js";
import { CostAxis, type CostTable, caseAdvice, keysBy } from "./cost-table.js";
import { labelOfRow, readCosts } from "./costs.js";
import { toCost } from "./table-to-cost.js";
import { declines, itemsOf } from "./wishes.js";

export interface LabelledAssignment {
  cost: AssignmentCost & { shape: readonly number[] };
  axes: AxisLabels[];
  /** By column: how many rows it takes, where that is not one. */
  seats?: number[];
  /** The costs are the ranks of choices. */
  isRanked?: boolean;
}

const NAMES = ["row", "column"];

/** The cost of a choice is its rank. */
function readChoices(table: Table, options: Amounts, context: TableContext): CostTable {
  const { name, body } = table;
  const keyOf = keysBy(context);
  const isKnown = (cell: Cell): boolean => options.entries.has(keyOf(cell));
  const [names, ranks] = [
    having(table, "label"),
    having(table, "choice").sort((a, b) => (a.rank ?? Infinity) - (b.rank ?? Infinity) || a.at - b.at),
  ];
  const [down, across, spellings] = [names.map(({ heading }) => heading).join(" "), options.heading, ""].map(
    (heading) => new CostAxis(heading, keyOf),
  );
  for (const [key, { label, line }] of options.entries) across.idOf(keyOf(label) === key ? label : key, line);
  const isList = ranks.filter(({ heading }) => heading || !table.header).length === 1;
  const repeating: string[] = [];
  const choices = body.flatMap(({ line, cells }, row) => {
    const label = labelOfRow(table, names, body[row], row);
    if (label === "") throw errorAt(name, line, "the answers have no name.");
    if (down.idOf(label, line) < row) {
      const earlier = down.labels.get(keyOf(label));
      throw errorAt(
        name,
        line,
        `${quote(label)} has answered twice (also on line ${earlier?.line}); keep one row.`,
        caseAdvice(label, earlier?.label ?? label),
      );
    }
    const given = ranks.map(({ at }) => cells[at] ?? "");
    const wishes = isList ? given.flatMap((cell) => itemsOf(cell, isKnown)) : given;
    const columns = wishes.map((wish) => across.labels.get(keyOf(wish))?.id);
    return columns.flatMap((column, k) => {
      if (column === undefined && !declines(wishes[k])) throw errorAt(name, line, missingFrom(options.name, wishes[k]));
      if (column === undefined) return [];
      spellings.idOf(wishes[k], line);
      if (columns.indexOf(column) === k) return { row, column, rank: k + 1, line };
      repeating.push(quote(label));
      return [];
    });
  });
  spellings.settleCase(name, true, context);
  if (repeating.length > 0)
    context.note(`${name}: a choice that was made twice counts at its better rank (${listSome(repeating)}).`);
  if (choices.length === 0) throw new UsageError(`${name} has no choices.`);
  down.ids = choices.map(({ row }) => row);
  across.ids = choices.map(({ column }) => column);
  return {
    name,
    axes: [down, across],
    costs: Float64Array.from(choices, ({ rank }) => rank),
    lines: choices.map(({ line }) => line),
  };
}

/** The table with the axis of the limits second, and with every one of their labels. */
function facing(table: CostTable, limits: Amounts): CostTable {
  const shared = table.axes.map(
    ({ labels }) => [...labels.keys()].filter((key) => limits.entries.has(key)).length / labels.size,
  );
  const axes = shared[0] > shared[1] ? table.axes.toReversed() : table.axes;
  const unknown = [...axes[1].labels].find(([key]) => !limits.entries.has(key))?.[1];
  if (unknown) throw errorAt(table.name, unknown.line, missingFrom(limits.name, unknown.label));
  for (const { label, line } of limits.entries.values()) axes[1].idOf(label, line);
  return { ...table, axes };
}

function readPlaces(table: Table, context: TableContext): Amounts {
  const [limits, another] = readBounds(table, context) as Amounts[];
  if (another || limits.kind !== "max")
    throw new UsageError(`${table.name} must give the most rows that each column takes, and nothing else.`);
  const odd = [...limits.entries.values()].find(({ amount }) => amount !== Math.floor(amount));
  if (odd) throw errorAt(limits.name, odd.line, `${quote(odd.label)} takes ${odd.amount} rows; give a whole number.`);
  return limits;
}

export function buildAssignment(reading: Table[], context: TableContext): LabelledAssignment {
  const places = reading.find(({ kind }) => kind === "amounts");
  const table = reading.find((own) => own !== places && own.source.use !== "unused") as Table;
  const { name, isRanked } = table;
  if (table.kind === "array") return { cost: readNpy(table.source), axes: NAMES.map((own) => ({ name: own })) };
  const limits = places && readPlaces(places, context);
  const given = limits && table.kind === "choices" ? readChoices(table, limits, context) : readCosts(table, context);
  if (given.axes.length !== 2)
    throw new UsageError(`${name} has ${given.axes.length} columns of labels, but an assignment has two.`, {
      usage: "Use axial solve --integer.",
    });
  if (isRanked && context.maximize)
    throw new UsageError(`${name} holds ranks, of which the lowest is the best; drop ${context.nameOf("maximize")}.`);
  if (isRanked) context.note(`${name}: the cost of a choice is its rank, and nobody gets what they did not choose.`);
  if (given.minimums?.some((least) => least !== 0))
    throw new UsageError(`${name} has minimums, which an assignment cannot; leave that column out.`);
  if (given.capacities) context.note(`${name}: an assignment has no capacities, so they were not used after all.`);
  for (const axis of table.kind === "choices" ? [] : given.axes)
    axis.settleCase(name, !!limits && [...axis.labels.keys()].every((key) => limits.entries.has(key)), context);
  const pairs = limits ? facing(given, limits) : given;
  const axes = pairs.axes.map(({ heading, labels }, k) => ({
    name: heading ?? (k === 1 ? limits?.heading : undefined) ?? NAMES[k],
    labels: Array.from(labels.values(), ({ label }) => label),
  }));
  const { cost } = toCost(
    pairs,
    axes.map(({ labels }) => [...labels.keys()]),
    axes,
    context.maximize === true,
  );
  const shape = axes.map(({ labels }) => labels.length);
  return {
    cost: (cost instanceof Float64Array
      ? { data: cost, shape }
      : { ...(cost as object), shape }) as LabelledAssignment["cost"],
    axes,
    seats: limits && [...pairs.axes[1].labels.keys()].map((key) => limits.entries.get(key)?.amount ?? 0),
    isRanked,
  };
}
