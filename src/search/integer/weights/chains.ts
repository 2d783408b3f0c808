import { SLIVER } from "../../../core/model/tolerances.js";
import type { Pointer } from "../../../core/wasm/kernels.js";
import { type CellList, cellsWith } from "../../knapsacks/list.js";
import type { Ground } from "../heuristics/heuristic.js";
import { massesOf, type Weighted } from "./cells.js";
import type { Steps } from "./nodes.js";

const CHAINS_A_TURN = 2000;
const WORK_A_CELL = 14;
/** In usual regrets. */
const HOT = 0.15;
const COLD = 0.04;
/** Chains for each job in the first run. */
const FIRST_ROUNDS = 100;
const MENDING_ROUNDS = 30;

/** Fills up each job from its cheapest cells, and returns whether it could. */
function fillJobs({ list, reduced }: Weighted, masses: Float64Array): boolean {
  const { uppers, rows, width, crossings } = list;
  const wanting = crossings.lower.slice(0, crossings.offsets[1]);
  const candidates: number[] = [];
  for (let cell = 0; cell < masses.length; cell++) wanting[rows[cell * width]] -= masses[cell];
  for (let cell = 0; cell < masses.length; cell++) if (wanting[rows[cell * width]] > 0) candidates.push(cell);
  for (const cell of candidates.sort((a, b) => reduced[a] - reduced[b])) {
    const added = Math.min(wanting[rows[cell * width]], uppers[cell] - masses[cell]);
    masses[cell] += added;
    wanting[rows[cell * width]] -= added;
  }
  return wanting.every((mass) => mass <= 0);
}

/** What a job usually loses by its second best cell. */
function usualRegret({ rows, width, crossings, costs }: CellList, reduced: Float64Array): number {
  const noise = SLIVER * costs.reduce((sum, cost) => sum + Math.abs(cost) / costs.length, 0);
  const regrets = new Float64Array(crossings.offsets[1]).fill(Infinity);
  for (const [cell, own] of reduced.entries())
    if (Math.abs(own) > noise) regrets[rows[cell * width]] = Math.min(regrets[rows[cell * width]], Math.abs(own));
  const found = regrets.filter((regret) => regret < Infinity).sort();
  return found[found.length >> 1] ?? (1e7 * noise || 1);
}

function usualWeights({ rows, weights, crossings }: CellList): Float64Array {
  const [sums, counts] = [new Float64Array(crossings.lower.length), new Int32Array(crossings.lower.length)];
  for (let at = 0; at < rows.length; at++) {
    sums[rows[at]] += weights[at];
    counts[rows[at]]++;
  }
  return sums.map((sum, row) => sum / counts[row] || 1);
}

/** Annealing by ejection chains, which starts from any partial plan. */
export class Chains {
  private readonly ground: Ground;
  private readonly weighted: Weighted;
  private readonly regret: number;
  private readonly jobs: number;
  private readonly loads: Pointer<"Loads">;
  private readonly chains: Pointer<"Chains">;
  private offered = Infinity;

  constructor(ground: Ground, weighted: Weighted) {
    const { kernels, workspace } = ground.set;
    const { list, bins, prices, reduced } = weighted;
    this.ground = ground;
    this.weighted = weighted;
    this.regret = usualRegret(list, reduced);
    this.jobs = list.crossings.offsets[1];
    const penalties = usualWeights(list).map((weight, row) => Math.abs(prices[row]) + (0.01 * this.regret) / weight);
    this.loads = kernels.createLoads(bins, this.jobs, workspace.storeFloats(reduced), workspace.storeFloats(penalties));
    this.chains = kernels.createChains(this.loads);
  }

  /** From the root's plan, in runs that each cool down once and are twice as long as the last. */
  *anneal(): Steps<void> {
    const { set, relaxed } = this.ground;
    if (!this.load(massesOf(set, this.weighted.list, relaxed))) return;
    for (let rounds = FIRST_ROUNDS; ; rounds *= 2) yield* this.cool(rounds, HOT);
  }

  /** Completes a partial plan, and mends the rows that this breaks. */
  *mend(masses: Float64Array): Steps<void> {
    if (this.load(masses)) yield* this.cool(MENDING_ROUNDS, COLD);
  }

  private load(masses: Float64Array): boolean {
    const { kernels, workspace } = this.ground.set;
    if (!fillJobs(this.weighted, masses)) return false;
    workspace.writeFloats(kernels.loadedMasses(this.loads), masses);
    kernels.takeLoaded(this.loads);
    return true;
  }

  private *cool(rounds: number, hot: number): Steps<void> {
    const { set, offer } = this.ground;
    const { kernels, workspace } = set;
    const { chains } = this;
    const { list } = this.weighted;
    const turns = Math.ceil((rounds * this.jobs) / CHAINS_A_TURN);
    for (let turn = 0; turn <= turns; turn++) {
      const before = kernels.chainWork(chains);
      const cost = kernels.annealChains(chains, CHAINS_A_TURN, this.regret * hot * (COLD / hot) ** (turn / turns));
      if (cost < Math.min(this.offered, set.monitor.value))
        offer(cellsWith(set.model, list, workspace.copyFloats(kernels.chainedMasses(chains), list.costs.length)));
      this.offered = cost;
      yield (kernels.chainWork(chains) - before) * WORK_A_CELL * (list.width - 1);
    }
  }
}
