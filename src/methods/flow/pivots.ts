import { LimitReached } from "../../core/limits/clock.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { roundingOfFlow } from "../../core/model/tolerances.js";
import type { FloatsPointer } from "../../core/wasm/kernels.js";
import { pivotToRest } from "../network/flow.js";
import type { LoadedNetwork } from "./loaded.js";

/** Each round gains some twelve digits, and doubles span six hundred. */
const MOST_ROUNDS = 60;
/** After so many batches that have found an end and then more to do, the pivots are taken to be chasing rounding. */
const MOST_FALSE_ENDS = 8;

/** The network simplex on a planted tree. */
export class Pivots {
  /** The potentials of the rounds so far. With the tree's, they add up to the true ones. */
  readonly levels: FloatsPointer[] = [];
  private readonly loaded: LoadedNetwork;

  constructor(loaded: LoadedNetwork) {
    this.loaded = loaded;
  }

  /** Routes as much mass as any flow can, at any cost. Returns whether some may be left. */
  route(): boolean {
    const { kernels, pointer, flow } = this.loaded;
    kernels.clearCosts(pointer);
    const isLeft = (): boolean => kernels.unroutedMass(flow) > 0;
    if (!isLeft()) return false;
    this.pivot(0.5, true);
    return isLeft();
  }

  /**
   * For a tree that has routed its mass. Each round solves for the exact reduced costs that the last has left, until no
   * digit of any cost is in doubt, so that neither walls nor offsets hide small costs. Returns false at an endless cycle.
   */
  optimize(): boolean {
    const { loaded, levels } = this;
    const { kernels, workspace, pointer, flow, sizes, nodes } = loaded;
    const floor = sizes.hasWholeCosts ? 0.5 : (Number.EPSILON / 8) * sizes.finest;
    kernels.sealArtificials(pointer);
    while (levels.length < MOST_ROUNDS) {
      const mark = kernels.arenaMark();
      kernels.reduceExactly(pointer, workspace.storeIntegers(levels), levels.length);
      kernels.arenaRelease(mark);
      const { tolerance, isEndless } = this.pivot(floor, sizes.hasWholeCosts);
      if (isEndless && this.cycleGains()) return false;
      kernels.unroutedMass(flow);
      levels.push(workspace.storeFloats(workspace.copyFloats(kernels.nodePotentials(flow), nodes + 1)));
      if (tolerance <= floor && !isEndless) return true;
    }
    throw new LimitReached("precision");
  }

  /** The caller's arcs on the cycle that nothing has stopped. Where it passes the hub, they start there. */
  cycle(): number[] {
    const { kernels, workspace, pointer, nodes, network } = this.loaded;
    const stored = kernels.reserveIntegers(nodes + 1);
    const arcs = Array.from(workspace.integers(stored, kernels.readCycle(pointer, stored)), (arc) => arc - nodes);
    const isOwn = (arc: number): boolean => arc < network.from.length;
    const start = arcs.findIndex((arc) => !isOwn(arc));
    return start < 0 ? arcs : [...arcs.slice(start), ...arcs.slice(0, start)].filter(isOwn);
  }

  private cycleGains(): boolean {
    const { network, sizes } = this.loaded;
    return this.cycle().reduce((sum, arc) => sum.add(sizes.unit * network.cost[arc]), new ExactSum()).value < 0;
  }

  /** Pivots until fresh potentials leave no arc that gains more than `floor`, or more than their own rounding. */
  private pivot(floor: number, isWhole: boolean): { tolerance: number; isEndless: boolean } {
    const { kernels, monitor, flow, nodes } = this.loaded;
    let tolerance = floor;
    const refresh = (): number => {
      kernels.unroutedMass(flow);
      const size = kernels.largestMagnitude(kernels.nodePotentials(flow), nodes);
      if (!isWhole || size > 2 ** 50) tolerance = Math.max(tolerance, roundingOfFlow(nodes) * size);
      return tolerance;
    };
    for (let falseEnds = 1; ; falseEnds++) {
      const pivots = pivotToRest(kernels, monitor, flow, nodes, refresh);
      if (pivots <= 0) return { tolerance, isEndless: pivots < 0 };
      if (falseEnds % MOST_FALSE_ENDS === 0) tolerance = 1e3 * (tolerance || Number.MIN_VALUE);
    }
  }
}
