import { boundsOfAxis, type Rows, rowsOf, sumOf } from "../../core/model/marginals.js";

/** Masses near these that add up to `total`: each moves towards a bound in proportion to the room that it has. */
function withTotal(given: Float64Array, lower: Float64Array, upper: Float64Array, total: number): Float64Array {
  const masses = given.map((mass, i) => Math.min(upper[i], Math.max(lower[i], mass)));
  const missing = total - sumOf(masses);
  const rooms = masses.map((mass, i) => (missing > 0 ? Math.min(upper[i] - mass, total) : mass - lower[i]));
  const share = missing / sumOf(rooms);
  return Number.isFinite(share) ? masses.map((mass, i) => mass + share * rooms[i]) : masses;
}

/** Exact marginals within these rows' bounds, and near these masses by row. */
export function fixedNear(rows: Rows, masses: Float64Array): Rows {
  const { shape, offsets, leastMass, mostMass } = rows;
  const total = Math.min(mostMass, Math.max(leastMass, sumOf(masses, 0, shape[0])));
  return rowsOf(
    shape.map((_, axis) => {
      const { lower, upper } = boundsOfAxis(rows, axis);
      const own = withTotal(masses.subarray(offsets[axis], offsets[axis + 1]), lower, upper, total);
      return { lower: own, upper: own };
    }),
  );
}
