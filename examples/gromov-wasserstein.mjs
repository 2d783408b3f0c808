// Match two shapes that share no coordinates, by their inner distances alone. The Gromov–Wasserstein problem is quadratic,
// and is solved to a local optimum as a series of linear ones (conditional gradient), each warm from the last.
import { entries, solve } from "axial-transport";

const COUNT = 40;
const spiral = Array.from({ length: COUNT }, (_, k) => [k * Math.cos(k / 4), k * Math.sin(k / 4)]);
// The same spiral, tilted into space, with its points in another order.
const order = spiral.map((_, k) => (7 * k + 3) % COUNT);
const tilted = order.map((k) => [0.6 * spiral[k][0], spiral[k][1], 0.8 * spiral[k][0]]);
const [inFirst, inSecond] = [spiral, tilted].map((points) =>
  points.map((a) => points.map((b) => Math.hypot(...a.map((x, d) => x - b[d])))),
);

const masses = new Array(COUNT).fill(1 / COUNT);
const total = (cells, termOf) => cells.reduce((sum, { index, mass }) => sum + mass * termOf(...index), 0);
/** The cost of pairing i with j, given the pairs of a plan. */
const costsUnder = (cells) =>
  inFirst.map((first) => inSecond.map((second) => total(cells, (k, l) => (first[k] - second[l]) ** 2)));

// Under squared differences of Euclidean distances the objective is concave, so each step goes all the way to a vertex.
let cells = masses.flatMap((a, i) => masses.map((b, j) => ({ index: [i, j], mass: a * b })));
let solution;
for (let before = Infinity; ; before = solution.value) {
  solution = solve({ cost: costsUnder(cells), marginals: [masses, masses] }, { warmStart: solution });
  cells = entries(solution.plan);
  if (solution.value >= before) break;
}

const found = cells.filter(({ index: [i, j] }) => order[j] === i).length;
console.log(`${solution.status}: ${found} of ${COUNT} points are matched to their own image`);
