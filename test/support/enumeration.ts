import { type FlatProblem, toLinearProgram } from "../../bench/peers/linear-program.js";
import { rankPlans, type Solution, solve, toDense, verify } from "../../src/index.js";
import type { Case } from "./random-cases.js";

/** A double as a whole multiple of 2⁻²⁰⁰, which holds every bit of the tests' costs. */
export function exact(value: number): bigint {
  return Math.abs(value) > 2 ** 53 ? BigInt(value) << 200n : BigInt(value * 2 ** 200);
}

/** The exact cost, signed for minimising, of every whole plan of a small bounded problem. */
export function wholePlanValues(flat: FlatProblem): bigint[] {
  const { width, rows, entries, costs, capacities, rowLower, rowUpper } = toLinearProgram(flat);
  const prices = Array.from(costs, (cost) => exact(flat.maximize ? -cost : cost));
  const lastColumn = rowLower.map((_, row) => Math.floor(rows.lastIndexOf(row) / width));
  const sums = rowLower.map(() => 0);
  const values: bigint[] = [];
  const place = (column: number, value: bigint): void => {
    if (sums.some((sum, row) => sum < rowLower[row] && lastColumn[row] < column)) return;
    if (column === costs.length) return void values.push(value);
    const crossed = Array.from(rows.subarray(column * width, (column + 1) * width));
    const weights = entries.subarray(column * width);
    const most = Math.min(
      capacities[column],
      ...crossed.map((row, k) => (weights[k] > 0 ? (rowUpper[row] - sums[row]) / weights[k] : Infinity)),
    );
    for (let mass = 0; mass <= most; mass++) {
      for (const [k, row] of crossed.entries()) sums[row] += weights[k] * mass;
      place(column + 1, value + BigInt(mass) * prices[column]);
      for (const [k, row] of crossed.entries()) sums[row] -= weights[k] * mass;
    }
  };
  place(0, 0n);
  return values.sort((a, b) => (a < b ? -1 : Number(a > b)));
}

/** Solves a case and says what is wrong with the answer, if anything: it must be the best plan to within 1e-9. */
export function judgeExactly({ problem, options, flat }: Case): { solution: Solution; fault?: string } {
  const solution = solve(problem, options);
  const [least] = wholePlanValues(flat);
  const { status, plan, stats } = solution;
  const verdict = (fault?: string): { solution: Solution; fault?: string } => ({ solution, fault });
  if (least === undefined) return verdict(status === "infeasible" ? undefined : `${status}, but there is no plan`);
  if (Number.isNaN(solution.value)) return verdict(`${status} without a plan`);
  const sense = flat.maximize ? -1 : 1;
  const used = [...toDense(plan).entries()].filter(([, mass]) => mass > 0);
  const value = used.reduce((sum, [cell, mass]) => sum + BigInt(mass) * exact(sense * flat.cost[cell]), 0n);
  if (value - least > exact(1e-9))
    return verdict(`${status}, but worse by ${Number((value - least) >> 170n) / 2 ** 30}`);
  if (status === "optimal") return verdict(verify(problem, solution).ok ? undefined : "does not verify");
  // Doubles cannot hold a value that overflows, or potentials that dwarf the costs in use.
  const scale = Math.max(1, ...used.map(([cell]) => Math.abs(flat.cost[cell])));
  const largest = Math.max(...solution.potentials.flatMap((axis) => Array.from(axis, Math.abs)));
  const isBeyondDoubles = !Number.isFinite(solution.value) || largest > 1e6 * scale || largest === Number.MAX_VALUE;
  return verdict(stats.limit === "precision" && isBeyondDoubles ? undefined : `stopped at ${stats.limit}`);
}

/** The ranking must give each plan once, feasible, with the values that enumeration finds. */
export function judgeRanking({ problem, flat }: Case): { solution: Solution; fault?: string } {
  const ranked = [...rankPlans(problem)];
  const solution = ranked[0] ?? solve(problem);
  const values = ranked.map(({ value }) => exact(flat.maximize ? -value : value));
  const expected = wholePlanValues(flat);
  if (values.join() !== expected.join())
    return { solution, fault: `${values.length} values differ from the ${expected.length} counted` };
  if (new Set(ranked.map(({ plan }) => toDense(plan).join())).size < ranked.length)
    return { solution, fault: "a plan comes twice" };
  return { solution, fault: ranked.every((each) => verify(problem, each).ok) ? undefined : "a plan does not verify" };
}
