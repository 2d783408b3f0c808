import { LimitReached } from "../../core/limits/clock.js";
import type { CellRange } from "../../core/model/restrict.js";
import { WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { Master } from "../../methods/simplex/master.js";
import { prove } from "../../methods/simplex/simplex.js";
import { neededMass } from "../../relaxation/cells/infeasibility.js";
import { planInColumns } from "../../relaxation/cells/priced.js";
import type { Relaxation, Verdict } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { Tree } from "../tree.js";
import { Bounds } from "./bounds.js";
import { Branching, type Child, type Split } from "./branching.js";
import type { WholePlans } from "./plans.js";

const NODES_PER_REPORT = 64;
const MOST_PROBED_SPLITS = 64;
/** Cells without a cap can be split for ever, as in 2x − 2y = 1. A search gives up this far below one level for each. */
const MOST_DEPTH = 5000;

export interface Pass {
  /** Only plans that cost no more than this are sought. */
  target: number;
  /** Cells outside the working set may matter, so every node sweeps for them. */
  sweeps: boolean;
  /** A dive heads straight for good plans, and proves nothing. */
  isDive: boolean;
  /** The pass is given up after so many nodes. */
  nodes: number;
  /** Nodes above this depth try out several splits before they choose (strong branching), up to `probes` in all. */
  probedDepth: number;
  probes: number;
}

/** A node to come back to. */
interface Snapshot {
  mark: number;
  basis: Int32Array;
  weights: Float64Array;
}

/** A child that waits its turn. */
interface Branch {
  child: Child;
  parent: Snapshot;
  /** The parent's. */
  bound: number;
  depth: number;
}

/** A node that doubles cannot decide. Without `cells`, some that matter may be outside the working set. */
export interface Tie {
  bound: number;
  cells: CellRange[] | undefined;
}

/** Bounds and splits nodes on the working set, each by a warm restart of the dual simplex. */
export class SimplexNodes {
  readonly branching: Branching;
  /** Those of the last pass. */
  ties: Tie[] = [];
  /** In all passes. */
  visits = 0;
  private readonly relaxation: Relaxation;
  private readonly set: WorkingSet;
  private readonly master: Master;
  private readonly incumbent: WholePlans;
  private readonly bounds: Bounds;
  private readonly betweenNodes: () => void;
  private probesLeft = 0;

  constructor(relaxation: Relaxation, master: Master, incumbent: WholePlans, betweenNodes: () => void) {
    this.betweenNodes = betweenNodes;
    this.relaxation = relaxation;
    this.set = relaxation.set;
    this.master = master;
    this.incumbent = incumbent;
    this.bounds = new Bounds(this.set);
    this.branching = new Branching(this.set, master);
  }

  /**
   * Starts from an optimal root and returns with its bounds restored. Every plan found goes to the incumbent.
   * Returns whether the search ran to its end.
   */
  search(pass: Pass): boolean {
    const { set, bounds, master, incumbent } = this;
    const { kernels, monitor } = set;
    const root = this.snapshot();
    // The node that the simplex has just left, whose first child needs no way back.
    let last: Snapshot | undefined = root;
    const visit = ({ child, parent, bound: before, depth }: Branch): Branch[] => {
      if (set.model.rows.isSigned && depth > MOST_DEPTH + set.columnCount) throw new LimitReached("precision");
      if (parent !== last) this.returnTo(parent);
      this.apply(child);
      this.betweenNodes();
      const { bound, children } = this.visit(pass, depth);
      this.branching.learn(child, Math.min(bound, pass.target, incumbent.cutoff) - before);
      last = children && this.snapshot();
      return (
        children?.map((own) => ({ child: own, parent: last as Snapshot, bound, depth: depth + 1 })).reverse() ?? []
      );
    };
    const isOpen = ({ bound }: Branch): boolean => !(bound > this.cutoff(pass)) && monitor.bound <= incumbent.cutoff;
    const child = { columns: [], lower: 0, upper: 0, key: 0, distance: 0 };
    const tree = new Tree({ visit, isOpen, nodesAReport: NODES_PER_REPORT }, [
      { child, parent: root, bound: -Infinity, depth: 0 },
    ]);
    this.probesLeft = pass.probes;
    this.ties = [];
    // A perturbed cell without a cap would leave no bound.
    if (bounds.box()) kernels.perturbCosts(master.pointer, 1e3 * master.costTolerance);
    const isComplete = tree.run(monitor, pass.nodes);
    this.visits += tree.visits;
    this.returnTo(root);
    return isComplete;
  }

  private apply({ columns, lower, upper }: Child): void {
    for (const column of columns) this.bounds.tighten(column, lower, upper);
  }

  private snapshot(): Snapshot {
    const { kernels, workspace, rowCount } = this.set;
    const basis = workspace.integers(kernels.basisColumns(this.master.pointer), rowCount).slice();
    return {
      mark: this.bounds.mark,
      basis,
      weights: workspace.floats(kernels.basisWeights(this.master.pointer), rowCount).slice(),
    };
  }

  private cutoff({ target }: Pass): number {
    return Math.min(target + this.incumbent.noise, this.incumbent.cutoff, Number.MAX_VALUE);
  }

  private returnTo({ mark, basis, weights }: Snapshot): void {
    const { kernels, workspace } = this.set;
    this.bounds.undoTo(mark);
    workspace.writeIntegers(kernels.basisColumns(this.master.pointer), basis);
    workspace.writeFloats(kernels.basisWeights(this.master.pointer), weights);
    kernels.restoreBasis(this.master.pointer);
  }

  private visit(pass: Pass, depth: number): { bound: number; children?: Child[] } {
    const { set, branching } = this;
    const cutoff = this.cutoff(pass);
    let bound = pass.sweeps ? undefined : this.boundQuickly(cutoff);
    let fractions = bound !== undefined && bound <= cutoff ? branching.fractions() : [];
    if (bound === undefined || (bound <= cutoff && fractions.length === 0)) {
      bound = this.boundExactly(pass);
      fractions = branching.fractions();
    }
    if (bound > cutoff) return { bound };
    const isWhole = fractions.length === 0 && this.incumbent.offer(planInColumns(set, 0.5, 0.5));
    if (this.incumbent.isTiedWith(bound)) {
      if (!pass.isDive) this.noteTie(pass, bound);
      return { bound };
    }
    if (fractions.length === 0) {
      // A node is done when its bound matches its plan. Under huge potentials it may not, and then it is split all the same.
      if (pass.isDive || (isWhole && bound > this.incumbent.cutoff)) return { bound };
      fractions = branching.fractions(0);
      if (fractions.length === 0) fractions = branching.anyChoice();
      if (fractions.length === 0) return this.settle(pass);
    }
    if (cutoff < Number.MAX_VALUE && bound > -Infinity) this.bounds.fixByReducedCost(cutoff - bound);
    if (pass.isDive) return { bound, children: branching.roundUp(fractions) };
    const splits = branching.splits(fractions);
    const probes = depth < pass.probedDepth && this.probesLeft > 0 && bound > -Infinity;
    return { bound, children: probes ? this.probe(splits, bound, cutoff) : splits[0].children() };
  }

  /** Every cell of the set is fixed, which leaves one plan to try. */
  private settle({ sweeps }: Pass): { bound: number } {
    if (sweeps) throw new LimitReached("precision");
    this.incumbent.offerCells(this.bounds.openCells().map(({ index, least }) => ({ index, mass: least })));
    return { bound: Infinity };
  }

  private noteTie({ sweeps }: Pass, bound: number): void {
    const room = this.incumbent.cutoff - bound;
    if (room < 0) return;
    this.bounds.fixByReducedCost(room);
    this.ties.push({ bound, cells: sweeps ? undefined : this.bounds.openCells() });
  }

  /** Solves both children of the leading splits, and takes the split whose bounds rise most. */
  private probe(splits: Split[], bound: number, cutoff: number): Child[] {
    const node = this.snapshot();
    const room = Math.min(cutoff, this.incumbent.cutoff) - bound;
    const candidates = splits.slice(0, MOST_PROBED_SPLITS).map((split) => split.children());
    let best = { children: candidates[0], score: 0 };
    for (const children of candidates) {
      const rises = children.map((child) => {
        this.apply(child);
        const rise = (this.boundQuickly(cutoff) ?? bound) - bound;
        this.branching.learn(child, Math.min(rise, room < Number.MAX_VALUE ? room : Infinity));
        this.returnTo(node);
        return Math.min(Math.max(rise, 0), 2 * room);
      });
      this.probesLeft -= 2;
      const [least, most] = [Math.min(...rises), Math.max(...rises)];
      const score = 5 * least + most;
      if (score > best.score) best = { children: rises[0] > rises[1] ? children.reverse() : children, score };
      if (least > room) break;
      this.set.monitor.clock.check();
    }
    return best.children;
  }

  /** One run of the dual simplex, with its perturbations left in. Returns nothing when that leaves a doubt. */
  private boundQuickly(cutoff: number): number | undefined {
    const { master, set } = this;
    const { kernels } = set;
    kernels.enterNode(master.pointer);
    const ending = master.runDual(cutoff + this.incumbent.noise);
    if (ending === "ray") return this.isRefuted() ? Infinity : undefined;
    const bound = kernels.boundNode(master.pointer);
    return (ending === "finished" && !(set.model.rows.isSigned && bound === -Infinity)) ||
      (ending === "cut off" && bound > cutoff)
      ? bound
      : undefined;
  }

  private isRefuted(): boolean {
    const { kernels, pointer } = this.set;
    return kernels.safeShortfall(pointer, this.master.ray, WEIGHTED_ROUNDING) > 0;
  }

  /** Where rounding defeats the simplex, the bound is a poor one or none, and the node is kept. */
  private boundExactly({ sweeps }: Pass): number {
    const { master, set } = this;
    const { kernels } = set;
    kernels.enterNode(master.pointer);
    let verdict: Verdict | undefined;
    try {
      if (sweeps) master.runDual();
      verdict = sweeps ? prove(this.relaxation, master) : master.optimize();
    } catch (error) {
      if (!(error instanceof LimitReached && error.limit === "precision")) throw error;
    }
    if (verdict === "infeasible" && this.isRefuted()) return Infinity;
    const bound = kernels.boundNode(master.pointer);
    if (!sweeps) return bound;
    // A sweep cannot see gains below the rounding of the node's potentials, which may be far larger than the root's.
    const unseen = kernels.costTolerance(set.pointer, Infinity, 1) * neededMass(set.model.rows);
    return verdict === "optimal" ? bound - Math.max(0, unseen - this.incumbent.noise) : -Infinity;
  }
}
