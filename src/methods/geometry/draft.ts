import { draftDepth, type Job } from "../../core/job/job.js";
import type { Distances } from "../../core/model/distances.js";
import type { Gauge } from "../../core/model/gauge.js";
import { admissible } from "../../core/model/penalties.js";
import { boundOf } from "../../core/solution/prices.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import { finerPrices, type Standing } from "./level.js";
import { storeGauge } from "./panels.js";
import { highestPrices, type IndexedSide, MERGED, type Side } from "./side.js";
import { planBetween, potentialsByRow, pricesByIndex, type Shipments, shipmentsByIndex } from "./transport.js";

/** The best coarse point alone would leave a dent in the prices round each, which the bound would pay for. */
const BLENDED = 5;
/** While the last bound is below this share of the value, the finest prices are blended too, up to so many times. */
const WEAK_BOUND = 0.75;
const MOST_ROUNDS = 3;

/** Splits a plan between the last of these levels down to the first, one side at a time. */
function splitDown(workspace: Workspace, gauge: Gauge, levels: Side[][], coarse: Shipments): Shipments {
  const { kernels } = workspace;
  const room = levels.flat().reduce((count, side) => count + side.count, coarse.masses.length);
  const mark = kernels.arenaMark();
  const [cells, masses] = [kernels.reserveIntegers(2 * room), kernels.reserveFloats(room)];
  workspace.writeIntegers(cells, coarse.cells);
  workspace.writeFloats(masses, coarse.masses);
  const reached = levels[levels.length - 1].slice();
  let count = coarse.masses.length;
  for (let level = levels.length - 2; level >= 0; level--) {
    for (const [side, finer] of levels[level].entries()) {
      if (finer === reached[side]) continue;
      const inner = kernels.arenaMark();
      const [points, lower, upper, others] = [finer.points, finer.lower, finer.upper, reached[1 - side].points].map(
        (figures) => workspace.storeFloats(figures),
      );
      const split = kernels.createSplit(storeGauge(kernels, gauge), finer.dimension, points, lower, upper, others);
      count = kernels.splitPlan(split, side, finer.count, MERGED, cells, masses, count);
      reached[side] = finer;
      kernels.arenaRelease(inner);
    }
  }
  const fine = { cells: workspace.copyIntegers(cells, 2 * count), masses: workspace.copyFloats(masses, count) };
  kernels.arenaRelease(mark);
  return fine;
}

/** Offers the plan and the bound that a coarser level's give at the finest. */
export function draftFinest(
  job: Job,
  distances: Distances,
  sides: IndexedSide[],
  { levels, found }: Standing,
  isLast: boolean,
): void {
  const { workspace, model, monitor } = job;
  const { rows } = model;
  const shipments = shipmentsByIndex(sides, splitDown(workspace, distances, levels, found));
  monitor.offerStopgap(planBetween(distances, rows, shipments));
  if (draftDepth(job)) return;
  const { prices, totalPrice } = finerPrices(workspace, distances, sides, levels[levels.length - 1], found, BLENDED);
  const reprice = (side: number, blended?: number): void => {
    prices[side] = highestPrices(workspace, distances, sides[side], sides[1 - side], prices[1 - side], blended);
  };
  for (let round = 0; ; round++) {
    reprice(0);
    const byRow = potentialsByRow(rows, pricesByIndex(job, distances, sides, { prices, totalPrice }));
    const potentials = byRow.map((price, row) => (price > 0 ? admissible(rows, row, price) : price));
    monitor.offerBound(boundOf(rows, potentials), potentials);
    if (!isLast || round === MOST_ROUNDS || monitor.bound >= WEAK_BOUND * monitor.best.value) return;
    reprice(0, BLENDED);
    reprice(1);
  }
}
