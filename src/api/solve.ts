import { ANSWER, type Job, type Solver } from "../core/job/job.js";
import { partOf, solveApart } from "../core/job/parts.js";
import { atLimit } from "../core/limits/clock.js";
import { Monitor } from "../core/limits/monitor.js";
import { limitOutcome } from "../core/limits/stopping.js";
import type { Distances } from "../core/model/distances.js";
import { describe, InputError, isRecord, placeAt, says } from "../core/model/errors.js";
import { OPTION_NAMES } from "../core/model/fields.js";
import type { Model } from "../core/model/model.js";
import { readOptions, readWarmStart, type Settings } from "../core/model/options.js";
import { readRows } from "../core/model/read-marginals.js";
import { modelOfDistances, readModel } from "../core/model/read-model.js";
import { givingWay } from "../core/model/repair.js";
import { cellCount, LARGE_CELLS, LARGE_ROWS, refuseAbove, refuseUnswept } from "../core/model/sizes.js";
import { withoutCosts } from "../core/model/soft.js";
import type {
  AnyProblem,
  AnySolution,
  Charges,
  OpenedBy,
  Opening,
  Options,
  Problem,
  Solution,
} from "../core/model/types.js";
import { breachesIn } from "../core/solution/breaches.js";
import { INFEASIBLE, type Outcome } from "../core/solution/outcome.js";
import { toSolution } from "../core/solution/solution.js";
import { type Start, startOf } from "../core/solution/start.js";
import { setKernelModule } from "../core/wasm/module.js";
import { type Workspace, withWorkspace } from "../core/wasm/workspace.js";
import { refuseUnsupported } from "../methods/decomposition/arrange.js";
import { withQuickCosts } from "../strategy/computed.js";
import { withSumsAsAxes } from "../strategy/presolve/presolve.js";
import { PlanRanking } from "../strategy/ranking.js";
import { routeAudited, solveAudited } from "../strategy/routes.js";
import { refuseOutOfRange, solveInRange } from "../strategy/units.js";
import { BARYCENTER_NAMES, type Barycenter, type BarycenterOptions, poseBarycenter } from "./measures/barycenter.js";
import type { AnyMeasure } from "./measures/measure.js";
import {
  distanceOf,
  GAUGE_NAMES,
  readPair,
  type Wasserstein,
  type WassersteinOptions,
} from "./measures/wasserstein.js";

/**
 * Minimises Σ cost·plan over the plans that meet every marginal. Bad input throws an `InputError`; whatever a
 * well-formed problem leads to is a `status`.
 */
export function solve<const Opens extends Charges | readonly (Opening | Charges)[]>(
  problem: Problem<Opens> & { opening: unknown },
  options?: Options,
): Solution<OpenedBy<Opens>>;
export function solve(problem: Problem, options?: Options): Solution;
export function solve(problem: AnyProblem, options?: Options): AnySolution;
// The last signature is the one that `map` and `ReturnType` see.
export function solve(problem: Problem, options?: Options): Solution;
export function solve(problem: AnyProblem, options?: Options): Solution<unknown> {
  return solveWith(problem as Problem, readOptions(options));
}

/** The measure μ that minimises Σ weight·W₂²(μ, measure), exactly, anywhere or on a given support. */
export function barycenter(measures: readonly AnyMeasure[], options?: BarycenterOptions): Barycenter {
  const hasSupport = isRecord(options) && options.support !== undefined;
  const settings = readOptions(options, [...OPTION_NAMES, ...BARYCENTER_NAMES, ...(hasSupport ? GAUGE_NAMES : [])]);
  const { problem, barycenterOf } = poseBarycenter(measures, options);
  const solution = solveWith(problem, settings);
  return { ...solution, ...barycenterOf(solution.plan) };
}

/** The exact Wasserstein distance between two measures, each scaled to total 1, with its plan and potentials. */
export function wasserstein(a: AnyMeasure, b: AnyMeasure, options?: WassersteinOptions): Wasserstein {
  const start = performance.now();
  const settings = readOptions(options, [...OPTION_NAMES, ...GAUGE_NAMES]);
  const { measures, distances } = readPair(a, b, options);
  return solveDistance(distances, [measures[0].masses, measures[1].masses], settings, start);
}

/** The same for clouds and masses that are checked already. */
export function solveDistance(
  distances: Distances,
  masses: Float64Array[],
  settings: Settings,
  start: number,
): Wasserstein {
  const model = modelOfDistances(distances, readRows(masses, { normalize: settings.normalize }));
  const solution = solveModel(model, settings, start, (job) => solveInRange(job, routeAudited, true));
  return { ...solution, distance: distanceOf(solution, distances) };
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
  for (const field of ["opening", "bottleneck", "repair"] as const)
    if (model[field])
      throw new InputError("unsupported", says`plans with ${field} cannot be ranked; drop ${placeAt(field)}.`);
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
  const step = (job: Job): Outcome => ranking.next(job) ?? INFEASIBLE;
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

function isLarge({ rows, cost }: Model): boolean {
  return (
    rows.lower.length > LARGE_ROWS ||
    (cost.form === "listed" ? cost.values.length : cellCount(rows.shape)) > LARGE_CELLS
  );
}

/** `solveJob` lets the benchmark and the tests put other kernels behind the decomposition. */
export function solveWith(problem: Problem, settings: Settings, solveJob: Solver = solveAudited): Solution {
  const start = performance.now();
  const model = readModel(problem, settings.normalize);
  return solveModel(model, settings, start, model.integer ? (job) => solveWhole(job, problem, solveJob) : solveJob);
}

function solveModel(model: Model, settings: Settings, start: number, solveJob: Solver): Solution {
  if (settings.method === "decomposition") refuseUnsupported(model, settings);
  const task = { model, settings, warmStart: readStart(model, settings) };
  const isComputed = model.cost.form === "dense" && model.cost.isComputed;
  return run(task, start, isComputed ? (job) => solveJob(withQuickCosts(job)) : solveJob);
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
  const relaxed = readModel(problem, job.settings.normalize, true);
  const model = { ...withoutCosts(relaxed.repair ? givingWay(relaxed, 0, false) : relaxed), bottleneck: false };
  const fractional = solveApart(partOf(job, model), solveJob);
  if (fractional.status === "infeasible") return { ...fractional, repaired: outcome.repaired };
  return fractional.status === "limit" && !fractional.plan
    ? { ...outcome, isUnexplained: true }
    : { ...outcome, ray: undefined };
}

function run(task: Omit<Job, "workspace" | "monitor" | "purpose">, start: number, solveJob: Solver): Solution {
  const { model, settings, warmStart } = task;
  const monitor = Monitor.of(settings, model.sense, start);
  const work = (workspace: Workspace): Solution => {
    workspace.checkpoint = () => monitor.clock.check();
    // Spelt out, since a spread takes a sixth of a tiny solve.
    const job = { workspace, model, monitor, settings, purpose: ANSWER, warmStart };
    // Time can run out while a route is still setting up.
    const outcome = atLimit(
      () => solveJob(job),
      (limit) => limitOutcome(monitor, limit),
    );
    const solution = toSolution(outcome, model, settings, monitor);
    if (model.stated) solution.breaches = breachesIn(model, solution);
    return solution;
  };
  return withWorkspace(work, isLarge(model), () => [`the shape ${model.rows.shape.join("×")}`, "group some indices"]);
}
