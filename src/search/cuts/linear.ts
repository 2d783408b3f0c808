import type { Job } from "../../core/job/job.js";
import { endingOf, type FloatsPointer, type IntegersPointer, type Pointer } from "../../core/wasm/kernels.js";
import type { Box, Row } from "./relaxed.js";
import { type Scales, scaledWithin } from "./scaling.js";

/** Costs are perturbed by this share against stalling. Within the second share of the cutoff, that is undone. */
const NOISE = 1e-7;
const NEAR_CUTOFF = 1e-4;
const LEAST_FACTOR = 1e-11;
const PIVOTS_A_BATCH = 2000;
/** A solve that takes more pivots for each row is stalling, and gives the bound that it has. */
const MOST_PIVOTS_A_ROW = 20;

/** The relaxation of a programme within a box, in the kernels: scaled, and without fixed columns or rows that cannot bind. */
export class Linear {
  readonly rows: Row[];
  /** The work so far, in units of about a nanosecond. */
  work: number;
  /** Of the last solve: whether it reached an optimum. */
  isSolved = false;
  /** The bound that its reduced costs belong to. */
  solvedBound = -Infinity;
  private readonly job: Job;
  private readonly box: Box;
  /** By column: its variable, or −1 if it is fixed. */
  private readonly variableOf: Int32Array;
  /** By variable: what one unit of it is. A slack's is negative, since it holds minus the sum of its row. */
  private readonly units: number[];
  private readonly costUnit: number;
  private readonly offset: number;
  private readonly entries: number;
  private readonly pointer: Pointer<"Linear">;
  private readonly arrays: Record<"lower" | "upper" | "value" | "reduced", FloatsPointer>;
  private readonly basis: IntegersPointer;

  constructor(job: Job, scales: Scales, rows: Row[], box: Box) {
    const { workspace } = job;
    const { kept, variableOf, units, starts, variables, weights, costs, scatters, least, most, isBasic, offset } =
      scaledWithin(scales, rows, box);
    [this.job, this.box, this.rows, this.variableOf, this.units] = [job, box, kept, variableOf, units];
    [this.costUnit, this.offset, this.entries] = [scales.costUnit, offset, variables.length + units.length];
    const zeros = new Float64Array(units.length);
    const [lower, upper, value, reduced] = [least, most, zeros, zeros].map((figures) => workspace.storeFloats(figures));
    this.arrays = { lower, upper, value, reduced };
    this.basis = workspace.storeIntegers(isBasic);
    this.pointer = workspace.kernels.createLinear(
      kept.length,
      units.length,
      workspace.storeIntegers(starts),
      workspace.storeIntegers(variables),
      workspace.storeFloats(weights),
      workspace.storeFloats(costs),
      workspace.storeFloats(scatters),
      lower,
      upper,
      value,
      reduced,
      this.basis,
    );
    this.work = 30 * this.entries + 100 * rows.length;
  }

  has(column: number): boolean {
    return this.variableOf[column] >= 0;
  }

  /** Narrows a column within the box, or widens it again. */
  bound(column: number, least: number, most: number): void {
    const [variable, { workspace }] = [this.variableOf[column], this.job];
    if (variable < 0) return;
    workspace.setFloat(this.arrays.lower, variable, least / this.units[variable]);
    workspace.setFloat(this.arrays.upper, variable, most / this.units[variable]);
  }

  /** Returns a proven bound: Infinity if there is no point, and a poor one if rounding or `pivots` are in the way. */
  solve(cutoff: number, pivots = 100 + MOST_PIVOTS_A_ROW * this.rows.length): number {
    const margin = NEAR_CUTOFF * Math.abs(cutoff - this.offset);
    const bound = this.pivot(cutoff + margin / 10, pivots, NOISE);
    const isNear = bound <= cutoff && bound > cutoff - margin;
    return isNear ? Math.max(bound, this.pivot(cutoff + margin, pivots, 0)) : bound;
  }

  private pivot(cutoff: number, most: number, noise: number): number {
    const { pointer, costUnit, offset, job } = this;
    const [{ kernels }, { monitor }] = [job.workspace, job];
    let ending = endingOf(0);
    for (let left = most; ending === "unfinished" && left > 0; left -= PIVOTS_A_BATCH) {
      monitor.checkIterations();
      const before = kernels.linearPivots(pointer);
      const limit = monitor.allowance(Math.min(left, PIVOTS_A_BATCH));
      ending = endingOf(kernels.solveLinear(pointer, limit, (cutoff - offset) / costUnit, noise));
      const taken = kernels.linearPivots(pointer) - before;
      monitor.tally.iterations += taken;
      this.work += (8 + taken) * (this.entries + 10 * this.rows.length);
    }
    this.isSolved = ending === "finished";
    if (ending === "ray" && kernels.isRefuted(pointer)) return Infinity;
    const bound = offset + costUnit * kernels.provenBound(pointer);
    this.solvedBound = Number.isNaN(bound) ? -Infinity : bound;
    return this.solvedBound;
  }

  /** By column, as of the last solve. */
  values(into: Float64Array): Float64Array {
    const { variableOf, units } = this;
    const own = this.job.workspace.floats(this.arrays.value, units.length);
    for (let column = 0; column < into.length; column++) {
      const variable = variableOf[column];
      into[column] = variable < 0 ? this.box.lower[column] : own[variable] * units[variable];
    }
    return into;
  }

  /** What the last bound rises by for each unit of a column above its lower bound or, if it is negative, below its upper. */
  reducedCost(column: number): number {
    const variable = this.variableOf[column];
    return variable < 0 ? 0 : this.reducedAt(variable);
  }

  /** The same for the sum of one of `rows`, by its place. */
  reducedAt(variable: number): number {
    return (this.job.workspace.floatAt(this.arrays.reduced, variable) * this.costUnit) / this.units[variable];
  }

  /** For a basic column: the rows, each with its factor, that add up to 1 of it and to none of any other that is basic. */
  tableauRow(column: number): [Row, number][] {
    const [{ rows, units }, { workspace }] = [this, this.job];
    const variable = this.variableOf[column];
    const factors = workspace.floats(workspace.kernels.inverseRowOf(this.pointer, variable), rows.length);
    const sum: [Row, number][] = [];
    for (let k = 0; k < rows.length; k++)
      if (Math.abs(factors[k]) > LEAST_FACTOR) sum.push([rows[k], (-factors[k] * units[variable]) / units[k]]);
    this.work += 20 * rows.length;
    return sum;
  }

  snapshot(): Uint8Array {
    return new Uint8Array(this.job.workspace.integers(this.basis, this.units.length));
  }

  restore(snapshot: Uint8Array): void {
    this.job.workspace.writeIntegers(this.basis, snapshot);
    this.job.workspace.kernels.markBasisStale(this.pointer);
    this.work += 20 * this.entries;
  }

  /** Leaves the basis in the rows and the box, for the next relaxation. */
  remember(): void {
    const { rows, box, variableOf } = this;
    const basis = this.snapshot();
    for (let k = 0; k < rows.length; k++) rows[k].isBasic = basis[k] === 1;
    for (let column = 0; column < variableOf.length; column++)
      box.isBasic[column] = variableOf[column] < 0 ? 0 : basis[variableOf[column]];
  }
}
