import { LimitReached } from "../../core/limits/clock.js";
import type { Drafter } from "../../core/limits/drafter.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import type { Flow } from "../../core/model/network-types.js";
import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import { verifyFlow } from "../../core/verify/flow.js";
import { type Finding, findCut } from "./cut.js";
import { offerBound, offerFlows } from "./drafts.js";
import { LoadedNetwork } from "./loaded.js";
import { mend } from "./mend.js";
import { Pivots } from "./pivots.js";
import { Scaler, WALL_HEIGHT } from "./scaling.js";
import { startIfThin } from "./thin.js";

/** Trees that are planted before an optimum is taken to be beyond what doubles can prove. */
const MOST_TREES = 3;
/** Milliseconds of a draft for each arc. */
const TIME_AN_ARC = 5e-4;

/** Cost scaling comes near the optimum in a small share of the pivots' time, and the network simplex finishes exactly. */
export class FlowMethod implements Drafter {
  readonly milliseconds: number;
  readonly pivots: number;
  private readonly loaded: LoadedNetwork;
  /** Whichever is at work. */
  private scaler: Scaler | undefined;
  private simplex: Pivots | undefined;
  private isRouted = false;
  /** It solves what is left of another network, and is judged with that. */
  private readonly isRest: boolean;

  constructor(loaded: LoadedNetwork, isRest = false) {
    this.isRest = isRest;
    this.loaded = loaded;
    this.milliseconds = TIME_AN_ARC * loaded.arcs;
    this.pivots = loaded.nodes / 4;
  }

  run(isWarm: boolean): Finding {
    const { loaded } = this;
    const { kernels, monitor } = loaded;
    const mark = kernels.arenaMark();
    const cut = startIfThin(loaded) ? undefined : this.scale(isWarm);
    if (cut) return cut;
    // A limit may come while a tree is planted, when there is no flow to read.
    if (monitor.wantsDrafts) offerFlows(loaded);
    monitor.report("smoothing", 0);
    this.scaler = undefined;
    monitor.tally.note("network");
    for (let tree = 0; tree < MOST_TREES; tree++) {
      kernels.arenaRelease(mark);
      // A wall in the tree blurs the potentials. One that is planted from the arcs in use alone takes in only those it needs.
      const finding = this.audited(this.pivotFrom(tree === 0 ? WALL_HEIGHT * loaded.sizes.dear : -Infinity));
      if (finding) return finding;
      this.draft(true);
    }
    throw new LimitReached("precision");
  }

  /** Returns a cut if the scaling meets one. */
  private scale(isWarm: boolean): Finding | undefined {
    const { loaded } = this;
    loaded.monitor.tally.note("scaling");
    const { sizes, moved } = loaded;
    loaded.measureDust(sizes.gainful);
    // An earlier flow may have to be taken back along other arcs.
    this.scaler = new Scaler(loaded, sizes.dear, moved + sizes.gainful + loaded.imbalance());
    this.scaler.run(isWarm);
    return this.scaler.hasFlow ? undefined : this.audited(findCut(loaded));
  }

  draft(isLast: boolean): void {
    const { loaded, scaler, simplex, isRouted } = this;
    const { kernels, pointer, flow, dust } = loaded;
    if (isLast) scaler?.hurry();
    if (isLast && !isRouted) simplex?.route();
    if (simplex) kernels.readAmounts(pointer);
    offerFlows(loaded);
    loaded.setDust(dust);
    if (simplex && isRouted) offerBound(loaded, [...simplex.levels, kernels.nodePotentials(flow)]);
    if (isLast || !simplex) offerBound(loaded, [kernels.nodeAnchors(flow)]);
    if (isLast) offerBound(loaded, []);
  }

  /** A finding leaves only if `verify` passes it, as it is or once its flows are mended. */
  private audited(found: Finding | undefined): Finding | undefined {
    if (!found || this.isRest) return found;
    const { network, monitor, workspace } = this.loaded;
    const { ok, primalResidual } = verifyFlow(network, found as Flow);
    if (ok) return found;
    if (found.status === "infeasible" || primalResidual <= PROOF_TOLERANCE) return undefined;
    monitor.tally.note("audit");
    const mended = mend(network, found, (rest: CheckedNetwork) => {
      const mark = workspace.kernels.arenaMark();
      const finding = new FlowMethod(new LoadedNetwork(workspace, rest, monitor.forPart()), true).run(false);
      workspace.kernels.arenaRelease(mark);
      return finding;
    });
    return verifyFlow(network, mended as Flow).ok ? mended : undefined;
  }

  /** Returns nothing when rounding has spoilt the flow. */
  private pivotFrom(reach: number): Finding | undefined {
    const { loaded } = this;
    const { kernels, pointer, network } = loaded;
    const potentials = new Float64Array(network.lower.length);
    [this.simplex, this.isRouted] = [undefined, false];
    loaded.measureDust();
    kernels.plantTree(pointer, reach, loaded.largestAmount(), 0);
    const simplex = new Pivots(loaded);
    this.simplex = simplex;
    if (simplex.route()) {
      kernels.readAmounts(pointer);
      const cut = findCut(loaded);
      if (cut) return cut;
    }
    this.isRouted = true;
    const isBounded = simplex.optimize();
    this.isRouted = false;
    kernels.readAmounts(pointer);
    if (!loaded.checkBalance()) return undefined;
    if (!isBounded)
      return { status: "unbounded", ...loaded.readFlows(), bound: -Infinity, potentials, cycle: simplex.cycle() };
    const prices = loaded.readPotentials(simplex.levels);
    loaded.dropIdleCycles(prices);
    const { flows, value } = loaded.readFlows();
    return { status: "optimal", value, bound: value, flows, potentials: prices };
  }
}
