// Follows targets from frame to frame. A detection may start a track, and a track may miss a frame.
import { assign } from "axial-transport";

const GATE = 3;
const frames = [
  [
    [0, 0],
    [10, 0],
  ],
  [
    [9, 1],
    [1, 1],
  ],
  [],
  [
    [3, 3],
    [20, 20],
    [7, 3],
  ],
];
const tracks = [];

for (const [time, detections] of frames.entries()) {
  const cost = tracks.map(({ x, y, seen }) =>
    detections.map(([u, v]) => {
      const speed = Math.hypot(u - x, v - y) / (time - seen);
      return speed <= GATE ? speed : Infinity;
    }),
  );
  const { matches } = assign(cost, { unmatchedCost: GATE / 2 });
  const owners = new Map(matches.map(([track, detection]) => [detection, tracks[track]]));
  for (const [k, [x, y]] of detections.entries()) {
    const track = owners.get(k) ?? { path: [] };
    if (!owners.has(k)) tracks.push(track);
    Object.assign(track, { x, y, seen: time }).path.push(`(${x}, ${y})`);
  }
}

for (const [k, { path }] of tracks.entries()) console.log(`track ${k}: ${path.join(" ")}`);
