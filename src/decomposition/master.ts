import { MASTER_NOISE, MASTER_PIVOT } from "../problem/tolerances.js";
import { LimitReached } from "../solution/monitor.js";
import { type Floats, storeFloats, type TensorKernels } from "./kernels.js";

/** Columns kept for each row, basic ones included. An old column often helps again, and costs no inner solve. */
const POOL = 3;
const PIVOTS_PER_INVERSION = 100;

/**
 * The master problem (7)–(8), by the revised simplex method on a pool of columns. Masses total 1, so every column sums
 * to 1 and no convexity row is needed (Theorem 2). It starts from the identity: the columns (10), in slots 0 to n − 1.
 */
export class Master {
  readonly slots: number;
  /** γ by slot; Infinity in a free slot. */
  readonly costs: Float64Array;
  /** By position: the basic slot and its weight λ. */
  readonly basis: Int32Array;
  readonly weights: Float64Array;
  /** π. */
  readonly prices: Floats;
  private readonly kernels: TensorKernels;
  private readonly size: number;
  private readonly demand: Float64Array;
  /** g, with one row of `slots` entries for each of the master's rows. */
  private readonly columns: Floats;
  /** The transpose of B⁻¹. */
  private readonly inverse: Floats;
  private readonly values: Floats;
  private readonly entering: Floats;
  private readonly direction: Floats;
  private readonly isBasic: Uint8Array;
  /** The weights of an infinitesimal, generic change to the demand. They order ties, so pivots cannot cycle. */
  private readonly tieBreakers: Float64Array;
  private pivotsSinceInversion = 0;

  constructor(kernels: TensorKernels, demand: Float64Array) {
    const size = demand.length;
    this.kernels = kernels;
    this.size = size;
    this.demand = demand;
    this.slots = POOL * size + 1;
    this.costs = new Float64Array(this.slots).fill(Infinity);
    this.basis = Int32Array.from(demand.keys());
    this.isBasic = new Uint8Array(this.slots).fill(1, 0, size);
    this.weights = demand.slice();
    this.tieBreakers = demand.map((_, row) => 1 + (Math.sqrt(row + 2) % 1));
    const identity = (width: number): Floats => {
      const matrix = kernels.floats(size * width);
      matrix.data.fill(0);
      for (let row = 0; row < size; row++) matrix.data[row * width + row] = 1;
      return matrix;
    };
    this.columns = identity(this.slots);
    this.inverse = identity(size);
    this.prices = storeFloats(kernels, demand);
    this.values = kernels.floats(this.slots);
    this.entering = kernels.floats(size);
    this.direction = kernels.floats(size);
  }

  objective(): number {
    let sum = 0;
    for (let position = 0; position < this.size; position++)
      sum += this.weights[position] * this.costs[this.basis[position]];
    return sum;
  }

  /** Computes π = γ_B·B⁻¹ afresh. Call after changing the cost of a basic column. */
  reprice(): void {
    const { size, costs, basis } = this;
    const inverse = this.inverse.data;
    const prices = this.prices.data;
    for (let row = 0; row < size; row++) {
      let price = 0;
      for (let position = 0; position < size; position++)
        price += inverse[row * size + position] * costs[basis[position]];
      prices[row] = price;
    }
  }

  /** Stores a column in place of the least promising one, as of the last `cheapestColumn`. Returns its slot. */
  add(sums: Float64Array, cost: number): number {
    const { costs, isBasic, slots } = this;
    const values = this.values.data;
    let slot = -1;
    let worst = -Infinity;
    for (let other = 0; other < slots && worst < Infinity; other++) {
      const reduced = costs[other] === Infinity ? Infinity : costs[other] - values[other];
      if (reduced > worst && !isBasic[other]) {
        worst = reduced;
        slot = other;
      }
    }
    const columns = this.columns.data;
    for (let row = 0; row < this.size; row++) columns[row * slots + slot] = sums[row];
    costs[slot] = cost;
    return slot;
  }

  /** The slot with the least reduced cost, if that is below −tolerance; else −1. */
  cheapestColumn(tolerance: number): number {
    const { costs, isBasic, slots } = this;
    this.kernels.contractFibres(this.columns, this.prices, this.values, this.size, slots);
    const values = this.values.data;
    let cheapest = -1;
    let least = -tolerance;
    for (let slot = 0; slot < slots; slot++) {
      if (costs[slot] - values[slot] < least && !isBasic[slot]) {
        least = costs[slot] - values[slot];
        cheapest = slot;
      }
    }
    return cheapest;
  }

  /** Pivots in the column that `cheapestColumn` has just returned. */
  pivotIn(slot: number): void {
    const { size, weights, tieBreakers } = this;
    const reduced = this.costs[slot] - this.values.data[slot];
    const direction = this.solveColumn(slot);
    const leaving = this.chooseLeaving(direction);
    const step = Math.max(0, weights[leaving]) / direction[leaving];
    const tieStep = tieBreakers[leaving] / direction[leaving];
    for (let position = 0; position < size; position++) {
      weights[position] -= step * direction[position];
      tieBreakers[position] -= tieStep * direction[position];
    }
    weights[leaving] = step;
    tieBreakers[leaving] = tieStep;
    this.eliminate(leaving);
    const pivotRow = this.entering.data;
    const prices = this.prices.data;
    for (let row = 0; row < size; row++) prices[row] += reduced * pivotRow[row];
    this.isBasic[this.basis[leaving]] = 0;
    this.isBasic[slot] = 1;
    this.basis[leaving] = slot;
    if (++this.pivotsSinceInversion >= PIVOTS_PER_INVERSION + 4 * size) this.invert();
  }

  /** Rebuilds B⁻¹, λ and π from the basic columns, which clears accumulated rounding. */
  invert(): void {
    const { size, basis, tieBreakers } = this;
    if (this.pivotsSinceInversion === 0) return;
    const inverse = this.inverse.data.fill(0);
    for (let row = 0; row < size; row++) inverse[row * size + row] = 1;
    const [slots, ties] = [basis.slice(), tieBreakers.slice()];
    basis.fill(-1);
    slots.forEach((slot, before) => {
      const direction = this.solveColumn(slot);
      let position = basis.indexOf(-1);
      for (let other = position + 1; other < size; other++) {
        if (basis[other] < 0 && Math.abs(direction[other]) > Math.abs(direction[position])) position = other;
      }
      if (!(Math.abs(direction[position]) > MASTER_NOISE)) throw new LimitReached("precision");
      this.eliminate(position);
      basis[position] = slot;
      tieBreakers[position] = ties[before];
    });
    this.entering.data.set(this.demand);
    this.kernels.contractFibres(this.inverse, this.entering, this.direction, size, size);
    this.weights.set(this.direction.data);
    this.reprice();
    this.pivotsSinceInversion = 0;
  }

  private solveColumn(slot: number): Float64Array {
    const columns = this.columns.data;
    const entering = this.entering.data;
    for (let row = 0; row < this.size; row++) entering[row] = columns[row * this.slots + slot];
    this.kernels.contractFibres(this.inverse, this.entering, this.direction, this.size, this.size);
    return this.direction.data;
  }

  /** The direction sums to 1, so some position always blocks. */
  private chooseLeaving(direction: Float64Array): number {
    const { size, weights, tieBreakers } = this;
    let reach = Infinity;
    for (let position = 0; position < size; position++) {
      if (direction[position] > MASTER_PIVOT)
        reach = Math.min(reach, (Math.max(0, weights[position]) + MASTER_NOISE) / direction[position]);
    }
    let leaving = -1;
    let least = Infinity;
    for (let position = 0; position < size; position++) {
      if (!(direction[position] > MASTER_PIVOT) || weights[position] > reach * direction[position]) continue;
      const tie = Math.abs(tieBreakers[position]) / direction[position];
      if (tie >= least) continue;
      least = tie;
      leaving = position;
    }
    if (leaving < 0) throw new LimitReached("precision");
    return leaving;
  }

  /** Updates B⁻¹ for a pivot on `direction`, and leaves its new row at `position` in `entering`. */
  private eliminate(position: number): void {
    const { size } = this;
    const inverse = this.inverse.data;
    const direction = this.direction.data;
    const pivotRow = this.entering.data;
    const reciprocal = 1 / direction[position];
    for (let row = 0; row < size; row++) {
      pivotRow[row] = inverse[row * size + position] * reciprocal;
      inverse[row * size + position] = 0;
      direction[row] = -direction[row];
    }
    direction[position] = 1;
    this.kernels.addOuterProduct(this.inverse, this.entering, this.direction, size, size);
  }
}
