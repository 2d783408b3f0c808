// The start where negative weights defeat smoothing. Gradient steps bring masses and potentials near an optimum for far less than
// the pivots that they spare, each of which reaches a large part of such a basis.

import { isFreeRow } from "../../core/model/bounds.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { Relaxation } from "../cells/relaxation.js";
import { FEW_CELLS, type WorkingSet } from "../cells/working-set.js";
import { adopt, ifFewPivotsAway } from "./warm-start.js";

const BATCH = 20;
/** A run ends when its steps have shrunk to the first share, or to the second and then grow, or after so many. */
const SHRUNK = 0.2;
const SHRUNK_A_LITTLE = 0.8;
const LONGEST_RUN = 300;
/** Nor may it take more than this share of all steps so far. */
const RUN_SHARE = 0.36;
/** Pivots take over with this share of the loads out of place, or less if there are many rows; or after so many steps. */
const SETTLED = 1e-4;
const MOST_STEPS = 6000;
/** From a cold start, masses may fit long before they are cheap, so the steps must also have shrunk to this share. */
const SHRUNK_IN_ALL = 3e-3;
/** At first, so many empty cells a row may be at work, within so many times the last change of their reduced costs. */
const AT_WORK = 4;
const REACH = 2;
/** A run that begins with a step this many times as long as the last run did has been misled by the cells that rested. */
const SETBACK = 2;
const CENTRING_PASSES = 6;
/** Empty cells a row that the simplex gets. */
const HANDED_ON = 1;
/** With so few rows, pivots are cheaper than steps. They start with the second figure's cells a row, and sweep for more. */
const FEW_ROWS = 400;
const SIFTED = 8;

function rootMeanSquare(values: Float64Array): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}

/** The usual cost over the usual amount. Walls among the costs do not count. */
function firstBalance({ model, columns, firstCell }: WorkingSet): number {
  const { lower, upper } = model.rows;
  const amounts = lower.map((least, row) => Math.max(0, least, -upper[row])).filter((amount) => amount > 0);
  const limits = upper.filter((most) => most > 0 && most < Infinity);
  const costs = columns.costs().subarray(firstCell);
  const stride = Math.ceil(costs.length / 1000) | 1;
  const sizes = Float64Array.from({ length: costs.length / stride }, (_, k) => Math.abs(costs[k * stride])).sort();
  const usual = sizes[(3 * sizes.length) >> 2] || sizes[sizes.length - 1];
  return usual / rootMeanSquare(amounts.length > 0 ? amounts : limits) || 1;
}

/** Steps until a restart is due. Returns how many it took, and the length of the first. */
function run({ kernels, monitor }: WorkingSet, gradient: Pointer<"Gradient">, before: number): [number, number] {
  const first = kernels.stepGradient(gradient, 1);
  for (let steps = 1 + BATCH, last = first; ; steps += BATCH) {
    const length = kernels.stepGradient(gradient, BATCH);
    const isShrunk = !(length > SHRUNK * first) || (length < SHRUNK_A_LITTLE * first && length > last);
    if (isShrunk || steps >= Math.min(LONGEST_RUN, RUN_SHARE * (before + steps))) return [steps, first];
    last = length;
    monitor.clock.check();
  }
}

/** Returns whether the masses and the potentials have settled. They do not where there is no optimum. */
function settle(set: WorkingSet, gradient: Pointer<"Gradient">, rows: number, isWarm: boolean): boolean {
  const { kernels, monitor } = set;
  let [balance, width, least, last, longest] = [firstBalance(set), 1, Infinity, Infinity, isWarm ? Infinity : 0];
  for (let steps = 0; steps < MOST_STEPS; ) {
    kernels.restartGradient(gradient, balance, REACH * width, Math.min(AT_WORK * width * rows, set.cellCount));
    const [taken, first] = run(set, gradient, steps);
    const [misplaced, skew] = [kernels.misplacedShare(gradient), kernels.gradientSkew(gradient)];
    if (!(first < Infinity)) return false;
    longest = Math.max(longest, first);
    if (misplaced < Math.min(SETTLED, 1 / rows) && first <= SHRUNK_IN_ALL * longest) return true;
    if (first > SETBACK * last) width *= 2;
    else if (skew > 0 && skew < Infinity) balance *= Math.sqrt(skew);
    [steps, last, least] = [steps + taken, first, Math.min(least, misplaced)];
    monitor.report("smoothing", least);
  }
  return least < Math.sqrt(SETTLED);
}

/** Runs the steps, and returns whether they have settled. If not, the potentials stay as they were. */
function approach(set: WorkingSet, rows: number, isWarm: boolean): boolean {
  const { kernels, pointer } = set;
  const [mark, given] = [kernels.arenaMark(), set.potentials().slice()];
  const gradient = kernels.createGradient(pointer);
  const end = kernels.arenaMark();
  const isSettled = settle(set, gradient, rows, isWarm);
  if (isSettled) kernels.centreIdleRows(gradient, CENTRING_PASSES);
  else set.potentials().set(given);
  // The set keeps what a draft between the steps has made it allocate.
  if (kernels.arenaMark() === end) kernels.arenaRelease(mark);
  return isSettled;
}

/** Drops all but about so many of the empty cells, the cheapest. */
function keepCheapest(relaxation: Relaxation, count: number): void {
  const { set } = relaxation;
  const { kernels, pointer, cellCount } = set;
  kernels.priceColumns(pointer);
  const reach = Math.max(Number.MIN_VALUE, kernels.reducedOfRank(pointer, count));
  kernels.dropRestingCells(pointer, reach);
  set.isComplete = set.cellCount === cellCount;
  relaxation.temperature = reach < Infinity ? reach : 0;
}

/** Fills the working set, and finds the columns and the potentials to pivot from. */
export function startSigned(relaxation: Relaxation): void {
  const { set, job } = relaxation;
  const { kernels, pointer, columns, model } = set;
  const { warmStart } = job;
  const basis = warmStart && set.pricer.size > FEW_CELLS && adopt(set, warmStart);
  const near = basis && ifFewPivotsAway(set, basis);
  if (near) {
    [relaxation.warmColumns, relaxation.temperature] = [near.basis, near.temperature];
    return;
  }
  set.admitAll();
  relaxation.warmColumns = warmStart && adopt(set, warmStart);
  if (set.cellCount <= FEW_CELLS) return;
  const rows = model.rows.lower.reduce((count, _, row) => count + Number(!isFreeRow(model.rows, row)), 1);
  if (!warmStart) kernels.levelPlainAxes(pointer);
  const isSifted = rows <= FEW_ROWS;
  if (!isSifted && !approach(set, rows, !!warmStart)) return;
  keepCheapest(relaxation, (isSifted ? SIFTED : HANDED_ON) * rows);
  if (isSifted && !warmStart) return;
  const [masses, uppers, inside] = [columns.values(), columns.uppers(), [] as number[]];
  for (let column = set.firstCell; column < masses.length; column++)
    if (masses[column] > 0 && masses[column] < uppers[column]) inside.push(column);
  relaxation.warmColumns = inside.sort((a, b) => masses[b] - masses[a]);
}
