import { duplicateCell, type ListedCells } from "../../core/model/listed.js";
import type { IntegersPointer, Pointer } from "../../core/wasm/kernels.js";
import { type Enumerator, type PricerContext, refineStep, signedCost } from "./pricer.js";

/** Prices a list of allowed cells. */
export class ListedPricer implements Enumerator {
  readonly size: number;
  readonly kind = "enumerator";
  private readonly context: PricerContext;
  private readonly cost: ListedCells;
  private readonly table: Pointer<"CellTable">;
  private readonly probe: IntegersPointer;

  constructor(context: PricerContext, cost: ListedCells) {
    const { workspace, model } = context;
    const { kernels } = workspace;
    const { shape, offsets } = model.rows;
    const axes = shape.length;
    this.context = context;
    this.cost = cost;
    this.size = cost.values.length;
    this.table = kernels.createListedCells(context.shortlist, this.size);
    if (cost.weights)
      workspace.writeFloats(kernels.listedWeights(this.table), cost.weights.subarray(0, cost.indices.length));
    this.probe = kernels.reserveIntegers(axes);
    const rows = workspace.integers(kernels.listedRows(this.table), this.size * axes);
    const costs = workspace.floats(kernels.listedCosts(this.table), this.size);
    const { indices, values } = cost;
    if (typeof model.capacity === "number") costs.fill(1);
    else model.capacity.read(0, this.size, costs, 0);
    for (let cell = 0; cell < values.length; cell++)
      costs[cell] = costs[cell] > 0 ? signedCost(model.sense, values[cell]) : Infinity;
    for (let axis = 0; axis < axes; axis++)
      for (let at = axis, first = offsets[axis]; at < rows.length; at += axes) rows[at] = first + indices[at];
    const repeated = kernels.indexListedCells(this.table, shape[0]);
    if (repeated >= 0) {
      throw duplicateCell(
        cost,
        axes,
        kernels.findListedCell(this.table, kernels.listedRows(this.table), repeated * axes),
        repeated,
      );
    }
  }

  numberOf(index: readonly number[]): number {
    const { workspace, model } = this.context;
    for (let axis = 0; axis < index.length; axis++)
      workspace.setInteger(this.probe, axis, model.rows.offsets[axis] + index[axis]);
    return workspace.kernels.findListedCell(this.table, this.probe, 0);
  }

  costOf(index: readonly number[]): number {
    const cell = this.numberOf(index);
    return cell < 0 ? Infinity : signedCost(this.context.model.sense, this.cost.values[cell]);
  }

  admitCell(cell: number): number {
    return this.context.workspace.kernels.admitListedCell(this.table, this.context.shortlist, cell);
  }

  admitAll(): void {
    const { workspace, shortlist } = this.context;
    workspace.kernels.admitListedCells(this.table, shortlist);
  }

  sweep(): void {
    this.skim(1);
  }

  skim(share: number): void {
    this.context.workspace.kernels.sweepListedCells(this.table, this.context.shortlist, share);
  }

  granularity(): number {
    const { workspace } = this.context;
    return refineStep(workspace, 1, workspace.kernels.listedCosts(this.table), this.size);
  }
}
