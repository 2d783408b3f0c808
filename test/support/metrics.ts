const sum = (terms) => terms.reduce((a, b) => a + b, 0);
const gaps = (x, y) => x.map((own, d) => Math.abs(own - y[d]));
const radians = (degrees) => (degrees * Math.PI) / 180;
const haversine = (degrees) => Math.sin(radians(degrees) / 2) ** 2;

/** Each metric by its textbook formula. */
export const METRICS = {
  euclidean: (x, y) => Math.hypot(...gaps(x, y)),
  cityblock: (x, y) => sum(gaps(x, y)),
  chebyshev: (x, y) => Math.max(...gaps(x, y)),
  cosine: (x, y) => Math.max(0, 1 - sum(x.map((own, d) => own * y[d])) / Math.hypot(...x) / Math.hypot(...y)),
  haversine: ([a, b], [c, d]) =>
    12742 *
    Math.asin(
      Math.sqrt(Math.min(1, haversine(c - a) + Math.cos(radians(a)) * Math.cos(radians(c)) * haversine(d - b))),
    ),
};

/** Draws a point that the metric takes. */
export function pointFor(metric, dimension, random): number[] {
  if (metric === "haversine") return [180 * random() - 90, 360 * random() - 180];
  return Array.from({ length: dimension }, () => 2 * random() - 1);
}

/** The same points as a view that runs down the columns. */
export function asView(points) {
  const [count, dimension] = [points.length, points[0].length];
  const data = Float64Array.from(
    { length: 1 + count * dimension },
    (_, k) => points[(k + count - 1) % count][Math.floor((k - 1) / count)],
  );
  return { data, shape: [count, dimension], stride: [1, count], offset: 1 };
}
