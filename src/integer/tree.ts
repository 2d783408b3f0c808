import type { Master } from "../simplex/master.js";
import type { Relaxation } from "../simplex/relaxation.js";
import type { WorkingSet } from "../simplex/working-set.js";
import { LimitReached } from "../solution/monitor.js";
import { CUT_OFF, FINISHED, RAY } from "../wasm/kernels.js";
import { Bounds } from "./bounds.js";
import { Branching, type Child } from "./branching.js";
import type { Incumbent } from "./incumbent.js";

const NODES_PER_REPORT = 64;

export interface Pass {
  /** Only plans that cost no more than this are sought. */
  target: number;
  /** Cells outside the working set may matter, so every node sweeps for them. */
  sweeps: boolean;
  /** A dive looks for good plans within this many nodes, and proves nothing. */
  diveNodes?: number;
}

/** A child that waits its turn, with its parent's bounds and basis. */
interface Sibling {
  child: Child;
  mark: number;
  bound: number;
  basis: Int32Array;
  weights: Float64Array;
}

/** Depth-first branch and bound on the working set, each node a warm restart of the dual simplex. */
export class Tree {
  readonly branching: Branching;
  private readonly relaxation: Relaxation;
  private readonly set: WorkingSet;
  private readonly master: Master;
  private readonly incumbent: Incumbent;
  private readonly bounds: Bounds;

  constructor(relaxation: Relaxation, master: Master, incumbent: Incumbent) {
    this.relaxation = relaxation;
    this.set = relaxation.set;
    this.master = master;
    this.incumbent = incumbent;
    this.bounds = new Bounds(this.set);
    this.branching = new Branching(this.set, master);
  }

  /** Starts from an optimal root and returns with its bounds restored. Every plan found goes to the incumbent. */
  search(pass: Pass): void {
    const { set, bounds, master } = this;
    const { kernels, workspace, monitor, rowCount } = set;
    const lastNode = monitor.nodes + (pass.diveNodes ?? Infinity);
    const snapshot = (child: Child, bound: number): Sibling => ({
      child,
      bound,
      mark: bounds.mark,
      basis: workspace.integers(kernels.basisColumns(master.pointer), rowCount).slice(),
      weights: workspace.floats(kernels.basisWeights(master.pointer), rowCount).slice(),
    });
    const root = snapshot({ columns: [], lower: 0, upper: 0, distance: 0 }, -Infinity);
    const waiting: Sibling[] = [];
    let { child, bound: parentBound } = root;
    bounds.box();
    kernels.perturbCosts(master.pointer, 10 * master.costTolerance);
    while (monitor.nodes < lastNode && monitor.bound <= this.incumbent.cutoff) {
      for (const column of child.columns) bounds.tighten(column, child.lower, child.upper);
      const { bound, children } = this.visit(pass);
      this.branching.learn(child, Math.min(bound, pass.target, this.incumbent.cutoff) - parentBound);
      if (children) {
        waiting.push(snapshot(children[1], bound));
        [child, parentBound] = [children[0], bound];
        continue;
      }
      let next = waiting.pop();
      while (next && next.bound > this.cutoff(pass)) next = waiting.pop();
      if (!next) break;
      this.returnTo(next);
      [child, parentBound] = [next.child, next.bound];
    }
    this.returnTo(root);
  }

  private cutoff({ target }: Pass): number {
    return Math.min(target + this.incumbent.noise, this.incumbent.cutoff, Number.MAX_VALUE);
  }

  private returnTo({ mark, basis, weights }: Sibling): void {
    const { kernels, workspace } = this.set;
    this.bounds.undoTo(mark);
    workspace.i32.set(basis, kernels.basisColumns(this.master.pointer) >> 2);
    workspace.f64.set(weights, kernels.basisWeights(this.master.pointer) >> 3);
    kernels.restoreBasis(this.master.pointer);
  }

  private visit(pass: Pass): { bound: number; children?: Child[] } {
    const { set, branching } = this;
    if (++set.monitor.nodes % NODES_PER_REPORT === 0) set.monitor.report("branching");
    set.monitor.checkTime();
    const cutoff = this.cutoff(pass);
    let bound = pass.sweeps ? undefined : this.boundQuickly(cutoff);
    let fractions = bound !== undefined && bound <= cutoff ? branching.fractions() : [];
    if (bound === undefined || (bound <= cutoff && fractions.length === 0)) {
      bound = this.boundExactly(pass);
      fractions = branching.fractions();
    }
    if (bound > cutoff) return { bound };
    if (fractions.length === 0) {
      const whole = set.readPlan(0.5, 0.5);
      // A node is done when its bound matches its plan. Under huge potentials it may not, and then nothing is proven.
      if (this.incumbent.offer(whole) && (bound > this.incumbent.cutoff || pass.diveNodes)) return { bound };
      fractions = branching.fractions(0);
      if (fractions.length === 0) throw new LimitReached("precision");
    }
    if (cutoff < Number.MAX_VALUE && bound > -Infinity) this.bounds.fixByReducedCost(cutoff - bound);
    return { bound, children: branching.split(fractions, pass.diveNodes !== undefined) };
  }

  /** One run of the dual simplex, with its perturbations left in. Returns nothing when that leaves a doubt. */
  private boundQuickly(cutoff: number): number | undefined {
    const { kernels, pointer } = this.set;
    const { master } = this;
    kernels.enterNode(master.pointer);
    const ending = master.runDual(cutoff + this.incumbent.noise);
    if (ending === RAY) return kernels.dualBound(pointer, master.ray, 0, 0, Infinity, 1e-11) > 1e-6 ? Infinity : undefined;
    const bound = kernels.boundNode(master.pointer);
    return ending === FINISHED || (ending === CUT_OFF && bound > cutoff) ? bound : undefined;
  }

  private boundExactly({ sweeps }: Pass): number {
    const { master, set } = this;
    set.kernels.enterNode(master.pointer);
    if (sweeps) master.runDual();
    const verdict = sweeps ? this.relaxation.prove(master) : master.optimize();
    return verdict === "optimal" ? set.kernels.boundNode(master.pointer) : Infinity;
  }
}
