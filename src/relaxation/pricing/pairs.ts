import { hasCycle, type PairMatrices, type PairMatrix, sumOfPairs } from "../../core/model/pairs.js";
import { cellCount } from "../../core/model/sizes.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import { findInvalidCost, type PricerContext, refineStep, type Searcher } from "./pricer.js";

/** For each matrix, the first with the same array and height. Many pairs often share one, which then stays in the cache. */
function originalsOf(matrices: PairMatrix[], shape: number[]): PairMatrix[] {
  const latest = new Map<Float64Array, PairMatrix>();
  return matrices.map((matrix) => {
    const earlier = latest.get(matrix.values);
    if (earlier && shape[earlier.first] === shape[matrix.first]) return earlier;
    latest.set(matrix.values, matrix);
    return matrix;
  });
}

/** Prices a sum of matrices without enumerating the cells. */
export class PairsPricer implements Searcher {
  readonly size: number;
  readonly kind = "searcher";
  readonly graph: Pointer<"PairGraph">;
  readonly isNarrow: boolean;
  readonly isWide: boolean;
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
    const originals = originalsOf(matrices, shape);
    const entries = [...new Set(originals)].reduce((sum, { values }) => sum + values.length, 0);
    const ends = matrices.reduce((sum, { first, second }) => sum + shape[first] + shape[second], 0);
    this.search = kernels.createPairSearch(shortlist, matrices.length, entries, ends);
    this.graph = kernels.pairGraph(this.search);
    for (const [k, { first, second, values }] of matrices.entries()) {
      if (originals[k] !== matrices[k]) {
        kernels.repeatPairMatrix(this.graph, first, second, originals[k].first, originals[k].second);
        continue;
      }
      const mark = kernels.arenaMark();
      const stored = workspace.storeFloats(values);
      findInvalidCost(context, stored, 0, values.length);
      kernels.addPairMatrix(this.graph, first, second, stored, model.sense);
      kernels.arenaRelease(mark);
    }
    const isCyclic = hasCycle(matrices, shape.length);
    this.isNarrow = kernels.completePairs(this.search, isCyclic) === 1;
    this.isWide = isCyclic && !this.isNarrow;
  }

  costOf(index: readonly number[]): number {
    const { rows, sense } = this.context.model;
    const cost = sumOfPairs(this.cost.matrices, rows.shape, index);
    return Number.isFinite(cost) ? sense * cost : Infinity;
  }

  sweep(): void {
    this.context.workspace.kernels.sweepPairs(this.search, Infinity, false);
  }

  seek(cap: number): boolean {
    return this.context.workspace.kernels.sweepPairs(this.search, cap, this.isWide) === 1;
  }

  get nodes(): number {
    return this.context.workspace.kernels.searchedNodes(this.search);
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
