import { prepareHighs, TIGHT } from "../../bench/peers/highs.js";
import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { type Solution, solve, verify } from "../../src/index.js";
import { priceFault } from "./prices.js";
import type { Case } from "./random-cases.js";

/** HiGHS can miss plans when a whole column has a fractional bound, so it gets the bounds rounded. */
export function withWholeBounds(flat: FlatProblem): FlatProblem {
  const { capacity = Infinity, marginals, sums } = flat;
  return {
    ...flat,
    sums: sums?.map((sum) =>
      sum.weight ? sum : { ...sum, min: sum.min?.map(Math.ceil), max: sum.max?.map(Math.floor) },
    ),
    capacity: typeof capacity === "number" ? Math.floor(capacity) : capacity.map(Math.floor),
    marginals: marginals.map((marginal) =>
      "length" in marginal || "size" in marginal
        ? marginal
        : { min: marginal.min?.map(Math.ceil), max: marginal.max?.map(Math.floor) },
    ),
  };
}

/** Solves a case and says what is wrong with the answer, if anything: it must end, and verify. */
export function judgeAlone({ problem, options }: Pick<Case, "problem" | "options">): {
  solution: Solution;
  fault?: string;
} {
  const solution = solve(problem, options);
  if (solution.status === "limit") return { solution, fault: `stopped at the ${solution.stats.limit} limit` };
  const verdict = verify(problem, solution);
  return { solution, fault: verdict.ok ? undefined : `${solution.status} does not verify: ${JSON.stringify(verdict)}` };
}

/** The same, and the prices must be as the docs describe them. */
export function judgePrices(given: Case): { solution: Solution; fault?: string } {
  const { problem, flat } = given;
  const { solution, fault } = judgeAlone(given);
  // Two axes have whole vertices, so their whole plan is also the optimum with fractions.
  const isLinear = flat.integer && flat.marginals.length <= 2 && !flat.sums;
  const linear = isLinear ? { ...withWholeBounds(flat), integer: false } : flat;
  return { solution, fault: fault ?? priceFault(problem, linear, solution, !given.isExtreme || problem === flat) };
}

/** The same, and it must agree with HiGHS. */
export function judge(given: Case): { solution: Solution; fault?: string } {
  const { flat, isExtreme } = given;
  const alone = judgePrices(given);
  if (alone.fault) return alone;
  const { solution } = alone;
  const { status, value, plan, infeasibility } = solution;
  const faulty = (fault: string): { solution: Solution; fault: string } => ({ solution, fault });
  const isPlain =
    !flat.integer &&
    !flat.sums &&
    flat.capacity === undefined &&
    flat.marginals.every((marginal) => "length" in marginal);
  if (isPlain && plan.masses.length > plan.shape.reduce((rank, length) => rank + length - 1, 1))
    return faulty("the plan is not a vertex");
  if (isExtreme && status === "optimal") return { solution };
  const peer = prepareHighs(flat.integer ? withWholeBounds(flat) : flat)(TIGHT);
  if (peer.status !== status) return faulty(`${status}, but HiGHS says ${peer.status}`);
  if (status === "optimal" && Math.abs(peer.value - value) > 1e-7 * (1 + Math.abs(value)))
    return faulty(`value ${value}, but HiGHS has ${peer.value}`);
  if (
    infeasibility?.reason === "wholeness" &&
    prepareHighs({ ...flat, integer: false })(TIGHT).status === "infeasible"
  ) {
    return faulty("blames wholeness, but fractions do not help");
  }
  return { solution };
}
