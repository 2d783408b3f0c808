import { DECOMPOSITION_GAP, MASTER_NOISE } from "../../core/model/tolerances.js";
import { type Floats, type Integers, storeFloats } from "./kernels.js";
import { type Level, type LevelContext, SingleAxis, TwoAxes } from "./level.js";
import { Master } from "./master.js";
import { Steering } from "./steering.js";

/** An inner problem is solved only to this share of the present gap, which is enough for its column to help. */
const INNER_GAP = 0.1;

/** A plan of the inner problem, lifted by (17). */
interface Column {
  cells: number[];
  masses: number[];
}

/** The level for these marginals. Only the outermost, at two axes, reduces further than the classical problem. */
export function createLevel(context: LevelContext, marginals: Float64Array[], isOutermost: boolean): Level {
  if (marginals.length === 1) return new SingleAxis(context, marginals[0]);
  if (marginals.length === 2 && !isOutermost) return new TwoAxes(context, marginals[0], marginals[1]);
  return new Reduction(context, marginals, isOutermost);
}

/** The product of the marginals, as a flat tensor. */
function outerProduct(marginals: Float64Array[]): Float64Array {
  return marginals.reduce((product, { length }, axis) => {
    const next = new Float64Array(product.length * length);
    for (let k = 0; k < next.length; k++) next[k] = product[Math.floor(k / length)] * marginals[axis][k % length];
    return next;
  }, Float64Array.of(1));
}

/** The paper's step from s indices to s − 1: the last axis forms a master problem, whose columns the rest supply. */
export class Reduction implements Level {
  cells: Integers;
  masses: Floats;
  count = 0;
  readonly potentials: Floats;
  bound = -Infinity;
  private readonly context: LevelContext;
  private readonly isOutermost: boolean;
  private readonly inner: Level;
  private readonly master: Master;
  private readonly steering: Steering;
  private readonly length: number;
  private readonly fibres: number;
  private readonly demand: Floats;
  private readonly product: Floats;
  private readonly q: Floats;
  /** The prices of the next pricing step. */
  private readonly trial: Floats;
  private readonly sums: Float64Array;
  /** By slot of the master. The interior columns (10) have no entry. */
  private readonly columns: (Column | undefined)[] = [];
  private hasPrices = false;

  constructor(context: LevelContext, marginals: Float64Array[], isOutermost: boolean) {
    const { kernels } = context;
    const demand = marginals[marginals.length - 1];
    const rows = marginals.reduce((sum, { length }) => sum + length, 0);
    this.context = context;
    this.isOutermost = isOutermost;
    this.inner = createLevel(context, marginals.slice(0, -1), false);
    this.master = new Master(kernels, demand);
    this.steering = new Steering(demand);
    this.length = demand.length;
    this.demand = storeFloats(kernels, demand);
    this.product = storeFloats(kernels, outerProduct(marginals.slice(0, -1)));
    this.fibres = this.product.data.length;
    this.q = kernels.floats(this.fibres);
    this.trial = kernels.floats(this.length);
    this.sums = new Float64Array(this.length);
    this.potentials = kernels.floats(rows);
    this.cells = kernels.integers(rows);
    this.masses = kernels.floats(rows);
  }

  solve(cost: Floats, gap: number): void {
    const { master } = this;
    const { noise } = this.context;
    const allowed = (): number =>
      Math.max(gap, this.isOutermost ? DECOMPOSITION_GAP * Math.abs(master.objective()) : 0, 4 * noise);
    this.recost(cost);
    this.optimizeMaster(noise);
    for (let misses = 0; ; ) {
      const remaining = master.objective() - this.bound;
      if (remaining <= allowed()) break;
      const pull = !this.hasPrices ? 1 : this.bound === -Infinity ? 0 : this.steering.pull(misses);
      this.aim(pull, misses === 0);
      this.generateColumn(cost, INNER_GAP * Math.max(allowed(), Math.min(remaining, this.spread())));
      misses = this.optimizeMaster(Math.max(noise, 0.01 * allowed())) ? 0 : misses + 1;
      // The master's own prices gave neither a column nor a better bound: test (14) holds as far as rounding lets it.
      if (misses > 0 && pull === 1 && !(master.objective() - this.bound < 0.5 * remaining)) break;
      this.checkIn();
    }
    this.retireInteriorColumns(cost, INNER_GAP * allowed());
    this.mixColumns();
  }

  /** Sets the plan to the master's mix of columns, unless that still holds an interior one. */
  mixColumns(): boolean {
    const { basis, weights } = this.master;
    if (this.isOutermost) this.master.invert();
    const mix = new Map<number, number>();
    for (let position = 0; position < this.length; position++) {
      if (weights[position] <= 0.01 * MASTER_NOISE) continue;
      const column = this.columns[basis[position]];
      if (!column) {
        if (weights[position] > MASTER_NOISE) return false;
        continue;
      }
      const { cells, masses } = column;
      for (let k = 0; k < cells.length; k++)
        mix.set(cells[k], (mix.get(cells[k]) ?? 0) + weights[position] * masses[k]);
    }
    if (mix.size > this.cells.data.length) {
      this.cells = this.context.kernels.integers(2 * mix.size);
      this.masses = this.context.kernels.floats(2 * mix.size);
    }
    const [cells, masses] = [this.cells.data, this.masses.data];
    this.count = 0;
    mix.forEach((mass, cell) => {
      cells[this.count] = cell;
      masses[this.count++] = mass;
    });
    return true;
  }

  /** The constraints never change, so every column stays feasible under a new cost and only needs its γ again. */
  private recost(cost: Floats): void {
    const { master, columns } = this;
    const isFirst = columns.length === 0;
    const hasInterior = master.basis.some((slot) => !columns[slot]);
    if (hasInterior) this.context.kernels.contractFibres(cost, this.product, this.trial, this.fibres, this.length);
    const costs = cost.data;
    for (let slot = 0; slot < (isFirst ? this.length : Math.max(this.length, columns.length)); slot++) {
      const column = columns[slot];
      if (column) master.costs[slot] = costOf(column, costs);
      else if (slot < this.length) master.costs[slot] = hasInterior ? this.trial.data[slot] : Infinity;
    }
    master.reprice();
    this.bound = -Infinity;
  }

  /** The range of the master's prices, which stands in for the gap until there is a bound. */
  private spread(): number {
    if (this.bound > -Infinity) return Infinity;
    const prices = this.master.prices.subarray(0, this.length);
    return 0.1 * (prices.reduce((a, b) => Math.max(a, b)) - prices.reduce((a, b) => Math.min(a, b)));
  }

  /** Returns whether any column entered. */
  private optimizeMaster(tolerance: number): boolean {
    const { monitor } = this.context;
    let pivots = 0;
    for (
      let slot = this.master.steepestColumn(tolerance);
      slot >= 0;
      slot = this.master.steepestColumn(tolerance * (1 + pivots / this.length) ** 2)
    ) {
      if (this.isOutermost) {
        monitor.checkIterations();
        monitor.tally.iterations++;
      }
      this.master.pivotIn(slot);
      pivots++;
    }
    return pivots > 0;
  }

  private aim(pull: number, climbs: boolean): void {
    const { length, master } = this;
    if (pull === 1) this.trial.data.set(master.prices.subarray(0, length));
    else this.steering.aim(this.trial.data, this.potentials.data.subarray(-length), master.prices, pull, climbs);
  }

  /** Prices, solves the inner problem, and adds its plan to the pool. Keeps the potentials if their bound is the best. */
  private generateColumn(cost: Floats, gap: number): void {
    const { inner, length, sums } = this;
    const column = this.price(cost, gap);
    const bound = inner.bound + this.context.kernels.innerProduct(this.trial, this.demand, length);
    if (bound > this.bound) {
      this.bound = bound;
      this.potentials.data.set(inner.potentials.data);
      this.potentials.data.set(this.trial.data, inner.potentials.data.length);
      this.hasPrices = true;
    }
    sums.fill(0);
    for (let k = 0; k < column.cells.length; k++) sums[column.cells[k] % length] += column.masses[k];
    this.steering.learn(sums);
    this.columns[this.master.add(sums, costOf(column, cost.data))] = column;
  }

  /** Theorem 5: the cheapest plan at the trial prices is the inner problem's under q, lifted to r*. */
  private price(cost: Floats, gap: number): Column {
    const { kernels, monitor } = this.context;
    const { inner } = this;
    kernels.priceFibres(cost, this.trial, this.q, this.fibres, this.length);
    if (this.isOutermost) monitor.tally.sweeps++;
    inner.solve(this.q, gap);
    kernels.liftFibres(cost, this.trial, this.q, this.length, inner.cells, inner.count);
    const [cells, masses] = [inner.cells.data, inner.masses.data];
    const column: Column = { cells: new Array(inner.count), masses: new Array(inner.count) };
    for (let k = 0; k < inner.count; k++) {
      column.cells[k] = cells[k];
      column.masses[k] = masses[k];
    }
    return column;
  }

  /** An interior column fills a whole slice. The best plan within that slice has the same g, and costs no more. */
  private retireInteriorColumns(cost: Floats, gap: number): void {
    const { basis, weights, costs } = this.master;
    if (this.isOutermost) this.master.invert();
    for (let position = 0; position < this.length; position++) {
      const slot = basis[position];
      if (this.columns[slot] || weights[position] <= 0) continue;
      this.trial.data.fill(-Infinity)[slot] = 0;
      const column = this.price(cost, gap);
      this.columns[slot] = column;
      costs[slot] = costOf(column, cost.data);
    }
  }

  private checkIn(): void {
    if (this.isOutermost) this.context.onIteration(this.bound);
    else this.context.monitor.clock.check();
  }
}

function costOf({ cells, masses }: Column, costs: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < cells.length; k++) sum += costs[cells[k]] * masses[k];
  return sum;
}
