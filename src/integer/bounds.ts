import type { WorkingSet } from "../simplex/working-set.js";

/** The columns' bounds during a search, with a trail to undo changes by. */
export class Bounds {
  private readonly set: WorkingSet;
  /** Column, lower bound and upper bound before each change. */
  private readonly trail: number[] = [];

  constructor(set: WorkingSet) {
    this.set = set;
  }

  get mark(): number {
    return this.trail.length;
  }

  tighten(column: number, lower: number, upper: number): void {
    const { kernels, pointer, workspace } = this.set;
    const { f64 } = workspace;
    const lowerAt = (kernels.columnLowerBounds(pointer) >> 3) + column;
    const upperAt = (kernels.columnUpperBounds(pointer) >> 3) + column;
    this.trail.push(column, f64[lowerAt], f64[upperAt]);
    f64[lowerAt] = Math.max(f64[lowerAt], lower);
    f64[upperAt] = Math.min(f64[upperAt], upper);
  }

  undoTo(mark: number): void {
    const { kernels, pointer, workspace } = this.set;
    const { f64 } = workspace;
    const { trail } = this;
    const lowers = kernels.columnLowerBounds(pointer) >> 3;
    const uppers = kernels.columnUpperBounds(pointer) >> 3;
    for (let k = trail.length - 3; k >= mark; k -= 3) {
      f64[lowers + trail[k]] = trail[k + 1];
      f64[uppers + trail[k]] = trail[k + 2];
    }
    trail.length = mark;
  }

  /** Caps each cell by its rows, so that any basis can be made dual feasible by moving cells between their bounds. */
  box(): void {
    const { set } = this;
    const { offsets, upper, mostMass } = set.model.rows;
    for (let column = set.firstCell; column < set.columnCount; column++) {
      this.tighten(
        column,
        0,
        set.indexOf(column).reduce((cap, i, axis) => Math.min(cap, upper[offsets[axis] + i]), mostMass),
      );
    }
  }

  /** Narrows every cell to the masses whose reduced cost alone adds no more than `room`. Follows `boundNode`. */
  fixByReducedCost(room: number): void {
    const { kernels, pointer, workspace, firstCell, columnCount } = this.set;
    const { f64 } = workspace;
    const reducedCosts = kernels.nodeReducedCosts(pointer) >> 3;
    const lowers = kernels.columnLowerBounds(pointer) >> 3;
    const uppers = kernels.columnUpperBounds(pointer) >> 3;
    for (let column = firstCell; column < columnCount; column++) {
      const reduced = f64[reducedCosts + column];
      const lower = f64[lowers + column];
      const upper = f64[uppers + column];
      if (!(Math.abs(reduced) * (upper - lower) > room)) continue;
      const reach = Math.floor(room / Math.abs(reduced));
      if (reduced > 0) this.tighten(column, 0, lower + reach);
      else if (upper < Infinity) this.tighten(column, upper - reach, Infinity);
    }
  }
}
