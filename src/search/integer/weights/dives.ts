import type { Pointer } from "../../../core/wasm/kernels.js";
import type { WorkingSet } from "../../../relaxation/cells/working-set.js";
import type { Effort } from "../../knapsacks/prices.js";
import type { Ground } from "../heuristics/heuristic.js";
import type { Chains } from "./chains.js";
import type { PackingNodes, Steps } from "./nodes.js";

const AT_STAGE: Effort = { steps: 20, pace: 1, patience: 6 };
/** Each stage settles this share of the cells in use, until so few are left. */
const SETTLED_SHARE = 0.3;
const FEW_LEFT = 20;
/** After a stage that raises the bound unusually far, it goes back and settles fewer, down to this part of the share. */
const LEAST_CAUTION = 0.3;
const MOST_RETREATS = 12;
const KEPT_A_ROW = 12;
const NODES_A_SEARCH = 100;
/** A dive does without the cells that raise the bound by this share of what the knapsacks added to the linear one. */
const ROOM_SHARE = 0.6;

/** A node on the way down. */
interface Stage {
  mark: number;
  prices: Float64Array;
  bound: number;
}

/** Settles the cells that the packings agree on, a share at a time, then searches from ever earlier stages while that is easy. */
export function* dives(ground: Ground, tree: PackingNodes, chains: Chains): Steps<void> {
  const dice = ground.set.kernels.createDice();
  for (let root = yield* tree.startAtRoot(); root <= tree.cutoff; root = yield* tree.startAtRoot()) {
    const stages = yield* descend(ground, tree, root, dice);
    const [before, deepest] = [ground.set.monitor.value, tree.leastMasses()];
    for (const { mark, prices, bound } of stages.reverse()) {
      tree.returnTo(mark, prices);
      if (!(yield* tree.search(bound, NODES_A_SEARCH))) break;
    }
    if (ground.set.monitor.value === before) yield* chains.mend(deepest);
    yield tree.takeWork();
  }
}

function* descend(
  { set, bound: linear }: Ground,
  tree: PackingNodes,
  root: number,
  dice: Pointer<"Dice">,
): Steps<Stage[]> {
  const { kernels } = set;
  const { node } = tree.bins;
  const stages: Stage[] = [];
  const usualRise = (from: number): number => Math.max(tree.leastAim, 0.1 * (root - linear), 0.3 * (from - root));
  for (let [left, caution, retreats] = [Infinity, 1, 0]; left >= FEW_LEFT; ) {
    const from = stages.at(-1)?.bound ?? root;
    const bound = boundOfStage(set, tree, from, usualRise(from));
    const isSetback = bound > tree.cutoff || (bound - from > usualRise(from) && caution > LEAST_CAUTION);
    if (isSetback && stages.length > 1 && retreats++ < MOST_RETREATS) {
      const { mark, prices } = stages.pop() as Stage;
      tree.returnTo(mark, prices);
      caution /= 3;
      continue;
    }
    if (bound > tree.cutoff) break;
    const mark = kernels.nodeMark(node);
    stages.push({ mark, prices: tree.bins.prices().slice(), bound });
    if (stages.length === 1) {
      kernels.fixCells(
        tree.fixing,
        Math.min(tree.cutoff - bound, Math.max(tree.leastAim, ROOM_SHARE * (root - linear))),
      );
      kernels.dropDearest(tree.fixing, KEPT_A_ROW * set.rowCount + 2000);
    }
    left = kernels.settleSurest(tree.fixing, dice, caution * SETTLED_SHARE);
    caution = Math.min(1, caution * 1.3);
    if (kernels.nodeMark(node) === mark) break;
    kernels.narrowList(node);
    yield tree.takeWork();
  }
  return stages;
}

function boundOfStage({ kernels }: WorkingSet, tree: PackingNodes, from: number, firstAim: number): number {
  if (!kernels.focusNode(tree.bins.node, true)) return Infinity;
  for (let [bound, aim] = [from, firstAim]; ; aim *= 2) {
    const next = tree.ascend(bound + aim, AT_STAGE);
    if (!(next - bound > 0.5 * aim) || next > tree.cutoff) return next;
    bound = next;
  }
}
