// Between plans and the points of a programme, which have a value for each column.

import type { Programme } from "../../core/model/programme.js";
import type { Plan } from "../../core/model/types.js";
import type { PlanEntry } from "../../core/solution/plan.js";
import { loadOf } from "./terms.js";

/** The cells of a point, with their masses rounded. */
export function wholeCellsAt({ indices, cellCount }: Programme, values: Float64Array): PlanEntry[] {
  const axes = indices.length / cellCount;
  const cells: PlanEntry[] = [];
  for (let cell = 0; cell < cellCount; cell++)
    if (values[cell] > 0.5)
      cells.push({ index: indices.slice(cell * axes, (cell + 1) * axes), mass: Math.round(values[cell]) });
  return cells;
}

function hashOf(indices: ArrayLike<number>, cell: number, axes: number): number {
  let hash = 0;
  for (let at = cell * axes; at < (cell + 1) * axes; at++) hash = (Math.imul(hash, 0x9e3779b1) + indices[at]) | 0;
  return hash;
}

/** A plan as a point whose gates are closed. It is only a start, so two cells that share a hash do no harm. */
export function pointOf(programme: Programme, plan: Plan): Float64Array {
  const { indices, cellCount, costs, steps, uppers } = programme;
  const axes = plan.shape.length;
  const masses = new Map(Array.from(plan.masses, (mass, k) => [hashOf(plan.indices, k, axes), mass]));
  const values = new Float64Array(costs.length);
  for (let cell = 0; cell < cellCount; cell++) values[cell] = masses.get(hashOf(indices, cell, axes)) ?? 0;
  // The steps of soft bounds take what the cells leave to them, the nearest first.
  for (const step of [...steps.keys()].sort((a, b) => Math.abs(steps[a].rank) - Math.abs(steps[b].rank))) {
    const { line, rank } = steps[step];
    const load = loadOf(line, values);
    values[cellCount + step] = Math.max(
      0,
      Math.min(uppers[cellCount + step], rank < 0 ? line.min - load : load - line.max),
    );
  }
  return values;
}
