import type { Pointer } from "./kernels.js";
import type { Workspace } from "./workspace.js";

/** The columns of a working set. Each array is a view, good until the next kernel that allocates. */
export class Columns {
  private readonly workspace: Workspace;
  private readonly set: Pointer<"WorkingSet">;
  private readonly width: number;

  constructor(workspace: Workspace, set: Pointer<"WorkingSet">, width: number) {
    this.workspace = workspace;
    this.set = set;
    this.width = width;
  }

  get count(): number {
    return this.workspace.kernels.columnCount(this.set);
  }

  /** The `width` rows of each column in turn. */
  rows(): Int32Array {
    return this.workspace.integers(this.workspace.kernels.columnRows(this.set), this.count * this.width);
  }

  rowOf(column: number, axis: number): number {
    return this.workspace.integerAt(this.workspace.kernels.columnRows(this.set), column * this.width + axis);
  }

  costs(): Float64Array {
    return this.workspace.floats(this.workspace.kernels.columnCosts(this.set), this.count);
  }

  values(): Float64Array {
    return this.workspace.floats(this.workspace.kernels.columnValues(this.set), this.count);
  }

  lowers(): Float64Array {
    return this.workspace.floats(this.workspace.kernels.columnLowerBounds(this.set), this.count);
  }

  uppers(): Float64Array {
    return this.workspace.floats(this.workspace.kernels.columnUpperBounds(this.set), this.count);
  }

  /** As `boundNode` left them. */
  nodeReducedCosts(): Float64Array {
    return this.workspace.floats(this.workspace.kernels.nodeReducedCosts(this.set), this.count);
  }
}
