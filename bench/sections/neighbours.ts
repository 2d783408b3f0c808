// Pairs of models that should take about as long, or in a known proportion.

import { flow, type Problem, solve, verify, wassersteinProblem } from "axial-transport";
import { asBalance } from "../problems/balances.js";
import { controls, measures } from "../problems/large.js";
import { type PlainNetwork, pipeline, randomNetwork } from "../problems/networks.js";
import { RESTATEMENTS } from "../problems/restated.js";
import { provenValue } from "../support/contest.js";
import { duration, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race } from "../support/timing.js";

/** The plain model may stand for several `copies`. */
type Pair = { plain: () => unknown; other: () => unknown; copies?: number };

function checked(model: Problem | PlainNetwork): () => unknown {
  if (!("arcs" in model)) {
    provenValue(model);
    return () => solve(model);
  }
  const found = flow(model);
  if (found.status !== "optimal" || !verify(model, found).ok) throw new Error("A flow does not verify.");
  return () => flow(model);
}

const pairOf = (plain: Problem | PlainNetwork, other: Problem | PlainNetwork): Pair => ({
  plain: checked(plain),
  other: checked(other),
});

const NEIGHBOURS: Record<string, (seed: number) => Pair> = {
  "controls 15,000: with its `total`, and without"(seed) {
    const problem = controls(15000, seed);
    return pairOf({ ...problem, total: undefined }, problem);
  },
  "100,000 nodes: one path, and a random network": (seed) => pairOf(randomNetwork(1e5, seed), pipeline(1e5, seed)),
  "A random network of 20,000: with `less`, and by `flow`"(seed) {
    const network = randomNetwork(20000, seed);
    return pairOf(network, asBalance(network));
  },
  "Two clouds of 20,000: with `under`, and balanced"(seed) {
    const [a, b] = measures(2, 20000, 2, seed);
    const balanced = wassersteinProblem(a, b);
    const under = provenValue(balanced);
    return pairOf(balanced, {
      ...balanced,
      marginals: balanced.marginals.map((exactly) => ({ exactly, under })),
    } as Problem);
  },
};

function compare(pairs: Record<string, (seed: number) => Pair>, seeds: number[]): string {
  const rows = Object.entries(pairs).map(([label, make]) => {
    const runs = seeds.map((seed) => {
      const { copies = 1, ...tasks } = make(seed);
      const taken = race(tasks, 3);
      return { plain: copies * taken.plain, other: taken.other };
    });
    const [plain, other] = (["plain", "other"] as const).map((form) => geometricMean(runs.map((run) => run[form])));
    const worst = Math.max(...runs.map((run) => run.other / run.plain));
    return [label, duration(other), duration(plain), times(other / plain), times(worst)];
  });
  return table(["Models", "Time", "The plain one's", "Ratio", "Worst seed"], rows);
}

export const neighbours: Section = ({ seeds }) => ({ markdown: compare(NEIGHBOURS, seeds) });

export const restated: Section = ({ seeds }) => {
  const pairs = Object.entries(RESTATEMENTS).map(([label, make]) => [
    label,
    (seed: number): Pair => {
      const { plain, restated: other, copies } = make(seed);
      insistOnAgreement(label, provenValue(other), provenValue(plain), 1e-9);
      return { plain: () => solve(plain), other: () => solve(other), copies };
    },
  ]);
  return { markdown: compare(Object.fromEntries(pairs), seeds) };
};
