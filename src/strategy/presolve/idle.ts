import { type Reduced, withoutSums } from "../../core/job/reduced.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { boundsOfAxis, isWeighted } from "../../core/model/marginals.js";
import { type Model, numberedCells } from "../../core/model/model.js";
import { softBounds } from "../../core/model/penalties.js";
import { forEachPiece } from "../../core/model/tensor.js";

/** Leaves out a capacity, and sums, that no plan within the marginals can reach. */
export function dropIdleBounds(model: Model): Reduced | undefined {
  const { rows, capacity, sums = [] } = model;
  if (capacity === Infinity && sums.length === 0) return undefined;
  const mostOn = rows.shape.map((_, axis) =>
    isWeighted(rows, axis) ? Infinity : largestMagnitude(boundsOfAxis(rows, axis).upper),
  );
  const mostAt = (axes: number[]): number => Math.min(rows.mostMass, ...axes.map((axis) => mostOn[axis]));
  const isIdle = sums.map(({ axes, weights, ...bounds }) => {
    const { lower, upper } = softBounds(bounds);
    const most = weights?.heaviest === 0 ? 0 : mostAt(axes) * (weights?.heaviest ?? 1);
    return upper.every((bound, row) => bound >= most && lower[row] === 0);
  });
  const isUncapped = capacity !== Infinity && capsAtLeast(model, mostAt([...rows.shape.keys()]));
  if (!isUncapped && !isIdle.includes(true)) return undefined;
  const fewer = withoutSums(model, isIdle);
  return { ...fewer, name: "idle bounds", model: { ...fewer.model, capacity: isUncapped ? Infinity : capacity } };
}

function capsAtLeast(model: Model, mass: number): boolean {
  const { capacity } = model;
  if (typeof capacity === "number") return capacity >= mass;
  let isEnough = true;
  forEachPiece(capacity, numberedCells(model), (piece) => {
    isEnough = piece.every((room) => room >= mass);
    return isEnough;
  });
  return isEnough;
}
