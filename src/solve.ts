import {
  type Barycenter,
  type BarycenterOptions,
  type Measure,
  readMeasures,
  withPoints,
} from "./barycenter/barycenter.js";
import { refuseUnsupported } from "./decomposition/arrange.js";
import { decompose } from "./decomposition/decompose.js";
import type { TensorKernels } from "./decomposition/kernels.js";
import { wasmKernels } from "./decomposition/wasm-kernels.js";
import { solveInteger } from "./integer/integer.js";
import { describe, InputError } from "./problem/errors.js";
import { readModel } from "./problem/model.js";
import { OPTION_NAMES, readOptions, readWarmStart, type Settings } from "./problem/options.js";
import type { Options, Problem, Solution } from "./problem/types.js";
import { solveLinear } from "./simplex/linear.js";
import { WorkingSet } from "./simplex/working-set.js";
import { Monitor } from "./solution/monitor.js";
import { toSolution } from "./solution/outcome.js";
import { setKernelModule } from "./wasm/module.js";
import { OutOfMemory, type Workspace, withWorkspace } from "./wasm/workspace.js";

/**
 * Minimises Σ cost·plan over the plans that meet every marginal. Bad input throws an `InputError`; whatever a
 * well-formed problem leads to is a `status`.
 */
export function solve(problem: Problem, options?: Options): Solution {
  return solveWith(problem, readOptions(options), wasmKernels);
}

/** The measure μ that minimises Σ weight·W₂²(μ, measure), exactly and with free support. */
export function barycenter(measures: readonly Measure[], options?: BarycenterOptions): Barycenter {
  const settings = readOptions(options, [...OPTION_NAMES, "weights"]);
  const { problem, clouds } = readMeasures(measures, options?.weights);
  return withPoints(solveWith(problem, settings, wasmKernels), clouds);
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

/** `kernelsFor` lets the benchmark and the tests put other kernels behind the decomposition. */
export function solveWith(
  problem: Problem,
  settings: Settings,
  kernelsFor: (workspace: Workspace) => TensorKernels,
): Solution {
  const start = performance.now();
  const model = readModel(problem, settings.normalize);
  if (settings.method === "decomposition") refuseUnsupported(model, settings);
  const warmStart = readWarmStart(settings.warmStart, model.rows.shape);
  const monitor = new Monitor(settings, model.sense, start);
  try {
    return withWorkspace((workspace) => {
      workspace.checkpoint = () => monitor.checkTime();
      const set = new WorkingSet(workspace, model, monitor);
      const outcome =
        settings.method === "decomposition"
          ? decompose(set, kernelsFor(workspace))
          : model.integer
            ? solveInteger(set, settings.gap, warmStart, () =>
                readModel({ ...problem, integer: false }, settings.normalize),
              )
            : solveLinear(set, warmStart);
      return toSolution(outcome, model, settings, monitor);
    });
  } catch (error) {
    if (!(error instanceof OutOfMemory)) throw error;
    throw new InputError(
      "too-large",
      `the shape ${model.rows.shape.join("×")} needs more working memory than the solver has (2 GiB at most); group some indices.`,
    );
  }
}
