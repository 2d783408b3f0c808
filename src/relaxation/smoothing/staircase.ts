import type { WorkingSet } from "../cells/working-set.js";

/**
 * The optimal basis of a barycenter on a line: with every axis in ascending order, the north-west corner rule, one step
 * at a time. The cost is submodular, so any such staircase has no negative reduced cost. Returns the columns.
 */
export function admitStaircase(set: WorkingSet, places: Float64Array[]): number[] {
  const { offsets, lower } = set.model.rows;
  const steps: { axis: number; index: number; massBefore: number }[] = [];
  const cell = places.map((own, axis) => {
    const order = [...own.keys()].filter((i) => lower[offsets[axis] + i] > 0).sort((a, b) => own[a] - own[b]);
    for (let k = 1, massBefore = 0; k < order.length; k++) {
      massBefore += lower[offsets[axis] + order[k - 1]];
      steps.push({ axis, index: order[k], massBefore });
    }
    return order[0] ?? 0;
  });
  const columns = [set.admit(cell)];
  for (const { axis, index } of steps.sort((a, b) => a.massBefore - b.massBefore)) {
    cell[axis] = index;
    columns.push(set.admit(cell));
    set.monitor.clock.tick();
  }
  return columns.filter((column) => column >= 0);
}
