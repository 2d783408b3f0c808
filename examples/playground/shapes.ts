export interface Shape {
  name: string;
  /** Within [−1, 1]², with y downwards. */
  points: number[][];
}

/** `count` points evenly spaced along a closed curve that is given for t in [0, 1]. */
function outline(count: number, at: (t: number) => number[]): number[][] {
  const fine = Array.from({ length: 2001 }, (_, k) => at(k / 2000));
  const lengths = [0];
  for (let k = 1; k < fine.length; k++)
    lengths.push(lengths[k - 1] + Math.hypot(fine[k][0] - fine[k - 1][0], fine[k][1] - fine[k - 1][1]));
  return Array.from(
    { length: count },
    (_, k) => fine[lengths.findIndex((length) => length >= (k / count) * lengths[2000])],
  );
}

function polar(radius: number, turn: number): number[] {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

function star(t: number): number[] {
  const side = Math.floor(10 * t);
  const [from, to] = [side, side + 1].map((corner) => polar(corner % 2 ? 0.42 : 1, corner / 10));
  return from.map((start, d) => start + (10 * t - side) * (to[d] - start));
}

function heart(t: number): number[] {
  const angle = 2 * Math.PI * t;
  const height = 13 * Math.cos(angle) - 5 * Math.cos(2 * angle) - 2 * Math.cos(3 * angle) - Math.cos(4 * angle);
  return [0.95 * Math.sin(angle) ** 3, -(height + 2) / 16];
}

export const SHAPES: Shape[] = [
  { name: "Ring", points: outline(60, (t) => polar(0.9, t)) },
  { name: "Star", points: outline(70, star) },
  { name: "Heart", points: outline(64, heart) },
];
