import { solve, verify } from "../../../src/index.js";
import { minus, plus, rounded } from "./linear.js";
import { breachesOfPlan, costOfPlan, gatesNamed, gatesOf, placeOf, type Truth, truthOf, weightsOf } from "./truth.js";

/** Bounds hold to a tolerance, so an answer may be that of bounds which give way by this share. */
const LOOSE = { play: 1e-12 };
/** The optimum may rise by as much as it falls under the rounding of the bounds. */
const ROUNDED = { play: 1e-15 };
/** Where a proof may need potentials that doubles cannot hold. */
const BEYOND_DOUBLES = ["walls", "offsets", "nearly equal weights"];

/** By how much a cost may be off: a share of the small costs, whatever the large ones, and the rounding of fractions. That of a repair's total is `traded` for cost. */
function allowance({ problem, shape }, { indices, masses }, opened, traded: number): { exact: number; stated: number } {
  const costAt = (k: number) => problem.cost[placeOf([...indices.slice(k * shape.length)], [...shape.keys()], shape)];
  const moved = masses.reduce((a, b) => a + b, 0);
  const { paid, dearest } = breachesOfPlan({ problem, shape }, { indices, masses }, opened);
  const spent = masses.reduce((sum, _, k) => sum + moved * Math.abs(costAt(k)), rounded(paid) + dearest);
  const fees = gatesOf(problem, shape).reduce((sum, { cost }) => sum + cost, 0);
  const small = 1e-9 * 100 * moved + 1e-9 * Math.min(fees, 100) + (problem.integer ? 0 : traded);
  return { exact: small + 1e-15 * (problem.integer ? dearest : spent), stated: small + 1e-9 * (spent + fees) };
}

function faultOfLimit({ options, features }, { stats: { limit }, value, bound }): string | undefined {
  const isAsked = {
    time: options.timeLimit === 0,
    iterations: "maxIterations" in options,
    gap: Math.abs(value - bound) <= Math.max(options.gap ?? 0, options.within ?? 0) * Math.abs(value) * (1 + 1e-9),
    precision: BEYOND_DOUBLES.some((feature) => features.includes(feature)),
  };
  return isAsked[limit] ? undefined : `stopped by ${limit}`;
}

/** `strict` is the truth, and `loose` that of bounds with some play. Anything between them is right. */
function faultBetween(model, solution, reports, strict: Truth, loose: Truth): string | undefined {
  const { problem } = model;
  const { status, plan, value, bound, dearest } = solution;
  const opened = gatesNamed(model, solution.opened);
  const sense = problem.maximize ? -1 : 1;
  if (status !== "limit" && status !== strict.status && status !== loose.status)
    return `${status}, not ${strict.status}`;
  if (Number.isNaN(value)) return undefined;
  const moved = plan.masses.reduce((a, b) => a + b, 0);
  const heaviest = Math.max(
    1,
    ...(problem.sums ?? []).flatMap((sum) =>
      [sum, sum.less ?? sum].flatMap((own) => weightsOf(own, model.shape).map(Math.abs)),
    ),
  );
  const { exact, stated } = allowance(model, plan, opened, 1e-12 * moved * heaviest * (solution.repaired?.price ?? 0));
  const cost = costOfPlan(model, plan, opened);
  if (!(Math.abs(sense * value - rounded(cost)) <= stated)) return `the value ${value} is not the plan's`;
  const { paid, given } = breachesOfPlan(model, plan, opened);
  const listed = (solution.breaches ?? []).reduce((sum, breach) => sum + breach.cost, 0);
  if (!(Math.abs(listed - rounded(paid)) <= stated)) return `the breaches cost ${listed}, not ${rounded(paid)}`;
  if (problem.repair) {
    const [own, least, most] = [given, loose.given, strict.given].map((total) => total && rounded(total));
    const play = 1e-9 * (own + moved) + 1e-11 * moved * heaviest;
    if (!(Math.abs((solution.repaired?.amount ?? 0) - own) <= 100 * play))
      return `gives way by ${own}, but does not say so`;
    if (own < least - play || (own > most + play && status !== "limit")) return `gives way by ${own}, not ${most}`;
    if (own > most + play) return undefined;
  }
  if (problem.bottleneck && status === "limit") return undefined;
  if (problem.bottleneck && !(loose.dearest <= sense * dearest && !(sense * dearest > strict.dearest)))
    return `dearest ${dearest}, not ${strict.dearest}`;
  if (problem.bottleneck && strict.dearest !== loose.dearest) return undefined;
  if (status === "optimal" && loose.value && rounded(minus(cost, loose.value)) < -exact)
    return `${value} is below the optimum`;
  const optimum = strict.value ? rounded(strict.value) : strict.status === "unbounded" ? -Infinity : Infinity;
  const claims = [bound, ...(problem.bottleneck ? [] : reports.map((report) => report.bound))];
  if (claims.some((claim) => !(sense * claim <= optimum + stated))) return `a bound is beyond ${sense * optimum}`;
  const excess = status === "optimal" && strict.value ? rounded(minus(cost, strict.value)) : 0;
  return excess > exact ? `${value} is ${excess} off the optimum` : undefined;
}

function faultOfEvidence(model, solution): string | undefined {
  const { ok, feasible } = verify(model.given, solution);
  const { status, value, infeasibility } = solution;
  if (status === "limit")
    return faultOfLimit(model, solution) ?? (feasible || Number.isNaN(value) ? undefined : "no plan");
  if (!ok) return `${status}, but verify refuses it`;
  if (/NaN|undefined| \.$|by +within/.test(infeasibility?.message ?? "")) return `says "${infeasibility.message}"`;
  if (!infeasibility?.message.startsWith("A plan with fractions exists")) return undefined;
  const fractional = truthOf({ ...model, problem: { ...model.problem, integer: false, bottleneck: false } }, LOOSE);
  return fractional.status === "infeasible" ? "blames wholeness, but fractions do not help" : undefined;
}

/** Solves a case of models.ts, and compares the answer with the exact one. */
export function judgeByOracle(model) {
  const reports = [];
  const listener = model.features.includes("onProgress") && { onProgress: (report) => reports.push(report) };
  let solution = { status: "exception", stats: {} };
  try {
    solution = solve(model.given, { ...model.options, ...listener });
    const strict = truthOf(model);
    const faultWithin = (most: Truth, least: Truth) => faultBetween(model, solution, reports, most, least);
    let fault = faultWithin(strict, strict);
    // Nearly equal weights make much of that play, and of the rounding of amounts such as 0.1.
    if (fault && !model.problem.integer) {
      const { value = strict.value } = truthOf(model, ROUNDED);
      const blurred = { ...strict, value: strict.value && minus(plus(strict.value, strict.value), value) };
      const granted = solution.plan && breachesOfPlan(model, solution.plan, gatesNamed(model, solution.opened)).given;
      fault = faultWithin(blurred, truthOf(model, LOOSE, granted));
    }
    fault ??= faultOfEvidence(model, solution);
    return { solution, fault };
  } catch (error) {
    return { solution, fault: `${error}` };
  }
}
