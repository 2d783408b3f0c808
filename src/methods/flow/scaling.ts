import type { Monitor } from "../../core/limits/monitor.js";
import type { Kernels, Pointer } from "../../core/wasm/kernels.js";

/**
 * The first step is this share of a dear cost; coarser rounds before it cost more than they save. With fewer arcs a node
 * than the second figure, a step leaves fewer in doubt, and may be up to so many times as long.
 */
const FIRST_STEP = 1 / 30;
const MANY_ARCS = 8;
const MOST_STRETCH = 5;
/** A step as long as that would undo most of a warm start. */
const WARM_STEP = 1 / 400;
/** In the mean cost in use: a step that is fine enough for the simplex to finish, and the one that a further round aims at. */
const FINE_STEP = 1 / 3;
const NEXT_STEP = 1 / 12;
const MOST_FALL = 16;
const MOST_ROUNDS = 6;
/** In dear costs: where walls are cut off. */
export const WALL_HEIGHT = 1e3;

export interface Scaled {
  kernels: Kernels;
  monitor: Monitor;
  pointer: Pointer<"Network">;
  nodes: number;
  arcs: number;
}

/** Brings a network's amounts near the optimum by cost scaling, in memory that it keeps until its caller releases it. */
export class Scaler {
  private readonly loaded: Scaled;
  private readonly pointer: Pointer<"Scaling">;
  private readonly dear: number;
  /** The network's amounts are those of a round that has routed all mass. */
  hasFlow = false;

  /** No arc needs to carry more than `widest`. */
  constructor(loaded: Scaled, dear: number, widest: number) {
    this.loaded = loaded;
    this.dear = dear || 1;
    this.pointer = loaded.kernels.createScaling(loaded.pointer, this.dear, WALL_HEIGHT * this.dear, widest);
  }

  /** Without a feasible flow, it leaves the amounts as they were when it found some mass stranded. */
  run(isWarm: boolean, rounds = MOST_ROUNDS): void {
    const { kernels, pointer, monitor, nodes, arcs } = this.loaded;
    const stretch = Math.max(1, Math.min(MOST_STRETCH, ((MANY_ARCS * nodes) / arcs) ** 2 || 1));
    let step = (isWarm ? WARM_STEP : stretch * FIRST_STEP) * this.dear;
    for (let round = 1; this.scaleTo(step) && round < rounds; round++) {
      const usual = kernels.meanCostInUse(pointer);
      if (!(step > FINE_STEP * usual)) return;
      monitor.report("smoothing", step);
      step = Math.max(step / MOST_FALL, NEXT_STEP * usual);
    }
  }

  /** After a limit: routes what is left with little regard to its cost. */
  hurry(): void {
    if (!this.hasFlow) this.scaleTo(this.dear);
  }

  private scaleTo(step: number): boolean {
    const { kernels } = this.loaded;
    const isRouted = kernels.scaleTo(this.pointer, step) === 1;
    if (isRouted || !this.hasFlow) kernels.publishScaling(this.pointer);
    this.hasFlow ||= isRouted;
    return isRouted;
  }
}
