import { spend } from "../../core/host";
import { greater, lesser } from "../../core/memory/vectors";
import { bucketMask, Scaling } from "./links";

// The buckets are a ring, and the distances along a long path may go round it so many times.
const MOST_LAPS = 32;

function addToBucket(scaling: Scaling, node: i32, rank: i32): void {
  const after = scaling.bucket[rank & bucketMask(scaling)];
  scaling.rank[node] = rank;
  scaling.before[node] = -1;
  scaling.after[node] = after;
  if (after >= 0) scaling.before[after] = node;
  scaling.bucket[rank & bucketMask(scaling)] = node;
  scaling.queued++;
}

function removeFromBucket(scaling: Scaling, node: i32): void {
  const before = scaling.before[node];
  const after = scaling.after[node];
  if (after >= 0) scaling.before[after] = before;
  if (before >= 0) scaling.after[before] = after;
  else scaling.bucket[scaling.rank[node] & bucketMask(scaling)] = after;
  scaling.queued--;
}

/**
 * Raises all prices so that every excess has a path that pays to a node that lacks mass. Returns false when some has no path
 * at all. The nodes with an excess then wait in turn, the farthest first, so that what shares a long path travels together.
 */
export function updatePrices(scaling: Scaling): bool {
  const price = scaling.price;
  const back = scaling.back;
  const rankOf = scaling.rank;
  const mask = bucketMask(scaling);
  const most = MOST_LAPS * min(mask, 1 << 24);
  const dust = scaling.network.dust;
  const steps = 1 / scaling.step;
  let unreached = 0;
  scaling.bucket.vacate(mask + 1);
  scaling.queued = 0;
  for (let node = 0; node < scaling.nodes; node++) {
    rankOf[node] = i32.MAX_VALUE;
    if (scaling.excess[node] < 0) addToBucket(scaling, node, 0);
    unreached += <i32>(scaling.excess[node] > dust);
  }
  scaling.waitingCount = unreached;
  scaling.next = 0;
  let rank = 0;
  while (unreached > 0 && scaling.queued > 0 && rank < most) {
    const node = scaling.bucket[rank & mask];
    if (node < 0) {
      rank++;
      continue;
    }
    removeFromBucket(scaling, node);
    if (scaling.excess[node] > dust) scaling.waiting[--unreached] = node;
    const own = price[node];
    spend(scaling.first[node + 1] - scaling.first[node]);
    for (let k = scaling.first[node], end = scaling.first[node + 1]; k < end; k++) {
      const link = scaling.link(k);
      const other = link.head;
      const known = rankOf[other];
      const away = lesser(greater(0, (own - <f64>link.cost - price[other]) * steps + 1), <f64>mask);
      const reached = rank + i32x4.extract_lane(i32x4.trunc_sat_f64x2_s_zero(f64x2.splat(away)), 0);
      if (!(back[k] & <i32>(reached < known))) continue;
      if (known < i32.MAX_VALUE) removeFromBucket(scaling, other);
      addToBucket(scaling, other, reached);
    }
  }
  for (let node = 0, place = 0; node < scaling.nodes; node++) {
    scaling.isWaiting[node] = <i32>(scaling.excess[node] > dust);
    if (scaling.isWaiting[node] && rankOf[node] >= most) scaling.waiting[place++] = node;
    price[node] += scaling.step * <f64>min(rankOf[node], rank);
    scaling.current[node] = scaling.first[node];
  }
  scaling.relabels = 0;
  scaling.budget -= scaling.first[scaling.nodes];
  return unreached === 0 || scaling.queued > 0;
}
