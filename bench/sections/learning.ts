// The usual work of POT's users. Each side makes its own costs from the points.

import {
  barycenter,
  barycenterProblem,
  gradient,
  solve,
  verify,
  wasserstein,
  wassersteinMatrix,
} from "axial-transport";
import { pythonWith, runOnFile, type Timed } from "../peers/native.js";
import { draws, seeded, sum } from "../problems/families.js";
import { documents, gaussian, pixels, rings } from "../problems/measures.js";
import { duration, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race, timeOnce } from "../support/timing.js";

const BATCHES = 1000;
/** The batches go round so many different pairs. */
const DRAWN = 20;

type Run = (seed: number) => { ours: () => number; peer: Timed };

const inPython = (module: string, task: string, arrays: ArrayLike<number>[], ...sizes: number[]): Timed =>
  runOnFile(
    [pythonWith(module), "bench/peers/python.py", task],
    arrays.map((own) => Float64Array.from(own)),
    ...sizes,
  );

const allPairs: Run = (seed) => {
  const { points, measures } = documents(300, seed);
  const arrays = [
    points.data,
    measures.map(({ indices }) => indices.length),
    measures.flatMap(({ indices }) => indices),
    measures.flatMap(({ masses }) => masses),
  ];
  return {
    ours: () => sum(wassersteinMatrix(measures, { points, power: 1 }).data) / 2,
    peer: inPython("ot", "documents", arrays, ...points.shape, measures.length),
  };
};

const batches: Run = (seed) => {
  const random = seeded(seed);
  const clouds = Array.from({ length: 2 * DRAWN }, () => ({ points: gaussian(256, 64, random) }));
  const ours = (): number => {
    let squares = 0;
    for (let batch = 0; batch < BATCHES; batch++) {
      const [a, b] = clouds.slice(2 * (batch % DRAWN));
      for (const { points } of gradient(a, b, wasserstein(a, b))) squares += points[0] ** 2;
    }
    return squares;
  };
  return {
    ours,
    peer: inPython(
      "ot",
      "batches",
      clouds.map(({ points }) => points.data),
      256,
      64,
      BATCHES,
    ),
  };
};

const oneLarge: Run = (seed) => {
  const random = seeded(seed);
  const [a, b] = [2000, 3000].map((count) => gaussian(count, 40, random));
  const masses = [2000, 3000].map((count) => new Float64Array(count).fill(1 / count));
  return {
    ours: () => wasserstein({ points: a }, { points: b }).value,
    peer: inPython("ot", "dist_and_emd", [...masses, a.data, b.data], 2000, 3000, 40, 2),
  };
};

const onPixels: Run = (seed) => {
  const [images, support] = [rings(5, 28, seed), pixels(28)];
  if (!verify(barycenterProblem(images, { support }), barycenter(images, { support })).proven)
    throw new Error("A barycenter is not proven.");
  return {
    ours: () => barycenter(images, { support }).value,
    peer: inPython(
      "highspy",
      "barycenter",
      images.map(({ grid }) => grid.data),
      28,
    ),
  };
};

const RUNS: Record<string, Run> = {
  "All pairs of 300 documents": allPairs,
  "1,000 batches of 256×256 in 64 dimensions, with gradients": batches,
  "2,000×3,000 points in 40 dimensions": oneLarge,
  "Five rings of 28×28, on their pixels": onPixels,
};

/** The time with 2,100 points over that with 2,048. */
function growth(seed: number, isFunction: boolean): number {
  const [few, more] = [2048, 2100].map((count) => {
    const random = seeded(seed);
    const [a, b] = [0, 1].map(() => ({
      points: gaussian(count, isFunction ? 2 : 300, random),
      masses: draws(count, () => 0.5 + random()),
    }));
    const [x, y] = [a.points.data, b.points.data];
    const cost = ([i, j]: readonly number[]): number => Math.hypot(x[2 * i] - y[2 * j], x[2 * i + 1] - y[2 * j + 1]);
    return isFunction
      ? () => solve({ cost, marginals: [a.masses, b.masses] }, { normalize: true })
      : () => wasserstein(a, b);
  });
  const taken = race({ few, more }, 3);
  return taken.more / taken.few;
}

function overFree(seed: number): number {
  const [images, support] = [rings(5, 28, seed), pixels(28)];
  const taken = race({ free: () => barycenter(images), held: () => barycenter(images, { support }) }, 3);
  return taken.held / taken.free;
}

export const learning: Section = ({ seeds }) => {
  const rows = Object.entries(RUNS).map(([label, run]) => {
    const runs = seeds.map((seed) => {
      const { ours, peer } = run(seed);
      const { result, milliseconds } = timeOnce(ours);
      insistOnAgreement(peer.build, peer.value, result);
      return { peer, ours: milliseconds > 1500 ? milliseconds : race({ ours }, 3).ours };
    });
    const [ours, theirs] = [runs.map((own) => own.ours), runs.map(({ peer }) => peer.milliseconds)].map(geometricMean);
    const worst = Math.min(...runs.map((own) => own.peer.milliseconds / own.ours));
    return [label, duration(ours), `${duration(theirs)}, ${runs[0].peer.build}`, times(theirs / ours), times(worst)];
  });
  const mean = (ratio: (seed: number) => number): string => times(geometricMean(seeds.map(ratio)));
  return {
    markdown: paragraphs(
      table(["Problem", "Ours", "Peer", "Ratio", "Worst seed"], rows),
      `The rings take ${mean(overFree)} the time of their free barycenter. From 2,048 to 2,100 points, which passes 2²² pairs, the time grows ${mean((seed) => growth(seed, false))} in 300 dimensions, and ${mean((seed) => growth(seed, true))} with a function as the cost.`,
    ),
  };
};
