import { spend } from "../../core/host";
import { F64s } from "../../core/memory/arrays";
import { greater, leastLane, lesser } from "../../core/memory/vectors";
import { LEFT_OUT, Matching } from "./state";

/** Prices each column at its least cost. Returns false when one has no allowed pair. */
export function reduceColumns(matching: Matching): bool {
  const cost = matching.cost;
  const price = matching.price;
  const stride = matching.stride;
  price.fill(Infinity, stride);
  for (let first = 0; first < matching.edges; first += stride) {
    for (let j = 0; j < stride; j += 4) {
      price.setPair(j, f64x2.pmin(price.pair(j), cost.pair(first + j)));
      price.setPair(j + 2, f64x2.pmin(price.pair(j + 2), cost.pair(first + j + 2)));
    }
  }
  for (let j = matching.columns; j < stride; j++) price[j] = 0;
  for (let j = 0; j < matching.columns; j++) if (price[j] === Infinity) return false;
  return true;
}

/** Finds a row's two best columns. Among equals, a free one is best. */
export function rankDenseRow(matching: Matching, row: i32): void {
  const cost = matching.cost;
  const price = matching.price;
  const stride = matching.stride;
  const first = row * stride;
  let leastEven = f64x2.splat(Infinity);
  let leastOdd = leastEven;
  let secondEven = leastEven;
  let secondOdd = leastEven;
  for (let j = 0; j < stride; j += 4) {
    const even = f64x2.sub(cost.pair(first + j), price.pair(j));
    const odd = f64x2.sub(cost.pair(first + j + 2), price.pair(j + 2));
    secondEven = f64x2.pmin(secondEven, f64x2.pmax(leastEven, even));
    secondOdd = f64x2.pmin(secondOdd, f64x2.pmax(leastOdd, odd));
    leastEven = f64x2.pmin(leastEven, even);
    leastOdd = f64x2.pmin(leastOdd, odd);
  }
  const leasts = f64x2.pmin(leastEven, leastOdd);
  const seconds = f64x2.pmin(f64x2.pmin(secondEven, secondOdd), f64x2.pmax(leastEven, leastOdd));
  const least = leastLane(leasts);
  matching.least = least;
  matching.second = lesser(leastLane(seconds), greater(f64x2.extract_lane(leasts, 0), f64x2.extract_lane(leasts, 1)));
  const wanted = f64x2.splat(least);
  for (let j = 0; j < stride && least < Infinity; j += 4) {
    let marks = marksOf(
      f64x2.sub(cost.pair(first + j), price.pair(j)),
      f64x2.sub(cost.pair(first + j + 2), price.pair(j + 2)),
      wanted,
    );
    for (; marks !== 0; marks &= marks - 1) {
      matching.bestEdge = first + j + ctz(marks);
      if (matching.second > least || matching.rowOf[j + ctz(marks)] < 0) return;
    }
  }
}

/** One bit for each of four values that equals the wanted one. */
function marksOf(low: v128, high: v128, wanted: v128): i32 {
  return i32x4.bitmask(v128.shuffle<i32>(f64x2.eq(low, wanted), f64x2.eq(high, wanted), 0, 2, 4, 6));
}

/** distance = min(distance, cost[first…] − price + offset). Returns the nearest column, or −1. */
function relaxRow(cost: F64s, first: i32, price: F64s, offset: f64, distance: F64s, stride: i32): i32 {
  const offsets = f64x2.splat(offset);
  let least: f64 = Infinity;
  let leastBlock = 0;
  // In blocks, so that finding the nearest column again is short.
  for (let block = 0; block < stride; block += 64) {
    let even = f64x2.splat(Infinity);
    let odd = even;
    for (let j = block, end = min(block + 64, stride); j < end; j += 4) {
      const low = f64x2.pmin(distance.pair(j), f64x2.add(f64x2.sub(cost.pair(first + j), price.pair(j)), offsets));
      const high = f64x2.pmin(
        distance.pair(j + 2),
        f64x2.add(f64x2.sub(cost.pair(first + j + 2), price.pair(j + 2)), offsets),
      );
      distance.setPair(j, low);
      distance.setPair(j + 2, high);
      even = f64x2.pmin(even, low);
      odd = f64x2.pmin(odd, high);
    }
    const own = leastLane(f64x2.pmin(even, odd));
    leastBlock = select(block, leastBlock, own < least);
    least = lesser(least, own);
  }
  const wanted = f64x2.splat(least);
  for (let j = leastBlock; least < Infinity; j += 4) {
    const marks = marksOf(distance.pair(j), distance.pair(j + 2), wanted);
    if (marks !== 0) return j + ctz(marks);
  }
  return -1;
}

export function listFreeColumns(matching: Matching): void {
  matching.queued = 0;
  for (let j = 0; j < matching.columns; j++) if (matching.rowOf[j] < 0) matching.queue[matching.queued++] = j;
}

/**
 * Seats a waiting row along the shortest alternating path (Dijkstra), and lowers the prices that it passes. Returns
 * false, with nothing changed, when there is no path. Step k of the search scans row via[k]; kept[3k…] holds that
 * step's offset, and the old price and the distance of the column reached[k] that it settles. A settled column is
 * hidden by a price of −∞, and no predecessors are stored: a path is short, and found again from the offsets.
 */
export function augmentDense(matching: Matching, source: i32): bool {
  const cost = matching.cost;
  const price = matching.price;
  const distance = matching.distance;
  const kept = matching.kept;
  const stride = matching.stride;
  let length: f64 = Infinity;
  let leavingStep = -1;
  let freePlace = -1;
  let step = 0;
  for (let row = source, offset: f64 = 0; ; step++) {
    matching.via[step] = row;
    kept[3 * step] = offset;
    if (matching.rowFee[row] + offset < length) {
      length = matching.rowFee[row] + offset;
      leavingStep = step;
    }
    const column = relaxRow(cost, row * stride, price, offset, distance, stride);
    if (column < 0 || distance[column] >= length) break;
    const nearest = distance[column];
    for (let k = 0; k < matching.queued && freePlace < 0; k++)
      if (distance[matching.queue[k]] === nearest) freePlace = k;
    if (freePlace >= 0) {
      length = nearest;
      break;
    }
    row = matching.rowOf[column];
    offset = nearest - (cost[row * stride + column] - price[column]);
    matching.reached[step] = column;
    kept[3 * step + 1] = price[column];
    kept[3 * step + 2] = nearest;
    price[column] = -Infinity;
    distance[column] = Infinity;
  }
  distance.fill(Infinity, stride);
  for (let k = 0; k < step; k++) price[matching.reached[k]] = kept[3 * k + 1];
  matching.work += <f64>(step + 1);
  spend(min(step + 1, 1024) * min(stride, 1 << 16));
  if (length === Infinity) return false;
  if (freePlace >= 0) {
    shiftRows(matching, matching.queue[freePlace], length);
    matching.queue[freePlace] = matching.queue[--matching.queued];
  } else {
    matching.edgeOf[matching.via[leavingStep]] = LEFT_OUT;
    if (leavingStep > 0) shiftRows(matching, matching.reached[leavingStep - 1], kept[3 * leavingStep - 1]);
  }
  for (let k = 0; k < step; k++) price[matching.reached[k]] -= greater(0, length - kept[3 * k + 2]);
  return true;
}

/** Moves each row of the path that ends in `last` to its next column. */
function shiftRows(matching: Matching, last: i32, lastDistance: f64): void {
  const stride = matching.stride;
  for (let column = last, distance = lastDistance; ; ) {
    let step = 0;
    while (
      matching.cost[matching.via[step] * stride + column] - matching.price[column] + matching.kept[3 * step] !==
      distance
    )
      step++;
    const row = matching.via[step];
    matching.rowOf[column] = row;
    matching.edgeOf[row] = row * stride + column;
    if (step === 0) return;
    column = matching.reached[step - 1];
    distance = matching.kept[3 * step - 1];
  }
}
