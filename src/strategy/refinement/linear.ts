import type { Job, Solver } from "../../core/job/job.js";
import { solvePart } from "../../core/job/parts.js";
import { LimitReached } from "../../core/limits/clock.js";
import type { Step } from "../../core/model/bounds.js";
import { ifAnySoft, NO_PENALTY } from "../../core/model/bounds.js";
import { finestOf } from "../../core/model/magnitude.js";
import { sumOf, withBounds } from "../../core/model/marginals.js";
import { capacityAt, forEachCell, type Model, numberedCells, weightAt } from "../../core/model/model.js";
import { pointsAsPairs } from "../../core/model/pairs.js";
import { penaltyOfPieces } from "../../core/model/penalties.js";
import { slopesOf } from "../../core/model/soft.js";
import { forEachPiece, mapReader } from "../../core/model/tensor.js";
import { negligibleBeside, SOLVED_NOISE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { indexAt, rowSums } from "../../core/solution/plan.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { ExactPrices } from "./exact-prices.js";

/** A correction may use the cells up to this many times as dear as the worst violation, and more after a setback. */
const FIRST_REACH = 1e3;
const REACH_GROWTH = 100;
const MOST_SETBACKS = 4;

/** The prices and the plan that they prove, to far below the finest cost. */
export interface Refined {
  prices: ExactPrices;
  plan: Plan;
  /** What gains without limit at a scale that the first solve could not see. */
  direction?: Plan;
}

export function negligibleCost(model: Model): number {
  const { cost } = model;
  const plain = cost.form === "points" ? pointsAsPairs(cost) : cost;
  let finest = Infinity;
  const look = (values: Float64Array): void => {
    finest = finestOf(values, finest);
  };
  if ("reader" in plain) forEachPiece(plain.reader, numberedCells(model), look);
  else for (const { values } of plain.form === "listed" ? [plain] : plain.matrices) look(values);
  look(slopesOf(model));
  return negligibleBeside(finest);
}

/** The most by which a plan and prices fail to prove each other. */
function worstViolation(set: WorkingSet, prices: ExactPrices, plan: Plan): number {
  const { model } = prices;
  const { rows } = model;
  const dust = Math.min(SOLVED_NOISE * sumOf(plan.masses), rows.whole ? 0.4 : Infinity);
  let worst = 0;
  for (const [row, sum] of rowSums(rows, plan, set.weigh).entries()) {
    for (const { from, to, reduced } of prices.reducedPieces(row))
      if ((reduced > 0 ? sum - from : to - sum) > dust) worst = Math.max(worst, Math.abs(reduced));
  }
  const masses = new Map<number, number>();
  for (const [k, mass] of plan.masses.entries()) {
    const cell = set.numberOf(indexAt(plan, k));
    masses.set(cell, mass);
    worst = Math.max(worst, prices.at(cell));
  }
  forEachPiece(prices, numberedCells(model), (piece, start) => {
    for (let k = 0; k < piece.length; k++) {
      if (piece[k] >= -worst) continue;
      const room = capacityAt(model, start + k) - (masses.get(start + k) ?? 0);
      if (room > (masses.has(start + k) ? dust : 0)) worst = -piece[k];
    }
  });
  return worst;
}

function heaviestWeight(model: Model): number {
  const { shape, weightedAxes } = model.rows;
  let heaviest = 1;
  for (let axis = shape.length - weightedAxes; axis < shape.length; axis++) {
    forEachCell(model, (_, cell) => {
      heaviest = Math.max(heaviest, Math.abs(weightAt(model, cell, axis)));
    });
  }
  return heaviest;
}

/**
 * The model whose costs are the reduced costs up to `reach`. A range keeps only its pieces within that. If there are any, its
 * price moves to where the nearest is free, since only a fixed sum can have any price taken out of the costs.
 */
export function correctionModel(prices: ExactPrices, reach: number): Model {
  const { model } = prices;
  const [lower, upper] = [model.rows.lower.slice(), model.rows.upper.slice()];
  const penalties = prices.byRow.map((price, row) => {
    const pieces = prices.reducedPieces(row);
    // A piece that gains without end has to stay open.
    const isDear = ({ from, reduced }: Step & { reduced: number }): boolean => reduced > reach && from > -Infinity;
    const open = pieces.filter((piece) => !isDear(piece) && (piece.reduced >= -reach || piece.to === Infinity));
    upper[row] = pieces.find(isDear)?.from ?? upper[row];
    lower[row] = open[0]?.from ?? upper[row];
    if (open.length === 0) return NO_PENALTY;
    const { slope } = open.reduce((a, b) => (Math.abs(b.reduced) < Math.abs(a.reduced) ? b : a));
    price.clear().add(-slope);
    return penaltyOfPieces(open.map((piece) => ({ ...piece, slope: piece.slope - slope })));
  });
  // A cell in the plan may cross a cleared row on every axis.
  const widened = reach * (model.rows.shape.length + 2) * heaviestWeight(model);
  const reader = mapReader(prices, (reduced) => (reduced > widened ? Infinity : Math.max(reduced, -2 * widened)));
  const { cost } = model;
  const values = new Float64Array(cost.form === "listed" ? numberedCells(model) : 0);
  reader.read(0, values.length, values, 0);
  return {
    ...model,
    rows: withBounds(model.rows, { lower, upper, penalties: ifAnySoft(penalties) }),
    cost:
      cost.form === "listed"
        ? { ...cost, values }
        : { ...(cost.form === "lifted" ? cost : { form: "dense" }), reader, isComputed: false },
    maximize: false,
    sense: 1,
  };
}

/**
 * Iterative refinement: takes the potentials out of the costs without rounding, solves the small problem that is left,
 * and repeats until nothing is. `set` numbers the cells.
 */
export function refineLinear(job: Job, set: WorkingSet, start: Outcome, negligible: number, solve: Solver): Refined {
  const prices = new ExactPrices(job.model, job.monitor);
  let plan = start.plan as Plan;
  if (start.potentials) prices.add(start.potentials);
  for (let setbacks = 0, least = Infinity; ; ) {
    const violation = worstViolation(set, prices, plan);
    if (violation <= negligible) return { prices, plan };
    if (!(violation < least / 10) && ++setbacks > MOST_SETBACKS) throw new LimitReached("precision");
    least = Math.min(least, violation);
    const model = correctionModel(prices, violation * FIRST_REACH * REACH_GROWTH ** setbacks);
    const correction = solvePart(job, model, solve);
    plan = correction.plan ?? plan;
    if (correction.direction) return { prices, plan, direction: correction.direction };
    if (correction.plan && correction.potentials) prices.add(correction.potentials);
    job.monitor.report("pricing");
  }
}
