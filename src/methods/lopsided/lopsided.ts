import type { Job, Solver } from "../../core/job/job.js";
import { solvePart } from "../../core/job/parts.js";
import { withDrafts } from "../../core/limits/stopping.js";
import { NO_PENALTY, penaltiesAfter } from "../../core/model/bounds.js";
import type { DenseCost } from "../../core/model/cost.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { type Rows, sumOf, withBounds } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { pricesHolding, stepsOf } from "../../core/model/penalties.js";
import { cellCount, MOST_KEPT_CELLS } from "../../core/model/sizes.js";
import { readTensor } from "../../core/model/tensor.js";
import { PROOF_TOLERANCE, TIED_IN_SLICE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { sortedPlan } from "../../core/solution/plan.js";
import type { PricedPlan } from "../../relaxation/cells/priced.js";
import { draftFrom } from "../../relaxation/drafts/draft.js";
import { solveRest } from "../../relaxation/drafts/rest.js";
import { draftTime } from "../../relaxation/drafts/time.js";
import { marginAt, type Ranking, Slices } from "../../relaxation/pricing/slices.js";
import { refinePrices } from "../../relaxation/smoothing/newton.js";

/** In indices of the long axis for each short row: the least for this route, the sample, and those left open at first. */
const LEAST_A_ROW = 300;
const SAMPLED_A_ROW = 8;
const OPEN_A_ROW = 8;
const LEAST_LENGTH = 3000;
/** Each step of Newton's method takes the cube of this. */
const MOST_SHORT_ROWS = 300;
const MOST_OPEN_SHARE = 0.4;
/** Costs or prices this many times the usual ones may drown the choice among the cells beside them. */
const DROWNING = 1e4;
/** Milliseconds of a draft. */
const TIME_A_SLICE = 1.5e-3;

interface Part {
  plan: Plan;
  value: number;
  /** By short row. */
  potentials: Float64Array;
  isInDoubt?: boolean;
}

function longAxis({ shape }: Rows): number {
  return shape.indexOf(Math.max(...shape));
}

export function isLopsided({ rows, cost, capacity, integer, sense }: Model): boolean {
  if (rows.lower.length < LEAST_LENGTH || cost.form !== "dense" || capacity !== Infinity) return false;
  // The caller's function is asked once for each cell, and points on a line need only a sort.
  if (cost.distances ? cost.distances.dimension === 1 : cost.isComputed && cellCount(rows.shape) > MOST_KEPT_CELLS)
    return false;
  const axis = longAxis(rows);
  const short = rows.lower.length - rows.shape[axis];
  if (integer || sense === 0 || short === 0 || short > Math.min(MOST_SHORT_ROWS, rows.shape[axis] / LEAST_A_ROW))
    return false;
  return rows.upper.every((most, row) =>
    row >= rows.offsets[axis] && row < rows.offsets[axis + 1]
      ? most === rows.lower[row] && stepsOf(rows, row).length === 0
      : most > 0,
  );
}

/**
 * With one long axis, the few prices of the other axes decide nearly all of its indices. A sample and Newton's method
 * estimate those prices; indices with a clear best cell then get it, and only the rest are solved. That is optimal once
 * their prices leave every decided index on its best cell. Returns nothing when too many stay open.
 */
export function solveLopsided(job: Job, solve: Solver): Outcome | undefined {
  const { workspace, model, monitor } = job;
  const mark = workspace.kernels.arenaMark();
  let begun: Slices | undefined;
  const work = (): Outcome | undefined => {
    const slices = new Slices(job, (model.cost as DenseCost).reader, longAxis(model.rows));
    begun = slices;
    return decide(slices, (chosen, masses, loads) => solveChosen(job, solve, slices, chosen, masses, loads));
  };
  // Along the way, each ranking gives a bound and each solved part a plan. A draft would take longer than finishing.
  const draft = (isLast: boolean): void => {
    if (!isLast || monitor.best.plan) return;
    if (begun?.ranking) draftSlices(job, begun, begun.ranking, solve);
    if (!monitor.best.plan && !monitor.clock.isOver(draftTime(model))) draftFrom(job, {}, solve);
  };
  try {
    return withDrafts(monitor, () => ({ milliseconds: TIME_A_SLICE * model.rows.lower.length, draft }), work);
  } finally {
    workspace.kernels.arenaRelease(mark);
  }
}

/** Gives the slices their best cells while those fit, the clearest choices first, and leaves the others to a rest. */
function draftSlices(job: Job, slices: Slices, ranking: Ranking, solve: Solver): void {
  const { masses, count, crossed, upper } = slices;
  const { best, margins, least } = ranking;
  const narrow = marginAt(ranking, Math.min(MOST_OPEN_SHARE, (OPEN_A_ROW * upper.length) / count));
  const wide = marginAt(ranking, MOST_OPEN_SHARE);
  const loads = new Float64Array(upper.length);
  const isPlaced = new Uint8Array(count);
  for (const floor of [wide, narrow]) {
    for (let slice = 0; slice < count; slice++) {
      if (isPlaced[slice] || !(margins[slice] > floor && least[slice] < Infinity)) continue;
      if (crossed[best[slice]].some((row) => loads[row] + masses[slice] > upper[row])) continue;
      for (const row of crossed[best[slice]]) loads[row] += masses[slice];
      isPlaced[slice] = 1;
    }
  }
  const open: number[] = [];
  for (let slice = 0; slice < count; slice++) if (!isPlaced[slice]) open.push(slice);
  const rest = partModel(
    job.model,
    slices,
    open,
    open.map((slice) => masses[slice]),
    loads,
  );
  const solved = rest && solveRest(job, rest, solve);
  if (!solved || solved === "infeasible") return;
  const part = { ...solved, potentials: new Float64Array(upper.length) };
  job.monitor.offerStopgap(join(slices, part, open, best, ranking));
}

/** Indices at `count` even steps of the total mass, each with the mass of the steps that fall on it. */
function sampleByMass(masses: Float64Array, count: number): [number[], number[]] {
  const step = sumOf(masses) / count;
  const sample: [number[], number[]] = [[], []];
  for (let slice = 0, passed = step / 2, taken = 0; slice < masses.length && step > 0; slice++) {
    passed += masses[slice];
    const steps = Math.floor(passed / step) - taken;
    if (steps === 0) continue;
    sample[0].push(slice);
    sample[1].push(steps * step);
    taken += steps;
  }
  return sample;
}

function decide(
  slices: Slices,
  solve: (chosen: number[], masses: number[], loads: Float64Array) => Part | undefined,
): Outcome | undefined {
  const { masses, count } = slices;
  const short = slices.lower.length;
  const estimate = solve(...sampleByMass(masses, SAMPLED_A_ROW * short), new Float64Array(short));
  if (!estimate) return undefined;
  let share = (OPEN_A_ROW * short) / count;
  const first = slices.rank(estimate.potentials, false);
  // No prices decide slices whose best cells tie.
  if (marginAt(first, MOST_OPEN_SHARE) === 0) return undefined;
  refinePrices(slices, estimate.potentials, first, share);
  const ranking = slices.rank(estimate.potentials, true);
  const { least, margins, best } = ranking;
  if (masses.some((mass, slice) => mass > 0 && least[slice] === Infinity)) return undefined;
  for (let narrow = -1; share < MOST_OPEN_SHARE; share *= 2) {
    // Among ties, a larger share may open no more.
    const wider = marginAt(ranking, share);
    if (wider === narrow) continue;
    narrow = wider;
    const open: number[] = [];
    const loads = new Float64Array(short);
    for (let slice = 0; slice < count; slice++) {
      if (margins[slice] <= narrow) open.push(slice);
      else for (const row of slices.crossed[best[slice]]) loads[row] += masses[slice];
    }
    if (open.length > 2 * MOST_OPEN_SHARE * count) return undefined;
    const part = solve(
      open,
      open.map((slice) => masses[slice]),
      loads,
    );
    if (!part) continue;
    const prices = slices.pricesOf(part.potentials);
    const final = slices.rank(part.potentials, true);
    const isAstray = (cell: number, slice: number): boolean => {
      if (cell === final.best[slice] || margins[slice] <= narrow || masses[slice] === 0) return false;
      const cost = slices.costOf(slice, cell);
      return cost - prices[cell] - final.least[slice] > TIED_IN_SLICE * (Math.abs(cost) + Math.abs(prices[cell]));
    };
    if (!best.some(isAstray)) return join(slices, part, open, best, final);
    const { monitor } = slices.context;
    if (monitor.wantsDrafts) monitor.offerStopgap(join(slices, part, open, best, final));
    monitor.report("pricing");
  }
  return undefined;
}

/** The model of some slices alone, with `loads` on the short rows already; or nothing when that is too much. */
function partModel(
  model: Model,
  slices: Slices,
  chosen: number[],
  masses: number[],
  loads: Float64Array,
): Model | undefined {
  const { rows } = model;
  const first = rows.offsets[slices.axis];
  const [lower, upper] = [slices.lower, slices.upper].map((bounds) => {
    const left = bounds.map((bound, row) => bound - loads[row]);
    return new Float64Array([...left.subarray(0, first), ...masses, ...left.subarray(first)]);
  });
  const penalties = penaltiesAfter(slices, loads);
  const costs = slices.gather(chosen);
  // A bad cost is left to be named by its place in the whole tensor.
  if (chosen.length === 0 || upper.some((most) => most < 0) || costs.some((cost) => !(model.sense * cost > -Infinity)))
    return undefined;
  const shape = rows.shape.with(slices.axis, chosen.length);
  const offsets = rows.offsets.map((offset) => (offset > first ? offset - slices.count + chosen.length : offset));
  const total = sumOf(masses);
  for (let axis = 0; axis < shape.length && !rows.whole; axis++) {
    // What is left of a fixed axis carries the rounding of the whole problem's total.
    const [least, most] = [lower, upper].map((bounds) => bounds.subarray(offsets[axis], offsets[axis + 1]));
    const scale = total / sumOf(least);
    if (least.every((mass, i) => mass === most[i]) && Math.abs(scale - 1) < PROOF_TOLERANCE)
      for (let i = 0; i < least.length; i++) least[i] = most[i] *= scale;
  }
  return {
    ...model,
    rows: withBounds(
      { ...rows, shape, offsets },
      {
        lower: lower.map((least) => Math.max(0, least)),
        upper,
        penalties: penalties && [
          ...penalties.slice(0, first),
          ...masses.map(() => NO_PENALTY),
          ...penalties.slice(first),
        ],
      },
    ),
    cost: { form: "dense", reader: readTensor(costs, shape, "cost", "invalid-cost"), isComputed: false },
  };
}

function solveChosen(
  job: Job,
  solve: Solver,
  slices: Slices,
  chosen: number[],
  masses: number[],
  loads: Float64Array,
): Part | undefined {
  const model = partModel(job.model, slices, chosen, masses, loads);
  if (!model) return undefined;
  const first = job.model.rows.offsets[slices.axis];
  const { status, plan, value, potentials: all = [], isInDoubt } = solvePart(job, model, solve);
  const potentials = loads.map((load, row) => {
    const price = all[row < first ? row : row + chosen.length];
    // A row that rests on 0 here may have any high price, but its load has taken it further.
    return Math.min(price, pricesHolding(slices, row, load)[1]);
  });
  job.monitor.report("pricing");
  return status === "optimal" ? { plan: plan as Plan, value: value as number, potentials, isInDoubt } : undefined;
}

function join(
  slices: Slices,
  part: Part,
  open: number[],
  decided: Int32Array,
  { least }: Ranking,
): Outcome & PricedPlan {
  const { masses, axis, count } = slices;
  const { shape } = slices.context.model.rows;
  const axes = shape.length;
  let cells = part.plan.masses.length;
  const [indices, amounts] = [new Int32Array(axes * (cells + count)), new Float64Array(cells + count)];
  indices.set(part.plan.indices.map((i, k) => (k % axes === axis ? open[i] : i)));
  amounts.set(part.plan.masses);
  const spent = new Float64Array(count);
  let largest = largestMagnitude(part.potentials);
  for (let slice = 0, next = 0; slice < count; slice++) {
    if (open[next] === slice) next++;
    else if (masses[slice] > 0) {
      const cost = slices.costOf(slice, decided[slice]);
      for (let own = 0; own < axes; own++)
        indices[cells * axes + own] = own === axis ? slice : slices.indices[decided[slice]][own];
      amounts[cells++] = masses[slice];
      spent[slice] = masses[slice] * cost;
      largest = Math.max(largest, Math.abs(cost));
    }
  }
  const potentials = slices.byRow(part.potentials, least);
  const sizes = new Float64Array(100).map((_, k) =>
    Math.abs(slices.costOf(Math.floor((k * count) / 100), decided[Math.floor((k * count) / 100)])),
  );
  const usual = sizes.sort().find((size, k) => k >= 10 && size > 0) ?? largest;
  const value = part.value + sumOf(spent);
  const plan = sortedPlan(shape, indices, amounts.subarray(0, cells));
  return {
    status: "optimal",
    plan,
    value,
    bound: value,
    potentials,
    isInDoubt: part.isInDoubt || largest > DROWNING * usual,
  };
}
