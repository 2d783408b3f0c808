import type { WorkingSet } from "./working-set.js";

/** Adds random cells, spread evenly over the indices of every axis. */
export function admitSample(set: WorkingSet, count: number): void {
  const { shape, offsets, upper } = set.model.rows;
  const open = shape.map((length, axis) => [...new Array(length).keys()].filter((i) => upper[offsets[axis] + i] > 0));
  if (open.some((indices) => indices.length === 0)) return;
  const index = shape.map(() => 0);
  let state = 1;
  const random = (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 0) / 2 ** 32;
  };
  for (let drawn = 0; drawn < count; drawn++) {
    if (set.pricer.draw) set.pricer.draw(random(), index);
    else {
      for (let axis = 0; axis < shape.length; axis++) {
        // One step of a shuffle: every index comes up once before any comes up again.
        const indices = open[axis];
        const next = drawn % indices.length;
        const other = next + Math.floor(random() * (indices.length - next));
        index[axis] = indices[other];
        indices[other] = indices[next];
        indices[next] = index[axis];
      }
    }
    set.admit(index);
  }
}
