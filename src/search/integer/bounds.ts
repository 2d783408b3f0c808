import type { CellRange } from "../../core/model/restrict.js";
import { WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { mostByCell } from "./programme.js";

/** The columns' bounds during a search, with a trail to undo changes by. */
export class Bounds {
  private readonly set: WorkingSet;
  /** Column, lower bound and upper bound before each change. */
  private readonly trail: number[] = [];
  private reach: Float64Array | undefined;

  constructor(set: WorkingSet) {
    this.set = set;
  }

  get mark(): number {
    return this.trail.length;
  }

  tighten(column: number, lower: number, upper: number): void {
    const { kernels, pointer, workspace } = this.set;
    const [lowers, uppers] = [kernels.columnLowerBounds(pointer), kernels.columnUpperBounds(pointer)];
    const [least, most] = [workspace.floatAt(lowers, column), workspace.floatAt(uppers, column)];
    this.trail.push(column, least, most);
    workspace.setFloat(lowers, column, Math.max(least, lower));
    workspace.setFloat(uppers, column, Math.min(most, upper));
  }

  undoTo(mark: number): void {
    const { columns } = this.set;
    const { trail } = this;
    const lowers = columns.lowers();
    const uppers = columns.uppers();
    for (let k = trail.length - 3; k >= mark; k -= 3) {
      lowers[trail[k]] = trail[k + 1];
      uppers[trail[k]] = trail[k + 2];
    }
    trail.length = mark;
  }

  /** The cells that may carry mass, with their bounds. */
  openCells(): CellRange[] {
    const { set } = this;
    const cells: CellRange[] = [];
    for (let column = set.firstCell; column < set.columnCount; column++) {
      const [least, most] = [set.columns.lowers()[column], set.columns.uppers()[column]];
      const index = most > 0 && set.indexOf(column);
      if (index) cells.push({ index, number: set.numberOf(index), least, most });
    }
    return cells;
  }

  /** Caps each cell by its rows, so that any basis can be made dual feasible by moving cells between their bounds. Returns whether all have a cap. */
  box(): boolean {
    const { set } = this;
    const { kernels, pointer, firstCell, columnCount, weigh, model } = set;
    const play = weigh ? 1 + WEIGHTED_ROUNDING : 1;
    if (model.rows.isSigned) this.reach ??= mostByCell(model);
    for (let column = firstCell; column < columnCount; column++) {
      const most = this.reach?.[set.numberOf(set.indexOf(column))] ?? kernels.mostInCell(pointer, column);
      this.tighten(column, 0, Math.floor(most * play));
    }
    return !set.columns.uppers().includes(Infinity, firstCell);
  }

  /** Narrows every cell to the masses whose reduced cost alone adds no more than `room`. Follows `boundNode`. */
  fixByReducedCost(room: number): void {
    const { columns, firstCell, columnCount } = this.set;
    const reducedCosts = columns.nodeReducedCosts();
    const lowers = columns.lowers();
    const uppers = columns.uppers();
    for (let column = firstCell; column < columnCount; column++) {
      const reduced = reducedCosts[column];
      const lower = lowers[column];
      const upper = uppers[column];
      if (!(Math.abs(reduced) * (upper - lower) > room)) continue;
      const reach = Math.floor(room / Math.abs(reduced));
      if (reduced > 0) this.tighten(column, 0, lower + reach);
      else if (upper < Infinity) this.tighten(column, upper - reach, Infinity);
    }
  }
}
