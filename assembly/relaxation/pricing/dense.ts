import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { greater, leastDifference } from "../../core/memory/vectors";
import { ROUNDING } from "../../core/tolerances";
import { offer, Shortlist } from "./shortlist";

/**
 * The sweep of a row-major tensor. The trailing (inner) axes merge into fibres long enough for SIMD, and each fibre
 * is cut into blocks. A block remembers its least cost − inner price; until the inner prices have risen by enough to
 * matter, later sweeps pass it over without reading it.
 */
@unmanaged
export class DenseSweep {
  list: Shortlist;
  /** +1 to minimise, −1 to maximise, 0 to seek any feasible plan. */
  sense: f64;
  outerAxes: i32;
  fibreLength: i32;
  fibreCount: i32;
  blockLength: i32;
  blocksPerFibre: i32;
  /** By place in a fibre: the rows of the inner axes, and the sum of their prices. */
  innerRows: I32s;
  innerPrice: F64s;
  /** By place in a fibre: the highest threshold of its inner rows. */
  placeThreshold: F64s;
  /** The inner prices of the last sweep over costs, as opposed to a ray. */
  lastInnerPrice: F64s;
  /** By block of a fibre: the highest inner threshold, and the summed greatest rises of the inner prices. */
  innerThreshold: F64s;
  rise: F64s;
  /** By block of the tensor: its least cost − inner price, plus `rise`, when it was last read. */
  floor: F64s;
  fibre: i32;
  block: i32;
  longestSkip: f64;
  outerRows: I32s;
  blocksSinceThresholds: i32;
  batch: i32;
  queued: i32;
  queuedFibre: I32s;
  queuedBlock: I32s;
  queuedPrice: F64s;
  queuedThreshold: F64s;
  /** The queued cells as runs: flat start and length, in turn. */
  runs: F64s;
  /** The queued blocks that hold a wanted cell: the entry, and where the costs of its fibre begin, in turn. */
  promising: I32s;
}

export function createDenseSweep(list: Shortlist, sense: f64, blockTarget: i32, windowLength: i32): DenseSweep {
  const sweep = create<DenseSweep>();
  const rows = list.set.rows;
  let outerAxes = rows.axes;
  let length = 1;
  for (; outerAxes > 0 && 2 * length < blockTarget; outerAxes--)
    length *= rows.offset[outerAxes] - rows.offset[outerAxes - 1];
  sweep.fibreCount = 1;
  for (let axis = 0; axis < outerAxes; axis++) sweep.fibreCount *= rows.offset[axis + 1] - rows.offset[axis];
  const pieces = (length + blockTarget - 1) / blockTarget;
  sweep.list = list;
  sweep.sense = sense;
  sweep.outerAxes = outerAxes;
  sweep.fibreLength = length;
  sweep.blockLength = ((length + pieces - 1) / pieces + 7) & ~7;
  sweep.blocksPerFibre = (length + sweep.blockLength - 1) / sweep.blockLength;
  sweep.innerPrice = F64s.unset(length);
  sweep.placeThreshold = F64s.unset(length);
  sweep.lastInnerPrice = F64s.zeros(length);
  sweep.innerThreshold = F64s.unset(sweep.blocksPerFibre);
  sweep.rise = F64s.zeros(sweep.blocksPerFibre);
  sweep.floor = F64s.filled(checkedProduct(sweep.fibreCount, sweep.blocksPerFibre), -Infinity);
  sweep.outerRows = I32s.unset(outerAxes + 1);
  sweep.batch = max(1, min(windowLength / sweep.blockLength, sweep.fibreCount * sweep.blocksPerFibre));
  sweep.queuedFibre = I32s.unset(sweep.batch);
  sweep.queuedBlock = I32s.unset(sweep.batch);
  sweep.queuedPrice = F64s.unset(sweep.batch);
  sweep.queuedThreshold = F64s.unset(sweep.batch);
  sweep.runs = F64s.unset(2 * sweep.batch);
  sweep.promising = I32s.unset(2 * sweep.batch);
  listInnerRows(sweep);
  return sweep;
}

function listInnerRows(sweep: DenseSweep): void {
  const rows = sweep.list.set.rows;
  const innerAxes = rows.axes - sweep.outerAxes;
  const innerRows = I32s.unset(checkedProduct(sweep.fibreLength, innerAxes));
  for (let k = 0; k < sweep.fibreLength; k++) {
    let carry = 1;
    for (let inner = innerAxes - 1; inner >= 0; inner--) {
      const axis = sweep.outerAxes + inner;
      const row = k === 0 ? rows.offset[axis] : innerRows[(k - 1) * innerAxes + inner] + carry;
      carry = <i32>(row === rows.offset[axis + 1]);
      innerRows[k * innerAxes + inner] = carry ? rows.offset[axis] : row;
    }
  }
  sweep.innerRows = innerRows;
}

/** Rewinds the sweep and takes over the shortlist's prices. It will visit about the `share` of the blocks, at random. */
export function beginDenseSweep(sweep: DenseSweep, share: f64): void {
  sweep.longestSkip = 2 * (1 / share - 1);
  const list = sweep.list;
  const innerAxes = list.set.rows.axes - sweep.outerAxes;
  for (let k = 0; k < sweep.fibreLength; k++) {
    let price: f64 = 0;
    for (let inner = 0; inner < innerAxes; inner++) price += list.price[sweep.innerRows[k * innerAxes + inner]];
    sweep.innerPrice[k] = price;
  }
  if (list.costWeight !== 0) recordRises(sweep);
  gatherInnerThresholds(sweep);
  sweep.fibre = 0;
  sweep.block = 0;
  // Without outer axes, the dummy row stands in.
  sweep.outerRows[0] = list.set.rows.count;
  for (let axis = 0; axis < sweep.outerAxes; axis++) sweep.outerRows[axis] = list.set.rows.offset[axis];
}

function recordRises(sweep: DenseSweep): void {
  for (let block = 0; block < sweep.blocksPerFibre; block++) {
    let rise: f64 = -Infinity;
    for (let k = block * sweep.blockLength, end = min(k + sweep.blockLength, sweep.fibreLength); k < end; k++) {
      const now = sweep.innerPrice[k];
      const before = sweep.lastInnerPrice[k];
      if (now > -Infinity) rise = greater(rise, now - before + ROUNDING * (abs(now) + abs(before)));
    }
    if (rise > -Infinity) sweep.rise[block] += rise + ROUNDING * abs(sweep.rise[block]);
  }
  sweep.lastInnerPrice.copyFrom(sweep.innerPrice, sweep.fibreLength);
}

function gatherPlaceThreshold(sweep: DenseSweep, place: i32, innerAxes: i32): f64 {
  let highest: f64 = -Infinity;
  for (let k = place * innerAxes, end = k + innerAxes; k < end; k++)
    highest = greater(highest, sweep.list.threshold[sweep.innerRows[k]]);
  sweep.placeThreshold[place] = highest;
  return highest;
}

function gatherInnerThresholds(sweep: DenseSweep): void {
  const innerAxes = sweep.list.set.rows.axes - sweep.outerAxes;
  for (let block = 0; block < sweep.blocksPerFibre; block++) {
    let highest: f64 = -Infinity;
    for (let k = block * sweep.blockLength, end = min(k + sweep.blockLength, sweep.fibreLength); k < end; k++)
      highest = greater(highest, gatherPlaceThreshold(sweep, k, innerAxes));
    sweep.innerThreshold[block] = highest;
  }
  sweep.blocksSinceThresholds = 0;
}

/** Queues the next blocks that may hold a wanted cell. Returns their number, which is 0 at the end. */
export function queueBlocks(sweep: DenseSweep): i32 {
  // Thresholds only fall during a sweep, so stale ones are safe.
  if (sweep.blocksSinceThresholds > 64 * sweep.blocksPerFibre) gatherInnerThresholds(sweep);
  sweep.queued = 0;
  while (sweep.fibre < sweep.fibreCount && sweep.queued < sweep.batch) {
    queueAlongLastAxis(sweep);
    carryOver(sweep);
  }
  return sweep.queued;
}

/** Goes on until the queue is full or the last outer axis ends. Whether a block is wanted is hard to predict, so no branch asks. */
function queueAlongLastAxis(sweep: DenseSweep): void {
  const list = sweep.list;
  const last = max(0, sweep.outerAxes - 1);
  const end = sweep.outerAxes > 0 ? list.set.rows.offset[last + 1] : sweep.outerRows[0] + 1;
  const blocks = sweep.blocksPerFibre;
  const readsAll = <i32>(list.costWeight === 0);
  const longestSkip = sweep.longestSkip;
  let outerPrice: f64 = 0;
  let outerThreshold: f64 = -Infinity;
  for (let axis = 0; axis < last; axis++) {
    outerPrice += list.price[sweep.outerRows[axis]];
    outerThreshold = greater(outerThreshold, list.threshold[sweep.outerRows[axis]]);
  }
  let row = sweep.outerRows[last];
  let fibre = sweep.fibre;
  let block = sweep.block;
  let queued = sweep.queued;
  while (row < end && queued < sweep.batch) {
    const price = outerPrice + list.price[row];
    const wanted = greater(greater(outerThreshold, list.threshold[row]), sweep.innerThreshold[block]);
    sweep.queuedFibre[queued] = fibre;
    sweep.queuedBlock[queued] = block;
    sweep.queuedPrice[queued] = price;
    sweep.queuedThreshold[queued] = wanted;
    queued += <i32>!(sweep.floor[fibre * blocks + block] - sweep.rise[block] - price >= wanted) | readsAll;
    block += longestSkip > 0 ? 1 + <i32>(list.set.random() * longestSkip + 0.5) : 1;
    if (block < blocks) continue;
    const fibres = blocks === 1 ? block : block / blocks;
    block -= fibres * blocks;
    row += fibres;
    fibre += fibres;
  }
  sweep.outerRows[last] = row;
  sweep.fibre = fibre;
  sweep.block = block;
  sweep.queued = queued;
}

/** Brings outer rows that have run past the end of their axis back into it. */
function carryOver(sweep: DenseSweep): void {
  const offset = sweep.list.set.rows.offset;
  for (let axis = sweep.outerAxes - 1; axis > 0 && sweep.outerRows[axis] >= offset[axis + 1]; axis--) {
    const length = offset[axis + 1] - offset[axis];
    const carry = (sweep.outerRows[axis] - offset[axis]) / length;
    sweep.outerRows[axis] -= carry * length;
    sweep.outerRows[axis - 1] += carry;
  }
}

/** Lists the queued cells as runs, and returns how many. */
export function listRuns(sweep: DenseSweep): i32 {
  const runs = sweep.runs;
  let end = 0;
  for (let entry = 0; entry < sweep.queued; entry++) {
    const start = sweep.queuedBlock[entry] * sweep.blockLength;
    const flat = <f64>sweep.queuedFibre[entry] * <f64>sweep.fibreLength + <f64>start;
    if (end === 0 || runs[end - 2] + runs[end - 1] !== flat) {
      runs[end++] = flat;
      runs[end++] = 0;
    }
    runs[end - 1] += <f64>min(sweep.blockLength, sweep.fibreLength - start);
  }
  return end >> 1;
}

export function queuedRuns(sweep: DenseSweep): F64s {
  return sweep.runs;
}

/** Prices the queued blocks. `cost` is the whole tensor or, when `packed`, just the queued runs end to end. */
export function priceBlocks(sweep: DenseSweep, cost: F64s, packed: bool): void {
  const weight = sweep.sense * sweep.list.costWeight;
  const remembers = sweep.list.costWeight !== 0;
  const promising = sweep.promising;
  let count = 0;
  // All blocks are read before any is offered, so that the reads can overlap.
  for (let entry = 0, next = 0; entry < sweep.queued; entry++) {
    const fibre = sweep.queuedFibre[entry];
    const block = sweep.queuedBlock[entry];
    const start = block * sweep.blockLength;
    const length = min(sweep.blockLength, sweep.fibreLength - start);
    const at = packed ? next : fibre * sweep.fibreLength + start;
    next += length;
    const least = leastDifference(weight, cost, at, sweep.innerPrice, start, length);
    if (remembers) sweep.floor[fibre * sweep.blocksPerFibre + block] = least + sweep.rise[block];
    promising[count] = entry;
    promising[count + 1] = at - start;
    count += (<i32>(least - sweep.queuedPrice[entry] < sweep.queuedThreshold[entry])) << 1;
  }
  for (let k = 0; k < count; k += 2) {
    const start = sweep.queuedBlock[promising[k]] * sweep.blockLength;
    offerBlock(sweep, promising[k], cost, promising[k + 1], start, min(start + sweep.blockLength, sweep.fibreLength));
  }
  sweep.blocksSinceThresholds += sweep.queued;
}

/** Offers the wanted cells among places [start, end) of a queued fibre, whose costs begin at `cost[base]`. */
function offerBlock(sweep: DenseSweep, entry: i32, cost: F64s, base: i32, start: i32, end: i32): void {
  const list = sweep.list;
  const offset = list.set.rows.offset;
  let threshold: f64 = -Infinity;
  let rest = sweep.queuedFibre[entry];
  for (let axis = sweep.outerAxes - 1; axis >= 0; axis--) {
    const length = offset[axis + 1] - offset[axis];
    const quotient = axis > 0 ? rest / length : 0;
    list.cell[axis] = offset[axis] + rest - quotient * length;
    threshold = greater(threshold, list.threshold[list.cell[axis]]);
    rest = quotient;
  }
  const innerAxes = list.set.rows.axes - sweep.outerAxes;
  const weight = sweep.sense * list.costWeight;
  const price = sweep.queuedPrice[entry];
  for (let from = start; from < end; from += 64) {
    let marks = markWanted(sweep, cost, base, from, min(from + 64, end), price, threshold);
    for (; marks !== 0; marks &= marks - 1) {
      const k = from + <i32>ctz(marks);
      for (let inner = 0; inner < innerAxes; inner++)
        list.cell[sweep.outerAxes + inner] = sweep.innerRows[k * innerAxes + inner];
      offer(list, sweep.sense * cost[base + k], weight * cost[base + k] - sweep.innerPrice[k] - price);
      gatherPlaceThreshold(sweep, k, innerAxes);
    }
  }
}

/** One bit for each of up to 64 places, set where the reduced cost is below its own threshold or the outer one. */
function markWanted(sweep: DenseSweep, cost: F64s, base: i32, from: i32, to: i32, price: f64, threshold: f64): u64 {
  const innerPrice = sweep.innerPrice;
  const placeThreshold = sweep.placeThreshold;
  const weight = sweep.sense * sweep.list.costWeight;
  const weights = f64x2.splat(weight);
  const prices = f64x2.splat(price);
  const thresholds = f64x2.splat(threshold);
  let marks: u64 = 0;
  let k = to;
  if ((to - from) & 1) {
    k--;
    marks = <u64>(weight * cost[base + k] - innerPrice[k] - price < greater(threshold, placeThreshold[k]));
  }
  for (k -= 2; k >= from; k -= 2) {
    const reduced = f64x2.sub(f64x2.sub(f64x2.mul(weights, cost.pair(base + k)), innerPrice.pair(k)), prices);
    marks = (marks << 2) | <u64>i64x2.bitmask(f64x2.lt(reduced, f64x2.pmax(thresholds, placeThreshold.pair(k))));
  }
  return marks;
}
