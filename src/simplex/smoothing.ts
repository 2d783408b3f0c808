import type { Pointer } from "../wasm/kernels.js";
import type { WorkingSet } from "./working-set.js";

const memo: any = {}; const P = (n: string, d: number): number => memo[n] ??= Number(process.env[n] ?? d);
// Sizes, in cells for each row.
const SAMPLED = P("SAMPLED", 6);
const FOUND_PER_SWEEP = P("QUOTA", 4);
const SOUGHT = P("SOUGHT", 12);
const MOST_KEPT = P("MOSTKEPT", 16);
// The same beyond one cell a row, counting only the rows off the longest axis: those are what the pivots decide.
const HANDED_ON = P("HANDED", 8);
const UNDECIDED = P("UNDECIDED", 1.5);
// Distances above a row's cheapest cell, in temperatures.
const ACTIVE = 2;
const WANTED = P("WANTED", 3);
const KEPT = P("KEPT", 8);
const TIE_BREAK = P("TIE", 8);

const ROUNDS = P("ROUNDS", 20);
const ACCURACY = P("ACC", 0.015);
const COOLING = P("COOL", 0.5);
const MOST_STAGES = 60;
const DEBUG = P("DEBUG", 0);

/** Adds random cells, spread evenly over the indices of every axis. */
function sample(set: WorkingSet, count: number): void {
  const { shape, offsets, upper } = set.model.rows;
  const open = shape.map((length, axis) => Array.from({ length }, (_, i) => i).filter((i) => upper[offsets[axis] + i] > 0));
  if (open.some((indices) => indices.length === 0)) return;
  const index = shape.map(() => 0);
  let state = 1;
  const random = (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 0) / 2 ** 32;
  };
  for (let drawn = 0; drawn < count; drawn++) {
    if (set.pricer.draw) set.pricer.draw(random(), index);
    else {
      for (let axis = 0; axis < shape.length; axis++) {
        // One step of a shuffle: every index comes up once before any comes up again.
        const indices = open[axis];
        const next = drawn % indices.length;
        const other = next + Math.floor(random() * (indices.length - next));
        index[axis] = indices[other];
        indices[other] = indices[next];
        indices[next] = index[axis];
      }
    }
    set.admit(index);
  }
}

/** The spread of the reduced costs in the set, with row minima taken out; 0 when they are all alike. */
export function levelAndMeasure(set: WorkingSet, smoother: Pointer): number {
  const { kernels, pointer } = set;
  kernels.levelPotentials(smoother);
  kernels.scoreCells(smoother);
  const noise = Math.max(Number.MIN_VALUE, 1e-12 * kernels.largestPotential(pointer));
  const distinct = set.cellCount - kernels.countScoresBelow(pointer, noise);
  return kernels.scoreOfRank(pointer, distinct >> 1, noise);
}

/**
 * Chooses the working set and near-optimal potentials by Sinkhorn's scaling on the set alone, at falling temperatures,
 * with a sweep for better cells at each.
 */
export class Smoothing {
  private readonly set: WorkingSet;
  private readonly smoother: Pointer;
  private readonly isCapped: boolean;
  /** The rows off the longest axis. */
  private readonly freeRows: number;

  constructor(set: WorkingSet) {
    this.set = set;
    this.smoother = set.kernels.createSmoother(set.pointer);
    this.isCapped = set.model.capacity !== Infinity;
    this.freeRows = set.rowCount - Math.max(...set.model.rows.shape) + 1;
  }

  /** Returns the last temperature: about how far off the potentials are. */
  start(): number {
    const { set } = this;
    sample(set, SAMPLED * set.rowCount);
    set.kernels.dropWalls(set.pointer);
    const spread = levelAndMeasure(set, this.smoother) || set.kernels.costScale(set.pointer, Infinity) || 1;
    return this.cool(P("T0", 0.3) * spread, (3 * SOUGHT * set.rowCount) / set.pricer.size);
  }

  /** Adds the near rivals of an earlier plan's cells. Returns how near they are, or 0 when the potentials are far off. */
  resume(): number {
    const { set, smoother } = this;
    const { kernels, pointer, rowCount } = set;
    const share = (P("WSHARE", 100) * rowCount) / set.pricer.size;
    const planCells = set.cellCount;
    set.beginSweep(Infinity, P("WQ", 4));
    set.collect(Math.min(1, 1));
    kernels.rankCells(smoother);
    const spread = this.scoreOfRank(3 * rowCount);
    if (DEBUG) console.log("resume", share, planCells, set.cellCount, spread, kernels.countScoresBelow(pointer, 0), set.monitor.milliseconds());
    return spread;
  }

  /** While many cells are about as good as each other, a sweep of the `firstShare` of them finds enough. */
  cool(firstTemperature: number, firstShare: number): number {
    const { set, smoother } = this;
    const { kernels, pointer, rowCount, monitor } = set;
    const accuracy = ACCURACY * Math.sqrt(this.freeRows / rowCount);
    let temperature = firstTemperature;
    let share = firstShare;
    let plateau = 0;
    let held = 0;
    let populationBefore = Infinity;
    let isSweeping = true;
    for (let stage = 0; stage < MOST_STAGES; stage++) {
      const t0 = performance.now();
      const error = kernels.smooth(smoother, temperature, ROUNDS, accuracy, this.isCapped);
      const t1 = performance.now();
      kernels.scoreCells(smoother);
      const saturated = this.isCapped ? kernels.countScoresBelow(pointer, 0) : 0;
      const active = kernels.countScoresBelow(pointer, ACTIVE * temperature) - saturated;
      const isSettled = error < P("SETTLED", 0.04) || held >= P("HOLD", 2);
      held = isSettled ? 0 : held + 1;
      const cooling = isSettled ? COOLING : P("SLOW", 0.9);
      const isResolved = isSettled && active < rowCount + UNDECIDED * this.freeRows;
      const handedOn = this.scoreOfRank(1.5 * rowCount + HANDED_ON * this.freeRows);
      if (isResolved && !isSweeping) {
        kernels.dropScoresAbove(pointer, handedOn);
        break;
      }
      const isCrowded = set.cellCount - saturated > MOST_KEPT * rowCount;
      kernels.dropScoresAbove(pointer, Math.max(handedOn, Math.min(KEPT * temperature, isCrowded ? this.scoreOfRank(0.75 * MOST_KEPT * rowCount) : Infinity)));
      const t2 = performance.now();
      let found = 0, population = 0;
      if (isSweeping) {
        const isWhole = share > 0.7 && !set.pricer.propose;
        set.beginSweep(0, FOUND_PER_SWEEP);
        kernels.wantScoresBelow(smoother, set.shortlist, WANTED * temperature);
        found = set.collect(isWhole ? 1 : Math.min(share, 0.7));
        if (isWhole && monitor.isWatched) set.offerBound(Math.min(0, set.leastReducedCost()));
        const wanted = kernels.wantedCount(set.shortlist);
        population = wanted / Math.min(share, 1);
        // When cooling no longer thins out the good cells, they are tied.
        plateau = population > 0.8 * populationBefore && active > 2 * (rowCount + this.freeRows) ? plateau + 1 : 0;
        populationBefore = isSettled ? population : Infinity;
        if (plateau === 2) kernels.breakTies(pointer, TIE_BREAK * temperature);
        isSweeping = plateau < 2 && !(share > 0.7 && found < P("STOP", 0.3) * this.freeRows);
        share = Math.min(1, share * Math.min(8, (SOUGHT * rowCount) / (wanted * cooling)));
      }
      if (DEBUG) console.log(stage, "T", temperature.toExponential(2), "err", error.toFixed(4), "active", (active / rowCount).toFixed(2), "found", (found / rowCount).toFixed(2), "pop", (population / rowCount).toFixed(1), "share", share.toFixed(3), "cells", (set.cellCount / rowCount).toFixed(1), "ms", (t1 - t0).toFixed(2), (t2 - t1).toFixed(2), (performance.now() - t2).toFixed(2), plateau);
      monitor.report("smoothing");
      temperature *= cooling;
    }
    return temperature;
  }

  private scoreOfRank(cells: number): number {
    return this.set.kernels.scoreOfRank(this.set.pointer, cells, 0);
  }
}
