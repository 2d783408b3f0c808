import { type Rows, sumOf } from "../../core/model/marginals.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { Relaxation } from "../cells/relaxation.js";
import type { WorkingSet } from "../cells/working-set.js";
import { Anderson } from "./anderson.js";
import type { Places } from "./places.js";

/** A stage that fails is tried again less cold, as far as the second figure. */
const COOLING = 0.5;
const MILDEST_COOLING = 0.9;
/** More axes pull against each other for longer, and have more cells that matter. */
const ROUNDS_PER_AXIS = 20;
const MOST_ROUNDS = 600;
const ACCURACY = 0.005;
/** Rounds between two leaps of the acceleration, which starts afresh once the error has grown by the second figure. */
const ROUNDS_A_LEAP = 6;
const SETBACK = 2;
/** Cooling ends when, on average, fewer of a site's points than this are in doubt. Any colder, and the sample is too thin. */
const LEAST_DOUBT = 0.8;
const DOUBT_PER_AXIS = 0.15;
/** A smaller problem gets less room for sites, since its pivots are cheap. */
const ROWS_FOR_ALL_SITES = 700;
/** A lighter point is smoothed as if it had this share of the mean mass. Too little would not be resolved. */
const LIGHTEST = 0.003;
const MOST_STAGES = 40;
/**
 * In temperatures. A potential that has strayed so far lacks the links that it needs, and would run on without end. It then
 * moves only as far as the links reach, and the sites are laid again, up to so many times.
 */
const STRAYED = 20;
const LINKED = 6;
const MOST_LAYINGS = 8;
const DRAWN_A_ROW = 16;

/** By row: the mass to smooth for, and that over the mean of its axis. */
interface Targets {
  wanted: Float64Array;
  usual: Float64Array;
}

/**
 * Smooths a barycenter over all its cells at once, and leaves a sample of the smoothed plan as the working set and its
 * masses. With many measures the cheapest cells crowd onto a few rows, so smoothing on those alone does not converge.
 * Returns the last temperature, or 0 when the sites do not fit in memory or the scaling breaks down.
 */
export function coolOnSites(relaxation: Relaxation, { clouds, star }: Places, spread: number): number {
  const { set } = relaxation;
  const { kernels, workspace, pointer, rowCount, monitor } = set;
  const total = set.model.rows.leastMass;
  const targets = targetsOf(set.model.rows);
  const sites = kernels.createSites(
    clouds,
    workspace.storeFloats(targets.wanted),
    workspace.storeFloats(targets.usual),
  );
  if (star) kernels.placeOnHub(sites, star.graph, star.hub);
  // Returns the share of their room that the sites take, or 0.
  const settlesAt = (temperature: number): number => {
    for (let layings = 0; layings < MOST_LAYINGS; layings++) {
      set.beginSweep(0, 0);
      const fullness = kernels.laySites(sites, temperature);
      if (fullness === 0 || fullness > 1) return 0;
      const ending = scale(set, sites, targets);
      if (ending !== "strayed") return ending === "settled" ? fullness : 0;
    }
    return 0;
  };
  let temperature = 2 * spread;
  let cooling = 1;
  let doubtBefore = 0;
  let firstDoubt = 0;
  set.potentials().fill(0);
  for (let stage = 0; ; stage++) {
    let fullness = settlesAt(cooling * temperature);
    while (fullness === 0 && cooling < MILDEST_COOLING) {
      cooling = Math.sqrt(cooling);
      fullness = settlesAt(cooling * temperature);
    }
    if (fullness === 0) return 0;
    temperature *= cooling;
    const doubt = kernels.reviewSites(sites, total);
    // The potentials of light points are kept too high, and would prove much less.
    const potentials = set.potentials().map((price, row) => price + temperature * Math.log(targets.usual[row]));
    relaxation.smoothing = { temperature, potentials };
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
    cooling = COOLING;
  }
  kernels.truncateCells(pointer, 0);
  kernels.drawFromSites(sites, total, Math.min(DRAWN_A_ROW * rowCount, 2 ** 21));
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
      wanted[offsets[axis] + i] = factor * mass || 0;
      usual[offsets[axis] + i] = (factor * mass) / mean || 1;
    }
  }
  return { wanted, usual };
}

/** If some scale has strayed too far from the middle one of its axis, brings them all within the links' reach of that. */
function reinedIn({ shape, offsets }: Rows, logarithms: Float64Array, usual: Float64Array): Float64Array | undefined {
  const moves = logarithms.map((logarithm, row) => logarithm - usual[row]);
  let hasStrayed = false;
  for (const [axis, length] of shape.entries()) {
    const own = moves.subarray(offsets[axis], offsets[axis + 1]);
    const middle = own.slice().sort()[length >> 1];
    for (const [i, move] of own.entries()) {
      hasStrayed ||= Math.abs(move - middle) > STRAYED;
      own[i] = middle + Math.max(-LINKED, Math.min(LINKED, move - middle));
    }
  }
  return hasStrayed ? moves.map((move, row) => move + usual[row]) : undefined;
}

/** Scales the sites to the targets, and updates the potentials. When numbers overflow, it leaves them. */
function scale(
  set: WorkingSet,
  sites: Pointer<"Sites">,
  { wanted, usual }: Targets,
): "settled" | "strayed" | "overflow" {
  const { kernels, workspace, rowCount } = set;
  const { rows } = set.model;
  const scales = kernels.siteScales(sites);
  const anderson = new Anderson(
    workspace,
    wanted.map((mass) => mass / rows.leastMass),
  );
  const mostRounds = Math.min(ROUNDS_PER_AXIS * set.width, MOST_ROUNDS);
  const first = usual.map(Math.log);
  let logarithms: Float64Array = first;
  for (let rounds = ROUNDS_A_LEAP, leastError = Infinity; ; rounds += ROUNDS_A_LEAP) {
    workspace.writeFloats(scales, logarithms.map(Math.exp));
    const error = kernels.scaleSites(sites, rows.leastMass, ROUNDS_A_LEAP);
    if (!(error < Infinity)) return "overflow";
    const reached = workspace.floats(scales, rowCount).map(Math.log);
    const reined = reinedIn(rows, reached, first);
    if (reined) workspace.writeFloats(scales, reined.map(Math.exp));
    if (reined || error <= ACCURACY || rounds >= mostRounds) {
      kernels.settleSites(sites);
      return reined ? "strayed" : "settled";
    }
    const isSetBack = error > SETBACK * leastError;
    if (isSetBack) anderson.forget();
    if (isSetBack || error < leastError) leastError = error;
    logarithms = anderson.next(logarithms, reached);
  }
}
