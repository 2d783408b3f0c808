import {
  type BoundRange,
  type CostRange,
  type Sensitivity,
  type Slope,
  type Solution,
  sensitivity,
} from "../../index.js";
import { costAt, forEachCell, type Model, numberedCells, readModel } from "../../problem/model.js";
import { numberIn } from "../../problem/order.js";
import { entries } from "../../solution/plan.js";
import type { Note } from "../errors.js";
import { type LabelledProblem, labelOf } from "../labelled.js";
import { type Cell, formatTable } from "../text.js";
import { type BoundUse, boundUses } from "./bound-uses.js";
import type { PlanTable } from "./report.js";

/** Nobody reads more, and a sheet holds only four times as many. */
const MOST_CELLS = 250_000;

/** Every answer of a sensitivity report, as plain data. */
export interface AllRanges {
  cells: ({ index: number[]; amount: number; cost: number } & CostRange)[];
  bounds: ({
    bound: string;
    label: string;
    side: "min" | "max" | "exactly";
    limit: number;
    used: number;
  } & BoundRange)[];
}

function cellRanges(model: Model, { plan }: Solution, report: Sensitivity, note: Note): AllRanges["cells"] {
  if (model.cost.form === "pairs" || model.cost.form === "points") {
    note("a path has no cost of its own to change, so only the bounds have ranges.");
    return [];
  }
  const amounts = new Map(entries(plan).map(({ index, mass }) => [numberIn(model, index), { index, mass }]));
  const cells: AllRanges["cells"] = [];
  const add = (index: number[], cell: number, cost: number): void => {
    const { reducedCost, from, to } = report.cell(index);
    cells.push({ index: index.slice(), amount: amounts.get(cell)?.mass ?? 0, cost, reducedCost, from, to });
  };
  if (numberedCells(model) <= MOST_CELLS) forEachCell(model, add);
  else {
    note(`there are over ${MOST_CELLS} routes, so only those in use have their ranges listed.`);
    for (const [cell, { index }] of amounts) add(index, cell, costAt(model, cell));
  }
  return cells;
}

function boundRanges({ name, label, least, most, used, place }: BoundUse, report: Sensitivity): AllRanges["bounds"] {
  if (!place) return [];
  const sides = place.isExact
    ? (["exactly"] as const)
    : (["min", "max"] as const).filter((side) => (side === "min" ? least > 0 : most < Infinity));
  return sides.map((side) => {
    const asked = side === "exactly" ? undefined : side;
    const range = place.of === "total" ? report.total() : report[place.of](place.at, place.row, asked);
    return { bound: name, label, side, limit: side === "min" ? least : most, used, ...range };
  });
}

export function allRanges(labelled: LabelledProblem, solution: Solution, note: Note): AllRanges {
  const report = sensitivity(labelled.problem, solution);
  const cells = cellRanges(readModel(labelled.problem, solution.stats.normalized), solution, report, note);
  const bounds = boundUses(labelled, solution, false).flatMap((use) => boundRanges(use, report));
  if (bounds.length > 0 && bounds.every(({ up, down }) => up.amount === 0 && down.amount === 0))
    note(
      "no amount can change alone, since the totals must agree; pass one side with --at-most to see what more is worth.",
    );
  return { cells, bounds };
}

const SIDES = { min: "at least", max: "at most", exactly: "exactly" };

function shown(value: number, endless: string): Cell {
  return Number.isFinite(value) ? value : endless;
}

function slopeCells({ price, amount }: Slope): Cell[] {
  return amount > 0 ? [price, shown(amount, "any amount")] : ["no plan", 0];
}

export function rangeTables(
  { axes, problem }: LabelledProblem,
  { cells, bounds }: AllRanges,
): Record<string, PlanTable> {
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
