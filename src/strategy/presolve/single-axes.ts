import { type Reduced, sameFamilies } from "../../core/job/reduced.js";
import { familyOn } from "../../core/model/family.js";
import { boundsOfAxis, boundsOfTotal, rowsOf } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";

/** Tuples end to end, with only some of their places. */
function withPlaces(tuples: Int32Array, width: number, places: number[]): Int32Array {
  const kept = new Int32Array(width && (tuples.length / width) * places.length);
  for (let from = 0, to = 0; from < tuples.length; from += width)
    for (let k = 0; k < places.length; k++) kept[to++] = tuples[from + places[k]];
  return kept;
}

/** Every cell crosses an axis of one index, so its bounds are a sum over no axes. Two axes are always left. */
export function dropSingleAxes(model: Model): Reduced | undefined {
  const { rows, cost, sums = [] } = model;
  const axes = [...rows.shape.keys()];
  const dropped = axes.filter((axis) => rows.shape[axis] === 1).slice(0, Math.max(0, axes.length - 2));
  if (dropped.length === 0) return undefined;
  const kept = axes.filter((axis) => !dropped.includes(axis));
  const shape = kept.map((axis) => rows.shape[axis]);
  const renumbered = (own: number[]): number[] => own.map((axis) => kept.indexOf(axis)).filter((axis) => axis >= 0);
  const narrowed = sums.map((sum) => {
    const { combinations, weights } = sum;
    const places = [...sum.axes.keys()].filter((k) => kept.includes(sum.axes[k]));
    return familyOn(shape, {
      ...sum,
      axes: renumbered(sum.axes),
      combinations: combinations && withPlaces(combinations, sum.axes.length, places),
      weights: weights && { ...weights, axes: weights.axes && renumbered(weights.axes) },
    });
  });
  const inner = rowsOf(
    kept.map((axis) => boundsOfAxis(rows, axis)),
    boundsOfTotal(rows),
  );
  const origins = sameFamilies(model);
  return {
    name: "axes of one index",
    model: {
      ...model,
      rows: inner,
      cost: cost.form === "listed" ? { ...cost, indices: withPlaces(cost.indices, axes.length, kept) } : cost,
      sums: [...narrowed, ...dropped.map((axis) => familyOn(shape, { axes: [], ...boundsOfAxis(rows, axis) }))],
    },
    index: (index) => axes.map((axis) => index[kept.indexOf(axis)] ?? 0),
    origins: [...origins.filter(({ family }) => !dropped.includes(family)), ...dropped.map((axis) => origins[axis])],
    start: ({ plan, potentials }) => ({
      plan: { shape, indices: withPlaces(plan.indices, axes.length, kept), masses: plan.masses },
      potentials,
    }),
  };
}
