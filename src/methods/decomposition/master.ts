import { LimitReached } from "../../core/limits/clock.js";
import { MASTER_NOISE, MASTER_PIVOT } from "../../core/model/tolerances.js";
import type { Floats, TensorKernels } from "./kernels.js";

/** Generated columns kept for each row, basic ones included. An old column often helps again, and costs no inner solve. */
const POOL = 1.7;
/** The tableau is rebuilt after so many pivots, and so many more for each row. */
const PIVOTS_PER_INVERSION = 100;
const PIVOTS_A_ROW = 10;

/**
 * The master problem (7)–(8), by the simplex method on a tableau of a pool of columns. Masses total 1, so every column
 * sums to 1 and no convexity row is needed (Theorem 2). It starts from the identity: the columns (10), which stay in
 * slots 0 to n − 1, so that the tableau holds B⁻¹ there.
 */
export class Master {
  readonly slots: number;
  /** γ by slot; Infinity in a free slot. */
  readonly costs: Float64Array;
  /** By position: the basic slot and its weight λ. */
  readonly basis: Int32Array;
  readonly weights: Float64Array;
  /** π·g by slot, which begins with π itself. */
  readonly prices: Float64Array;
  private readonly kernels: TensorKernels;
  private readonly size: number;
  private readonly demand: Float64Array;
  /** By slot: g, B⁻¹g, and the squared length of that. */
  private readonly columns: Float64Array;
  private readonly tableau: Floats;
  private readonly norms: Floats;
  private readonly pivotRow: Floats;
  private readonly given: Floats;
  private readonly solved: Floats;
  private readonly isBasic: Uint8Array;
  /** The weights of an infinitesimal, generic change to the demand. They order ties, so pivots cannot cycle. */
  private readonly tieBreakers: Float64Array;
  /** The slots from this one on have never been used. */
  private filled: number;
  private pivotsSinceInversion = 0;

  constructor(kernels: TensorKernels, demand: Float64Array) {
    const size = demand.length;
    this.kernels = kernels;
    this.size = this.filled = size;
    this.demand = demand;
    this.slots = Math.ceil((1 + POOL) * size) + 1;
    this.costs = new Float64Array(this.slots).fill(Infinity);
    this.basis = Int32Array.from(demand.keys());
    this.isBasic = new Uint8Array(this.slots).fill(1, 0, size);
    this.weights = demand.slice();
    this.prices = new Float64Array(this.slots);
    this.tieBreakers = demand.map((_, row) => 1 + (Math.sqrt(row + 2) % 1));
    this.columns = new Float64Array(this.slots * size);
    for (let row = 0; row < size; row++) this.columns[row * size + row] = 1;
    this.tableau = kernels.floats(this.columns.length);
    this.norms = kernels.floats(this.slots);
    this.pivotRow = kernels.floats(this.slots);
    this.given = kernels.floats(size);
    this.solved = kernels.floats(size);
    this.tableau.data.set(this.columns);
    this.norms.data.fill(1);
  }

  objective(): number {
    let sum = 0;
    for (let position = 0; position < this.size; position++)
      sum += this.weights[position] * this.costs[this.basis[position]];
    return sum;
  }

  /** Computes γ_B·B⁻¹g afresh. Call after changing the cost of a basic column. */
  reprice(): void {
    const { size, costs, basis, prices } = this;
    const tableau = this.tableau.data;
    for (let slot = 0; slot < this.filled; slot++) {
      let price = 0;
      for (let position = 0; position < size; position++)
        price += tableau[slot * size + position] * costs[basis[position]];
      prices[slot] = price;
    }
  }

  /** Stores a column in place of the least promising one, and returns its slot. */
  add(sums: Float64Array, cost: number): number {
    const { costs, prices, isBasic, size } = this;
    let slot = this.filled;
    if (slot < this.slots) this.filled++;
    else {
      for (let other = size, worst = -Infinity; other < this.slots; other++) {
        if (isBasic[other] || !(costs[other] - prices[other] > worst)) continue;
        worst = costs[other] - prices[other];
        slot = other;
      }
    }
    this.columns.set(sums, slot * size);
    costs[slot] = cost;
    this.solveColumn(slot);
    return slot;
  }

  /** Of the slots with a reduced cost below −tolerance, the one with the steepest edge; or −1. */
  steepestColumn(tolerance: number): number {
    const { costs, prices, isBasic, filled } = this;
    const norms = this.norms.data;
    let steepest = -1;
    let greatest = 0;
    for (let slot = 0; slot < filled; slot++) {
      const gain = prices[slot] - costs[slot];
      if (!(gain > tolerance) || isBasic[slot]) continue;
      const slope = gain / Math.sqrt(1 + norms[slot]);
      if (slope > greatest) {
        greatest = slope;
        steepest = slot;
      }
    }
    return steepest;
  }

  pivotIn(slot: number): void {
    const { size, filled, weights, tieBreakers, prices } = this;
    const reduced = this.costs[slot] - prices[slot];
    const direction = this.tableau.data.subarray(slot * size, (slot + 1) * size);
    const leaving = this.chooseLeaving(direction);
    const step = Math.max(0, weights[leaving]) / direction[leaving];
    const tieStep = tieBreakers[leaving] / direction[leaving];
    for (let position = 0; position < size; position++) {
      weights[position] -= step * direction[position];
      tieBreakers[position] -= tieStep * direction[position];
    }
    weights[leaving] = step;
    tieBreakers[leaving] = tieStep;
    this.kernels.pivotFibres(this.tableau, this.pivotRow, this.norms, filled, size, slot, leaving);
    const pivotRow = this.pivotRow.data;
    for (let other = 0; other < filled; other++) prices[other] += reduced * pivotRow[other];
    this.isBasic[this.basis[leaving]] = 0;
    this.isBasic[slot] = 1;
    this.basis[leaving] = slot;
    if (++this.pivotsSinceInversion >= PIVOTS_PER_INVERSION + PIVOTS_A_ROW * size) this.invert();
  }

  /** Rebuilds the tableau, λ and π from the columns, which clears accumulated rounding. */
  invert(): void {
    const { size, basis, tieBreakers } = this;
    if (this.pivotsSinceInversion === 0) return;
    const tableau = this.tableau.data;
    tableau.set(this.columns);
    const [slots, ties] = [basis.slice(), tieBreakers.slice()];
    basis.fill(-1);
    slots.forEach((slot, before) => {
      const direction = tableau.subarray(slot * size, (slot + 1) * size);
      let position = basis.indexOf(-1);
      for (let other = position + 1; other < size; other++) {
        if (basis[other] < 0 && Math.abs(direction[other]) > Math.abs(direction[position])) position = other;
      }
      if (!(Math.abs(direction[position]) > MASTER_NOISE)) throw new LimitReached("precision");
      this.kernels.pivotFibres(this.tableau, this.pivotRow, this.norms, this.filled, size, slot, position);
      basis[position] = slot;
      tieBreakers[position] = ties[before];
    });
    this.weights.set(this.solve(this.demand));
    this.reprice();
    this.pivotsSinceInversion = 0;
  }

  /** B⁻¹ times a vector. The result is good until the next call. */
  private solve(vector: Float64Array): Float64Array {
    this.given.data.set(vector);
    this.kernels.contractFibres(this.tableau, this.given, this.solved, this.size, this.size);
    return this.solved.data;
  }

  private solveColumn(slot: number): void {
    const { size, prices, columns } = this;
    this.tableau.data.set(this.solve(columns.subarray(slot * size, (slot + 1) * size)), slot * size);
    this.norms.data[slot] = this.kernels.innerProduct(this.solved, this.solved, size);
    prices[slot] = 0;
    for (let row = 0; row < size; row++) prices[slot] += prices[row] * columns[slot * size + row];
  }

  /** The direction sums to 1, so some position always blocks. */
  private chooseLeaving(direction: Float64Array): number {
    const { size, weights, tieBreakers } = this;
    let reach = Infinity;
    for (let position = 0; position < size; position++) {
      // The rare test comes first, since the sign of a direction cannot be predicted.
      const room = Math.max(0, weights[position]) + MASTER_NOISE;
      if (room < reach * direction[position] && direction[position] > MASTER_PIVOT) reach = room / direction[position];
    }
    let leaving = -1;
    let least = Infinity;
    for (let position = 0; position < size; position++) {
      if (weights[position] > reach * direction[position] || !(direction[position] > MASTER_PIVOT)) continue;
      const tie = Math.abs(tieBreakers[position]) / direction[position];
      if (tie >= least) continue;
      least = tie;
      leaving = position;
    }
    if (leaving < 0) throw new LimitReached("precision");
    return leaving;
  }
}
