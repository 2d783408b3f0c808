import type { Job } from "../../core/job/job.js";
import type { Gauge } from "../../core/model/gauge.js";
import { wantedMass } from "../../core/model/marginals.js";
import { admissible } from "../../core/model/penalties.js";
import { DUST } from "../../core/model/tolerances.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import { addRow, mostFilled, runFlow } from "../network/flow.js";
import { storeGauge } from "./panels.js";
import { cloudOf, coarsened, highestPrices, MERGED, type Side } from "./side.js";
import type { SidePrices, Transport } from "./transport.js";

/** A side with no more points than this is not made coarser. */
const COARSEST = 24;
/** Arcs for each point: at the start, and from each search for arcs that help. */
const FIRST_ARCS = 9;
const MORE_ARCS = 6;
/** A point that has got so many first arcs from the other side would only find the same ones again. */
const ENOUGH_ARCS = 5;
const NEVER_ENOUGH = 2 ** 31 - 1;
/** The first penalty on unrouted mass, in mean reduced costs of the first arcs. */
const FIRST_PENALTY = 32;
const NOISE = 2 * Number.EPSILON;

/** Levels with less than this share of the points are solved too quickly to be worth a draft on the way. */
const LEAST_DRAFTED_SHARE = 1 / 100;
/** While the value changes by more than so many times `within` from level to level, no draft is that near. */
const MOST_CHANGE = 20;

interface Guess extends SidePrices {
  /** A coarser plan, and by side how many points make one of its own. */
  coarse?: { cells: ArrayLike<number>; merged: number[] };
}

/** A feasible plan and prices for the last of some levels, of which the first is the finest. */
export interface Standing {
  levels: Side[][];
  found: Transport;
}

/** The highest prices that those of a coarser level allow. */
export function finerPrices(
  workspace: Workspace,
  gauge: Gauge,
  sides: Side[],
  coarse: Side[],
  { prices, totalPrice }: SidePrices,
  blended = 1,
): SidePrices {
  const sources = withinSigns(
    sides[0],
    totalPrice,
    highestPrices(workspace, gauge, sides[0], coarse[1], prices[1], blended),
  );
  const sinks = withinSigns(sides[1], 0, highestPrices(workspace, gauge, sides[1], sides[0], sources));
  return { prices: [sources, sinks], totalPrice };
}

/** An arc in use costs the prices of its ends. */
function costOf({ cells, masses, prices: [sources, sinks] }: Transport): number {
  let cost = 0;
  for (let k = 0; k < masses.length; k++) cost += masses[k] * (sources[cells[2 * k]] + sinks[cells[2 * k + 1]]);
  return cost;
}

function levelsOf(finest: Side[]): Side[][] {
  const levels = [finest];
  for (let sides = finest; ; levels.push(sides)) {
    const longest = Math.max(sides[0].count, sides[1].count);
    if (longest <= COARSEST) return levels;
    sides = sides.map((side) => (2 * side.count > longest ? coarsened(side) : side));
  }
}

/**
 * Solves between coarser clouds first, and starts each level from the prices of the one before. No cost is above
 * `dearest`. `follow` is told of each coarse level that is solved.
 */
export function solveCoarseToFine(
  job: Job,
  finest: Side[],
  gauge: Gauge,
  dearest: number,
  follow: (standing: Standing) => void,
): Transport | undefined {
  const [{ monitor, settings }, levels] = [job, levelsOf(finest)];
  const sizeOf = ([sources, sinks]: Side[]): number => sources.count + sinks.count;
  let solved: Transport | undefined;
  let before = Infinity;
  for (let level = levels.length - 1; level >= 0; level--) {
    const [sides, coarse] = [levels[level], levels[level + 1]];
    let guess: Guess = { prices: sides.map(({ count }): Float64Array => new Float64Array(count)), totalPrice: 0 };
    if (solved) {
      const merged = coarse.map((side, k) => (side === sides[k] ? 1 : MERGED));
      guess = { ...finerPrices(job.workspace, gauge, sides, coarse, solved), coarse: { cells: solved.cells, merged } };
      if (!job.model.rows.hasTotalRow && sides.every(isExact)) centre(guess.prices[0], guess.prices[1]);
    }
    // Clusters of very different sizes can need a penalty that the first one does not grow to.
    solved = (solved && solveLevel(job, sides, gauge, guess, 0)) ?? solveLevel(job, sides, gauge, guess, dearest || 1);
    if (!solved || level === 0) break;
    follow({ levels: levels.slice(0, level + 1), found: solved });
    const value = costOf(solved);
    const isHopeful = monitor.valuesRoughDrafts || Math.abs(value - before) <= MOST_CHANGE * settings.within * value;
    if (isHopeful && sizeOf(sides) >= LEAST_DRAFTED_SHARE * sizeOf(finest))
      monitor.report("pricing", 1 / sizeOf(sides));
    before = value;
  }
  return solved;
}

/** Starts from prices of 0, which suits a plan whose costs, up to `dearest`, are far below those of its neighbours. */
export function solveFromZero(job: Job, sides: Side[], gauge: Gauge, dearest: number): Transport | undefined {
  return solveLevel(
    job,
    sides,
    gauge,
    { prices: sides.map(({ count }) => new Float64Array(count)), totalPrice: 0 },
    dearest,
  );
}

function isExact({ lower, upper }: Side): boolean {
  return lower.every((least, k) => least === upper[k]);
}

/** Exact masses leave a constant free, which the coarsest level's penalty has set. Its size would blur the proof. */
function centre(sources: Float64Array, sinks: Float64Array): void {
  const shift = sources[sources.length >> 1];
  for (let k = 0; k < sources.length; k++) sources[k] -= shift;
  for (let k = 0; k < sinks.length; k++) sinks[k] += shift;
}

/** Cuts prices, which count from `neutral`, to what their points can justify. */
function withinSigns(side: Side, neutral: number, prices: Float64Array): Float64Array {
  for (let k = 0; k < prices.length; k++) {
    const [own, allowed] = [prices[k] - neutral, admissible(side, k, prices[k] - neutral)];
    if (allowed !== own) prices[k] = neutral + allowed;
  }
  return prices;
}

/** The nodes are the sources, the sinks and, under a total, a hub that feeds the sources. A penalty of 0 is measured. */
function solveLevel(
  { workspace, monitor, model }: Job,
  sides: Side[],
  gauge: Gauge,
  guess: Guess,
  penalty: number,
): Transport | undefined {
  const { kernels } = workspace;
  const { hasTotalRow, lower } = model.rows;
  const wanted = wantedMass(model.rows);
  const [sources, sinks] = sides;
  const hub = sources.count + sinks.count;
  const nodes = hub + Number(hasTotalRow);
  const mark = kernels.arenaMark();
  const clouds = sides.map((side) => cloudOf(workspace, side));
  const nearest = kernels.createNearest(storeGauge(kernels, gauge), sources.dimension);
  const flow = kernels.createFlow(nodes, (FIRST_ARCS + MORE_ARCS) * nodes);
  for (let k = 0; k < sources.count; k++) addRow(kernels, flow, hub, k, sources, k);
  for (let k = 0; k < sinks.count; k++) addRow(kernels, flow, sources.count + k, nodes, sinks, k);
  if (hasTotalRow) kernels.addPassage(flow, nodes, hub, lower[lower.length - 1], lower[lower.length - 1]);
  const firstCell = kernels.arcCount(flow);

  const anchors = kernels.nodeAnchors(flow);
  const potentials = kernels.nodePotentials(flow);
  workspace.floats(anchors, nodes + 1).set(guess.prices[0]);
  workspace.floats(anchors, nodes + 1).set(
    guess.prices[1].map((price) => -price),
    sources.count,
  );
  workspace.setFloat(anchors, hub, guess.totalPrice);
  const price = (prices: typeof anchors): void => {
    kernels.priceCloud(clouds[0], prices, 0, 1);
    kernels.priceCloud(clouds[1], prices, sources.count, -1);
  };
  const link = (side: number, arcs: number, ceiling: number, enough: number): number =>
    kernels.linkNearest(nearest, flow, clouds[1 - side], clouds[side], side === 0, arcs, ceiling, enough);
  const largest = (prices: typeof anchors): number => kernels.largestMagnitude(prices, nodes);
  price(anchors);
  let turn = Number(sinks.count > sources.count);
  link(turn++, FIRST_ARCS, Infinity, NEVER_ENOUGH);
  link(turn % 2, FIRST_ARCS, Infinity, ENOUGH_ARCS);
  const firstPenalty = penalty || FIRST_PENALTY * kernels.meanReducedCost(flow, firstCell);
  // Where costs tie, all points have the same nearest ones. The coarser plan's arcs always hold a feasible plan.
  if (guess.coarse) {
    const { cells, merged } = guess.coarse;
    kernels.linkMerged(
      storeGauge(kernels, gauge),
      flow,
      clouds[0],
      clouds[1],
      workspace.storeIntegers(cells),
      cells.length / 2,
      merged[0],
      merged[1],
    );
  }
  kernels.startFlow(flow, mostFilled(model.rows));

  const massTolerance = DUST * wanted;
  const tolerances =
    firstPenalty > 0 &&
    runFlow(kernels, monitor, {
      flow,
      nodes,
      firstPenalty,
      firstSize: largest(anchors),
      review: () => ({
        unrouted: kernels.unroutedMass(flow),
        massTolerance,
        costTolerance: 32 * NOISE * largest(potentials),
      }),
      admit(tolerance) {
        price(potentials);
        return link(turn++ % 2, MORE_ARCS, -tolerance, NEVER_ENOUGH);
      },
    });
  let transport: Transport | undefined;
  if (tolerances) {
    const arcs = kernels.arcCount(flow);
    const amounts = kernels.reserveFloats(arcs);
    kernels.readFlows(flow, amounts);
    const [carried, ends, heights] = [
      workspace.floats(amounts, arcs),
      workspace.integers(kernels.arcEnds(flow), 2 * arcs),
      workspace.floats(potentials, nodes + 1),
    ];
    const prices = [heights.slice(0, sources.count), heights.subarray(sources.count, hub).map((height) => -height)];
    const [cells, masses]: number[][] = [[], []];
    transport = { cells, masses, prices, totalPrice: heights[hub], tolerance: tolerances.costTolerance };
    for (let arc = firstCell; arc < arcs; arc++) {
      if (carried[arc] <= NOISE * wanted) continue;
      cells.push(ends[2 * arc], ends[2 * arc + 1] - sources.count);
      masses.push(carried[arc]);
    }
  }
  kernels.arenaRelease(mark);
  return transport;
}
