import { sumOf } from "../../core/model/marginals.js";
import { openedBy } from "../../core/model/opening.js";
import { fixedRandom } from "../../core/model/random.js";
import { CLOSED, OPEN, UNDECIDED } from "../../core/wasm/kernels.js";
import { Scheduler } from "../scheduler.js";
import { Tree } from "../tree.js";
import { type Bounded, type Node, type Nodes, sitesIn } from "./nodes.js";

/** A site with less mean use than this is not wanted. */
const WANTED = 0.05;
/** The heuristics do without all but so many sites for each that will be open, and a few. */
const KEPT_A_SITE = 3;
const KEPT_ANYWAY = 10;
/** A stage of a dive opens this share of the sites that are still to come, and aims at this share of the gap. */
const OPENED_SHARE = 0.15;
const DIVING_AIM = 0.05;
const FIRST_FREED = 4;
const NODES_A_SEARCH = 30;
/** Their nodes for each of the search's: while they find better plans, and at the least. */
const KEEN = 4;
const IDLE = 0.1;
/** Each turn without a better plan leaves them this part of their share. */
const FADING = 0.75;

/** Good choices long before the search gets to them, from the sites that the root's prices favour. */
export class SiteHeuristics {
  private readonly nodes: Nodes;
  private readonly root: Bounded;
  private readonly random = fixedRandom();
  private freed = FIRST_FREED;
  private readonly scheduler: Scheduler;

  constructor(nodes: Nodes, root: Bounded) {
    const { means, opened } = root;
    const states = root.states.slice();
    const unwanted = sitesIn(states, UNDECIDED).filter((site) => means[site] < WANTED);
    const kept = (KEPT_A_SITE - 1) * sumOf(means) + KEPT_ANYWAY;
    for (const site of unwanted.sort((a, b) => opened[a] - opened[b]).slice(kept)) states[site] = CLOSED;
    this.nodes = nodes;
    this.root = { ...root, states };
    this.scheduler = new Scheduler(nodes.job.monitor, () => [{ turn: () => this.turn() }], -NODES_A_SEARCH);
  }

  /** Call after each node of the search. */
  takeTurn(): void {
    const { scheduler } = this;
    scheduler.earn(Math.max(IDLE, KEEN * FADING ** scheduler.failures));
    scheduler.turn();
  }

  /** Returns its work, in nodes. */
  private turn(): number {
    const first = this.nodes.entered;
    if (this.scheduler.spent === 0) this.dive();
    else this.reopen();
    return 1 + Math.min(this.nodes.entered - first, 2 * NODES_A_SEARCH);
  }

  /** Opens the likeliest sites a few at a time, and lets the prices settle in between. */
  private dive(): void {
    const { nodes, root } = this;
    const { monitor } = nodes.job;
    for (let node: Bounded | undefined = root; node; monitor.report("branching")) {
      const { means }: Bounded = node;
      const wanted = sitesIn(node.states, UNDECIDED).filter((site) => means[site] >= WANTED);
      if (wanted.length === 0) {
        nodes.attempt(nodes.sites.rounded(means, means));
        return;
      }
      const states: Uint8Array = node.states.slice();
      const count = Math.ceil(OPENED_SHARE * sumOf(wanted.map((site) => means[site])));
      for (const site of wanted.sort((a, b) => means[b] - means[a]).slice(0, count)) states[site] = OPEN;
      const gap = Math.min(monitor.value - root.bound, 0.05 * Math.abs(root.bound));
      node = nodes.boundFar({ ...node, states }, DIVING_AIM * gap);
    }
  }

  /** Holds all but a few of the best plan's sites, and searches briefly for what should replace those. */
  private reopen(): void {
    const { nodes, root, random } = this;
    const { monitor } = nodes.job;
    if (!monitor.plan) return;
    const used = openedBy(nodes.choices.opening, monitor.plan);
    const doubts = new Map(used.map((site) => [site, random() * (1.3 - root.means[site])]));
    const states = root.states.slice();
    for (const [k, site] of used.sort((a, b) => (doubts.get(b) ?? 0) - (doubts.get(a) ?? 0)).entries())
      if (states[site] !== OPEN) states[site] = k < this.freed ? UNDECIDED : OPEN;
    const visit = (node: Node): Node[] => {
      const bounded = nodes.bound(node);
      if (bounded?.states.includes(UNDECIDED)) return nodes.split(bounded);
      if (bounded) nodes.attempt(sitesIn(bounded.states, OPEN));
      return [];
    };
    const tree = new Tree<Node>({ visit, isOpen: ({ bound }) => bound <= nodes.cutoff }, [{ ...root, states }]);
    const isComplete = tree.run(monitor, NODES_A_SEARCH);
    this.freed = Math.max(2, Math.min(used.length / 2, this.freed + (isComplete ? 1 : -1)));
  }
}
