import { costAt, forEachCell, type Model, numberedCells } from "../../../core/model/model.js";
import { numberIn } from "../../../core/model/order.js";
import { readModel } from "../../../core/model/read-model.js";
import { entries } from "../../../core/solution/plan.js";
import {
  type BoundRange,
  InputError,
  type Sensitivity,
  type Slope,
  type Solution,
  sensitivity,
} from "../../../index.js";
import type { TableContext } from "../context.js";
import type { Note } from "../errors.js";
import { type LabelledProblem, labelOf } from "../labelled.js";
import { type Cell, formatTable } from "../text.js";
import { type BoundUse, boundUses } from "./bound-uses.js";
import { type PlanTable, translate } from "./report.js";

/** Nobody reads more, and a sheet holds only four times as many. */
const MOST_CELLS = 250_000;

/** Every answer of a sensitivity report. Those for the cells are many, and so lie end to end. */
export interface AllRanges {
  /** For each cell: its index, and then its FIGURES. */
  cells: Float64Array;
  bounds: ({
    bound: string;
    label: string;
    side: "min" | "max" | "exactly";
    limit: number;
    used: number;
  } & BoundRange)[];
}

const FIGURES = ["amount", "cost", "reducedCost", "from", "to"] as const;

type CellRecord = { index: number[] } & Record<(typeof FIGURES)[number], number>;

/** Is told the share of the report that is done: half for the routes, and half for the bounds. */
type OnShare = (share: number) => void;

function cellRanges(model: Model, { plan }: Solution, report: Sensitivity, note: Note, onShare: OnShare): Float64Array {
  if (model.cost.form === "pairs" || model.cost.form === "points") {
    note("a path has no cost of its own to change, so only the bounds have ranges.");
    return new Float64Array(0);
  }
  const used = new Map(entries(plan).map((entry) => [numberIn(model, entry.index), entry]));
  const listsAll = numberedCells(model) <= MOST_CELLS;
  const cells = new Float64Array((listsAll ? numberedCells(model) : used.size) * (plan.shape.length + FIGURES.length));
  let at = 0;
  const add = (index: number[], cell: number, cost: number): void => {
    const { reducedCost, from, to } = report.cell(index);
    for (let axis = 0; axis < index.length; axis++) cells[at++] = index[axis];
    cells[at++] = used.get(cell)?.mass ?? 0;
    cells[at++] = cost;
    cells[at++] = reducedCost;
    cells[at++] = from;
    cells[at++] = to;
    onShare(at / cells.length / 2);
  };
  if (listsAll) forEachCell(model, add);
  else {
    note(`there are over ${MOST_CELLS} routes, so only those in use have their ranges listed.`);
    for (const [cell, { index }] of used) add(index, cell, costAt(model, cell));
  }
  return cells.subarray(0, at);
}

export function cellRecords({ cells }: AllRanges, axes: number): CellRecord[] {
  const width = axes + FIGURES.length;
  return Array.from({ length: cells.length / width }, (_, k) => {
    const index = Array.from(cells.subarray(k * width, k * width + axes));
    const [amount, cost, reducedCost, from, to] = cells.subarray(k * width + axes, (k + 1) * width);
    return { index, amount, cost, reducedCost, from, to };
  });
}

function boundRanges(
  { name, label, least, most, floor, used, place }: BoundUse,
  report: Sensitivity,
): AllRanges["bounds"] {
  if (!place) return [];
  const sides = place.isExact
    ? (["exactly"] as const)
    : (["min", "max"] as const).filter((side) => (side === "min" ? least > floor : most < Infinity));
  return sides.map((side) => {
    const asked = side === "exactly" ? undefined : side;
    const range = place.of === "total" ? report.total() : report[place.of](place.at, place.row, asked);
    return { bound: name, label, side, limit: side === "min" ? least : most, used, ...range };
  });
}

export function allRanges(
  labelled: LabelledProblem,
  solution: Solution,
  note: Note,
  onShare: OnShare = () => {},
): AllRanges {
  const report = sensitivity(labelled.problem, solution);
  const cells = cellRanges(readModel(labelled.problem, solution.stats.normalized), solution, report, note, onShare);
  const bounds = boundUses(labelled, solution, false).flatMap((use, k, { length }) => {
    onShare((1 + k / length) / 2);
    return boundRanges(use, report);
  });
  if (bounds.length > 0 && bounds.every(({ up, down }) => up.amount === 0 && down.amount === 0))
    note(
      'no amount can change alone, since the totals must agree; make one side "at most" to see what more is worth.',
      { usage: "Pass it with --at-most." },
    );
  return { cells, bounds };
}

/** `allRanges`, or a note on why there are none, so that the plan is not lost with them. */
export function rangesIfAny(
  labelled: LabelledProblem,
  solution: Solution,
  { note, nameOf }: TableContext,
  onShare?: OnShare,
): AllRanges | undefined {
  try {
    return allRanges(labelled, solution, note, onShare);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note(translate(error, labelled, nameOf));
    return undefined;
  }
}

const SIDES = { min: "at least", max: "at most", exactly: "exactly" };

function shown(value: number, endless: string): Cell {
  return Number.isFinite(value) ? value : endless;
}

function slopeCells({ price, amount }: Slope): Cell[] {
  return amount > 0 ? [price, shown(amount, "any amount")] : ["no plan", 0];
}

export function rangeTables({ axes, problem }: LabelledProblem, ranges: AllRanges): Record<string, PlanTable> {
  const [cells, { bounds }] = [cellRecords(ranges, axes.length), ranges];
  const quantity = problem.maximize ? "value" : "cost";
  const ofCells = {
    headings: [...axes.map(({ name }) => name), "amount", quantity, "reduced cost", "plan holds from", "plan holds to"],
    rows: cells.map(({ index, amount, cost, reducedCost, from, to }) => {
      const row: Cell[] = index.map((i, axis) => labelOf(axes[axis], i));
      row.push(amount, cost, shown(reducedCost, "no plan"), shown(from, "no limit"), shown(to, "no limit"));
      return row;
    }),
  };
  const ofBounds = {
    headings: [
      "bound",
      "label",
      "side",
      "limit",
      "used",
      "price above",
      "for an increase of",
      "price below",
      "for a decrease of",
    ],
    rows: bounds.map(({ bound, label, side, limit, used, up, down }) => [
      bound,
      label,
      SIDES[side],
      limit,
      used,
      ...slopeCells(up),
      ...slopeCells(down),
    ]),
  };
  return cells.length > 0
    ? { Sensitivity: ofCells, "Sensitivity of bounds": ofBounds }
    : { "Sensitivity of bounds": ofBounds };
}

export function formatRanges(tables: Record<string, PlanTable>): string {
  return Object.entries(tables)
    .map(([name, { headings, rows }]) => `${name}\n\n${formatTable(headings, rows)}`)
    .join("\n\n");
}
