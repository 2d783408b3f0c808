// A large matrix is matched on each row's cheapest few columns. Prices only fall, so what the other columns cost at
// the row's last scan stays a lower bound, and the row is scanned again only when that bound gets in the way.
import { spend } from "../../core/host";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, leastLane, lesser } from "../../core/memory/vectors";
import { rankDenseRow } from "./dense";
import { raise, removeNearest, shiftRows } from "./sparse";
import { LEFT_OUT, Matching } from "./state";

/** The checked build starts early, so that tests get here. */
const LEAST_COLUMNS = ASC_NO_ASSERT ? 1400 : 12;
/** A scan cuts the row into blocks, and keeps the columns that beat all but `RANK` of their minima, up to `SLOTS`. */
const BLOCKS = 64;
const RANK = ASC_NO_ASSERT ? 24 : 1;
const SLOTS = ASC_NO_ASSERT ? 40 : 3;
const MOST_DEBT = 6;
const TIED_LOSS = ASC_NO_ASSERT ? 32 : 2;

/** Makes room for the few columns of each row, if the matrix is large enough to gain by them. */
export function keepFew(matching: Matching): void {
  const rows = matching.rows;
  const nodes = matching.stride + rows + 4;
  if (matching.stride < LEAST_COLUMNS) return;
  matching.hasFew = true;
  matching.fewCount = I32s.zeros(rows);
  matching.column = I32s.unset(SLOTS * rows);
  matching.fewCost = F64s.unset(SLOTS * rows);
  matching.rest = F64s.filled(rows, -Infinity);
  matching.minima = F64s.unset(BLOCKS + RANK + 2);
  // A search also queues each row's rest, as the node after all columns and the rows before it.
  matching.distance = F64s.filled(nodes, Infinity);
  matching.queue = I32s.unset(nodes);
  matching.place = I32s.unset(nodes);
  matching.place.vacate(nodes);
}

/** Writes each block's least cost − price to `minima`, and returns the one of rank `RANK`. */
function measureBlocks(matching: Matching, first: i32, length: i32): f64 {
  const cost = matching.cost;
  const price = matching.price;
  const minima = matching.minima;
  for (let k = 0; k <= RANK; k++) minima[BLOCKS + k] = Infinity;
  for (let block = 0, j = 0; j < matching.stride; block++) {
    let even = f64x2.splat(Infinity);
    let odd = even;
    for (const end = min(j + length, matching.stride); j < end; j += 4) {
      even = f64x2.pmin(even, f64x2.sub(cost.pair(first + j), price.pair(j)));
      odd = f64x2.pmin(odd, f64x2.sub(cost.pair(first + j + 2), price.pair(j + 2)));
    }
    let least = leastLane(f64x2.pmin(even, odd));
    minima[block] = least;
    // The least few so far follow the blocks, in order.
    for (let k = BLOCKS; k <= BLOCKS + RANK; k++) {
      const held = minima[k];
      minima[k] = lesser(held, least);
      least = greater(held, least);
    }
  }
  return minima[BLOCKS + RANK];
}

function scanRow(matching: Matching, row: i32): void {
  const cost = matching.cost;
  const price = matching.price;
  const stride = matching.stride;
  const first = row * stride;
  const length = 4 * ((stride - 1) / (4 * BLOCKS) + 1);
  const blocks = (stride - 1) / length + 1;
  const limit = lesser(measureBlocks(matching, first, length), f64.MAX_VALUE);
  const limits = f64x2.splat(limit);
  let rest = limit < f64.MAX_VALUE ? limit : Infinity;
  let slot = SLOTS * row;
  // Rows start at different blocks, so that among ties they keep different columns.
  for (let k = 0; k < blocks; k++) {
    const block = (k + row) % blocks;
    if (matching.minima[block] > limit) continue;
    for (let j = block * length, end = min(j + length, stride); j < end; j += 2) {
      let marks = i64x2.bitmask(f64x2.le(f64x2.sub(cost.pair(first + j), price.pair(j)), limits));
      for (; marks !== 0; marks &= marks - 1) {
        const column = j + ctz(marks);
        if (slot === SLOTS * (row + 1)) rest = lesser(rest, cost[first + column] - price[column]);
        else {
          matching.column[slot] = column;
          matching.fewCost[slot++] = cost[first + column];
        }
      }
    }
  }
  matching.fewCount[row] = slot - SLOTS * row;
  matching.rest[row] = rest;
  matching.scans++;
  spend(stride);
}

/** Returns whether the few hold the row's best column. `second` may come out too low, which only makes a bid careful. */
function rankAmongFew(matching: Matching, row: i32): bool {
  const cost = matching.fewCost;
  const column = matching.column;
  const price = matching.price;
  const end = SLOTS * row + matching.fewCount[row];
  let least: f64 = Infinity;
  let second = matching.rest[row];
  let best = SLOTS * row;
  for (let slot = best; slot < end; slot++) {
    const value = cost[slot] - price[column[slot]];
    best += (slot - best) & -(<i32>(value < least));
    second = lesser(second, greater(least, value));
    least = lesser(least, value);
  }
  if (!(least < matching.rest[row])) return false;
  for (let slot = best + 1; second === least && slot < end && matching.rowOf[column[best]] >= 0; slot++)
    if (cost[slot] - price[column[slot]] === least) best = slot;
  matching.least = least;
  matching.second = second;
  matching.bestEdge = row * matching.stride + column[best];
  return true;
}

/** Finds a row's two best columns. */
export function rankFewRow(matching: Matching, row: i32): void {
  if (rankAmongFew(matching, row)) {
    matching.credit = min(matching.rows, matching.credit + 1);
    return;
  }
  scanRow(matching, row);
  const isTied = !rankAmongFew(matching, row);
  if (isTied) rankDenseRow(matching, row);
  // The few are given up where they are of no use: among ties, or where prices move far.
  matching.credit -= isTied ? TIED_LOSS : 1;
  if (matching.credit < -MOST_DEBT * matching.rows) matching.hasFew = false;
}

/** Offers a search the way from a row to a column, which is `reach` long. Returns the length of the best whole path so far. */
function relax(matching: Matching, row: i32, column: i32, reach: f64, length: f64): f64 {
  if (matching.rowOf[column] < 0) {
    matching.lastRow = row;
    matching.bestEdge = row * matching.stride + column;
    return reach;
  }
  matching.distance[column] = reach;
  matching.via[2 * column] = row;
  matching.via[2 * column + 1] = row * matching.stride + column;
  raise(matching, column);
  return length;
}

/** Relaxes all columns of a row, once its rest has come to the front of a search. */
function relaxRest(matching: Matching, row: i32, offset: f64, nearest: f64, longest: f64): f64 {
  const cost = matching.cost;
  const price = matching.price;
  const first = row * matching.stride;
  let length = longest;
  for (let j = 0; j < matching.stride; j += 2) {
    const sums = f64x2.add(f64x2.sub(cost.pair(first + j), price.pair(j)), f64x2.splat(offset));
    const reaches = f64x2.pmax(f64x2.splat(nearest), sums);
    let marks = i64x2.bitmask(f64x2.lt(reaches, f64x2.pmin(f64x2.splat(length), matching.distance.pair(j))));
    for (; marks !== 0; marks &= marks - 1) {
      const reach = marks & 1 ? f64x2.extract_lane(reaches, 0) : f64x2.extract_lane(reaches, 1);
      if (reach < length) length = relax(matching, row, j + ctz(marks), reach, length);
    }
  }
  scanRow(matching, row);
  return length;
}

/** `augmentSparse` on the few columns, with each row's rest queued beside them. Returns whether there is a path. */
export function augmentFew(matching: Matching, source: i32): bool {
  const price = matching.price;
  const distance = matching.distance;
  const stride = matching.stride;
  let length: f64 = Infinity;
  let settled = 0;
  matching.queued = 0;
  for (let row = source, offset: f64 = 0, nearest: f64 = -Infinity; row >= 0; ) {
    if (matching.rowFee[row] + offset < length) {
      length = greater(nearest, matching.rowFee[row] + offset);
      matching.lastRow = row;
      matching.bestEdge = LEFT_OUT;
    }
    for (let slot = SLOTS * row, end = slot + matching.fewCount[row]; slot < end; slot++) {
      const column = matching.column[slot];
      const reach = greater(nearest, matching.fewCost[slot] - price[column] + offset);
      if (reach < length && reach < distance[column]) length = relax(matching, row, column, reach, length);
    }
    if (matching.rest[row] + offset < length) {
      matching.kept[row] = offset;
      distance[stride + row] = greater(nearest, matching.rest[row] + offset);
      raise(matching, stride + row);
    }
    for (row = -1; row < 0 && matching.queued > 0 && distance[matching.queue[0]] < length; ) {
      const node = matching.queue[0];
      removeNearest(matching);
      nearest = distance[node];
      if (node >= stride) {
        length = relaxRest(matching, node - stride, matching.kept[node - stride], nearest, length);
        matching.place[node] = -1;
        continue;
      }
      matching.reached[settled++] = node;
      row = matching.rowOf[node];
      offset = nearest - matching.levelOf(row);
    }
  }
  if (length < Infinity) shiftRows(matching, source, matching.lastRow, matching.bestEdge);
  for (let k = 0; k < settled + matching.queued; k++) {
    const node = k < settled ? matching.reached[k] : matching.queue[k - settled];
    if (length < Infinity && k < settled) price[node] -= length - distance[node];
    distance[node] = Infinity;
    matching.place[node] = -1;
  }
  matching.work += <f64>(settled + 1);
  spend(64 * (settled + 1));
  return length < Infinity;
}
