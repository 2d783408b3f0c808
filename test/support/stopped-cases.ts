// Problems of every route, stopped early by a pivot count or by `within`.

import { pairsInstance } from "../../bench/problems/implicit.js";
import { association, measures, multicommodity, sparseAssignment, stages } from "../../bench/problems/large.js";
import { mixed } from "../../bench/problems/mixed.js";
import { barycenterProblem, type Problem, type Solution, solve, verify, wassersteinProblem } from "../../src/index.js";
import { cloudsCase } from "./cloud-cases.js";
import { Dice, featureCase, longCase, partsCase, plainCase, sumsCase } from "./random-cases.js";
import { restatedCase } from "./restated-cases.js";
import { symmetricCase } from "./symmetric-cases.js";

const SHAPES = [
  [60, 60],
  [6, 500],
  [14, 14, 14],
  [30, 25, 4],
  [7, 7, 7, 7],
];

const KINDS: Record<string, (seed: number, dice: Dice) => Problem> = {
  // Those that need `normalize` are passed over.
  plain: (seed) => (plainCase(seed).options?.normalize ? featureCase(seed) : plainCase(seed)).problem,
  features: (seed) => featureCase(seed, 3000).problem,
  sums: (seed) => sumsCase(seed, 600).problem,
  mixed: (seed) => mixed(seed, SHAPES).problem,
  restated: (seed) => restatedCase(seed).problem,
  parts: (seed) => partsCase(seed).problem,
  long: (seed, dice) => (dice.chance(0.1) ? longCase(seed).problem : association(100, 1 + dice.upTo(4), seed)),
  clouds: (seed) => cloudsCase(seed).problem,
  distance(seed, dice) {
    const [a, b] = measures(2, 50 + dice.upTo(400), 1 + dice.upTo(2), seed);
    return wassersteinProblem(a, b, { power: dice.pick([1, 2, 3]) });
  },
  barycenter: (seed, dice) => barycenterProblem(measures(2 + dice.upTo(3), 8 + dice.upTo(30), 1 + dice.upTo(2), seed)),
  pairs: (seed, dice) => pairsInstance(dice.pick(["chain", "complete"]), 3 + dice.upTo(1), 6 + dice.upTo(20), seed),
  symmetric: (seed) => symmetricCase(seed).problem,
  stages: (seed, dice) => stages(3 + dice.upTo(3), 5 + dice.upTo(50), seed),
  multicommodity: (seed) => multicommodity([6, 30, 4], seed),
  sparse: (seed, dice) => sparseAssignment(100 + dice.upTo(300), 3 + dice.upTo(6), seed),
};

export interface StoppedCase {
  kind: string;
  problem: Problem;
  /** Of the pivots that the whole solve takes; or else the `within`. */
  share: number;
  within?: number;
  /** Or the share is of its time, on a clock that each reading moves on by so many milliseconds. */
  tick?: number;
}

export function stoppedCase(seed: number): StoppedCase {
  const dice = new Dice(seed + 9e8);
  const kind = dice.pick(Object.keys(KINDS));
  const problem = KINDS[kind](seed, dice);
  return {
    kind,
    problem:
      problem.integer && (problem.marginals.length > 2 || problem.sums) ? { ...problem, integer: false } : problem,
    share: dice.random(),
    within: dice.chance(0.3) ? dice.pick([0.3, 0.03, 0.001]) : undefined,
  };
}

export function timedCase(seed: number): StoppedCase {
  return { ...stoppedCase(seed), within: undefined, tick: new Dice(seed).pick([0.001, 0.1, 10]) };
}

function stoppedInTime(problem: Problem, share: number, tick: number): Solution {
  let time = 0;
  performance.now = () => (time += tick);
  try {
    return solve(problem, { timeLimit: share * solve(problem, { timeLimit: 1e12 }).stats.milliseconds });
  } finally {
    delete performance.now;
  }
}

/** The plan must be feasible, the potentials must prove the bound, and the optimum must lie between the two. */
export function judgeStopped({ problem, share, within, tick }: StoppedCase): { solution: Solution; fault?: string } {
  const best = solve(problem);
  const maxIterations = within || tick ? undefined : Math.floor(share * best.stats.iterations);
  const solution = tick ? stoppedInTime(problem, share, tick) : solve(problem, { within, maxIterations });
  const { status, value, bound, stats } = solution;
  const verdict = verify(problem, solution);
  const sense = problem.maximize ? -1 : 1;
  const noise = 1e-8 * Math.abs(best.value) + 1e-11;
  const isOptimal = best.status === "optimal";
  const faults = {
    "has another status": status !== "limit" && (status !== best.status || !verdict.ok),
    "makes too many pivots": stats.iterations > maxIterations,
    "has a plan that is not feasible": !Number.isNaN(value) && !verdict.feasible,
    "has no plan":
      !tick && isOptimal && Number.isNaN(value) && (!problem.integer || stats.route.includes("whole for free")),
    "has a plan that beats the optimum": isOptimal && sense * (best.value - value) > noise,
    "has a bound beyond the optimum": isOptimal && sense * (bound - best.value) > noise,
    "bounds an unbounded problem": best.status === "unbounded" && Number.isFinite(bound),
    "has a bound that its potentials do not prove":
      isOptimal &&
      !problem.integer &&
      stats.limit !== "precision" &&
      sense * (bound - verdict.bound) > noise + 1e-8 * (Math.abs(value) || 0) + 1e-8 * Math.abs(bound),
    "is confirmed a bound beyond the optimum": isOptimal && sense * (verdict.bound - best.value) > noise,
    "stops short of its gap": stats.limit === "gap" && !(Math.abs(value - bound) <= within * Math.abs(value)),
  };
  return { solution, fault: Object.keys(faults).find((fault) => faults[fault]) };
}
