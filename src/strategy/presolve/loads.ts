import type { Model } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import type { CheckedSum } from "../../core/model/sums.js";
import type { Plan } from "../../core/model/types.js";

/** What a plan puts on each row of a sum. */
export function loadsOn(model: Model, { lower, rowOf, weights, weightOf }: CheckedSum, plan: Plan): Float64Array {
  const loads = new Float64Array(lower.length);
  const index = plan.shape.slice();
  for (let cell = 0, at = 0; cell < plan.masses.length; cell++) {
    for (let axis = 0; axis < index.length; axis++) index[axis] = plan.indices[at++];
    const row = rowOf(index);
    if (row >= 0)
      loads[row] += plan.masses[cell] * (weightOf?.(index, weights?.axes ? 0 : numberIn(model, index)) ?? 1);
  }
  return loads;
}
