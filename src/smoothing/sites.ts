import type { WorkingSet } from "../cells/working-set.js";
import { type Rows, sumOf } from "../problem/marginals.js";
import type { Pointer } from "../wasm/kernels.js";
import { Anderson } from "./anderson.js";

const COOLING = 0.6;
/** More axes pull against each other for longer, and have more cells that matter. */
const ROUNDS_PER_AXIS = 20;
const MOST_ROUNDS = 600;
const ACCURACY = 0.001;
/** Rounds between two leaps of the acceleration, which starts afresh once the error has grown by the second figure. */
const ROUNDS_A_LEAP = 6;
const SETBACK = 2;
/** Cooling ends when, on average, fewer of a site's points than this are in doubt. Any colder, and the sample is too thin. */
const LEAST_DOUBT = 0.5;
const DOUBT_PER_AXIS = 0.04;
/** A smaller problem gets less room for sites, since its pivots are cheap. */
const ROWS_FOR_ALL_SITES = 700;
/** A lighter point is smoothed as if it had this share of the mean mass. Too little would not be resolved. */
const LIGHTEST = 0.003;
const MOST_STAGES = 40;
/** Most draws repeat a cell; the rare ones spare whole rounds of pricing. */
const DRAWN_PER_ROW_AND_AXIS = 6;
/** Draws miss points below this share of the mean mass. Each row then also gets so many cells, within so many temperatures. */
const SELDOM_DRAWN = 0.02;
const SWEPT_A_ROW = 8;
const SWEPT_WITHIN = 3;

/** By row: the mass to smooth for, and that over the mean of its axis. */
interface Targets {
  wanted: Float64Array;
  usual: Float64Array;
}

/**
 * Smooths a barycenter over all its cells at once, and leaves a sample of the smoothed plan as the working set. With
 * many measures the cheapest cells crowd onto a few rows, so smoothing on those alone does not converge.
 * Returns the last temperature, or 0 when the sites do not fit in memory or the scaling breaks down.
 */
export function coolOnSites(set: WorkingSet, clouds: Pointer<"Clouds">, spread: number): number {
  const { kernels, workspace, pointer, rowCount, monitor } = set;
  const total = set.model.rows.leastMass;
  const targets = targetsOf(set.model.rows);
  const sites = kernels.createSites(
    clouds,
    workspace.storeFloats(targets.wanted),
    workspace.storeFloats(targets.usual),
  );
  let temperature = 2 * spread;
  let doubtBefore = 0;
  let firstDoubt = 0;
  set.potentials().fill(0);
  for (let stage = 0; ; stage++, temperature *= COOLING) {
    set.beginSweep(0, 0);
    const fullness = kernels.laySites(sites, temperature);
    if (fullness === 0 || fullness > 1 || !scale(set, sites, targets)) return 0;
    const doubt = kernels.reviewSites(sites, total);
    monitor.report("smoothing", temperature);
    // Repeated points and tiny weights leave a doubt that no cooling removes.
    firstDoubt ||= doubt;
    const isTied = doubt < 0.7 * firstDoubt && doubt > 0.94 * doubtBefore;
    if (
      doubt < Math.max(LEAST_DOUBT, DOUBT_PER_AXIS * set.width) ||
      isTied ||
      fullness > Math.min(0.4, (rowCount / ROWS_FOR_ALL_SITES) ** 2) ||
      stage === MOST_STAGES
    )
      break;
    doubtBefore = doubt;
  }
  kernels.truncateCells(pointer, 0);
  kernels.drawFromSites(sites, total, Math.min(DRAWN_PER_ROW_AND_AXIS * set.width * rowCount, 2 ** 21));
  if (targets.usual.some((share) => share < SELDOM_DRAWN)) set.admitBelow(SWEPT_WITHIN * temperature, SWEPT_A_ROW);
  return temperature;
}

function targetsOf({ shape, offsets, lower, leastMass }: Rows): Targets {
  const wanted = new Float64Array(lower.length);
  const usual = new Float64Array(lower.length);
  for (const [axis, length] of shape.entries()) {
    const mean = leastMass / length;
    const lifted = lower
      .subarray(offsets[axis], offsets[axis + 1])
      .map((mass) => mass && Math.max(mass, LIGHTEST * mean));
    const factor = leastMass / sumOf(lifted);
    for (const [i, mass] of lifted.entries()) {
      wanted[offsets[axis] + i] = factor * mass;
      usual[offsets[axis] + i] = (factor * mass) / mean || 1;
    }
  }
  return { wanted, usual };
}

/** Scales the sites to the targets, and updates the potentials. Returns false, and leaves them, when numbers overflow. */
function scale(set: WorkingSet, sites: Pointer<"Sites">, { wanted, usual }: Targets): boolean {
  const { kernels, workspace, rowCount } = set;
  const { leastMass } = set.model.rows;
  const scales = kernels.siteScales(sites);
  const anderson = new Anderson(
    workspace,
    wanted.map((mass) => mass / leastMass),
  );
  const mostRounds = Math.min(ROUNDS_PER_AXIS * set.width, MOST_ROUNDS);
  let logarithms: Float64Array = usual.map(Math.log);
  for (let rounds = ROUNDS_A_LEAP, leastError = Infinity; ; rounds += ROUNDS_A_LEAP) {
    workspace.writeFloats(scales, logarithms.map(Math.exp));
    const error = kernels.scaleSites(sites, leastMass, ROUNDS_A_LEAP);
    if (!(error < Infinity)) return false;
    if (error <= ACCURACY || rounds >= mostRounds) break;
    const isSetBack = error > SETBACK * leastError;
    if (isSetBack) anderson.forget();
    if (isSetBack || error < leastError) leastError = error;
    logarithms = anderson.next(logarithms, workspace.floats(scales, rowCount).map(Math.log));
  }
  kernels.settleSites(sites);
  return true;
}
