import { describe, InputError, isArrayLike, isRecord, readFlag } from "./errors.js";
import { OPTION_NAMES, refuseUnknown } from "./fields.js";
import type { Method, Plan, Progress, Side, Solution } from "./types.js";

/** Checked options, with defaults filled in. */
export interface Settings {
  method: Method;
  normalize: boolean;
  timeLimit: number;
  maxIterations: number;
  /** For whole units; at least `within`. */
  gap: number;
  within: number;
  warmStart: unknown;
  onProgress: ((progress: Progress) => void) | undefined;
}

function invalidOption(name: string, value: unknown, remedy: string): InputError {
  return new InputError("invalid-option", `options.${name} is ${describe(value)}; pass ${remedy}.`);
}

function readAmount(value: unknown, name: string, fallback: number): number {
  if (value === undefined) return fallback;
  if (typeof value === "number" && value >= 0) return value;
  throw invalidOption(name, value, "a number that is 0 or more");
}

/** `known` widens the accepted names for a caller that reads further options itself. */
export function readOptions(options: unknown = {}, known: readonly string[] = OPTION_NAMES): Settings {
  if (!isRecord(options))
    throw new InputError("invalid-option", `the options are ${describe(options)}; pass an object.`);
  refuseUnknown(options, known, "options", "invalid-option");
  const { method = "simplex", onProgress } = options;
  if (method !== "simplex" && method !== "decomposition")
    throw invalidOption("method", method, '"simplex" or "decomposition"');
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw invalidOption("onProgress", onProgress, "a function");
  const within = readAmount(options.within, "within", 0);
  return {
    method,
    normalize: readFlag(options.normalize, "options.normalize", "invalid-option"),
    timeLimit: readAmount(options.timeLimit, "timeLimit", Infinity),
    maxIterations: Math.floor(readAmount(options.maxIterations, "maxIterations", Infinity)),
    gap: Math.max(within, readAmount(options.gap, "gap", 0)),
    within,
    warmStart: options.warmStart,
    onProgress: onProgress as Settings["onProgress"],
  };
}

/** Checks the layout of a plan, not its masses. Plain arrays, as from JSON, are accepted. */
export function readPlan(plan: unknown, name: string): Plan {
  const { shape, indices, masses } = isRecord(plan) ? plan : ({} as Record<string, unknown>);
  const isShape =
    Array.isArray(shape) && shape.length > 0 && shape.every((length) => Number.isInteger(length) && length > 0);
  if (!isShape || !isArrayLike(indices) || !isArrayLike(masses) || indices.length !== masses.length * shape.length) {
    throw new InputError("invalid-plan", `${name} is not a plan; pass the { shape, indices, masses } of a solution.`);
  }
  for (let k = 0, axis = 0; k < indices.length; k++, axis = axis + 1 < shape.length ? axis + 1 : 0) {
    const index = indices[k] as number;
    const length = shape[axis];
    if (Number.isInteger(index) && index >= 0 && index < length) continue;
    throw new InputError(
      "invalid-plan",
      `${name}.indices[${k}] is ${describe(index)}; that axis has the indices 0 to ${length - 1}.`,
    );
  }
  return plan as unknown as Plan;
}

export function readWarmStart(warmStart: unknown, shape: readonly number[]): Solution | undefined {
  if (warmStart === undefined) return undefined;
  if (!isRecord(warmStart) || !Array.isArray(warmStart.potentials))
    throw invalidOption("warmStart", warmStart, "an earlier solution");
  const found = readPlan(warmStart.plan, "options.warmStart.plan").shape.join("×");
  const priced = warmStart.potentials.map((axis) => (isArrayLike(axis) ? axis.length : 0)).join("×");
  const expected = shape.join("×");
  if (found === expected && priced === expected) return warmStart as unknown as Solution;
  throw new InputError(
    "shape-mismatch",
    `options.warmStart has the shape ${found === expected ? priced : found} but the problem has ${expected}; pass a solution of the same shape, or none.`,
  );
}

export function readRepair(repair: unknown): Side[] {
  if (repair === "both") return ["under", "over"];
  if (repair === "under" || repair === "over") return [repair];
  throw new InputError("invalid-problem", `repair is ${describe(repair)}; pass "under", "over" or "both".`);
}
