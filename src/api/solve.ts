import { type Job, partOf, type Solver } from "../core/job/job.js";
import { LimitReached, Monitor } from "../core/limits/monitor.js";
import type { Distances } from "../core/model/distances.js";
import { describe, InputError } from "../core/model/errors.js";
import { OPTION_NAMES } from "../core/model/fields.js";
import { hasPoints, type Model, readModel } from "../core/model/model.js";
import { readOptions, readWarmStart, type Settings } from "../core/model/options.js";
import { cellCount, LARGE_CELLS, LARGE_ROWS, refuseAbove, refuseUnswept } from "../core/model/sizes.js";
import type { Options, Problem, Solution } from "../core/model/types.js";
import { diameterOf, geometryOf, overflows, vanishes } from "../core/model/units.js";
import { limitOutcome, type Outcome, toSolution } from "../core/solution/outcome.js";
import { type Start, startOf } from "../core/solution/start.js";
import { setKernelModule } from "../core/wasm/module.js";
import { OutOfMemory, withWorkspace } from "../core/wasm/workspace.js";
import { refuseUnsupported } from "../methods/decomposition/arrange.js";
import { solveOpening } from "../search/opening/opening.js";
import { audit } from "../strategy/audit.js";
import { solveBottleneck } from "../strategy/bottleneck/bottleneck.js";
import { withSumsAsAxes } from "../strategy/presolve/presolve.js";
import { PlanRanking } from "../strategy/ranking.js";
import { route, routePlainly } from "../strategy/routes.js";
import { solveInRange } from "../strategy/units.js";
import { type Barycenter, type BarycenterOptions, readMeasures, withPoints } from "./measures/barycenter.js";
import type { AnyMeasure } from "./measures/measure.js";
import { distanceOf, type Wasserstein, type WassersteinOptions, wassersteinProblem } from "./measures/wasserstein.js";

/**
 * Minimises Σ cost·plan over the plans that meet every marginal. Bad input throws an `InputError`; whatever a
 * well-formed problem leads to is a `status`.
 */
export function solve(problem: Problem, options?: Options): Solution {
  return solveWith(problem, readOptions(options));
}

/** The measure μ that minimises Σ weight·W₂²(μ, measure), exactly and with free support. */
export function barycenter(measures: readonly AnyMeasure[], options?: BarycenterOptions): Barycenter {
  const settings = readOptions(options, [...OPTION_NAMES, "weights"]);
  const { problem, clouds } = readMeasures(measures, options);
  return withPoints(solveWith(problem, settings), clouds);
}

/** The exact Wasserstein distance between two measures, each scaled to total 1, with its plan and potentials. */
export function wasserstein(a: AnyMeasure, b: AnyMeasure, options?: WassersteinOptions): Wasserstein {
  const settings = readOptions(options, [...OPTION_NAMES, "power"]);
  const problem = wassersteinProblem(a, b, options);
  let distances: Distances | undefined;
  const solution = solveWith(problem, settings, (job) => {
    distances = geometryOf(job.model)?.distances;
    return solveInRange(job, routeAudited, true);
  });
  return { ...solution, distance: distanceOf(solution, distances as Distances) };
}

/**
 * Every whole plan of a problem with `integer: true`, once each, the best first. Each is found when it is asked for,
 * within `timeLimit`; a step that hits a limit yields that status and is the last.
 */
export function rankPlans(problem: Problem, options?: Options): IterableIterator<Solution> {
  const settings = readOptions(options);
  const model = readModel(problem, settings.normalize);
  if (!model.integer)
    throw new InputError("unsupported", "plans with fractions cannot be counted off; give the problem integer: true.");
  for (const field of ["opening", "bottleneck"] as const)
    if (model[field]) throw new InputError("unsupported", `plans with ${field} cannot be ranked; drop ${field}.`);
  if (settings.gap > 0)
    throw new InputError(
      "invalid-option",
      `options.${settings.within > 0 ? "within" : "gap"} would put the plans out of order; drop it.`,
    );
  if (settings.method === "decomposition") refuseUnsupported(model, settings);
  refuseOutOfRange(model);
  if (model.cost.form === "dense") refuseUnswept(cellCount(model.rows.shape));
  if (model.cost.form !== "listed")
    refuseAbove(Number.MAX_SAFE_INTEGER, cellCount(model.rows.shape), "a ranked problem", "cells", "use fewer axes");
  return rankedPlans(model, settings, readStart(model, settings));
}

function* rankedPlans(model: Model, settings: Settings, warmStart: Start | undefined): Generator<Solution> {
  const ranking = new PlanRanking();
  const step = (job: Job): Outcome => ranking.next(job) ?? { status: "infeasible", bound: Infinity };
  for (let status = "optimal"; status === "optimal"; ) {
    const solution = run({ model, settings, warmStart }, performance.now(), (job) => withSumsAsAxes(job, step, true));
    status = solution.status;
    if (status !== "infeasible") yield solution;
  }
}

/** Takes the kernels from a compiled `axial-transport/kernels.wasm`, for runtimes that forbid compiling from bytes. */
export function useWasmModule(module: object): void {
  const isOurs =
    module instanceof WebAssembly.Module &&
    WebAssembly.Module.exports(module).some(({ name }) => name === "priceFibres");
  if (!isOurs)
    throw new InputError(
      "invalid-option",
      `the module is ${describe(module)}; pass a WebAssembly.Module compiled from axial-transport/kernels.wasm.`,
    );
  setKernelModule(module);
}

function routeInRange(job: Job): Outcome {
  const { model } = job;
  if (model.bottleneck) {
    refuseOutOfRange(model);
    const carefully: Solver = (own) => solveBottleneck(own, routeInRange);
    // With fractions, the last ray proves every step before it, so those are audited only if it fails.
    if (model.integer || model.opening) return audit(job, carefully(job));
    return audit(job, solveBottleneck(job, route), carefully);
  }
  if (model.opening) return audit(job, solveOpening(job, routeInRange));
  return hasPoints(model) ? solveInRange(job, routeAudited) : routeAudited(job);
}

function routeAudited(job: Job): Outcome {
  const outcome = route(job);
  return outcome.status === "optimal" && outcome.provenOn === job.model ? outcome : audit(job, outcome, routePlainly);
}

/** A ranking or a bottleneck compares costs of all sizes, so no one unit of length may serve it. */
function refuseOutOfRange(model: Model): void {
  const geometry = geometryOf(model);
  if (!geometry) return;
  const [diameter, { power }] = [diameterOf(geometry), geometry];
  if (!overflows(diameter, power) && !vanishes(diameter, power)) return;
  throw new InputError(
    "invalid-cost",
    `distances to the power ${power} ${diameter > 1 ? "overflow" : "vanish"}; use another unit of length or a lower power.`,
  );
}

function isLarge({ rows, cost }: Model): boolean {
  return (
    rows.lower.length > LARGE_ROWS ||
    (cost.form === "listed" ? cost.values.length : cellCount(rows.shape)) > LARGE_CELLS
  );
}

/** `solveJob` lets the benchmark and the tests put other kernels behind the decomposition. */
export function solveWith(problem: Problem, settings: Settings, solveJob: Solver = routeInRange): Solution {
  const start = performance.now();
  const model = readModel(problem, settings.normalize);
  if (settings.method === "decomposition") refuseUnsupported(model, settings);
  const task = { model, settings, warmStart: readStart(model, settings) };
  return run(task, start, model.integer ? (job) => solveWhole(job, problem, solveJob) : solveJob);
}

function readStart(model: Model, { warmStart }: Settings): Start | undefined {
  const earlier = readWarmStart(warmStart, model.rows.shape);
  return earlier && startOf(model, earlier);
}

/** Where no whole plan exists, the problem with fractions, whose bounds are not rounded inwards, tells the reason. */
function solveWhole(job: Job, problem: Problem, solveJob: Solver): Outcome {
  const { rows, capacity, sums } = job.model;
  const outcome = solveJob(job);
  const isUnrounded = rows.exact && capacity === Infinity && !sums?.length;
  if (outcome.status !== "infeasible" || (outcome.ray && isUnrounded)) return outcome;
  const model = { ...readModel(problem, job.settings.normalize, true), sense: 0, bottleneck: false };
  const fractional = solveJob(partOf(job, model));
  if (fractional.status === "infeasible") return fractional;
  return fractional.status === "limit" && !fractional.plan
    ? { ...outcome, isUnexplained: true }
    : { ...outcome, ray: undefined };
}

function run(task: Omit<Job, "workspace" | "monitor">, start: number, solveJob: Solver): Solution {
  const { model, settings, warmStart } = task;
  const monitor = new Monitor(settings, model.sense, start);
  try {
    return withWorkspace((workspace) => {
      workspace.checkpoint = () => monitor.checkTime();
      // Spelt out, since a spread takes a sixth of a tiny solve.
      const outcome = solveJob({ workspace, model, monitor, settings, warmStart });
      return toSolution(outcome, model, settings, monitor);
    }, isLarge(model));
  } catch (error) {
    // Time can run out while a route is still setting up.
    if (error instanceof LimitReached) return toSolution(limitOutcome(monitor, error.limit), model, settings, monitor);
    if (!(error instanceof OutOfMemory)) throw error;
    throw new InputError(
      "too-large",
      `the shape ${model.rows.shape.join("×")} needs more working memory than the solver has (2 GiB at most); group some indices.`,
    );
  }
}
