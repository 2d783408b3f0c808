import { picked } from "../../core/model/bounds.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { sumOf, wantedMass } from "../../core/model/marginals.js";
import { CHAIN_NOISE, DUST } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import type { Searcher } from "../../relaxation/pricing/pricer.js";
import { addRow, runFlow } from "../network/flow.js";
import { plantScaled } from "../network/scaled.js";

export interface RowFigures {
  masses: Float64Array;
  potentials: Float64Array;
}

/** The plans of a forest's pairs. */
export interface PairPlans extends RowFigures {
  /** With the lower axis first in each index, and its cells in any order. */
  planOf(first: number, second: number): Plan;
}

/** Where a flow stands. It has plans once its mass is routed. */
export interface Standing extends RowFigures {
  plans?: () => PairPlans;
}

/** For each index on either side of a pair: the arcs that it starts with, and those that a sweep adds. */
const FIRST_ARCS = 8;
const MORE_ARCS = 3;
/** In dear costs for each pair. */
const FIRST_PENALTY = 24;

/** The indices of an axis, or the total, on a chain. Each is a passage from the node `entry + i` to `exit + i`. */
interface Stage {
  axis: number;
  firstRow: number;
  length: number;
  entry: number;
  exit: number;
}

/**
 * Solves chains of axes as one flow: mass passes the stages of a chain in turn, meets at a hub, and enters the next
 * chain. An axis whose masses are fixed may lie on several. Returns nothing when it finds no optimum. `follow` is given
 * the way to read where the rows stand meanwhile.
 */
export function solveChains(
  set: WorkingSet,
  chains: number[][],
  follow: (read: () => Standing) => void,
): PairPlans | undefined {
  const { kernels, workspace, monitor, rowCount } = set;
  const { rows } = set.model;
  const { shape, offsets, lower, hasTotalRow, whole } = rows;
  const wanted = wantedMass(rows);
  const { graph } = set.pricer as Searcher;
  let nodes = 0;
  const staged = [...chains, ...(hasTotalRow ? [[shape.length]] : [])].map((chain) =>
    chain.map((axis): Stage => {
      const length = shape[axis] ?? 1;
      nodes += 2 * length;
      return { axis, firstRow: offsets[axis], length, entry: nodes - 2 * length, exit: nodes - length };
    }),
  );
  const hubBefore = (chain: number): number => nodes + ((chain + staged.length - 1) % staged.length);
  const root = nodes + staged.length;
  const flow = kernels.createFlow(root, 8 * root);
  // By row: where its arcs begin and end.
  const [firstArcs, endArcs] = [new Int32Array(rowCount), new Int32Array(rowCount)];
  for (const [chain, stages] of staged.entries()) {
    for (const [place, { firstRow, length, entry, exit }] of stages.entries()) {
      for (let i = 0, row = firstRow; i < length; i++, row++) {
        firstArcs[row] = kernels.arcCount(flow);
        addRow(kernels, flow, entry + i, exit + i, rows, row);
        endArcs[row] = kernels.arcCount(flow);
        if (place === 0) kernels.addArc(flow, hubBefore(chain), entry + i, 0, Infinity);
        if (place === stages.length - 1) kernels.addArc(flow, exit + i, hubBefore(chain + 1), 0, Infinity);
      }
    }
  }
  const links = staged.flatMap((stages) => stages.slice(1).map((to, k) => ({ from: stages[k], to })));
  const pricer = kernels.createLinkPricer(flow, graph, Math.max(...shape), FIRST_ARCS);
  const admit = (ceiling: number, quota: number): number =>
    links.reduce(
      (found, { from, to }) =>
        found + kernels.priceLink(pricer, from.axis, to.axis, from.exit, to.entry, ceiling, quota),
      0,
    );
  const firstLinkArc = kernels.arcCount(flow);
  const massTolerance = whole ? 0 : DUST * staged.length * wanted;
  // No draft is quicker than this start.
  const dear = monitor.clock.toTheEnd(() => {
    admit(Infinity, FIRST_ARCS);
    return plantScaled(set, flow, root, firstLinkArc, 1);
  });
  let amounts: Float64Array = new Float64Array(0);
  const readAmounts = (): number => {
    const mark = kernels.arenaMark();
    const stored = kernels.reserveFloats(kernels.arcCount(flow));
    const unrouted = kernels.readFlows(flow, stored);
    amounts = workspace.copyFloats(stored, kernels.arcCount(flow));
    kernels.arenaRelease(mark);
    return unrouted;
  };
  const readRows = (): RowFigures => {
    const prices = workspace.floats(kernels.nodePotentials(flow), root);
    const potentials = new Float64Array(rowCount);
    for (const { firstRow, length, entry, exit } of staged.flat())
      for (let i = 0; i < length; i++) potentials[firstRow + i] += prices[exit + i] - prices[entry + i];
    return { masses: lower.map((least, row) => least + sumOf(amounts, firstArcs[row], endArcs[row])), potentials };
  };
  const readPlans = (): PairPlans => {
    const ends = workspace.copyIntegers(kernels.arcEnds(flow), 2 * amounts.length);
    // By arc in use: its tail, its head and its mass. An arc may be stored turned round, but its tail has the lower number.
    const [tails, heads, masses]: number[][] = [[], [], []];
    for (let arc = firstLinkArc; arc < amounts.length; arc++) {
      if (!(amounts[arc] > 0)) continue;
      tails.push(Math.min(ends[2 * arc], ends[2 * arc + 1]));
      heads.push(Math.max(ends[2 * arc], ends[2 * arc + 1]));
      masses.push(amounts[arc]);
    }
    const planOf = (first: number, second: number): Plan => {
      const [{ from, to }] = links.filter((link) =>
        [link.from.axis, link.to.axis].every((axis) => axis === first || axis === second),
      );
      const own = [...tails.keys()].filter((k) => tails[k] >= from.exit && tails[k] < from.exit + from.length);
      const [indices, side] = [new Int32Array(2 * own.length), Number(from.axis !== first)];
      for (let k = 0; k < own.length; k++) {
        indices[2 * k + side] = tails[own[k]] - from.exit;
        indices[2 * k + 1 - side] = heads[own[k]] - to.entry;
      }
      return { shape: [shape[first], shape[second]], indices, masses: picked(masses, own) };
    };
    return { ...readRows(), planOf };
  };
  follow(() => {
    const isRouted = readAmounts() <= massTolerance;
    return { ...readRows(), plans: isRouted ? readPlans : undefined };
  });
  monitor.report("smoothing", 1);
  const tolerances = runFlow(kernels, monitor, {
    flow,
    nodes,
    firstPenalty: FIRST_PENALTY * links.length * dear || 1,
    firstSize: 0,
    review() {
      const unrouted = readAmounts();
      const size = largestMagnitude(workspace.floats(kernels.nodePotentials(flow), root));
      return {
        unrouted,
        massTolerance,
        costTolerance: CHAIN_NOISE * size,
      };
    },
    admit(tolerance) {
      monitor.tally.sweeps++;
      const found = admit(-2 * tolerance, MORE_ARCS);
      // The first optimum of the arcs at hand is worth a draft.
      if (found > 0) monitor.report("pricing", 0.1);
      return found;
    },
  });
  return tolerances && readPlans();
}
