import { seeded } from "./families.js";
import { between } from "./large.js";

export interface View {
  data: Float64Array;
  shape: [number, number];
}

const normal = (random: () => number): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

export function gaussian(count: number, dimension: number, random: () => number): View {
  return { data: Float64Array.from({ length: count * dimension }, () => normal(random)), shape: [count, dimension] };
}

/** Unit vectors for words, round twenty topics, and documents of 30 to 100 words whose frequencies follow Zipf's law. */
export function documents(
  count: number,
  seed: number,
  words = 5000,
  dimension = 300,
): { points: View; measures: { indices: number[]; masses: number[] }[] } {
  const random = seeded(seed);
  const [topics, points] = [gaussian(20, dimension, random), gaussian(words, dimension, random)];
  for (let word = 0; word < words; word++) {
    const vector = points.data.subarray(word * dimension, (word + 1) * dimension);
    vector.set(vector.map((own, d) => own + 0.6 * topics.data[(word % 20) * dimension + d]));
    const length = Math.hypot(...vector);
    vector.set(vector.map((own) => own / length));
  }
  const measures = Array.from({ length: count }, () => {
    const text = Array.from({ length: between(random, 30, 100) }, () => Math.floor(words ** random()) - 1);
    const indices = [...new Set(text)];
    return { indices, masses: indices.map((word) => text.filter((own) => own === word).length) };
  });
  return { points, measures };
}

/** Images of one oval ring each. */
export function rings(count: number, side: number, seed: number): { grid: View }[] {
  const random = seeded(seed);
  return Array.from({ length: count }, () => {
    const centre = [0, 1].map(() => side * (0.4 + 0.2 * random()));
    const radii = [0, 1].map(() => side * (0.15 + 0.15 * random()));
    const data = Float64Array.from(pixels(side), (pixel) => {
      const radius = Math.hypot(...pixel.map((own, d) => (own - centre[d]) / radii[d]));
      return Math.max(0, 1 - 3.5 * Math.abs(radius - 1));
    });
    return { grid: { data, shape: [side, side] } };
  });
}

export function pixels(side: number): number[][] {
  return Array.from({ length: side * side }, (_, pixel) => [Math.floor(pixel / side), pixel % side]);
}
