import { LEAST_RISE } from "../../../core/model/tolerances.js";
import type { Pointer } from "../../../core/wasm/kernels.js";
import { cellsWith, dearestPlan } from "../../knapsacks/list.js";
import { climb, type Effort, ONE_STEP, PricedBins } from "../../knapsacks/prices.js";
import { Tree } from "../../tree.js";
import type { Ground } from "../heuristics/heuristic.js";
import type { WholePlans } from "../plans.js";
import type { Weighted } from "./cells.js";

/** The target's rise doubles until a pass takes this many times the nodes of the one before. */
const GROWTH = 3;
const WORK_A_CELL = 25;
const WORK_A_BIN = 800;
const AT_NODE: Effort = { steps: 15, pace: 1.4, patience: 5 };
/** The root's ascent ends when its aim has been halved so often. */
const ROOT_MISSES = 6;
/** A node is bounded again when this share of its cells has been narrowed. */
const SHRUNK = 0.25;

/** Yields its work in small portions. */
export type Steps<Result> = Generator<number, Result>;

/** One side of a split, or with no cell a node to bound as it is. */
interface Branch {
  mark: number;
  prices: Float64Array;
  cell: number;
  lower: number;
  upper: number;
  bound: number;
}

/**
 * Branch and bound on knapsack bounds, in passes with a rising target (Posta, Ferland and Michelon). A low target rules
 * out most cells at once, and a pass that finds no plan proves it as a bound.
 */
export class PackingNodes {
  nodes = 0;
  readonly bins: PricedBins;
  readonly fixing: Pointer<"Fixing">;
  private readonly ground: Ground;
  private readonly incumbent: WholePlans;
  private readonly weighted: Weighted;
  /** Plans that cost more than this may use cells that are not listed. */
  private readonly horizon: number;
  private readonly dearest: number;
  private target = Infinity;
  private work = 0;

  constructor(ground: Ground, incumbent: WholePlans, weighted: Weighted) {
    const { list, bins, reach } = weighted;
    this.ground = ground;
    this.incumbent = incumbent;
    this.weighted = weighted;
    this.bins = new PricedBins(ground.job, list, bins);
    this.fixing = ground.set.kernels.createFixing(this.bins.ascent);
    this.horizon = ground.bound + reach - incumbent.noise;
    this.dearest = dearestPlan(list) + incumbent.noise;
  }

  /** A rise in the bound that is worth aiming at. */
  get leastAim(): number {
    const { step, noise } = this.incumbent;
    return Math.max(step, LEAST_RISE * Math.abs(this.ground.bound), 100 * noise, Number.MIN_VALUE);
  }

  get cutoff(): number {
    return Math.min(this.target + this.incumbent.noise, this.incumbent.cutoff, this.dearest);
  }

  /** Searches everything, and returns whether that shows that there is no better plan than the incumbent. */
  *prove(): Steps<boolean> {
    yield* this.search(yield* this.startAtRoot(), Infinity, (bound) => this.offerBound(bound));
    return this.incumbent.cutoff <= this.horizon;
  }

  /** Undoes all branching, takes the root's prices, and returns their bound. */
  *startAtRoot(): Steps<number> {
    const { weighted } = this;
    weighted.ascent ??= this.findRoot();
    for (let step = weighted.ascent.next(); !step.done; step = weighted.ascent.next()) yield step.value;
    const { prices, bound } = weighted.root as NonNullable<Weighted["root"]>;
    this.returnTo(0, prices);
    return bound;
  }

  private *findRoot(): Steps<void> {
    const { weighted, bins } = this;
    bins.prices().set(weighted.prices);
    const bound = yield* this.ascendFar(ROOT_MISSES, (own) => this.offerBound(own));
    weighted.root = { bound, prices: bins.prices().slice() };
  }

  /** By cell, at the present node. */
  leastMasses(): Float64Array {
    const { kernels, workspace } = this.ground.set;
    return workspace.copyFloats(kernels.leastMasses(this.bins.node), this.weighted.list.costs.length);
  }

  private offerBound(bound: number): void {
    const { monitor } = this.ground.set;
    monitor.offerBound(this.incumbent.roundUp(Math.min(bound, this.horizon, this.dearest, monitor.value)));
    this.incumbent.checkGap();
  }

  returnTo(mark: number, prices: Float64Array): void {
    const { kernels } = this.ground.set;
    kernels.undoBounds(this.bins.node, mark);
    kernels.narrowList(this.bins.node);
    this.bins.prices().set(prices);
    this.work += this.weighted.list.costs.length;
  }

  /** Bounds the present node with more care than a search would. */
  *ascendFar(patience: number, onBound?: (bound: number) => void): Steps<number> {
    const { set, bound: linear } = this.ground;
    if (!set.kernels.focusNode(this.bins.node, true)) return Infinity;
    set.kernels.narrowList(this.bins.node);
    let bound = this.ascend(Infinity, ONE_STEP);
    const aim = 2 * Math.max(bound - linear, this.leastAim);
    for (bound of climb((target, effort) => this.ascend(target, effort), bound, aim, patience)) {
      onBound?.(bound);
      yield this.takeWork();
      if (bound > this.cutoff) break;
    }
    return bound;
  }

  /** Finds the best plan under the present node, which has this bound. Returns false if that takes more than `nodes`. */
  *search(root: number, nodes: number, onBound?: (bound: number) => void): Steps<boolean> {
    const { incumbent, bins, ground } = this;
    const { step, noise } = incumbent;
    const [mark, prices] = [ground.set.kernels.nodeMark(bins.node), bins.prices().slice()];
    const lastNode = this.nodes + nodes;
    const highest = (): number => Math.min(incumbent.cutoff, this.horizon, this.dearest);
    let rise = Math.max(this.leastAim, (root - ground.bound) / 16);
    let isComplete = true;
    for (let bound = root, nodesBefore = 0; isComplete && bound <= highest(); ) {
      const first = this.nodes;
      this.target = Math.min(incumbent.roundUp(Math.max(bound, ground.set.monitor.bound) + rise - step), highest());
      isComplete = yield* this.pass(lastNode);
      this.returnTo(mark, prices);
      if (this.target + noise >= highest()) break;
      bound = this.target + step;
      if (isComplete) onBound?.(bound);
      if (this.nodes - first < GROWTH * nodesBefore) rise *= 2;
      nodesBefore = this.nodes - first;
    }
    this.target = Infinity;
    return isComplete;
  }

  /** Improves the node's prices, and offers any plan that it meets on the way. */
  ascend(target: number, effort: Effort): number {
    const { set, offer } = this.ground;
    const { kernels, workspace, monitor } = set;
    const { bins } = this;
    const { list } = this.weighted;
    const [before, best] = [monitor.tally.iterations, monitor.value];
    kernels.takeFoundCost(bins.packing, best);
    const bound = bins.ascend(this.cutoff, target, effort);
    const each = WORK_A_CELL * kernels.openCellCount(bins.node) + WORK_A_BIN * list.start.length;
    this.work += (monitor.tally.iterations - before + 4) * each;
    if (kernels.takeFoundCost(bins.packing, best) < best)
      offer(cellsWith(set.model, list, workspace.copyFloats(kernels.foundMasses(bins.packing), list.costs.length)));
    return bound;
  }

  takeWork(): number {
    const { work } = this;
    this.work = 0;
    return work + 1000;
  }

  /** Searches depth first for plans within the target, and returns whether it got to the end before `lastNode`. */
  private *pass(lastNode: number): Steps<boolean> {
    const { kernels, monitor } = this.ground.set;
    const { bins, fixing } = this;
    const { node } = bins;
    const here = (bound: number): Branch => {
      return { mark: kernels.nodeMark(node), prices: bins.prices().slice(), cell: -1, lower: 0, upper: 0, bound };
    };
    const visit = (branch: Branch): Branch[] => {
      kernels.undoBounds(node, branch.mark);
      if (branch.cell >= 0) kernels.boundCell(node, branch.cell, branch.lower, branch.upper);
      bins.prices().set(branch.prices);
      const bound = this.boundNode();
      const cell = bound <= this.cutoff ? kernels.chooseSplit(fixing, this.cutoff - bound) : -1;
      if (tree.visits === 1) kernels.narrowList(node);
      if (cell < 0) return bound > this.cutoff || kernels.openCellCount(node) === 0 ? [] : [here(bound)];
      const [mass, parent] = [kernels.splitMass(fixing), here(bound)];
      const sides = [
        { ...parent, cell, upper: mass },
        { ...parent, cell, lower: mass + 1, upper: Infinity },
      ];
      return kernels.prefersMore(fixing) ? sides : sides.reverse();
    };
    const isOpen = ({ bound }: Branch): boolean => !(bound > this.cutoff) && monitor.bound <= this.cutoff;
    const tree: Tree<Branch> = new Tree({ visit, isOpen }, [here(-Infinity)]);
    for (; this.nodes < lastNode && tree.step(monitor); this.nodes++) yield this.takeWork();
    return this.nodes++ < lastNode;
  }

  /** Bounds the node and narrows its cells, again while that leaves far fewer. */
  private boundNode(): number {
    const { set, bound: linear } = this.ground;
    const { kernels } = set;
    const { node } = this.bins;
    let bound = -Infinity;
    for (let isShrinking = true; isShrinking; ) {
      if (!kernels.focusNode(node, true)) return Infinity;
      const over = Math.max(this.leastAim, (this.cutoff - linear) / 20);
      bound = this.ascend(this.cutoff + over, AT_NODE);
      if (bound > this.cutoff) break;
      const before = kernels.nodeMark(node);
      kernels.fixCells(this.fixing, this.cutoff - bound);
      isShrinking = kernels.nodeMark(node) - before > SHRUNK * kernels.openCellCount(node);
    }
    return bound;
  }
}
