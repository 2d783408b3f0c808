import type { Family } from "../../../core/model/family.js";
import { costAt, indexWalker, type Model, numberedCells } from "../../../core/model/model.js";
import { fixedRandom } from "../../../core/model/random.js";
import { byFamily } from "../../../core/model/rows.js";
import { SLIVER } from "../../../core/model/tolerances.js";
import type { Plan } from "../../../core/model/types.js";
import { entries } from "../../../core/solution/plan.js";
import type { Pointer } from "../../../core/wasm/kernels.js";
import type { WorkingSet } from "../../../relaxation/cells/working-set.js";
import { storeBins } from "../../knapsacks/bins.js";
import { Crossings, chooseJobs, crossedFamilies } from "../../knapsacks/crossings.js";
import { type CellList, listCells } from "../../knapsacks/list.js";
import type { Ground } from "../heuristics/heuristic.js";

/** Of more cells than this, about so many of the cheapest are taken. */
const MOST_TAKEN = 2 ** 19;
const MOST_READ = 2 ** 27;
const SAMPLED = 20000;

/** The cells of a model with weights, as one knapsack for each row of its tightest sum. */
export interface Weighted {
  list: CellList;
  bins: Pointer<"Bins">;
  /** The root's potentials, by row of the bins. */
  prices: Float64Array;
  /** By cell, at those. */
  reduced: Float64Array;
  /** No cell that is left out has a reduced cost of this or less. */
  reach: number;
  /** The knapsacks' own prices and bound, and until they are found, the ascent that every search helps along. */
  ascent?: Generator<number, void>;
  root?: { prices: Float64Array; bound: number };
}

export function hasKnapsacks(model: Model): boolean {
  return model.rows.weightedAxes > 0 && !model.rows.penalties && numberedCells(model) <= MOST_READ;
}

export function takeCells({ job, potentials }: Ground): Weighted {
  const families = crossedFamilies(job.model);
  const tightness = (family: Family): number => {
    const prices = byFamily(job.model, potentials)[families.indexOf(family)];
    const worth = family.upper.reduce((sum, most, row) => (prices[row] < 0 ? sum - prices[row] * most : sum), 0);
    return worth * family.upper.length;
  };
  const tightest = families.filter(({ weightOf }) => weightOf).reduce((a, b) => (tightness(b) > tightness(a) ? b : a));
  const crossings = new Crossings(job.model, families, chooseJobs(families), tightest);
  const prices = crossings.byRow(potentials);
  const reach = reachOf(job.model, crossings, prices);
  const list = listCells(job, crossings, (cost) => cost - crossings.paid(prices) <= reach);
  return { list, bins: storeBins(job, list), prices, reduced: reducedCosts(list, prices), reach };
}

function reducedCosts({ costs, rows, weights, width }: CellList, prices: Float64Array): Float64Array {
  const reduced = costs.slice();
  for (let at = 0; at < rows.length; at++) reduced[Math.floor(at / width)] -= prices[rows[at]] * weights[at];
  return reduced;
}

function reachOf(model: Model, crossings: Crossings, prices: Float64Array): number {
  const [cells, random] = [numberedCells(model), fixedRandom()];
  if (cells <= MOST_TAKEN) return Infinity;
  const reduced = Float64Array.from({ length: SAMPLED }, () => {
    const cell = Math.floor(random() * cells);
    const cost = costAt(model, cell);
    if (!Number.isFinite(cost)) return Infinity;
    crossings.cross(indexWalker(model, cell)(), cell);
    return model.sense * cost - crossings.paid(prices);
  }).sort();
  return Math.max(0, reduced[Math.floor((SAMPLED * MOST_TAKEN) / cells)]);
}

/** The whole units of a plan, by cell of the list. */
export function massesOf(set: WorkingSet, { numbers, uppers }: CellList, plan: Plan): Float64Array {
  const given = new Map(entries(plan).map(({ index, mass }) => [set.numberOf(index), mass]));
  return uppers.map((most, cell) => Math.min(most, Math.floor((given.get(numbers[cell]) ?? 0) + SLIVER)));
}
