import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { orderStatistic } from "../../core/memory/vectors";
import { CLOSED, OPEN, UNDECIDED } from "../../core/status";
import { Bins } from "./bins";
import { createKnapsack, Knapsack, packWhole, USUAL_SLOTS, weighItems } from "./knapsack";

/** The price on the number of sites is sought in at most so many steps. Any price gives a bound. */
const MOST_STEPS = 6;
const MOST_SLOTS = 1 << 16;

/** Bins that cost a fee to open. Together, the open ones must have room for `need`, and be no more than `most`. */
@unmanaged
export class Opening {
  knapsack: Knapsack;
  count: i32;
  most: f64;
  need: f64;
  /** All rooms are multiples of this, or it is 0. */
  grain: f64;
  /** By site. */
  fee: F64s;
  room: F64s;
  state: I32s;
  /** By row: the site whose cells alone cross it, or −1. Its bounds hold only while that site is open. */
  owner: I32s;
  /** By site: what opening it adds to the bound, and how far the last choice opens it. */
  value: F64s;
  used: F64s;
  /** The choices with too many sites and with few enough, between which the best price on their number lies. */
  many: F64s;
  few: F64s;
  /** That price, and of the last `chooseAt`: what the closed sites save, and the room that they may take away. */
  toll: f64;
  saving: f64;
  spare: f64;
  /** After `weighSites`: what the bound rises by when a site is opened, and when it is closed. */
  riseOpen: F64s;
  riseClosed: F64s;

  @inline
  isClosed(site: i32): bool {
    return this.state[site] === CLOSED;
  }
}

export function createOpening(
  bins: Bins,
  most: f64,
  need: f64,
  grain: f64,
  fee: F64s,
  room: F64s,
  owner: I32s,
): Opening {
  const sites = create<Opening>();
  const count = bins.count;
  // A choice that misses `need` by a hair is of no use, so its table is as fine as a step of the prices can afford.
  sites.knapsack = createKnapsack(count, max(USUAL_SLOTS, min(bins.cells >> 2, MOST_SLOTS)));
  sites.count = count;
  sites.most = most;
  sites.need = need;
  sites.grain = grain;
  sites.fee = fee;
  sites.room = room;
  sites.owner = owner;
  sites.state = I32s.zeros(count);
  sites.value = F64s.unset(count);
  sites.used = F64s.zeros(count);
  sites.many = F64s.unset(count);
  sites.few = F64s.unset(count);
  sites.riseOpen = F64s.unset(count);
  sites.riseClosed = F64s.unset(count);
  return sites;
}

/** With a toll on each open site: a knapsack of the sites to close. Returns the bound, and leaves the choice in `used`. */
function chooseAt(sites: Opening, toll: f64): f64 {
  const knapsack = sites.knapsack;
  const items = knapsack.items;
  let bound = toll > 0 ? -toll * sites.most : 0;
  let size = -bound;
  items.count = 0;
  sites.spare = -sites.need;
  for (let site = 0; site < sites.count; site++) {
    sites.used[site] = sites.isClosed(site) ? 0 : 1;
    if (sites.isClosed(site)) continue;
    const value = sites.value[site] + toll;
    bound += value;
    size += abs(value);
    sites.spare += sites.room[site];
    if (sites.state[site] === UNDECIDED) items.add(site, value, sites.room[site], 1);
  }
  if (sites.spare < 0) return Infinity;
  sites.saving = packWhole(knapsack, sites.spare, sites.grain);
  for (let item = 0; item < items.count; item++) sites.used[items.name[item]] -= items.amount[item];
  return bound - sites.saving - 1e-14 * size;
}

function surplusOf(sites: Opening): f64 {
  let surplus = -sites.most;
  for (let site = 0; site < sites.count; site++) surplus += sites.used[site];
  return surplus;
}

/** The toll at which no more than `most` sites pay for themselves. */
function firstToll(sites: Opening): f64 {
  let undecided = 0;
  let wanted = sites.most;
  for (let site = 0; site < sites.count; site++) {
    if (sites.state[site] === OPEN) wanted--;
    if (sites.state[site] === UNDECIDED) sites.few[undecided++] = sites.value[site];
  }
  if (wanted < 0) return Infinity;
  return wanted >= <f64>undecided ? 0 : max(0, -orderStatistic(sites.few, undecided, <i32>wanted));
}

/** The least that the open sites add to the bound. Where `most` binds, the choice may be a blend of two. */
export function chooseSites(sites: Opening): f64 {
  let low = firstToll(sites);
  if (low === Infinity) return Infinity;
  sites.toll = low;
  let best = chooseAt(sites, low);
  let lowBound = best;
  let lowSurplus = surplusOf(sites);
  if (best === Infinity || (lowSurplus <= 0 && low === 0)) return best;
  if (lowSurplus <= 0) {
    openTies(sites, low, -lowSurplus);
    return best;
  }
  sites.many.copyFrom(sites.used, sites.count);
  let toll = low + 1;
  for (let site = 0; site < sites.count; site++) if (!sites.isClosed(site)) toll += abs(sites.value[site]);
  let high = toll;
  let highBound: f64 = 0;
  let highSurplus: f64 = 1;
  for (let step = 0; step < MOST_STEPS && highSurplus !== 0; step++) {
    const bound = chooseAt(sites, toll);
    const surplus = surplusOf(sites);
    if (bound > best) sites.toll = toll;
    best = max(best, bound);
    if (surplus > 0 && step === 0) return best;
    (surplus > 0 ? sites.many : sites.few).copyFrom(sites.used, sites.count);
    if (surplus > 0) {
      low = toll;
      lowBound = bound;
      lowSurplus = surplus;
    } else {
      high = toll;
      highBound = bound;
      highSurplus = surplus;
    }
    // The bound is concave in the toll, so its top lies below where the two tangents meet.
    const meeting = (highBound - lowBound + lowSurplus * low - highSurplus * high) / (lowSurplus - highSurplus);
    if (!(meeting > low && meeting < high)) break;
    toll = meeting;
  }
  const blend = highSurplus / (highSurplus - lowSurplus);
  for (let site = 0; site < sites.count; site++)
    sites.used[site] = blend * sites.many[site] + (1 - blend) * sites.few[site];
  return best;
}

/** Sites that just pay the toll may be open or not, and the choice should use up `most`. */
function openTies(sites: Opening, toll: f64, wanted: f64): void {
  for (let site = 0; site < sites.count && wanted > 0; site++) {
    if (sites.state[site] !== UNDECIDED || sites.used[site] > 0 || sites.value[site] + toll !== 0) continue;
    sites.used[site] = 1;
    wanted--;
  }
}

/** Follows `chooseSites`. Rises above `slack` may be understated, but stay above it. */
export function weighSites(sites: Opening, slack: f64): void {
  const knapsack = sites.knapsack;
  const items = knapsack.items;
  chooseAt(sites, sites.toll);
  weighItems(knapsack, sites.spare, sites.grain, sites.saving, slack);
  for (let item = 0; item < items.count; item++) {
    sites.riseOpen[items.name[item]] = knapsack.lossWithout[item];
    sites.riseClosed[items.name[item]] = knapsack.lossHaving[item];
  }
}

export function siteStates(sites: Opening): I32s {
  return sites.state;
}

export function sitesUsed(sites: Opening): F64s {
  return sites.used;
}

export function siteRises(sites: Opening, isOpened: bool): F64s {
  return isOpened ? sites.riseOpen : sites.riseClosed;
}
