import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { addScaled, greater } from "../../core/memory/vectors";
import { admitOffered, offer, Shortlist } from "./shortlist";

const LEAST_FIBRE = 32;
/** Cells that are priced together. */
const PIECE = 64;

/** How the cells of a tensor cross one lifted axis. A cell's place there is its outer part plus its inner part. */
@unmanaged
class Crossing {
  /** By axis of the tensor: what one step adds to the place. */
  stride: I32s;
  /** By place in a fibre. */
  innerPart: I32s;
  /** Of the present fibre. */
  outerPart: i32;
  variesInside: bool;
  /** The row depends on the place in the fibre alone, and there are no weights. */
  isInner: bool;
  firstRow: i32;
  /** By place, when only some places have a row of their own. */
  rowOfPlace: I32s | null;
  /** Laid out like the costs; and by row from `firstRow`, what they are multiplied by. */
  weight: F64s | null;
  scale: F64s;
  /** Takes the cells that weigh nothing, if there are any. */
  lastRow: i32;

  @inline
  rowAt(place: i32): i32 {
    const rowOfPlace = this.rowOfPlace;
    return this.firstRow + (rowOfPlace ? rowOfPlace[place] : place);
  }
}

/** The sweep of a row-major tensor whose cells also pay the prices of sums. Its trailing axes merge into fibres. */
@unmanaged
export class LiftedSweep {
  list: Shortlist;
  sense: f64;
  shape: I32s;
  axes: i32;
  outerAxes: i32;
  fibreLength: i32;
  /** One for each of the `width` lifted axes. */
  crossings: I32s;
  width: i32;
  /** The costs: the whole tensor, or a window. */
  cost: F64s;
  /** By place in a fibre: the sum of the prices, and the highest threshold, of the crossings that are inner. */
  innerPrice: F64s;
  innerThreshold: F64s;
  /** By cell of a piece. */
  reduced: F64s;
  wanted: F64s;

  @inline
  crossing(axis: i32): Crossing {
    return changetype<Crossing>(this.crossings[axis]);
  }
}

export function createLiftedSweep(list: Shortlist, sense: f64, shape: I32s, axes: i32, cost: F64s): LiftedSweep {
  const sweep = create<LiftedSweep>();
  sweep.list = list;
  sweep.sense = sense;
  sweep.shape = shape;
  sweep.axes = axes;
  sweep.cost = cost;
  sweep.width = list.set.rows.axes;
  sweep.crossings = I32s.unset(sweep.width);
  sweep.fibreLength = 1;
  for (sweep.outerAxes = axes; sweep.outerAxes > 0 && sweep.fibreLength < LEAST_FIBRE; sweep.outerAxes--)
    sweep.fibreLength *= shape[sweep.outerAxes - 1];
  sweep.innerPrice = F64s.unset(sweep.fibreLength);
  sweep.innerThreshold = F64s.unset(sweep.fibreLength);
  sweep.reduced = F64s.unset(PIECE);
  sweep.wanted = F64s.unset(PIECE);
  return sweep;
}

/** Describes one lifted axis. `rowOfPlace` is 0 for row-major rows, and `weight` is 0 without weights. */
export function addCrossing(
  sweep: LiftedSweep,
  axis: i32,
  stride: I32s,
  rowOfPlace: I32s,
  weight: F64s,
  scale: F64s,
): void {
  const crossing = create<Crossing>();
  const offset = sweep.list.set.rows.offset;
  sweep.crossings[axis] = changetype<i32>(crossing);
  crossing.stride = stride;
  crossing.firstRow = offset[axis];
  crossing.lastRow = offset[axis + 1] - 1;
  crossing.rowOfPlace = rowOfPlace;
  crossing.weight = weight;
  crossing.scale = scale;
  crossing.isInner = !crossing.weight;
  for (let own = 0; own < sweep.outerAxes; own++) if (stride[own] > 0) crossing.isInner = false;
  const part = I32s.zeros(sweep.fibreLength);
  for (let own = sweep.axes - 1, length = 1; own >= sweep.outerAxes; length *= sweep.shape[own--]) {
    if (stride[own] > 0) crossing.variesInside = true;
    for (let k = length; k < length * sweep.shape[own]; k++) part[k] = part[k - length] + stride[own];
  }
  crossing.innerPart = part;
}

function gatherThreshold(sweep: LiftedSweep, place: i32): void {
  let highest: f64 = -Infinity;
  for (let own = 0; own < sweep.width; own++) {
    const crossing = sweep.crossing(own);
    if (crossing.isInner) highest = greater(highest, sweep.list.threshold[crossing.rowAt(crossing.innerPart[place])]);
  }
  sweep.innerThreshold[place] = highest;
}

/** Takes over the shortlist's prices. */
export function beginLiftedSweep(sweep: LiftedSweep): void {
  sweep.innerPrice.clear(sweep.fibreLength);
  sweep.innerThreshold.fill(-Infinity, sweep.fibreLength);
  for (let own = 0; own < sweep.width; own++) {
    const crossing = sweep.crossing(own);
    for (let place = 0; crossing.isInner && place < sweep.fibreLength; place++) {
      const row = crossing.rowAt(crossing.innerPart[place]);
      sweep.innerPrice[place] += sweep.list.price[row];
      sweep.innerThreshold[place] = greater(sweep.innerThreshold[place], sweep.list.threshold[row]);
    }
  }
}

function enterFibre(sweep: LiftedSweep, fibre: i32): void {
  for (let own = 0; own < sweep.width; own++) sweep.crossing(own).outerPart = 0;
  for (let axis = sweep.outerAxes - 1, rest = fibre; axis >= 0; axis--) {
    const quotient = axis > 0 ? rest / sweep.shape[axis] : 0;
    const index = rest - quotient * sweep.shape[axis];
    for (let own = 0; own < sweep.width; own++)
      sweep.crossing(own).outerPart += index * sweep.crossing(own).stride[axis];
    rest = quotient;
  }
}

/** Puts a cell of the present fibre on offer, whose cost lies at `at`. Returns the sum of its prices. */
function placeOnOffer(sweep: LiftedSweep, place: i32, at: i32): f64 {
  const list = sweep.list;
  let price: f64 = 0;
  for (let own = 0; own < sweep.width; own++) {
    const crossing = sweep.crossing(own);
    const weights = crossing.weight;
    let row = crossing.rowAt(crossing.outerPart + crossing.innerPart[place]);
    let weight: f64 = 1;
    if (weights) {
      weight = weights[at] * crossing.scale[row - crossing.firstRow];
      row = select(row, crossing.lastRow, weight > 0);
      weight = select(weight, 1, weight > 0);
      list.set.nextWeights[own] = weight;
    }
    list.cell[own] = row;
    price += weight * list.price[row];
  }
  return price;
}

/** Charges each cell of a piece the price of its own row. */
function chargeEach(sweep: LiftedSweep, crossing: Crossing, place: i32, at: i32, count: i32): void {
  const price = sweep.list.price;
  const threshold = sweep.list.threshold;
  const reduced = sweep.reduced;
  const wanted = sweep.wanted;
  const weights = crossing.weight;
  const innerPart = crossing.innerPart;
  const outerPart = crossing.outerPart;
  for (let k = 0; k < count; k++) {
    let row = crossing.rowAt(outerPart + innerPart[place + k]);
    let weight: f64 = 1;
    if (weights) {
      weight = weights[at + k] * crossing.scale[row - crossing.firstRow];
      row = select(row, crossing.lastRow, weight > 0);
      weight = select(weight, 1, weight > 0);
    }
    reduced[k] -= weight * price[row];
    wanted[k] = greater(wanted[k], threshold[row]);
  }
}

function pricePiece(sweep: LiftedSweep, place: i32, at: i32, count: i32): void {
  const list = sweep.list;
  const cost = sweep.cost;
  const reduced = sweep.reduced;
  const wanted = sweep.wanted;
  const costWeight = sweep.sense * list.costWeight;
  const costWeights = f64x2.splat(costWeight);
  let k = 0;
  for (; k + 2 <= count; k += 2) {
    reduced.setPair(k, f64x2.sub(f64x2.mul(costWeights, cost.pair(at + k)), sweep.innerPrice.pair(place + k)));
    wanted.setPair(k, sweep.innerThreshold.pair(place + k));
  }
  if (k < count) {
    reduced[k] = costWeight * cost[at + k] - sweep.innerPrice[place + k];
    wanted[k] = sweep.innerThreshold[place + k];
  }
  let price: f64 = 0;
  let threshold: f64 = -Infinity;
  for (let own = 0; own < sweep.width; own++) {
    const crossing = sweep.crossing(own);
    if (crossing.isInner) continue;
    const row = crossing.rowAt(crossing.outerPart);
    const weights = crossing.weight;
    // A closed row's price is −∞, which a weight of 0 must not meet.
    if (crossing.variesInside || (weights && list.price[row] === -Infinity)) {
      chargeEach(sweep, crossing, place, at, count);
      continue;
    }
    threshold = greater(threshold, list.threshold[row]);
    if (weights) addScaled(reduced, 0, -list.price[row] * crossing.scale[row - crossing.firstRow], weights, at, count);
    else price += list.price[row];
  }
  let marks: u64 = 0;
  for (k = (count - 1) & ~1; k >= 0; k -= 2) {
    const limits = f64x2.pmax(f64x2.splat(threshold), wanted.pair(k));
    marks = (marks << 2) | <u64>i64x2.bitmask(f64x2.lt(f64x2.sub(reduced.pair(k), f64x2.splat(price)), limits));
  }
  for (marks &= u64.MAX_VALUE >> (PIECE - count); marks !== 0; marks &= marks - 1) {
    k = <i32>ctz(marks);
    offer(list, sweep.sense * cost[at + k], costWeight * cost[at + k] - placeOnOffer(sweep, place + k, at + k));
    gatherThreshold(sweep, place + k);
  }
}

/** Offers the wanted ones of the cells [start, start + count), whose costs and weights begin at `at`. */
export function priceStretch(sweep: LiftedSweep, start: i32, count: i32, at: i32): void {
  let fibre = start / sweep.fibreLength;
  for (let done = 0, place = start - fibre * sweep.fibreLength; done < count; fibre++, place = 0) {
    enterFibre(sweep, fibre);
    while (done < count && place < sweep.fibreLength) {
      const length = min(PIECE, min(count - done, sweep.fibreLength - place));
      pricePiece(sweep, place, at + done, length);
      place += length;
      done += length;
    }
  }
  spend(count);
}

/** Adds a cell to the working set, and returns its column; or −1 if it can carry no mass. Its cost and weights lie at `at`. */
export function admitLifted(sweep: LiftedSweep, cell: i32, at: i32): i32 {
  const list = sweep.list;
  const fibre = cell / sweep.fibreLength;
  if (!(abs(sweep.cost[at]) < Infinity)) return -1;
  enterFibre(sweep, fibre);
  placeOnOffer(sweep, cell - fibre * sweep.fibreLength, at);
  return admitOffered(list, sweep.sense * sweep.cost[at]);
}
