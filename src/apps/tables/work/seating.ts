// An assignment as a problem for `solve`, where columns take many rows, or prices or an export are wanted.

import { costAt, forEachCell } from "../../../core/model/model.js";
import { numberIn } from "../../../core/model/order.js";
import { readModel } from "../../../core/model/read-model.js";
import { entries, marginalsOf, type Problem, type Solution, solve } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { LabelledProblem } from "../labelled.js";
import type { LabelledAssignment } from "../layouts/model/assignment.js";
import type { Seating } from "../output/assignment.js";

/** The allowed pairs of a problem as a list, with `change` applied to each cost. */
function listOf(problem: Problem, change: (cost: number) => number): { cells: number[]; values: number[] } {
  const [cells, values]: number[][] = [[], []];
  forEachCell(readModel(problem, false), (index, _, cost) => {
    cells.push(index[0], index[1]);
    values.push(change(cost));
  });
  return { cells, values };
}

/** As many rows as can be get a column or, if leaving one out has a cost, may take one more column that stands for none. */
export function seatingProblem(
  { cost, axes, seats }: LabelledAssignment,
  context: TableContext,
  purpose: string,
): LabelledProblem {
  const { maximize, bottleneck, unmatchedCost, note, nameOf } = context;
  const [height, width] = cost.shape;
  const [ones, max] = [new Array<number>(height).fill(1), seats ?? new Array<number>(width).fill(1)];
  const open: Problem = { cost, marginals: [{ max: ones }, { max }], maximize, integer: true };
  if (unmatchedCost === undefined) {
    const { value: most } = solve({ ...open, cost: listOf(open, () => 1), maximize: true });
    const counted = most === height ? { marginals: [ones, { max }] } : { total: most };
    if (most < height && seats) note(`only ${most} of the ${height} can be placed.`);
    return { problem: { ...open, ...counted, bottleneck }, axes };
  }
  if (!seats)
    throw new UsageError(
      `${nameOf(purpose)} does not go with ${nameOf("unmatchedCost")}, unless a table gives the places.`,
    );
  if (Array.isArray(unmatchedCost) && unmatchedCost[1] !== 0)
    throw new UsageError(
      `with places, only a row that is left out has a cost; give ${nameOf("unmatchedCost")} one number.`,
    );
  const list = listOf(open, Number);
  for (let row = 0; row < height; row++) {
    list.cells.push(row, width);
    list.values.push(Array.isArray(unmatchedCost) ? unmatchedCost[0] : unmatchedCost);
  }
  return {
    problem: { ...open, cost: list, marginals: [ones, { max: [...max, Infinity] }], bottleneck },
    axes: [axes[0], { ...axes[1], labels: [...(axes[1].labels ?? []), "(unmatched)"] }],
  };
}

/** Among scores, a match's rank is one more than the number of different scores in its row that are better. */
function ranksOf({ cost, isRanked }: LabelledAssignment, matches: number[][], maximize?: boolean): number[] {
  const { shape } = cost;
  const model = readModel({ cost, marginals: shape.map((size) => ({ size })), maximize }, false);
  const own = new Map(
    matches.map((pair) => [pair[0], { cost: costAt(model, numberIn(model, pair)), better: new Set() }]),
  );
  forEachCell(model, (index, _, score) => {
    const match = own.get(index[0]);
    if (match && model.sense * score < model.sense * match.cost) match.better.add(score);
  });
  return [...own.values()].map((match) => (isRanked ? match.cost : match.better.size + 1));
}

export function toSeating(
  given: LabelledAssignment,
  { plan, value, dearest }: Solution,
  { maximize }: TableContext,
): Seating {
  const [height, width] = given.cost.shape;
  const matches = entries(plan).flatMap(({ index: [row, column] }): [number, number][] =>
    column < width ? [[row, column]] : [],
  );
  const [placed, taken] = [new Set(matches.map(([row]) => row)), marginalsOf(plan)[1]];
  const seating: Seating = {
    value,
    matches,
    unmatchedRows: [...new Array(height).keys()].filter((row) => !placed.has(row)),
    unmatchedColumns: [...new Array(width).keys()].filter((column) => taken[column] === 0),
    ...(dearest !== undefined && { dearest }),
  };
  if (!given.seats) return seating;
  const ranks = ranksOf(given, matches, maximize);
  const choices = new Array<number>(ranks.reduce((a, b) => Math.max(a, b), 1)).fill(0);
  for (const rank of ranks) choices[rank - 1]++;
  return { ...seating, ranks, choices };
}
