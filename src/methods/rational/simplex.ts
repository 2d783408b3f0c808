import { LimitReached } from "../../core/limits/clock.js";
import type { Monitor } from "../../core/limits/monitor.js";
import { bitsOf, magnitude } from "./numbers.js";

/** After so many pivots without progress, Bland's rule takes over, which cannot cycle. */
const STALL = 20;
/** In products of short numbers: some seconds. */
const MOST_WORK = 2e8;
const SHORT_BITS = 256;

export interface Column {
  rows: number[];
  weights: bigint[];
  cost: bigint;
  /** Absent for none. A column that gains by moving one way must have a bound there. */
  lower: bigint | undefined;
  upper: bigint | undefined;
}

function along({ rows, weights }: Column, vector: bigint[]): bigint {
  let sum = 0n;
  for (let k = 0; k < rows.length; k++) sum += weights[k] * vector[rows[k]];
  return sum;
}

/**
 * A dual simplex without rounding, on Σ weights·x = 0. The first columns are one slack for each row, with a weight of −1.
 * The inverse of the basis is held in whole numbers over its determinant, by which every update divides exactly (Edmonds).
 */
export class RationalSimplex {
  /** The denominator of all that follows. */
  determinant = 1n;
  /** By column. */
  values: bigint[] = [];
  /** By row: the potentials of an optimum, or else a Farkas ray. */
  prices: bigint[] = [];
  private readonly columns: Column[];
  private readonly monitor: Monitor;
  private readonly basis: number[];
  private readonly isAtUpper: boolean[];
  private inverse: bigint[][];
  private work = 0;

  constructor(columns: Column[], rows: number, monitor: Monitor) {
    this.columns = columns;
    this.monitor = monitor;
    this.basis = Array.from({ length: rows }, (_, row) => row);
    this.isAtUpper = columns.map(() => false);
    this.inverse = this.basis.map((row) => this.basis.map((other) => (other === row ? -1n : 0n)));
  }

  get cost(): bigint {
    return this.columns.reduce((sum, { cost }, j) => sum + cost * this.values[j], 0n);
  }

  /** Goes on from the last basis, whatever bounds have changed since. Returns whether there is an optimum. */
  optimize(): boolean {
    const { columns, basis, monitor } = this;
    for (let stalled = 0; ; monitor.tally.iterations++) {
      const reduced = this.price();
      this.place(reduced);
      const outside = basis.map((j) => this.outside(j));
      const precedes = (a: number, b: number): boolean =>
        stalled > STALL ? basis[a] < basis[b] : magnitude(outside[a]) > magnitude(outside[b]);
      const leaving = outside.reduce((best, own, p) => (own !== 0n && (best < 0 || precedes(p, best)) ? p : best), -1);
      if (leaving < 0) return true;
      const ray = this.inverse[leaving].map((entry) => (outside[leaving] > 0n ? entry : -entry));
      const entering = this.chooseEntering(ray, reduced);
      if (entering < 0) {
        this.prices = ray;
        return false;
      }
      this.work += (3 * basis.length ** 2 + 8 * columns.length) * Math.ceil(bitsOf(this.determinant) / SHORT_BITS) ** 2;
      if (this.work > MOST_WORK) throw new LimitReached("precision");
      monitor.checkIterations();
      monitor.clock.check();
      stalled = reduced[entering] === 0n ? stalled + 1 : 0;
      this.isAtUpper[basis[leaving]] = outside[leaving] > 0n;
      this.exchange(leaving, entering);
    }
  }

  /** Sets the potentials, and returns the reduced costs. */
  private price(): bigint[] {
    const { columns, basis, inverse, determinant } = this;
    this.prices = basis.map((_, row) => basis.reduce((sum, j, p) => sum + columns[j].cost * inverse[p][row], 0n));
    return columns.map((column) => column.cost * determinant - along(column, this.prices));
  }

  /** Puts each column outside the basis on the bound that its reduced cost favours, and solves for the others. */
  private place(reduced: bigint[]): void {
    const { columns, basis, isAtUpper, determinant } = this;
    const [isBasic, rest] = [new Set(basis), basis.map(() => 0n)];
    this.values = columns.map(({ rows, weights, lower, upper }, j) => {
      if (reduced[j] !== 0n) isAtUpper[j] = reduced[j] < 0n;
      if (lower === undefined || upper === undefined) isAtUpper[j] = lower === undefined;
      const value = isBasic.has(j) ? 0n : ((isAtUpper[j] ? upper : lower) ?? 0n);
      for (let k = 0; value !== 0n && k < rows.length; k++) rest[rows[k]] -= weights[k] * value;
      return value * determinant;
    });
    for (const [p, j] of basis.entries())
      this.values[j] = this.inverse[p].reduce((sum, entry, row) => sum + entry * rest[row], 0n);
  }

  /** How far a value is above its upper bound or, if negative, below its lower. */
  private outside(j: number): bigint {
    const [{ lower, upper }, value] = [this.columns[j], this.values[j]];
    if (lower !== undefined && value < lower * this.determinant) return value - lower * this.determinant;
    return upper !== undefined && value > upper * this.determinant ? value - upper * this.determinant : 0n;
  }

  /** The first column whose reduced cost reaches 0 along the ray, or −1. */
  private chooseEntering(ray: bigint[], reduced: bigint[]): number {
    const isBasic = new Set(this.basis);
    let [entering, cost, rate] = [-1, 1n, 0n];
    for (const [j, column] of this.columns.entries()) {
      if (isBasic.has(j) || column.lower === column.upper) continue;
      const own = this.isAtUpper[j] ? -along(column, ray) : along(column, ray);
      if (own > 0n && magnitude(reduced[j]) * rate < cost * own)
        [entering, cost, rate] = [j, magnitude(reduced[j]), own];
    }
    return entering;
  }

  private exchange(leaving: number, entering: number): void {
    const { inverse, determinant } = this;
    const solved = inverse.map((line) => along(this.columns[entering], line));
    const pivot = magnitude(solved[leaving]);
    const pivotLine = inverse[leaving].map((entry) => (solved[leaving] < 0n ? -entry : entry));
    this.inverse = inverse.map((line, p) =>
      p === leaving ? pivotLine : line.map((entry, row) => (pivot * entry - solved[p] * pivotLine[row]) / determinant),
    );
    this.determinant = pivot;
    this.basis[leaving] = entering;
  }
}
