// Bottlenecks, against a search over all thresholds.

import { type Solution, solve, verify } from "../../src/index.js";
import { judgeAlone } from "./judge.js";
import { openingCase } from "./opening-cases.js";
import { type Case, featureCase, plainCase, sumsCase } from "./random-cases.js";
import { tiedCase } from "./sensitivity-cases.js";

export function bottleneckCase(seed: number): Case {
  const make = [tiedCase, tiedCase, featureCase, featureCase, sumsCase, plainCase, openingCase][seed % 7];
  const { problem, flat, isExtreme } = make(seed, 200);
  return { problem: { ...(isExtreme ? flat : problem), bottleneck: true }, flat };
}

/** The answer under the lowest threshold that has a plan, of which there are as many as costs. */
function underLowestThreshold({ flat }: Case): Solution {
  const sense = flat.maximize ? -1 : 1;
  const thresholds = [
    -Infinity,
    ...new Set(
      flat.cost
        .filter(Number.isFinite)
        .map((cost) => sense * cost)
        .sort(),
    ),
  ];
  const under = (most: number): Solution =>
    solve({ ...flat, cost: flat.cost.map((cost) => (sense * cost <= most ? cost : sense * Infinity)) });
  let [low, high] = [0, thresholds.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (under(thresholds[middle]).status === "infeasible") low = middle + 1;
    else high = middle;
  }
  const solution = under(thresholds[low]);
  return { ...solution, dearest: solution.status === "infeasible" ? Number.NaN : sense * thresholds[low] };
}

export function judgeBottleneck(given: Case): { solution: Solution; fault?: string } {
  const { problem } = given;
  const { solution, fault } = judgeAlone(given);
  if (fault) return { solution, fault };
  const { status, value, dearest } = underLowestThreshold(given);
  const sense = problem.maximize ? -1 : 1;
  const differs = (found: number, expected: number): boolean =>
    !Object.is(found, expected) && !(Math.abs(found - expected) <= 1e-9 * Math.abs(expected) + 1e-12);
  const stopped = solve(problem, { maxIterations: solution.stats.iterations >> 1 });
  const faults = {
    [`${solution.status}, not ${status}`]: solution.status !== status,
    [`dearest ${solution.dearest}, not ${dearest}`]: differs(solution.dearest, dearest),
    [`value ${solution.value}, not ${value}`]: status === "optimal" && differs(solution.value, value),
    "is not proven": !problem.integer && !problem.opening && !verify(problem, solution).proven,
    "stops with a plan that is not feasible": !Number.isNaN(stopped.value) && !verify(problem, stopped).feasible,
    "stops with a bound beyond the optimum":
      status === "optimal" && sense * stopped.bound > sense * value && differs(stopped.bound, value),
  };
  return { solution, fault: Object.keys(faults).find((own) => faults[own]) };
}
