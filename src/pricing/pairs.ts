import { cellCount } from "../problem/limits.js";
import type { PairMatrices } from "../problem/pairs.js";
import type { Pointer } from "../wasm/kernels.js";
import { findInvalidCost, type PricerContext, refineStep, type Searcher } from "./pricer.js";

/** Prices a sum of matrices without enumerating the cells. */
export class PairsPricer implements Searcher {
  readonly size: number;
  readonly kind = "searcher";
  readonly graph: Pointer<"PairGraph">;
  readonly isNarrow: boolean;
  private readonly context: PricerContext;
  private readonly cost: PairMatrices;
  private readonly search: Pointer<"PairSearch">;

  constructor(context: PricerContext, cost: PairMatrices) {
    const { workspace, model, shortlist } = context;
    const { kernels } = workspace;
    const { shape } = model.rows;
    const { matrices } = cost;
    this.context = context;
    this.cost = cost;
    this.size = cellCount(shape);
    const entries = matrices.reduce((sum, { values }) => sum + values.length, 0);
    const ends = matrices.reduce((sum, { first, second }) => sum + shape[first] + shape[second], 0);
    this.search = kernels.createPairSearch(shortlist, matrices.length, entries, ends);
    this.graph = kernels.pairGraph(this.search);
    for (const { first, second, values } of matrices) {
      const mark = kernels.arenaMark();
      const stored = workspace.storeFloats(values);
      findInvalidCost(context, stored, 0, values.length);
      kernels.addPairMatrix(this.graph, first, second, stored, model.sense);
      kernels.arenaRelease(mark);
    }
    this.isNarrow = kernels.completePairs(this.search) === 1;
  }

  costOf(index: readonly number[]): number {
    const { rows, sense } = this.context.model;
    let cost = 0;
    for (const { first, second, values } of this.cost.matrices)
      cost += values[index[first] * rows.shape[second] + index[second]];
    return Number.isFinite(cost) ? sense * cost : Infinity;
  }

  sweep(): void {
    this.context.workspace.kernels.sweepPairs(this.search);
  }

  propose(): void {
    this.context.workspace.kernels.proposePairs(this.search);
  }

  lowerThresholds(axis: number): void {
    this.context.workspace.kernels.lowerPairThresholds(this.search, axis);
  }

  granularity(): number {
    const { workspace } = this.context;
    const mark = workspace.kernels.arenaMark();
    let step = 1;
    for (const { values } of this.cost.matrices) {
      step = refineStep(workspace, step, workspace.storeFloats(values), values.length);
      workspace.kernels.arenaRelease(mark);
    }
    return step;
  }
}
