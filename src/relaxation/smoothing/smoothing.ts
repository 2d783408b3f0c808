import { LimitReached } from "../../core/limits/clock.js";
import { SOLVED_NOISE, TIED } from "../../core/model/tolerances.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import { offerSweptBound } from "../cells/proofs.js";
import type { Relaxation } from "../cells/relaxation.js";
import { FEW_ALLOWED, type WorkingSet } from "../cells/working-set.js";
import { chooseEffort, type Effort, type Pivoting } from "./effort.js";
import { followCentralPath } from "./interior.js";
import { placesOf } from "./places.js";
import { admitSample } from "./sample.js";
import { coolOnSites } from "./sites.js";

/** The noise that ranks tied cells, in temperatures. */
const TIE_BREAK = 8;
/** Repeated costs count as ties once the temperature is below this many of their steps. */
const TIED_STEPS = 4;

/** With this share out of place, a lean set would lose cells that every plan needs. */
const LEAN_LIMIT = 0.012;
const HOLDING = 0.9;
/** Beside an axis this many times as long, prices settle slowly and pivots are dear, so a hold takes more rounds. */
const LONG = 8;
const PATIENCE = 4;
/** With this share still out of place after the holds, the set is far from feasible, and cooling would only mislead. */
const LOST = 0.2;
/** From this share of the cells on, a sweep might as well read them all. */
const NEARLY_ALL = 0.7;
/** Below this share of the potentials, differences between costs count as ties. */
const FINEST = 1e-10;
/** A stage that leaves more than this share of the good cells has not thinned them out. */
const PLATEAU = 0.8;
const MOST_STAGES = 60;
/** Proposals that fill less than this share of their quota are running out. Until then, a stage counts only so much. */
const BARREN = 0.5;
const SLOW_STAGE = 0.4;
const MOST_SAMPLED = 2e6;
const MOST_SAMPLED_SHARE = 0.45;
/** Draws that meet forbidden cells are made up for by up to this many times more. */
const MOST_REDRAWN = 5;
/** With no more cells than this for each row off the longest axis, there are few plans, and pruning would often leave none. */
const FEW_TO_PRUNE = 24;
/** A plan that needs so many cells a row, of no more than the second figure times as many, is left to cost scaling. */
const CROWDED = 1.5;
const FEW_TO_SCALE = 20;
/** Each row of a loose axis that binds is left this many cells. Rounds grow with the root of such rows over the second figure. */
const KEPT_A_TIGHT_ROW = 3;
const CARELESS_TIGHT_ROWS = 20;
const MOST_CARE = 8;

/** The spread of the reduced costs in the set, with row minima taken out. Never 0. */
export function levelAndMeasure(set: WorkingSet, smoother: Pointer<"Smoother">): number {
  const { kernels, pointer } = set;
  kernels.levelPotentials(smoother);
  kernels.scoreCells(smoother);
  const noise = Math.max(Number.MIN_VALUE, SOLVED_NOISE * kernels.largestPotential(pointer));
  const distinct = set.cellCount - kernels.countScoresBelow(pointer, noise);
  return kernels.scoreOfRank(pointer, distinct >> 1, noise) || kernels.costScale(pointer, Infinity) || 1;
}

/** Sinkhorn's rounds, until `accuracy` is the share out of place, which it returns. A limit loses none of those before it. */
export function runRounds(
  { kernels, model }: WorkingSet,
  smoother: Pointer<"Smoother">,
  temperature: number,
  rounds: number,
  accuracy: number,
): number {
  try {
    return kernels.smooth(smoother, temperature, rounds, accuracy, model.capacity !== Infinity);
  } catch (error) {
    if (error instanceof LimitReached) kernels.foldScales(smoother, temperature);
    throw error;
  }
}

/** Whether capacities spread a plan over so many of the cells that there is little to choose, and full cells make smoothing slow. */
function isCrowded({ model, pricer, crowding, openRows }: WorkingSet): boolean {
  return (
    model.capacity !== Infinity &&
    pricer.kind === "enumerator" &&
    crowding > CROWDED &&
    pricer.size < FEW_TO_SCALE * crowding * openRows
  );
}

/**
 * Fills the set with a random sample that can carry the mass, or with all cells when that is not much less. Returns whether
 * it has found them crowded, and so left them all to a network's cost scaling.
 */
function admitFirstCells(set: WorkingSet, smoother: Pointer<"Smoother">, wanted: number, method: Pivoting): boolean {
  const { model, pricer } = set;
  const admit = (count: number): void => {
    if (set.isComplete) return;
    if (pricer.kind === "enumerator" && count > MOST_SAMPLED_SHARE * pricer.size) set.admitAll();
    else admitSample(set, count);
  };
  admit(wanted);
  const isScarce = pricer.kind === "enumerator" && set.cellCount < wanted / 3;
  const draws = isScarce ? wanted * Math.min(wanted / (set.cellCount + 1), MOST_REDRAWN) : wanted;
  if (isScarce) admit(Math.min(draws, MOST_SAMPLED));
  if (model.capacity !== Infinity || model.rows.looseAxes?.length)
    set.crowding = set.kernels.adaptToCapacities(smoother);
  const isLeft = method === "network" && isCrowded(set);
  if (set.crowding > 1.1) admit(isLeft ? Infinity : Math.min(draws * set.crowding, MOST_SAMPLED));
  return isLeft;
}

/**
 * Chooses the working set and near-optimal potentials by Sinkhorn's scaling on the set alone, at falling temperatures,
 * with a sweep for better cells at each. Returns the last temperature: about how far off the potentials are.
 */
export function smooth(relaxation: Relaxation, method: Pivoting): number {
  const { set } = relaxation;
  const { kernels, pointer, model, pricer, openRows } = set;
  const smoother = kernels.createSmoother(pointer, openRows);
  const { form } = model.cost;
  // A draft would begin with the same.
  if (pricer.size <= FEW_ALLOWED * (form === "listed" ? openRows : form === "lifted" ? set.freeRows : 0))
    set.monitor.clock.toTheEnd(() => set.admitAll());
  const effort = chooseEffort(set, method);
  relaxation.isLeftToScaling = admitFirstCells(set, smoother, effort.sampled * openRows, method);
  if (relaxation.isLeftToScaling) return 0;
  const cells = set.cellCount;
  kernels.dropWalls(pointer);
  set.isComplete &&= set.cellCount === cells;
  const spread = levelAndMeasure(set, smoother);
  const places = placesOf(set);
  const temperature = places && coolOnSites(relaxation, places, spread);
  if (!places || !temperature) return new Cooling(relaxation, smoother, effort, effort.firstTemperature * spread).run();
  relaxation.warmColumns = followCentralPath(set, places.clouds, temperature);
  return temperature;
}

/** The usual step between the costs in the set if a quarter or more of them repeat another, up to rounding; else 0. */
function stepOfTies({ columns, firstCell }: WorkingSet): number {
  const costs = columns.costs().slice(firstCell).sort();
  let steps = 0;
  for (let k = 1, last = costs[0]; k < costs.length; k++) {
    const step = costs[k] - last;
    last = costs[k];
    if (step > TIED * Math.abs(last)) costs[steps++] = step;
  }
  if (4 * steps > 3 * costs.length) return 0;
  return steps > 0 ? costs.subarray(0, steps).sort()[steps >> 1] : Infinity;
}

class Cooling {
  private readonly relaxation: Relaxation;
  private readonly set: WorkingSet;
  private readonly smoother: Pointer<"Smoother">;
  private readonly effort: Effort;
  private readonly isCapped: boolean;
  /** Rows of loose axes that bind, as of the last stage. */
  private tightRows = 0;
  private temperature: number;
  /** The share of the cells that the next sweep reads. While many are about as good, a few of them will do. */
  private share: number;
  private isSweeping: boolean;
  /** With a slowest cooling: the share of its quota that the last sweep has filled. */
  private fill: number;
  /** The fewest cells that a sweep would have wanted, had it read them all. Among ties the count swings up and down. */
  private population = Infinity;
  /** The active cells beyond one a row, at the last stage without a sweep. */
  private surplus = Infinity;
  private stagesOnPlateau = 0;
  private areTiesBroken = false;
  private step: number | undefined;

  constructor(relaxation: Relaxation, smoother: Pointer<"Smoother">, effort: Effort, temperature: number) {
    const { set } = relaxation;
    this.relaxation = relaxation;
    this.set = set;
    this.smoother = smoother;
    this.temperature = temperature;
    this.effort = effort;
    this.isSweeping = !set.isComplete;
    this.fill = effort.slowestCooling ? 1 : 0;
    this.isCapped = set.model.capacity !== Infinity;
    this.share = effort.slowestCooling ? 1 : (3 * effort.sought * set.crowding * set.openRows) / set.pricer.size;
  }

  run(): number {
    const { set, smoother, effort } = this;
    const { freeRows } = set;
    const { kernels, pointer, openRows } = set;
    const accuracy = effort.accuracy * Math.sqrt(freeRows / openRows);
    const patience = openRows > LONG * freeRows ? PATIENCE : 1;
    this.relaxation.smoothing = { temperature: this.temperature };
    set.monitor.clock.check();
    for (let stage = 0, holds = 0; stage < MOST_STAGES; stage += this.fill < BARREN ? 1 : SLOW_STAGE) {
      const care = Math.min(MOST_CARE, Math.sqrt(1 + this.tightRows / CARELESS_TIGHT_ROWS));
      const rounds = effort.rounds * care * (holds > 0 ? patience : 1);
      const misplaced = runRounds(set, smoother, this.temperature, rounds, accuracy / care);
      this.tightRows = kernels.countPricedLooseRows(pointer);
      this.relaxation.smoothing = { temperature: this.temperature };
      holds = misplaced > effort.unsettled && holds < effort.holds ? holds + 1 : 0;
      const isStuck = holds === 0 && misplaced > (this.isSweeping ? LOST : effort.unsettled);
      // While sweeps still read only part of the cells, more of them may be all that is missing.
      const hasSeenAll = this.share > NEARLY_ALL || !this.isSweeping || set.pricer.kind === "searcher";
      if (isStuck && hasSeenAll && this.fill < BARREN) break;
      if (effort.isLean && stage > 0 && misplaced > LEAN_LIMIT) break;
      kernels.scoreCells(smoother);
      const saturated = this.isCapped ? kernels.countScoresBelow(pointer, 0) : 0;
      const active = kernels.countScoresBelow(pointer, effort.active * this.temperature) - saturated;
      const isDone = holds === 0 && !this.isSweeping && this.isDecided(active - this.bindingRows);
      if (holds === 0 || set.cellCount - saturated > 2 * this.effort.mostKept * set.crowding * openRows)
        this.prune(set.cellCount - saturated, isDone);
      if (isDone) break;
      const cooling = holds > 0 || isStuck ? Math.max(HOLDING, Math.sqrt(this.pace)) : this.pace;
      const isSampled = this.isSweeping && this.share <= NEARLY_ALL;
      const sweep = (): void => this.sweep(cooling, saturated, active > 2 * (openRows + freeRows));
      // Before the first sweep, a draft would have only random cells. One that must keep bounds is too dear to wait for.
      if (this.isSweeping && stage === 0 && !set.keepsBounds) set.monitor.clock.toTheEnd(sweep);
      else if (this.isSweeping) sweep();
      set.monitor.report("smoothing", isSampled ? Infinity : this.temperature);
      this.temperature *= cooling;
    }
    if (set.monitor.wantsDrafts)
      this.relaxation.smoothing = { temperature: this.temperature, potentials: set.potentials().slice() };
    set.monitor.report("smoothing", this.temperature);
    return this.temperature;
  }

  private get pace(): number {
    const { cooling, slowestCooling = cooling } = this.effort;
    return this.stagesOnPlateau > 1 ? cooling ** 2 : cooling + (slowestCooling - cooling) * this.fill;
  }

  private get bindingRows(): number {
    return this.effort.isLean
      ? this.set.kernels.countBindingRows(this.set.pointer)
      : this.set.openRows + this.tightRows;
  }

  /** Whether so few cells are in doubt that pivots should take over, or more cooling would not help. */
  private isDecided(surplus: number): boolean {
    if (surplus < this.effort.undecided * this.set.freeRows) return true;
    const isFlat = surplus > PLATEAU * this.surplus;
    this.surplus = surplus;
    // So few ties are cheaper to pivot through than the noise that would rank them.
    if (isFlat && surplus < this.set.freeRows) return true;
    if (isFlat && this.areTiesBroken && this.stagesOnPlateau > 1) return true;
    this.followPlateau(isFlat);
    return false;
  }

  /**
   * When cooling no longer thins out the good cells, they differ on a finer scale, or are tied and need noise to rank
   * them. Returns whether it has added that noise.
   */
  private followPlateau(isFlat: boolean): boolean {
    const { set, temperature } = this;
    this.stagesOnPlateau = isFlat ? this.stagesOnPlateau + 1 : 0;
    if (this.stagesOnPlateau < 2 || this.areTiesBroken) return false;
    this.step ??= stepOfTies(set);
    // Noise far above the costs' own step would hide differences that cooling has yet to reach.
    if (temperature >= Math.max(FINEST * set.kernels.largestPotential(set.pointer), TIED_STEPS * this.step))
      return false;
    set.kernels.breakTies(set.pointer, TIE_BREAK * temperature);
    this.areTiesBroken = true;
    this.stagesOnPlateau = 0;
    return true;
  }

  private prune(cells: number, isLast: boolean): void {
    const { kernels, pointer, openRows } = this.set;
    const scoreOfRank = (rank: number): number => kernels.scoreOfRank(pointer, rank, 0);
    const handedOn =
      1.5 * this.bindingRows + this.effort.handedOn * this.set.freeRows + KEPT_A_TIGHT_ROW * this.tightRows;
    const mayLoseAllPlans = this.set.pricer.size <= FEW_TO_PRUNE * this.set.freeRows && !this.effort.isLean;
    if (cells <= handedOn || mayLoseAllPlans) return;
    this.isSweeping ||= this.set.isComplete && !isLast;
    this.set.isComplete = false;
    const most = this.effort.mostKept * this.set.crowding * openRows;
    const crowded = cells > most ? scoreOfRank(0.75 * most) : Infinity;
    kernels.dropScoresAbove(
      pointer,
      Math.max(scoreOfRank(handedOn), isLast ? 0 : Math.min(this.effort.kept * this.temperature, crowded)),
    );
  }

  private sweep(cooling: number, saturated: number, hasManyActive: boolean): void {
    const { set, share, temperature } = this;
    const { kernels, shortlist } = set;
    const readsAll = share > NEARLY_ALL && set.pricer.kind !== "searcher";
    set.beginSweep(0, set.widened(this.effort.quota));
    kernels.wantScoresBelow(this.smoother, shortlist, this.effort.active * temperature);
    const found = set.collect(readsAll ? 1 : Math.min(share, NEARLY_ALL));
    if (this.effort.slowestCooling) {
      // Proposals cannot tell how many good cells there are.
      this.fill = Math.min(1, found / (set.widened(this.effort.quota) * set.openRows));
      this.isSweeping = found >= this.effort.worthASweep * set.freeRows;
      if (!this.isSweeping) this.fill = 0;
      return;
    }
    if (readsAll && set.keepsBounds) offerSweptBound(set, Math.min(0, set.leastReducedCost()));
    const wanted = kernels.wantedCount(shortlist);
    const population = wanted / Math.min(share, 1) - saturated;
    const isTied = this.followPlateau(hasManyActive && population > PLATEAU * this.population);
    this.population = cooling === HOLDING ? Infinity : Math.min(population, this.population);
    this.isSweeping =
      !isTied && !(share > NEARLY_ALL && found < this.effort.worthASweep * this.set.freeRows && cooling !== HOLDING);
    this.share = Math.min(
      1,
      share * Math.min(8, (this.effort.sought * set.crowding * set.openRows) / (wanted * cooling)),
    );
  }
}
