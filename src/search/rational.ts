// The last way to an answer, for a small model that doubles have failed on: fractions of any length.

import type { Job } from "../core/job/job.js";
import type { Monitor } from "../core/limits/monitor.js";
import { withPlainCells } from "../core/model/bottleneck.js";
import { isSigned, isSoft, type Model, numberedCells } from "../core/model/model.js";
import { rowCount } from "../core/model/rows.js";
import type { Plan } from "../core/model/types.js";
import { alongCell, INFEASIBLE, type Outcome } from "../core/solution/outcome.js";
import { Programme } from "../methods/rational/programme.js";
import { type Column, RationalSimplex } from "../methods/rational/simplex.js";
import { Tree } from "./tree.js";

const MOST_ROWS = 250;
const MOST_CELLS = 10000;

export function fitsRationals(model: Model, mostRows = MOST_ROWS): boolean {
  return rowCount(model) <= mostRows && numberedCells(model) <= MOST_CELLS;
}

export function solveRationally({ model, monitor }: Job, play: number): Outcome {
  monitor.tally.note("rational simplex");
  const programme = new Programme(withPlainCells(model));
  const rows = programme.rows.length;
  let simplex = new RationalSimplex(programme.columns(play, false), rows, monitor);
  if (!simplex.optimize()) return { status: "infeasible", bound: Infinity, ray: programme.readRay(simplex) };
  let columns = programme.columns(play, true);
  let direction: Plan | undefined;
  if (isSigned(model)) {
    // Within the directions that no bound stops, an optimum either gains or is a basis that the dual simplex can start from.
    const priced = columns;
    columns = priced.map((own) => ({
      ...own,
      lower: own.lower === undefined ? -programme.unit : 0n,
      upper: own.upper === undefined ? programme.unit : 0n,
    }));
    simplex = new RationalSimplex(columns, rows, monitor);
    simplex.optimize();
    if (simplex.cost < 0n) direction = programme.readPlan(simplex).plan;
    for (const [j, own] of priced.entries()) columns[j] = direction ? { ...own, cost: 0n } : own;
    simplex.optimize();
  } else {
    if (model.integer || isSoft(model) || programme.cells.some(({ cost }) => cost < 0)) {
      simplex = new RationalSimplex(columns, rows, monitor);
      simplex.optimize();
    }
    const gaining = programme.cells.find((cell) => programme.gains(cell) && programme.roomOf(cell) === Infinity);
    direction = gaining && alongCell(model.rows.shape, gaining.index);
  }
  const [potentials, remainders] = programme.readPrices(simplex);
  const best = model.integer ? searchWhole(programme, simplex, columns, monitor) : programme.readPlan(simplex);
  if (!best) return INFEASIBLE;
  if (direction) return { status: "unbounded", ...best, bound: -Infinity, direction };
  return {
    status: "optimal",
    ...best,
    bound: best.value,
    potentials,
    remainders: model.integer ? undefined : remainders,
  };
}

interface Node {
  columns: Column[];
  bound: number;
}

/** `simplex` works on `columns`, into which each node writes its own. */
function searchWhole(
  programme: Programme,
  simplex: RationalSimplex,
  columns: Column[],
  monitor: Monitor,
): ReturnType<Programme["readPlan"]> | undefined {
  const { unit, rows, cells } = programme;
  // Costs are whole here, so a better plan is better by a whole unit, unless it pays for part of a step.
  const leastGain = columns.length > rows.length + cells.length ? 1n : unit;
  let best: ReturnType<Programme["readPlan"]> | undefined;
  let least: bigint | undefined;
  const visit = (node: Node): Node[] => {
    for (const [j, column] of node.columns.entries()) columns[j] = column;
    if (!simplex.optimize()) return [];
    const { values, determinant, cost } = simplex;
    if (least !== undefined && cost > (least - leastGain) * determinant) return [];
    const isCell = (j: number): boolean => j >= rows.length && j < rows.length + cells.length;
    const split = values.findIndex((value, j) => isCell(j) && value % (unit * determinant) !== 0n);
    if (split < 0) {
      [best, least] = [programme.readPlan(simplex), cost / determinant];
      monitor.offerPlan(best);
      return [];
    }
    const floor = (values[split] / (unit * determinant)) * unit;
    const sides = [{ upper: floor }, { lower: floor + unit }];
    return sides.map((side) => ({ ...node, columns: columns.with(split, { ...columns[split], ...side }) }));
  };
  new Tree({ visit }, [{ columns: columns.slice(), bound: -Infinity }]).run(monitor);
  return best;
}
