// Three sensors see the same targets, but each may miss one. Which detections belong together?
import { entries, solve } from "axial-transport";

const detections = [
  [
    [0.1, 0.0],
    [5.0, 5.1],
    [9.1, 0.9],
  ],
  [
    [5.1, 4.9],
    [0.0, 0.2],
  ],
  [
    [8.9, 1.0],
    [-0.1, 0.1],
    [4.9, 5.0],
    [2.0, 9.0],
  ],
];
const MISSED = 2;
const TRACK = 3;

// Index 0 of each axis means "not seen by this sensor", and may be used any number of times.
function trackCost(index) {
  const seen = index.flatMap((i, sensor) => (i === 0 ? [] : [detections[sensor][i - 1]]));
  if (seen.length === 0) return Infinity;
  const mean = [0, 1].map((d) => seen.reduce((sum, point) => sum + point[d], 0) / seen.length);
  const scatter = seen.reduce((sum, [x, y]) => sum + (x - mean[0]) ** 2 + (y - mean[1]) ** 2, 0);
  return TRACK + scatter + MISSED * (index.length - seen.length);
}

const { status, plan } = solve({
  cost: trackCost,
  marginals: detections.map((points) => ({
    min: [0, ...points.map(() => 1)],
    max: [Infinity, ...points.map(() => 1)],
  })),
  integer: true,
});

console.log(status);
for (const { index } of entries(plan)) {
  console.log(index.map((i, sensor) => (i === 0 ? "missed" : `${"ABC"[sensor]}${i}`)).join(" "));
}
