import { longestAxis, requiredMass } from "../cells/rows";
import { priceColumns, WorkingSet } from "../cells/working-set";
import { spend } from "../host";
import { arenaMark, arenaRelease, create } from "../memory/arena";
import { F64s } from "../memory/arrays";
import { greater, lesser, sumOfLanes } from "../memory/vectors";
import { levelAxis } from "../simplex/start";
import { createStreams, Streams, sumStreams } from "./streams";

// Beyond this many temperatures from zero, a row's cheapest cell is reached by a jump instead of by rounds.
const FAR: f64 = 25;
// A working set may be infeasible. This caps how far one round then drives a potential.
const LARGEST_FACTOR: f64 = 50;
// A row that is off by less than this factor, either way, counts as near the fixed point.
const NEAR: f64 = 2;
// A range whose potential is within this many temperatures of zero has slack.
const SLACK: f64 = 0.05;
const LONGEST_NEWTON: f64 = 2;

/** Sinkhorn's scaling on the working set: cell j carries unit·exp(−reduced[j] / temperature), squashed below its capacity. */
@unmanaged
export class Smoother {
  set: WorkingSet;
  total: f64;
  unit: f64;
  /** By row: the mass it carries. */
  sum: F64s;
  /** With capacities: how fast that mass grows with the row's potential. */
  slope: F64s;
  /** By row: the factor of the current round, and that of all rounds together. */
  factor: F64s;
  scale: F64s;
  /** By row: the scale at which its potential is zero, where a range row may rest between its bounds. */
  neutral: F64s;
  /** By row: its least reduced cost, at least 0. */
  cheapest: F64s;
}

export function createSmoother(set: WorkingSet): Smoother {
  const smoother = create<Smoother>();
  const rows = set.rows;
  smoother.set = set;
  smoother.total = typicalTotal(set);
  smoother.unit = smoother.total / <f64>rows.count;
  smoother.sum = F64s.zeros(rows.count);
  smoother.slope = F64s.zeros(rows.count);
  smoother.factor = F64s.zeros(rows.count);
  smoother.scale = F64s.zeros(rows.count);
  smoother.neutral = F64s.zeros(rows.count);
  smoother.cheapest = F64s.zeros(rows.count);
  return smoother;
}

/** The required mass or, when none is, the most that the tightest axis takes. */
function typicalTotal(set: WorkingSet): f64 {
  const rows = set.rows;
  const required = requiredMass(rows);
  if (required > 0) return required;
  let total: f64 = Infinity;
  for (let axis = 0; axis < rows.width; axis++) {
    let sum: f64 = 0;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++) sum += rows.upper[row];
    if (!rows.isWeighted(axis)) total = min(total, sum);
  }
  return total > 0 && total < Infinity ? total : 1;
}

/** masses[j] = unit·exp(−reduced[j] / temperature) to three digits, which is all that smoothing needs. */
function exponentiate(smoother: Smoother, temperature: f64, masses: F64s): void {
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

/** Applies the factors of axis `previous` to the masses, and sums them along `axis`. */
function sumAlong(smoother: Smoother, previous: i32, axis: i32, capped: bool): void {
  const set = smoother.set;
  const rows = set.table.rows;
  const width = set.table.width;
  const masses = set.scratch;
  const upper = set.upper;
  const factor = smoother.factor;
  const sum = smoother.sum;
  if (set.rows.isWeighted(previous) || set.rows.isWeighted(axis)) {
    sumWithWeights(smoother, previous, axis, capped);
    return;
  }
  for (let j = set.firstCell, k = j * width, count = set.table.count; j < count; j++, k += width) {
    const mass = masses[j] * factor[rows[k + previous]];
    const row = rows[k + axis];
    masses[j] = mass;
    if (capped) {
      const room = 1 / (1 + mass / upper[j]);
      sum[row] = sum[row] + mass * room;
      smoother.slope[row] += mass * room * room;
    } else sum[row] = sum[row] + mass;
  }
}

/** `sumAlong`, where a cell takes a row's factor to the power of its weight, and counts by its weight. */
function sumWithWeights(smoother: Smoother, previous: i32, axis: i32, capped: bool): void {
  const set = smoother.set;
  const table = set.table;
  const masses = set.scratch;
  const isRaised = set.rows.isWeighted(previous);
  const factor = smoother.factor;
  for (let row = set.rows.offset[previous]; isRaised && row < set.rows.offset[previous + 1]; row++)
    factor[row] = Math.log(factor[row]);
  for (let j = set.firstCell, k = j * table.width; j < table.count; j++, k += table.width) {
    let growth = factor[table.rows[k + previous]];
    if (isRaised) {
      // A short series for exp, which stays above 0.
      const x = growth * table.weight[k + previous];
      growth = 1 + x * (1 + x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24))));
    }
    const mass = masses[j] * growth;
    const room = capped ? 1 / (1 + mass / set.upper[j]) : 1;
    const row = table.rows[k + axis];
    const counted = table.weight[k + axis] * room;
    masses[j] = mass;
    smoother.sum[row] += counted * mass;
    smoother.slope[row] += counted * counted * mass;
  }
}

/** The factor for a row that is off by `ratio`. Near the fixed point, going half as far again converges much faster. */
export function scalingFactor(ratio: f64, overshoots: bool): f64 {
  const factor = lesser(LARGEST_FACTOR, greater(1 / LARGEST_FACTOR, ratio));
  return overshoots && factor > 1 / NEAR && factor < NEAR ? factor * sqrt(factor) : factor;
}

/** `rescale` for exact rows without capacities, two at a time, on the rows [first, end) of an even count. */
function rescalePairs(smoother: Smoother, first: i32, end: i32, overshoots: bool): f64 {
  const lower = smoother.set.rows.lower;
  const zeros = f64x2.splat(0);
  const ones = f64x2.splat(1);
  const longestOvershot = f64x2.splat(overshoots ? NEAR : 0);
  let misplaced = zeros;
  for (let row = first; row < end; row += 2) {
    const sums = smoother.sum.pair(row);
    const carries = f64x2.ne(sums, zeros);
    misplaced = f64x2.add(misplaced, v128.and(carries, f64x2.abs(f64x2.sub(lower.pair(row), sums))));
    const ratios = v128.bitselect(f64x2.div(lower.pair(row), sums), ones, carries);
    const plain = f64x2.pmin(f64x2.splat(LARGEST_FACTOR), f64x2.pmax(f64x2.splat(1 / LARGEST_FACTOR), ratios));
    const isNear = v128.and(f64x2.gt(plain, f64x2.splat(1 / NEAR)), f64x2.lt(plain, longestOvershot));
    const factors = f64x2.mul(plain, v128.bitselect(f64x2.sqrt(plain), ones, isNear));
    smoother.sum.setPair(row, zeros);
    smoother.factor.setPair(row, factors);
    smoother.scale.setPair(row, f64x2.mul(smoother.scale.pair(row), factors));
  }
  return sumOfLanes(misplaced);
}

/** Sets the factors that bring the rows of an axis to their marginals. Returns the mass that was out of place. */
function rescale(smoother: Smoother, axis: i32, overshoots: bool, capped: bool): f64 {
  const rows = smoother.set.rows;
  const first = rows.offset[axis];
  const end = rows.offset[axis + 1];
  const set = smoother.set;
  const hasSlacks = set.firstCell > rows.count;
  const paired = capped || hasSlacks || set.table.isWeighted ? first : end - ((end - first) & 1);
  let misplaced = rescalePairs(smoother, first, paired, overshoots);
  for (let row = paired; row < end; row++) {
    const sum = smoother.sum[row];
    const slope = smoother.slope[row];
    smoother.sum[row] = 0;
    smoother.slope[row] = 0;
    if (sum === 0) continue;
    let target = rows.lower[row];
    if (rows.isRange(row))
      target = lesser(rows.upper[row], greater(target, (sum * smoother.neutral[row]) / smoother.scale[row]));
    misplaced += abs(target - sum);
    let ratio = target / sum;
    // Full cells do not respond, so Newton's step is longer. A range row's target moves with its potential.
    if (capped && (target === rows.lower[row] || target === rows.upper[row])) {
      const newton = ratio ** lesser(sum / slope, 1e3);
      ratio =
        ratio > 1 ? greater(ratio, lesser(newton, LONGEST_NEWTON)) : lesser(ratio, greater(newton, 1 / LONGEST_NEWTON));
    }
    if (rows.isWeighted(axis))
      ratio = lesser(
        LONGEST_NEWTON,
        greater(1 / LONGEST_NEWTON, (target / sum) ** lesser(sum / slope, capped ? 1 : 2)),
      );
    const factor = scalingFactor(ratio, overshoots);
    smoother.factor[row] = factor;
    smoother.scale[row] *= factor;
  }
  return misplaced;
}

/**
 * Runs up to `rounds` rounds, or until less than the share `accuracy` of the mass is out of place on an axis, and
 * updates potentials and reduced costs. Returns the share that is out of place.
 */
export function smooth(smoother: Smoother, temperature: f64, rounds: i32, accuracy: f64, capped: bool): f64 {
  const set = smoother.set;
  const rows = set.rows;
  const width = rows.width;
  const longest = longestAxis(rows);
  priceColumns(set);
  for (let k = 0; k < width; k++) levelAxis(set, (longest + k) % width, FAR * temperature, smoother.sum);
  exponentiate(smoother, temperature, set.scratch);
  for (let row = 0; row < rows.count; row++) {
    smoother.sum[row] = 0;
    smoother.factor[row] = 1;
    smoother.scale[row] = 1;
    if (rows.isRange(row))
      smoother.neutral[row] = Math.exp(greater(-600, lesser(600, -rows.potential[row] / temperature)));
  }
  const mark = arenaMark();
  const streams: Streams | null = capped || set.table.isWeighted ? null : createStreams(set, set.scratch);
  let error: f64 = Infinity;
  for (let round = 0; round < rounds && error > accuracy; round++) {
    let misplaced: f64 = 0;
    for (let k = 0; k < width; k++) {
      const axis = (longest + k) % width;
      const previous = (axis + width - 1) % width;
      spend(set.table.count);
      if (streams) sumStreams(streams, previous, axis, smoother.factor, smoother.sum);
      else sumAlong(smoother, previous, axis, capped);
      misplaced += rescale(smoother, axis, round > 0, capped);
    }
    error = misplaced / (smoother.total * width);
  }
  arenaRelease(mark);
  for (let row = 0; row < rows.count; row++) {
    const potential = rows.potential[row] + temperature * Math.log(smoother.scale[row]);
    rows.potential[row] =
      rows.isRange(row) && abs(potential) < SLACK * temperature ? 0 : rows.admissible(row, potential);
  }
  priceColumns(set);
  return error;
}

/**
 * How many cells like those in the set it takes to carry a row's usual mass: 1, unless capacities are tight.
 * Makes the unit of mass that much smaller.
 */
export function adaptToCapacities(smoother: Smoother): f64 {
  const set = smoother.set;
  let room: f64 = 0;
  for (let j = set.firstCell; j < set.table.count; j++) room += lesser(set.upper[j], smoother.unit);
  const crowding = room > 0 ? (smoother.unit * (set.table.count - set.firstCell)) / room : 1;
  smoother.unit /= crowding;
  return crowding;
}
