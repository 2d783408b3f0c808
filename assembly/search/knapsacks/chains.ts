import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { createDice, Dice } from "../../core/memory/dice";
import { Loads, moveUnit, NOWHERE, noteMove, recountLoads } from "./loads";

const LONGEST_CHAIN = 6;
/** A row's cells in use are tried for ejection up to this many at a time. */
const MOST_TRIED = 24;
/** In temperatures: cells with no more reduced cost than this are always tried, and others less and less often. */
const WINDOW = 5;
/** After each round: the factors on the penalty of a broken row, before the first plan and after it, and on the others. */
const FIRST_RISE = 1.2;
const RISE = 1.03;
const DRIFT = 0.998;
const FALL = 0.97;

/**
 * Annealing by ejection chains, through plans that break their rows at a penalty. A unit moves to another cell of its
 * job; if that overloads a row, the unit there that is best moved moves on, and so forth.
 */
@unmanaged
export class Chains {
  loads: Loads;
  dice: Dice;
  /** The moves of the chain at hand. */
  from: I32s;
  to: I32s;
  /** Cells whose reduced cost is above this are left out of the chain at hand. */
  window: f64;
  best: F64s;
  bestCost: f64;
  /** Cells looked at. */
  work: f64;
}

export function createChains(loads: Loads): Chains {
  const chains = create<Chains>();
  chains.loads = loads;
  chains.dice = createDice();
  chains.from = I32s.unset(LONGEST_CHAIN);
  chains.to = I32s.unset(LONGEST_CHAIN);
  chains.best = F64s.unset(loads.bins.cells);
  chains.bestCost = Infinity;
  return chains;
}

/** Makes a random unit's move to a random cheap cell the first of the chain. Returns false if there is none. */
function drawMove(chains: Chains): bool {
  const loads = chains.loads;
  const bins = loads.bins;
  const dice = chains.dice;
  const job = dice.below(loads.jobs);
  const first = loads.start[job];
  const end = loads.start[job + 1];
  let cheap = first;
  while (cheap < end && loads.reduced[loads.member[cheap]] <= chains.window) cheap++;
  const used = loads.usedCount[job];
  const from = dice.below(used + <i32>(loads.load[job] < bins.rowUpper[job]));
  const to = dice.below(cheap - first + <i32>(loads.load[job] > bins.rowLower[job]));
  chains.from[0] = from < used ? loads.used[first + from] / bins.width : NOWHERE;
  chains.to[0] = first + to < cheap ? loads.member[first + to] : NOWHERE;
  chains.work += 4;
  return chains.from[0] !== chains.to[0] && loads.canMove(job, chains.from[0], chains.to[0]);
}

/** Makes the best move of a unit out of `row` the chain's link number `link`. Returns false if there is none. */
function ejectFrom(chains: Chains, row: i32, link: i32): bool {
  const loads = chains.loads;
  const bins = loads.bins;
  const width = bins.width;
  const count = loads.usedCount[row];
  const newcomer = link > 0 ? chains.to[link - 1] : NOWHERE;
  let least: f64 = Infinity;
  let looked = 0;
  for (
    let left = min(count, MOST_TRIED), k = chains.dice.below(count);
    left > 0;
    left--, k = k + 1 < count ? k + 1 : 0
  ) {
    const from = loads.used[loads.start[row] + k] / width;
    if (loads.mass[from] === 0 || from === newcomer) continue;
    const job = bins.row[from * width];
    const lifting = loads.change(from, -1);
    loads.shift(from, -1);
    if (loads.load[job] >= bins.rowLower[job] && lifting < least) {
      least = lifting;
      chains.from[link] = from;
      chains.to[link] = NOWHERE;
    }
    for (let at = loads.start[job], end = loads.start[job + 1]; at < end; at++, looked++) {
      const to = loads.member[at];
      if (loads.reduced[to] > chains.window) break;
      const change = lifting + loads.change(to, 1);
      if (!(change < least) || to === from || loads.mass[to] >= bins.upper[to]) continue;
      least = change;
      chains.from[link] = from;
      chains.to[link] = to;
    }
    loads.shift(from, 1);
    looked += 2;
  }
  chains.work += <f64>looked;
  return least < Infinity;
}

/** The row of a cell with the highest penalty for its excess, or −1. */
function overloadedRow(loads: Loads, cell: i32): i32 {
  const bins = loads.bins;
  let worst = -1;
  let highest: f64 = 0;
  for (let at = cell * bins.width + 1; at < (cell + 1) * bins.width && cell !== NOWHERE; at++) {
    const row = bins.row[at];
    const penalty = loads.penalty[row] * (loads.load[row] - bins.rowUpper[row]);
    if (!(penalty > highest)) continue;
    highest = penalty;
    worst = row;
  }
  return worst;
}

/** Follows the chain from its first move until it costs less than `allowed`, and keeps it; or takes it back. */
function follow(chains: Chains, allowed: f64): void {
  const loads = chains.loads;
  let links = 0;
  let change: f64 = 0;
  while (true) {
    change += moveUnit(loads, chains.from[links], chains.to[links]);
    links++;
    if (change <= allowed) break;
    const row = links < LONGEST_CHAIN ? overloadedRow(loads, chains.to[links - 1]) : -1;
    const relief = row < 0 ? 0 : loads.penalty[row] * (loads.load[row] - loads.bins.rowUpper[row]);
    if (row >= 0 && (links === 1 || change - relief < allowed) && ejectFrom(chains, row, links)) continue;
    while (links-- > 0) moveUnit(loads, chains.to[links], chains.from[links]);
    return;
  }
  for (let link = 0; link < links; link++) noteMove(loads, chains.from[link], chains.to[link]);
  if (loads.broken > 0 || !(loads.cost < chains.bestCost)) return;
  chains.bestCost = loads.cost;
  chains.best.copyFrom(loads.mass, loads.bins.cells);
}

/** Penalties rise on the rows that are broken, and all fall while none is. */
function adaptPenalties(loads: Loads, rise: f64): void {
  const factor = loads.broken > 0 ? DRIFT : FALL;
  for (let row = loads.jobs; row < loads.bins.rows; row++) {
    const own = loads.penalty[row] * (loads.isBroken(row) ? rise : factor);
    loads.penalty[row] = max(loads.leastPenalty[row], min(own, 1e9 * loads.leastPenalty[row]));
  }
}

/** Tries about `count` chains. Returns the cost of the best plan so far that breaks no row. */
export function annealChains(chains: Chains, count: i32, temperature: f64): f64 {
  const loads = chains.loads;
  const dice = chains.dice;
  const soft = loads.bins.rows - loads.jobs;
  recountLoads(loads);
  for (let done = 0; done < count; ) {
    const hasPlan = chains.bestCost < Infinity;
    const round = max(hasPlan ? loads.jobs : min(loads.jobs, 2 * soft), soft >> 2);
    for (let turn = 0; turn < round; turn++, done++) {
      const before = chains.work;
      chains.window = (WINDOW * temperature) / sqrt(dice.next() + 1e-9);
      const row = loads.jobs + dice.below(soft);
      const excess = loads.load[row] - loads.bins.rowUpper[row];
      const mends = excess > 0 && (turn & (hasPlan ? 3 : 1)) === 0;
      if (mends || (!hasPlan && turn & 2)) chains.window += loads.penalty[row] * loads.miss(row, loads.load[row]);
      if (mends ? ejectFrom(chains, row, 0) : drawMove(chains)) follow(chains, -temperature * Math.log(dice.next()));
      spend(4 * <i32>(chains.work - before));
    }
    adaptPenalties(loads, hasPlan ? RISE : FIRST_RISE);
  }
  return chains.bestCost;
}

export function chainedMasses(chains: Chains): F64s {
  return chains.best;
}

export function chainWork(chains: Chains): f64 {
  return chains.work;
}
