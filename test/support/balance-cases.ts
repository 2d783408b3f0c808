// Models with balances and negative weights, too large for the exact oracle, and with other features on top.

import { solveText, TIGHT } from "../../bench/peers/highs.js";
import { asBalance, blending, goods, martingale, production } from "../../bench/problems/balances.js";
import { type Problem, toLp } from "../../src/index.js";
import { judgeAlone } from "./judge.js";
import { networkCase } from "./network-cases.js";
import { Dice } from "./random-cases.js";
import { withPrices } from "./soft-cases.js";
import { judgeStopped, type StoppedCase } from "./stopped-cases.js";

function network(dice: Dice): Problem {
  const { lower, upper, arcs } = networkCase(dice.upTo(1e6)).plain;
  if (arcs.length === 0) return network(dice);
  const [from, to, cost, capacity] = ["from", "to", "cost", "capacity"].map((field) => arcs.map((arc) => arc[field]));
  const problem = asBalance({
    supply: lower,
    arcs: { from, to, cost: cost.map((own) => Math.min(Math.abs(own), 1000) * Math.sign(own)), capacity },
  });
  return { ...problem, sums: [{ axes: [0], less: { axes: [1] }, min: lower, max: upper }] };
}

/** `size` is 1 for a search, and more for a linear programme. */
const KINDS: Record<string, (dice: Dice, size: number, seed: number) => Problem> = {
  network,
  goods: (dice, size, seed) => goods(8 + dice.upTo(12 * size), 1 + dice.upTo(2 * size), seed),
  production: (dice, size, seed) =>
    production(1 + dice.upTo(2), 1 + dice.upTo(3 * size), 2 + dice.upTo(4 * size), seed),
  blending: (dice, size, seed) => blending(2 + dice.upTo(4 * size), 1 + dice.upTo(3 * size * size), seed),
  martingale: (dice, size, seed) => martingale(4 + dice.upTo(2 * size), seed),
};

function withCosts(problem: Problem, change: (cost: number) => number): Problem {
  const { cells, values } = problem.cost;
  return { ...problem, cost: cells ? { cells, values: values.map(change) } : problem.cost.map(change) };
}

const cellCount = ({ cost }): number => (cost.cells ? cost.values : cost).length;

/** Each changes a model, perhaps into one without a plan or without an optimum. */
const CHANGES: ((problem: Problem, dice: Dice) => Problem)[] = [
  (problem, dice) => withCosts(problem, (cost) => (dice.chance(0.02) ? -cost : cost)),
  (problem, dice) => withCosts(problem, (cost) => (dice.chance(0.1) ? (problem.maximize ? -1 : 1) * Infinity : cost)),
  (problem, dice) => ({ ...problem, capacity: dice.pick([0.2, 20, 80, 300]) }),
  (problem, dice) => ({
    ...problem,
    marginals: problem.marginals.map((own) =>
      own.max ? { max: own.max.map((most) => most / (1 + dice.upTo(9))) } : own,
    ),
  }),
  (problem, dice) => {
    const weight = Array.from({ length: cellCount(problem) }, () => dice.upTo(6) - dice.pick([0, 2]));
    return { ...problem, sums: [...problem.sums, { axes: [], weight, max: dice.pick([10, 1e3, 1e4]) }] };
  },
  (problem, dice) => withPrices(problem, () => (dice.chance(0.6) ? dice.pick([3, 50, 2000]) : undefined)),
  (problem, dice) => ({ ...problem, repair: dice.pick(["under", "over", "both"]) }),
];

function withSearch(problem: Problem, dice: Dice, kind: string): Problem {
  if (kind !== "blending" && dice.chance(0.5)) return { ...problem, integer: true };
  const axis = kind === "goods" ? 1 : 0;
  const count = problem.marginals[axis].size ?? problem.marginals[axis].max.length;
  const costs = Array.from({ length: count }, () => (dice.chance(8 / count) ? dice.upTo(2000) : 0));
  const marginals = problem.marginals.with(axis, { max: costs.map(() => dice.pick([200, 3000])) });
  return { ...problem, marginals, opening: { axis, costs } };
}

export function balanceCase(seed: number): StoppedCase {
  const dice = new Dice(seed + 17e8);
  const kind = dice.pick(Object.keys(KINDS));
  const isSearch = kind !== "martingale" && dice.chance(0.25);
  let problem = KINDS[kind](dice, isSearch ? 1 : dice.pick([2, 5]), seed);
  if (isSearch) problem = withSearch(problem, dice, kind);
  for (const change of CHANGES) if (dice.chance(0.2)) problem = change(problem, dice);
  return { kind, problem, share: dice.random(), within: dice.pick([undefined, 0.01, 0.2]) };
}

/** The answer must verify and be that of HiGHS, and an early stop must keep its bound and its plan true. */
export function judgeBalance(given: StoppedCase) {
  const { problem } = given;
  const { solution, fault } = judgeAlone({ problem });
  // No programme can state a repair, or a site whose soft maximum is all that limits it.
  if (fault || problem.repair || problem.marginals[problem.opening?.axis]?.over) return { solution, fault };
  const peer = solveText("lp", toLp(problem), TIGHT);
  if (peer.status !== solution.status && peer.status !== "unfinished")
    return { solution, fault: `${solution.status}, but HiGHS says ${peer.status}` };
  if (peer.status === "optimal" && Math.abs(peer.value - solution.value) > 1e-7 * (1 + Math.abs(peer.value)))
    return { solution, fault: `value ${solution.value}, but HiGHS has ${peer.value}` };
  const early = problem.opening ? undefined : judgeStopped(given).fault;
  // Rows that cancel leave no rounding that is sure to give a plan.
  return { solution, fault: early === "has no plan" ? undefined : early };
}
