import { describe, InputError, isArrayLike, isRecord } from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import { readPlan } from "../../core/model/options.js";
import { countPoints } from "../../core/model/points.js";
import type { Numbers, Plan, Points } from "../../core/model/types.js";
import { marginalsOf } from "../../core/solution/plan.js";
import { cloudsOf, readPlainPoints } from "./measure.js";

/** Numbers with the last index fastest. */
export interface FlatTensor {
  data: Float64Array;
  shape: number[];
}

export interface TransferOptions {
  /** The axis that `values` belong to. Default 1, or 0 if `to` is 1. */
  from?: number;
  /** The axis that gets them. Default 0, or 1 if `from` is 0. */
  to?: number;
}

function readAxes(options: unknown, axes: number): [from: number, to: number] {
  if (!isRecord(options))
    throw new InputError("invalid-option", `the options are ${describe(options)}; pass { from, to }.`);
  refuseUnknown(options, ["from", "to"], "options", "invalid-option");
  const { from = options.to === 1 ? 0 : 1, to = from === 0 ? 1 : 0 } = options;
  for (const [name, axis] of Object.entries({ from, to }))
    if (!(Number.isInteger(axis) && (axis as number) >= 0 && (axis as number) < axes))
      throw new InputError(
        "invalid-option",
        `options.${name} is ${describe(axis)}; the plan has the axes 0 to ${axes - 1}.`,
      );
  return [from as number, to as number];
}

/**
 * The barycentric map: each index of the axis `to` gets the mean, by mass, of the values of its partners on the axis `from`.
 * An index without mass gets NaN.
 */
export function transfer(plan: Plan, values: Points | Numbers, options: TransferOptions = {}): FlatTensor {
  const { shape, indices, masses } = readPlan(plan, "plan");
  const [from, to] = readAxes(options, shape.length);
  if (countPoints(values) >= 0 && countPoints(values) !== shape[from])
    throw new InputError(
      "shape-mismatch",
      `values has ${countPoints(values)} entries but axis ${from} of the plan has ${shape[from]} indices; give a number or an array for each, or pass { data, shape }.`,
    );
  const [{ coordinates, dimension }] = cloudsOf([readPlainPoints(values, "values")], Number.MAX_VALUE);
  const moved = marginalsOf(plan)[to];
  const data = new Float64Array(shape[to] * dimension);
  for (let k = 0; k < masses.length; k++) {
    const [source, target] = [indices[k * shape.length + from], indices[k * shape.length + to]];
    const share = masses[k] / moved[target];
    for (let d = 0; d < dimension; d++) data[target * dimension + d] += share * coordinates[source * dimension + d];
  }
  for (const [i, mass] of moved.entries()) if (!(mass > 0)) data.fill(Number.NaN, i * dimension, (i + 1) * dimension);
  const isFlat = "data" in values ? values.shape.length === 1 : !isArrayLike(values[0]);
  return { data, shape: isFlat ? [shape[to]] : [shape[to], dimension] };
}
