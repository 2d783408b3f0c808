import { largestMagnitude } from "../../core/model/magnitude.js";
import { sumOf, wantedMass } from "../../core/model/marginals.js";
import { CHAIN_NOISE, DUST } from "../../core/model/tolerances.js";
import type { PlanEntry } from "../../core/solution/plan.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import type { Searcher } from "../../relaxation/pricing/pricer.js";
import { addRow, runFlow } from "../network/flow.js";

export interface RowFigures {
  masses: Float64Array;
  potentials: Float64Array;
}

/** The plans of a forest's pairs. */
export interface PairPlans extends RowFigures {
  /** With the lower axis first in each index. */
  planOf(first: number, second: number): PlanEntry[];
}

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
  follow: (read: () => RowFigures & { unrouted: number }) => void,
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
  // The last hub is the root.
  const hubBefore = (chain: number): number => nodes + ((chain + staged.length - 1) % staged.length);
  const root = hubBefore(0);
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
  const work = kernels.reserveFloats(Math.max(...shape));
  const admit = (ceiling: number): number =>
    links.reduce(
      (found, { from, to }) =>
        found + kernels.priceLink(flow, graph, from.axis, to.axis, from.exit, to.entry, ceiling, work),
      0,
    );
  const firstLinkArc = kernels.arcCount(flow);
  admit(Infinity);
  kernels.startFlow(flow, 0);
  const firstPenalty = 64 * links.length * kernels.meanArcCost(flow, firstLinkArc) || 1;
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
  follow(() => {
    const unrouted = readAmounts();
    return { ...readRows(), unrouted };
  });
  const tolerances = runFlow(kernels, monitor, {
    flow,
    nodes,
    firstPenalty,
    firstSize: 0,
    review() {
      const unrouted = readAmounts();
      const size = largestMagnitude(workspace.floats(kernels.nodePotentials(flow), root));
      return {
        unrouted,
        massTolerance: whole ? 0 : DUST * staged.length * wanted,
        costTolerance: CHAIN_NOISE * size,
      };
    },
    admit(tolerance) {
      monitor.tally.sweeps++;
      return admit(-2 * tolerance);
    },
  });
  if (!tolerances) return undefined;
  const ends = workspace.copyIntegers(kernels.arcEnds(flow), 2 * amounts.length);
  const used = [...amounts.keys()].filter((arc) => arc >= firstLinkArc && amounts[arc] > 0);
  return {
    ...readRows(),
    planOf(first, second) {
      const [{ from, to }] = links.filter((link) =>
        [link.from.axis, link.to.axis].every((axis) => axis === first || axis === second),
      );
      return used
        .map((arc) => ({ index: [ends[2 * arc] - from.exit, ends[2 * arc + 1] - to.entry], mass: amounts[arc] }))
        .filter(({ index: [i] }) => i >= 0 && i < from.length)
        .map(({ index, mass }) => ({ index: from.axis === first ? index : index.reverse(), mass }));
    },
  };
}
