import type { Job } from "../../core/job/job.js";
import type { Monitor } from "../../core/limits/monitor.js";
import type { Step } from "../../core/model/bounds.js";
import { isClosed } from "../../core/model/bounds.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { capacityAt, indexWalker, type Model, numberedCells, weightAt } from "../../core/model/model.js";
import { type PairMatrix, pointsAsPairs } from "../../core/model/pairs.js";
import type { Term } from "../../core/model/penalties.js";
import { addPenalty, piecesOf, stepsOf } from "../../core/model/penalties.js";
import { forEachPiece, type TensorReader } from "../../core/model/tensor.js";
import type { Plan } from "../../core/model/types.js";
import { entries } from "../../core/solution/plan.js";
import { penaltiesOf } from "../../relaxation/cells/priced.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { Incumbent } from "../../search/incumbent.js";

/**
 * Potentials held without rounding. As a tensor it gives each cell's reduced cost, rounded once, or Infinity when the
 * cell can carry no mass.
 */
export class ExactPrices implements TensorReader {
  readonly model: Model;
  readonly byRow: ExactSum[];
  private readonly monitor: Monitor;
  private readonly matrices: PairMatrix[];
  private readonly sum = new ExactSum();
  private readonly single = new Float64Array(1);

  constructor(model: Model, monitor: Monitor) {
    const { cost, rows } = model;
    this.model = model;
    this.monitor = monitor;
    this.byRow = Array.from(rows.lower, () => new ExactSum());
    this.matrices = cost.form === "pairs" ? cost.matrices : cost.form === "points" ? pointsAsPairs(cost).matrices : [];
  }

  add(potentials: ArrayLike<number>): void {
    for (const [row, price] of this.byRow.entries()) if (!isClosed(this.model.rows, row)) price.add(potentials[row]);
  }

  /** The pieces of a row's penalty, each with what a unit more of it costs at the row's price. */
  reducedPieces(row: number): (Step & { reduced: number })[] {
    return piecesOf(this.model.rows, row).map((piece) => ({
      ...piece,
      reduced: this.sum.clear().addMultiple(this.byRow[row], 1).add(piece.slope).value,
    }));
  }

  /** The terms that add up to the cost of the cell with this index and number. */
  termsAt(index: readonly number[], cell: number): number[] {
    const { cost, rows, sense } = this.model;
    if (cost.form === "listed") return [sense * cost.values[cell]];
    if ("reader" in cost) return [sense * Number(cost.reader.at(cell))];
    return this.matrices.map(
      ({ first, second, values }) => sense * values[index[first] * rows.shape[second] + index[second]],
    );
  }

  read(start: number, count: number, target: Float64Array, at: number): void {
    const { cost } = this.model;
    const nextIndex = indexWalker(this.model, start);
    if ("reader" in cost) cost.reader.read(start, count, target, at);
    else if (cost.form === "listed") target.set(cost.values.subarray(start, start + count), at);
    else target.fill(0, at, at + count);
    for (let k = 0; k < count; k++) target[at + k] = this.reduce(target[at + k], nextIndex(), start + k);
    if (count > 1) this.monitor.clock.check();
  }

  at(cell: number): number {
    this.read(cell, 1, this.single, 0);
    return this.single[0];
  }

  /** The Lagrangian bound, if no cell without a capacity has a negative reduced cost. */
  bound(): ExactSum {
    const { model } = this;
    const bound = new ExactSum();
    for (const [row, price] of this.byRow.entries()) {
      const pieces = this.reducedPieces(row);
      const idle = pieces.find(({ reduced }) => reduced >= 0) ?? pieces.find(({ to }) => to === Infinity);
      // What is left of a price on a side without a bound is negligible.
      const mass = [idle?.from, idle?.to, model.rows.upper[row], 0].find(Number.isFinite) as number;
      addPenalty(bound.addMultiple(price, mass), stepsOf(model.rows, row), mass);
    }
    forEachPiece(this, model.capacity === Infinity ? 0 : numberedCells(model), (piece, start) => {
      for (let k = 0; k < piece.length; k++) {
        if (!(piece[k] < 0 && capacityAt(model, start + k) < Infinity)) continue;
        // Reading one cell leaves its reduced cost, unrounded, in `sum`.
        this.at(start + k);
        bound.addMultiple(this.sum, capacityAt(model, start + k));
      }
    });
    return bound;
  }

  place(): string {
    return "a reduced cost";
  }

  private reduce(stored: number, index: readonly number[], cell: number): number {
    const { rows, sense } = this.model;
    if (!Number.isFinite(stored)) return Infinity;
    const sum = this.sum.clear().add(sense * stored);
    for (const { first, second, values } of this.matrices) {
      const term = values[index[first] * rows.shape[second] + index[second]];
      if (!Number.isFinite(term)) return Infinity;
      sum.add(sense * term);
    }
    for (let axis = 0; axis < index.length; axis++) {
      const row = rows.offsets[axis] + index[axis];
      if (isClosed(rows, row)) return Infinity;
      if (rows.weightedAxes > 0) sum.addMultiple(this.byRow[row], -weightAt(this.model, cell, axis));
      else sum.subtract(this.byRow[row]);
    }
    if (rows.hasTotalRow) sum.subtract(this.byRow[this.byRow.length - 1]);
    return sum.value;
  }
}

/** Judges plans by the caller's costs, none of them rounded. `set` numbers the cells. */
export class ExactPlans extends Incumbent {
  readonly costs: ExactPrices;
  private readonly set: WorkingSet;

  constructor(job: Job, set: WorkingSet) {
    super(job);
    this.costs = new ExactPrices(job.model, job.monitor);
    this.set = set;
  }

  protected termsOf(plan: Plan): Term[] {
    return [...this.termsOfCells(plan), ...penaltiesOf(this.set, plan)];
  }

  termsOfCells(plan: Plan): Term[] {
    return entries(plan).flatMap(({ index, mass }) =>
      this.costs.termsAt(index, this.set.numberOf(index)).map((term): Term => [term, mass]),
    );
  }

  offer(plan: Plan): void {
    this.take({ plan, value: this.costOf(plan).value });
  }
}
