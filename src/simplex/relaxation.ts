import { PROOF_TOLERANCE } from "../problem/tolerances.js";
import type { Solution } from "../problem/types.js";
import { cornerCells, massesByAxis } from "../solution/constructions.js";
import { LimitReached } from "../solution/monitor.js";
import type { Pointer } from "../wasm/kernels.js";
import { Master, type Verdict } from "./master.js";
import { solveNetwork, suitsNetwork, type Tolerances } from "./network.js";
import { levelAndMeasure, smooth } from "./smoothing.js";
import { resume } from "./warm-start.js";
import type { WorkingSet } from "./working-set.js";

/** With no more cells than this, or than two a row, smoothing costs more than it saves. */
const FEW_CELLS = 600;
const FOUND_PER_SWEEP = 4;
/** A ray's entries are near 1, so a cell that prices below this along it can help. */
const RAY_TOLERANCE = 1e-10;
/** A restart keeps the cells up to this many times as dear as any in use, and then fewer. */
const RESTART_REACH = [1e3, 1];

/** Solves the linear programme over all cells: smooth, pivot, and sweep until no cell outside the working set helps. */
export class Relaxation {
  readonly set: WorkingSet;
  /** Absent until the general simplex is needed. */
  master: Master | undefined;
  tolerances: Tolerances = { massTolerance: 0, costTolerance: 0 };
  /** After "infeasible": a Farkas ray, by row. */
  ray: Pointer = 0;
  private temperature = 0;

  constructor(set: WorkingSet) {
    this.set = set;
  }

  solve(warmStart?: Solution): Verdict {
    const { set } = this;
    // The geometric pricer finds the cheapest cells, but cannot list them all.
    const isSmall = !set.pricer.clouds && set.pricer.size <= Math.max(FEW_CELLS, 2 * set.rowCount);
    const warm = isSmall || !warmStart ? undefined : resume(set, warmStart);
    if (isSmall) this.admitAll();
    else this.temperature = warm ? warm.temperature : smooth(set);
    if (!set.pricer.coversRows && set.model.rows.exact) {
      // Searching pricers give few cells for each ray, so it pays to start feasible.
      for (const { index } of cornerCells(massesByAxis(set.model.rows), set.model.rows.leastMass)) set.admit(index);
    }
    if (suitsNetwork(set)) {
      const tolerances = solveNetwork(set, this.temperature);
      if (tolerances) this.tolerances = tolerances;
      if (tolerances && this.isSharp()) return "optimal";
    }
    const master = this.createMaster();
    if (warm) master.startFrom(warm.basis);
    else master.start();
    let verdict = this.prove(master);
    for (const reach of RESTART_REACH) {
      if (verdict !== "optimal" || this.isSharp()) return verdict;
      this.restartWithoutWalls(master, reach);
      verdict = this.prove(master);
    }
    if (verdict === "optimal" && !this.isSharp()) throw new LimitReached("precision");
    return verdict;
  }

  /** The general simplex at the optimum, even when another route found it. */
  generalMaster(): Master {
    if (this.master) return this.master;
    const master = this.createMaster();
    master.start();
    this.prove(master);
    return master;
  }

  /** The size of the costs that the plan uses, which the proof is measured against. */
  costScale(): number {
    return this.set.kernels.costScale(this.set.pointer, this.tolerances.massTolerance);
  }

  /** Pivots and sweeps until the master's verdict holds for every cell. */
  prove(master: Master): Verdict {
    const { set } = this;
    const { monitor } = set;
    while (true) {
      const verdict = master.optimize();
      if (verdict === "unbounded") return verdict;
      if (verdict === "optimal" && monitor.isWatched && !set.model.integer)
        monitor.offerPlan(set.readPlan(master.massTolerance, 0));
      const found =
        verdict === "optimal" ? set.admitBelow(-master.costTolerance, FOUND_PER_SWEEP) : this.admitAlongRay(master);
      monitor.report(monitor.nodes > 0 ? "branching" : "pricing");
      if (found > 0) continue;
      if (verdict === "optimal" || this.isRayDecisive(master)) return verdict;
      master.loosen();
    }
  }

  private createMaster(): Master {
    this.master = new Master(this.set);
    this.tolerances = this.master;
    this.ray = this.master.ray;
    return this.master;
  }

  private admitAll(): void {
    const { set } = this;
    set.admitAll();
    if (!suitsNetwork(set)) return;
    this.temperature = levelAndMeasure(set, set.kernels.createSmoother(set.pointer));
  }

  /** Adds cells that can repair the row behind the master's ray: cheap ones first, then any. */
  private admitAlongRay(master: Master): number {
    const { set } = this;
    if (set.isComplete) return 0;
    const { workspace, rowCount } = set;
    const ray = workspace.floats(master.ray, rowCount);
    const largest = ray.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    this.temperature *= 2;
    const ahead = set.potentials().map((price, row) => price + (8 * this.temperature * ray[row]) / largest);
    const cheap = ahead.every(Number.isFinite) ? set.admitBelow(0, FOUND_PER_SWEEP, set.trialPotentials(ahead)) : 0;
    return cheap + set.admitBelow(-RAY_TOLERANCE * largest, 1, master.ray, 0);
  }

  /** Whether the ray shows more mass out of place than rounding can explain. */
  private isRayDecisive(master: Master): boolean {
    const { kernels, workspace, pointer, rowCount, model } = this.set;
    const largest = workspace.floats(master.ray, rowCount).reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    const shortfall =
      kernels.dualBound(pointer, master.ray, 0, 0, model.rows.mostMass, RAY_TOLERANCE * largest) / largest;
    return shortfall > Math.min(0.01 * PROOF_TOLERANCE * model.rows.leastMass, model.rows.whole ? 1e-3 : Infinity);
  }

  /** Whether the potentials are small enough for their rounding to leave the promised precision. */
  isSharp(): boolean {
    const scale = this.costScale();
    return scale === 0 || this.tolerances.costTolerance <= 0.5 * PROOF_TOLERANCE * scale;
  }

  /** A basic cell with no mass and a huge cost blurs every potential. The plan is feasible without it, so start over. */
  private restartWithoutWalls(master: Master, reach: number): void {
    const { set } = this;
    const before = set.cellCount;
    set.kernels.dropCostlyCells(set.pointer, reach * this.costScale());
    set.isComplete &&= set.cellCount === before;
    set.potentials().fill(0);
    master.start();
  }
}
