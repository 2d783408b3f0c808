import { spend } from "../../core/host";
import { arenaMark, arenaRelease, create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { greater, lesser, sumOfLanes } from "../../core/memory/vectors";
import { levelAxis } from "../cells/levelling";
import { longestAxis, Rows } from "../cells/rows";
import { priceColumns, WorkingSet } from "../cells/working-set";
import { shiftToBalance } from "./shift";
import {
  createStreams,
  loadAboutMean,
  loadStreams,
  loadWeighted,
  raiseStreams,
  Streams,
  scaleStreams,
  sumStreams,
} from "./streams";

// Beyond this many temperatures from zero, a row's cheapest cell is reached by a jump instead of by rounds.
const FAR: f64 = 25;
// A working set may be infeasible. This caps how far one round then drives a potential.
const LARGEST_FACTOR: f64 = 50;
// A row that is off by less than this factor, either way, counts as near the fixed point.
const NEAR: f64 = 2;
// A range whose potential is within this many temperatures of zero has slack.
const SLACK: f64 = 0.05;
// In temperatures.
const LONGEST_NEWTON: f64 = 0.67;
// Weighted rows step all at once, and would otherwise trade the same mass back and forth.
const DAMPING: f64 = 0.75;

/** Sinkhorn's scaling on the working set: cell j carries unit·exp(−reduced[j] / temperature), squashed below its capacity. */
@unmanaged
export class Smoother {
  set: WorkingSet;
  total: f64;
  unit: f64;
  /** By row: the mass it carries. */
  sum: F64s;
  /** With capacities or weights, by row: that mass, and how fast it grows with the row's potential. */
  loads: F64s;
  /** Some axis without weights has only fixed rows. */
  isTotalFixed: bool;
  /** By row: the factor of the current round, and that of all rounds together. */
  factor: F64s;
  scale: F64s;
  /** By row: the scale at which its potential is zero, where a range row may rest between its bounds. */
  neutral: F64s;
  /** By step of a soft row: the same for the step's price. */
  stepNeutral: F64s;
  /** By row: its least reduced cost, at least 0. */
  cheapest: F64s;
}

export function createSmoother(set: WorkingSet, busyRows: i32): Smoother {
  const smoother = create<Smoother>();
  const rows = set.rows;
  smoother.set = set;
  smoother.total = typicalTotal(set);
  smoother.unit = smoother.total / <f64>busyRows;
  smoother.sum = F64s.zeros(rows.count);
  smoother.loads = F64s.zeros(2 * rows.count);
  smoother.isTotalFixed = hasFixedAxis(rows);
  smoother.factor = F64s.zeros(rows.count);
  smoother.scale = F64s.zeros(rows.count);
  smoother.neutral = F64s.zeros(rows.count);
  smoother.stepNeutral = F64s.unset(rows.penalties.count);
  smoother.cheapest = F64s.zeros(rows.count);
  return smoother;
}

function hasFixedAxis(rows: Rows): bool {
  for (let axis = 0; axis < rows.width; axis++) {
    let row = rows.offset[axis];
    while (row < rows.offset[axis + 1] && !rows.isRange(row)) row++;
    if (row === rows.offset[axis + 1] && !rows.isWeighted(axis)) return true;
  }
  return false;
}

/** The mass that the minimums ask for, as far as it fits; or else the most that the tightest axis takes for free. */
function typicalTotal(set: WorkingSet): f64 {
  const rows = set.rows;
  let wanted: f64 = 0;
  let free: f64 = Infinity;
  let room: f64 = Infinity;
  for (let axis = 0; axis < rows.width; axis++) {
    if (rows.isWeighted(axis)) continue;
    let least: f64 = 0;
    let most: f64 = 0;
    let hard: f64 = 0;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) {
      least += greater(0, rows.leastLoad(row, 0));
      most += rows.mostLoad(row, 0);
      hard += rows.upper[row];
    }
    wanted = max(wanted, least);
    free = most > 0 ? min(free, most) : free;
    room = min(room, hard);
  }
  const total = wanted === 0 ? free : rows.penalties.count > 0 ? min(wanted, room) : wanted;
  return total > 0 && total < Infinity ? total : 1;
}

/** masses[j] = unit·exp(−reduced[j] / temperature) to three digits, which is all that smoothing needs. */
export function exponentiate(smoother: Smoother, temperature: f64, masses: F64s): void {
  const set = smoother.set;
  const reduced = set.reduced;
  const rates = f64x2.splat(-Math.LOG2E / temperature);
  const units = f64x2.splat(smoother.unit);
  const lowest = f64x2.splat(-200);
  const highest = f64x2.splat(60);
  // Adding 2⁵² + 1023 leaves the biased exponent in the low bits.
  const bias = f64x2.splat(4503599627371519.0);
  for (let j = set.firstCell, count = set.table.count; j < count; j += 2) {
    const power = f64x2.pmin(highest, f64x2.pmax(lowest, f64x2.mul(reduced.pair(j), rates)));
    const biased = f64x2.add(power, bias);
    const rest = f64x2.sub(power, f64x2.sub(biased, bias));
    let series = f64x2.add(f64x2.mul(rest, f64x2.splat(0.0555)), f64x2.splat(0.2426));
    series = f64x2.add(f64x2.mul(rest, series), f64x2.splat(0.6932));
    series = f64x2.add(f64x2.mul(rest, series), f64x2.splat(1));
    masses.setPair(j, f64x2.mul(f64x2.mul(units, series), i64x2.shl(biased, 52)));
  }
}

/** The factor for a row that is off by `ratio`. Near the fixed point, going half as far again converges much faster. */
export function scalingFactor(ratio: f64, overshoots: bool): f64 {
  const factor = lesser(LARGEST_FACTOR, greater(1 / LARGEST_FACTOR, ratio));
  return overshoots && factor > 1 / NEAR && factor < NEAR ? factor * sqrt(factor) : factor;
}

/** `rescale`, two at a time, on the hard rows [first, end) of an even count. */
function rescalePairs(smoother: Smoother, first: i32, end: i32, overshoots: bool): f64 {
  const lower = smoother.set.rows.lower;
  const upper = smoother.set.rows.upper;
  const hasRanges = smoother.set.firstCell > smoother.set.rows.count;
  const zeros = f64x2.splat(0);
  const ones = f64x2.splat(1);
  const longestOvershot = f64x2.splat(overshoots ? NEAR : 0);
  let misplaced = zeros;
  for (let row = first; row < end; row += 2) {
    const sums = smoother.sum.pair(row);
    const carries = f64x2.ne(sums, zeros);
    let targets = lower.pair(row);
    if (hasRanges) {
      const isWithin = v128.and(f64x2.ge(sums, targets), f64x2.le(sums, upper.pair(row)));
      // Where sums have many rows, most are at rest.
      if (i64x2.all_true(v128.and(isWithin, f64x2.eq(smoother.neutral.pair(row), smoother.scale.pair(row))))) {
        smoother.sum.setPair(row, zeros);
        smoother.factor.setPair(row, ones);
        continue;
      }
      const resting = f64x2.div(f64x2.mul(sums, smoother.neutral.pair(row)), smoother.scale.pair(row));
      targets = f64x2.pmin(upper.pair(row), f64x2.pmax(targets, resting));
    }
    misplaced = f64x2.add(misplaced, v128.and(carries, f64x2.abs(f64x2.sub(targets, sums))));
    const ratios = v128.bitselect(f64x2.div(targets, sums), ones, carries);
    const plain = f64x2.pmin(f64x2.splat(LARGEST_FACTOR), f64x2.pmax(f64x2.splat(1 / LARGEST_FACTOR), ratios));
    const isNear = v128.and(f64x2.gt(plain, f64x2.splat(1 / NEAR)), f64x2.lt(plain, longestOvershot));
    const factors = f64x2.mul(plain, v128.bitselect(f64x2.sqrt(plain), ones, isNear));
    smoother.sum.setPair(row, zeros);
    smoother.factor.setPair(row, factors);
    smoother.scale.setPair(row, f64x2.mul(smoother.scale.pair(row), factors));
  }
  return sumOfLanes(misplaced);
}

/** What a row that carries `sum` should carry. A range rests where its potential would be 0, if that is within it. */
function targetOf(smoother: Smoother, row: i32, sum: f64): f64 {
  const rows = smoother.set.rows;
  const penalties = rows.penalties;
  let target = (sum * smoother.neutral[row]) / smoother.scale[row];
  // A step holds the load to its bend, as far as its price reaches.
  for (let step = penalties.first[row]; step < penalties.first[row + 1]; step++) {
    const reach = (sum * smoother.stepNeutral[step]) / smoother.scale[row];
    if (penalties.slope[step] < 0) target = greater(target, lesser(penalties.to[step], reach));
    else target = lesser(target, greater(penalties.from[step], reach));
  }
  return lesser(rows.upper[row], greater(rows.lower[row], target));
}

/** Sets the factors that bring the rows of an axis to their marginals. Returns the mass that was out of place. */
function rescale(smoother: Smoother, axis: i32, overshoots: bool): f64 {
  const rows = smoother.set.rows;
  const end = rows.offset[axis + 1];
  const first = rows.offset[axis];
  const isSoft = rows.penalties.first[first] < rows.penalties.first[end];
  const paired = isSoft ? first : end - ((end - first) & 1);
  let misplaced = rescalePairs(smoother, first, paired, overshoots);
  for (let row = paired; row < end; row++) {
    const sum = smoother.sum[row];
    const target = sum > 0 ? targetOf(smoother, row, sum) : 0;
    smoother.sum[row] = 0;
    smoother.factor[row] = sum > 0 ? scalingFactor(target / sum, overshoots) : 1;
    smoother.scale[row] *= smoother.factor[row];
    misplaced += abs(target - sum);
  }
  return misplaced;
}

/** Newton's step on a row's potential, in temperatures and at most `longest`. 2(r − 1)/(r + 1) stands in for log r. */
function newtonStep(target: f64, sum: f64, slope: f64, longest: f64): f64 {
  return lesser(longest, greater(-longest, ((2 * (target - sum)) / (target + sum)) * lesser(sum / slope, 1e3)));
}

/** `rescale` from `loads`. Full cells do not respond, so a row on a bound takes Newton's step where that is longer. */
function rescaleCapped(smoother: Smoother, axis: i32, overshoots: bool): f64 {
  const rows = smoother.set.rows;
  const loads = smoother.loads;
  let misplaced: f64 = 0;
  for (let row = rows.offset[axis], end = rows.offset[axis + 1]; row < end; row++) {
    const sum = loads[2 * row];
    const slope = loads[2 * row + 1];
    loads.setPair(2 * row, f64x2.splat(0));
    smoother.factor[row] = 1;
    if (sum === 0) continue;
    const target = targetOf(smoother, row, sum);
    const step = newtonStep(target, sum, slope, LONGEST_NEWTON);
    const newton = (2 + step) / (2 - step);
    const ratio = target / sum;
    const isBound = <i32>(target === rows.lower[row]) | <i32>(target === rows.upper[row]);
    const longer = select(greater(ratio, newton), lesser(ratio, newton), ratio > 1);
    smoother.factor[row] = scalingFactor(select(longer, ratio, isBound), overshoots);
    smoother.scale[row] *= smoother.factor[row];
    misplaced += abs(target - sum);
  }
  return misplaced;
}

/** The step of a weighted row's potential towards a load. Loads of either sign have no logarithm. */
function weightedStep(rows: Rows, target: f64, sum: f64, slope: f64): f64 {
  if (rows.floor === 0) return newtonStep(greater(0, target), sum, slope, LONGEST_NEWTON);
  return lesser(LONGEST_NEWTON, greater(-LONGEST_NEWTON, (target - sum) / slope));
}

/** Changes the `step` of a weighted row's potential so that it keeps to the bends, as far as their prices reach. */
function towardsBends(smoother: Smoother, row: i32, step: f64, sum: f64, slope: f64): f64 {
  const penalties = smoother.set.rows.penalties;
  let held = step;
  for (let own = penalties.first[row]; own < penalties.first[row + 1]; own++) {
    const toBend = weightedStep(smoother.set.rows, penalties.bendOf(own), sum, slope);
    const toPrice = Math.log(smoother.stepNeutral[own] / smoother.scale[row]);
    held = penalties.slope[own] < 0 ? greater(held, lesser(toBend, toPrice)) : lesser(held, greater(toBend, toPrice));
  }
  return held;
}

/** Sets the growth, in `factor`, that brings the rows of a weighted axis nearer to their bounds. Returns the load out of place. */
function aimWeighted(smoother: Smoother, streams: Streams, axis: i32): f64 {
  const rows = smoother.set.rows;
  const loads = smoother.loads;
  const first = rows.offset[axis];
  const end = rows.offset[axis + 1];
  // The first axis of a balance has no rows, and only adds to the loads of the second.
  if (smoother.isTotalFixed && end === first + 1 && rows.offset[axis - 1] < first)
    loadAboutMean(streams, axis, first, loads);
  else loadWeighted(streams, axis, loads);
  let misplaced: f64 = 0;
  for (let row = first; row < end; row++) {
    const sum = loads[2 * row];
    const slope = loads[2 * row + 1];
    loads.setPair(2 * row, f64x2.splat(0));
    smoother.factor[row] = 0;
    if (!(slope > 0)) continue;
    const rise = rows.lower[row] > rows.floor ? weightedStep(rows, rows.lower[row], sum, slope) : -LONGEST_NEWTON;
    const fall = rows.upper[row] < Infinity ? weightedStep(rows, rows.upper[row], sum, slope) : LONGEST_NEWTON;
    // Between its bounds, a row's potential heads for 0.
    const rest = Math.log(smoother.neutral[row] / smoother.scale[row]);
    const step = lesser(fall, greater(rise, towardsBends(smoother, row, rest, sum, slope)));
    smoother.factor[row] = step === rest ? step : DAMPING * step;
    smoother.scale[row] *= Math.exp(smoother.factor[row]);
    misplaced += abs(step) * slope;
  }
  return misplaced;
}

/** Applies the factors of axis `previous` on the way to the sums of `axis`, and sets its factors. Returns the mass out of place. */
function fitAxis(smoother: Smoother, streams: Streams, previous: i32, axis: i32, overshoots: bool): f64 {
  spend(streams.length);
  if (!streams.tightness) {
    sumStreams(streams, previous, axis, smoother.factor, smoother.sum);
    return rescale(smoother, axis, overshoots);
  }
  scaleStreams(streams, previous, smoother.factor);
  loadStreams(streams, axis, smoother.loads);
  return rescaleCapped(smoother, axis, overshoots);
}

/** The weighted axes all take their step from masses that fit the `longest` axis, whose factors are still to be applied. */
function fitWeighted(smoother: Smoother, streams: Streams, longest: i32): f64 {
  const rows = smoother.set.rows;
  let misplaced: f64 = 0;
  scaleStreams(streams, longest, smoother.factor);
  for (let row = rows.offset[longest]; row < rows.offset[longest + 1]; row++) smoother.factor[row] = 1;
  for (let axis = rows.firstWeighted; axis < rows.axes; axis++) misplaced += aimWeighted(smoother, streams, axis);
  for (let axis = rows.firstWeighted; axis < rows.axes; axis++) raiseStreams(streams, axis, smoother.factor);
  return misplaced;
}

/** One round over all axes, from the `longest` on. Returns the mass that was out of place. */
function runRound(smoother: Smoother, streams: Streams, longest: i32, overshoots: bool): f64 {
  const rows = smoother.set.rows;
  const width = rows.width;
  const isWeighted = rows.firstWeighted < rows.axes;
  let previous = (longest + width - 1) % width;
  if (rows.isWeighted(previous)) previous = rows.firstWeighted - 1;
  let misplaced = fitAxis(smoother, streams, previous, longest, overshoots && !isWeighted);
  if (isWeighted) misplaced += fitWeighted(smoother, streams, longest);
  if (isWeighted && previous !== longest) fitAxis(smoother, streams, longest, longest, false);
  previous = longest;
  for (let axis = (longest + 1) % width; axis !== longest; axis = (axis + 1) % width) {
    if (rows.isWeighted(axis)) continue;
    misplaced += fitAxis(smoother, streams, previous, axis, overshoots);
    previous = axis;
  }
  return misplaced;
}

/** The scale that goes with a rise of a potential. */
function scaleAt(rise: f64, temperature: f64): f64 {
  return Math.exp(greater(-600, lesser(600, rise / temperature)));
}

/**
 * Runs up to `rounds` rounds, or until less than the share `accuracy` of the mass is out of place on an axis, and
 * updates potentials and reduced costs. Returns the share that is out of place.
 */
export function smooth(smoother: Smoother, temperature: f64, rounds: i32, accuracy: f64, capped: bool): f64 {
  const set = smoother.set;
  const rows = set.rows;
  const width = rows.width;
  const penalties = rows.penalties;
  const longest = longestAxis(rows);
  if (set.firstCell > rows.count) shiftToBalance(rows, temperature);
  priceColumns(set);
  for (let k = 0; k < width; k++) levelAxis(set, (longest + k) % width, FAR * temperature, smoother.sum);
  exponentiate(smoother, temperature, set.scratch);
  for (let row = 0; row < rows.count; row++) {
    smoother.sum[row] = 0;
    smoother.factor[row] = 1;
    smoother.scale[row] = 1;
    const isPriced = rows.isRange(row) && rows.potential[row] !== 0;
    smoother.neutral[row] = isPriced ? scaleAt(-rows.potential[row], temperature) : 1;
    for (let step = penalties.first[row]; step < penalties.first[row + 1]; step++)
      smoother.stepNeutral[step] = scaleAt(-penalties.slope[step] - rows.potential[row], temperature);
  }
  const mark = arenaMark();
  const streams = createStreams(set, set.scratch, capped, longest);
  let error: f64 = Infinity;
  for (let round = 0; round < rounds && error > accuracy; round++)
    error = runRound(smoother, streams, longest, round > 0) / (smoother.total * width);
  arenaRelease(mark);
  foldScales(smoother, temperature);
  return error;
}

/** Takes the rounds so far into the potentials and the reduced costs. */
export function foldScales(smoother: Smoother, temperature: f64): void {
  const set = smoother.set;
  const rows = set.rows;
  for (let row = 0; row < rows.count; row++) {
    const scale = smoother.scale[row];
    const potential = rows.potential[row] + (scale === 1 ? 0 : temperature * Math.log(scale));
    const rest = rows.penalties.nearestRest(row, potential);
    const isAtRest = rows.isRange(row) && abs(potential - rest) < SLACK * temperature;
    rows.potential[row] = isAtRest ? rest : rows.admissible(row, potential);
  }
  priceColumns(set);
}

/**
 * How many cells like those in the set it takes to carry a row's usual mass: 1, unless capacities are tight.
 * Makes the unit of mass that much smaller.
 */
export function adaptToCapacities(smoother: Smoother): f64 {
  const set = smoother.set;
  let room: f64 = 0;
  const rows = set.rows;
  for (let j = set.firstCell; j < set.table.count; j++) {
    let most = lesser(set.upper[j], smoother.unit);
    for (let axis = 0; axis < rows.firstWeighted; axis++) {
      const row = set.table.rows[j * rows.width + axis];
      if (rows.leastLoad(row, 0) <= 0) most = lesser(most, rows.upper[row]);
    }
    room += most;
  }
  const crowding = room > 0 ? (smoother.unit * (set.table.count - set.firstCell)) / room : 1;
  smoother.unit /= crowding;
  return crowding;
}
