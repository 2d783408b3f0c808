import { LimitReached } from "../../core/limits/clock.js";
import {
  describe,
  HugeCost,
  InputError,
  isArrayLike,
  isRecord,
  placeAt,
  says,
  type Wording,
} from "../../core/model/errors.js";
import { hasWeights } from "../../core/model/family.js";
import { isFree } from "../../core/model/marginals.js";
import { type Model, relaxationOf } from "../../core/model/model.js";
import { bendsAtWholeLoads } from "../../core/model/penalties.js";
import { readModel } from "../../core/model/read-model.js";
import type { Problem, Solution } from "../../core/model/types.js";
import { verifyModel } from "../../core/verify/index.js";
import { OutOfMemory } from "../../core/wasm/workspace.js";
import { Ranges, type Side } from "./ranges.js";
import type { Sensitivity } from "./types.js";

function unsupported(reason: string | Wording): InputError {
  return new InputError("unsupported", says`sensitivity needs a proven optimum whose prices hold, but ${reason}.`);
}

/** With bounds on two axes only or on one balance, and no weights, every vertex is whole at any cost. */
function isWholeForFree({ rows, sums = [] }: Model): boolean {
  const isBounded = (length: number, axis: number): boolean =>
    length > 1 && (!isFree(rows, axis) || sums.some(({ axes }) => axes.includes(axis)));
  const isNetwork = sums.length === 1 && !rows.hasTotalRow && rows.shape.every((_, axis) => isFree(rows, axis));
  return (
    (sums.some(({ less }) => less) ? isNetwork : rows.shape.filter(isBounded).length <= 2) &&
    !sums.some(hasWeights) &&
    [rows, ...sums].every(bendsAtWholeLoads)
  );
}

/** The answer of a search has no prices that hold as the problem changes. */
export function refuseSearch(model: Model): void {
  if (model.opening)
    throw unsupported(says`opening is a search; give the closed indices a max of 0, and drop ${placeAt("opening")}`);
  if (model.bottleneck)
    throw unsupported(
      says`a bottleneck is a search; forbid the cells beyond the dearest, and drop ${placeAt("bottleneck")}`,
    );
  if (model.integer && !isWholeForFree(model))
    throw unsupported(
      says`whole units on three axes, with weights or with soft bounds between them are a search; drop ${placeAt("integer")}`,
    );
}

function readLinear(problem: Problem, solution: Solution): Model {
  if (!isRecord(solution))
    throw new InputError("invalid-plan", `the solution is ${describe(solution)}; pass what solve returned.`);
  const given = readModel(problem, solution.stats?.normalized === true);
  refuseSearch(given);
  if (solution.status !== "optimal") throw unsupported(`the solution's status is ${JSON.stringify(solution.status)}`);
  if (solution.repaired)
    throw unsupported(says`a repair has two objectives; give the bounds prices, and drop ${placeAt("repair")}`);
  if (solution.remainders) throw unsupported("nearly equal weights leave these prices too large for ranges in doubles");
  const model = relaxationOf(given);
  if (verifyModel(model, solution).ok) return model;
  throw new InputError("invalid-plan", "the solution is no optimum of this problem; pass what solve returned for it.");
}

/** How far each cost and each bound may move from an optimum. The problem must not change while it is asked. */
export function sensitivity(problem: Problem, solution: Solution): Sensitivity {
  const model = readLinear(problem, solution);
  const { shape, hasTotalRow } = model.rows;
  const { sums = [] } = model;
  const ranges = guarded(() => new Ranges(model, solution));
  return {
    cell(index) {
      if (!isArrayLike(index) || index.length !== shape.length)
        throw new InputError("shape-mismatch", `the cell is ${describe(index)}; give ${shape.length} indices.`);
      const own: number[] = new Array(shape.length);
      for (let axis = 0; axis < own.length; axis++)
        own[axis] = readPlace(index[axis], shape[axis], "an index of the cell");
      return guarded(() => ranges.ofCell(own));
    },
    marginal(axis, index, side) {
      const length = shape[readPlace(axis, shape.length, "the axis")];
      const marginal = problem.marginals[axis];
      readPlace(index, length, "the index");
      return guarded(() =>
        ranges.ofMarginal(axis, index, readSide(side, !isRecord(marginal) || marginal.exactly !== undefined)),
      );
    },
    sum(sum, row, side) {
      readPlace(row, sums[readPlace(sum, sums.length, "the sum")].lower.length, "the row");
      return guarded(() => ranges.ofSum(sum, row, readSide(side, problem.sums?.[sum].exactly !== undefined)));
    },
    total() {
      if (!hasTotalRow) throw new InputError("shape-mismatch", "no total fixes the mass; ask about a marginal.");
      return guarded(() => ranges.ofTotal());
    },
  };
}

function readPlace(place: unknown, count: number, name: string): number {
  if (Number.isInteger(place) && (place as number) >= 0 && (place as number) < count) return place as number;
  throw new InputError(
    "shape-mismatch",
    `${name} is ${describe(place)}; pass a whole number from 0 and below ${count}.`,
  );
}

function readSide(side: unknown, isExact: boolean): Side | undefined {
  if (side === undefined || side === "min" || side === "max") return isExact ? "both" : side;
  throw new InputError("invalid-option", `the side is ${describe(side)}; pass "min" or "max".`);
}

function guarded<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof HugeCost || error instanceof LimitReached)
      throw unsupported("the costs lie too far apart for f64; lower the huge ones, or forbid their cells");
    throw error instanceof OutOfMemory ? new InputError("too-large", "the ranges need more than 2 GiB.") : error;
  }
}
