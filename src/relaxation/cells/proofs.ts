// Bounds from the potentials of a working set.

import { joined } from "../../core/model/bounds.js";
import { axesSharing, isWeighted, sumOf } from "../../core/model/marginals.js";
import { TIED } from "../../core/model/tolerances.js";
import { boundOf } from "../../core/solution/prices.js";
import type { FloatsPointer, Kernels, Pointer } from "../../core/wasm/kernels.js";
import type { PricerContext } from "../pricing/pricer.js";

interface Swept extends PricerContext {
  kernels: Kernels;
  pointer: Pointer<"WorkingSet">;
  potential: FloatsPointer;
  rowCount: number;
}

/** Tells the monitor the bound that follows when no cell outside the set has a reduced cost below `outside`. */
export function offerSweptBound(set: Swept, outside: number, potential = set.potential): void {
  const { kernels, pointer, model, monitor } = set;
  const { shape, offsets, upper } = model.rows;
  if (monitor.isBranching) return;
  // The prices of one axis take up what is missing.
  const potentials = set.workspace.copyFloats(potential, set.rowCount);
  const lowest = Math.min(0, outside, kernels.leastUncapped(pointer, potential));
  const room = shape.map((length, axis) =>
    isWeighted(model.rows, axis)
      ? Infinity
      : sumOf(upper, offsets[axis], offsets[axis] + length) / axesSharing(model.rows, axis),
  );
  if (model.rows.hasTotalRow) room.push(upper[upper.length - 1]);
  const axis = room.indexOf(Math.min(...room));
  // Where no axis limits the mass, not even rounding could be taken up.
  const rounding = model.rows.isSigned ? TIED * kernels.largestMagnitude(potential, set.rowCount) : 0;
  if (room[axis] === Infinity && lowest < -rounding) return;
  const share = room[axis] < Infinity ? lowest / axesSharing(model.rows, axis) : 0;
  for (let i = 0; i < (shape[axis] ?? 1); i++) potentials[offsets[axis] + i] += share;
  offerProof(set, potentials);
}

/** Offers the bound of potentials under which only cells of the set with a capacity have a reduced cost below 0. */
export function offerProof(set: Swept, potentials: Float64Array): void {
  const { kernels, workspace, pointer, model } = set;
  const mark = kernels.arenaMark();
  const stored = workspace.storeFloats(joined([potentials, new Float64Array(2)]));
  const gain = model.capacity === Infinity ? 0 : kernels.cappedGain(pointer, stored);
  kernels.arenaRelease(mark);
  set.monitor.offerBound(boundOf(model.rows, potentials) + gain, potentials);
}
