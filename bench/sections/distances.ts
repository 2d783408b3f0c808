import { type Grid, type Measure, wasserstein, wassersteinProblem } from "axial-transport";
import { pythonWith, runOnFile, type Timed } from "../peers/native.js";
import { timePot } from "../peers/pot.js";
import { instance } from "../problems/families.js";
import { image, measures } from "../problems/large.js";
import { imageGrid, imagePair } from "../problems/public-data.js";
import { provenValue, timeOurs } from "../support/contest.js";
import { duration, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";
import { insistOnAgreement, race } from "../support/timing.js";

type Pair = (Measure | Grid)[];
type Ours = Omit<Timed, "build">;

function timeDistance([a, b]: Pair, power: number): Ours {
  return {
    value: provenValue(wassersteinProblem(a, b, { power })),
    milliseconds: race({ ours: () => wasserstein(a, b, { power }) }, 3).ours,
  };
}

function timeDistAndEmd(python: string, [a, b]: Pair, power: number): Timed {
  const {
    cost: { from, to },
    marginals,
  } = wassersteinProblem(a, b);
  const clouds = [from, to].map((points) => Float64Array.from(points.flatMap((point) => Array.from(point))));
  const arrays = [...(marginals as Float64Array[]), ...clouds];
  return runOnFile(
    [python, "bench/peers/python.py", "dist_and_emd"],
    arrays,
    from.length,
    to.length,
    from[0].length,
    power,
  );
}

export const distances: Section = ({ data, seeds: [seed] }) => {
  const python = pythonWith("ot");
  const runs: [string, Ours, Timed][] = (["uniform", "geometric"] as const).map((family) => {
    const problem = instance(family, [1000, 1000], seed);
    return [`A matrix: ${family} 1000×1000`, timeOurs(problem), timePot(python, problem)];
  });
  for (const kind of data ? ["CauchyDensity", "ClassicImages", "Shapes", "WhiteNoise"] : []) {
    const files: [string, string] = [`${kind}/data64_1001.csv`, `${kind}/data64_1002.csv`];
    const grids = files.map((file) => imageGrid(data as string, file));
    runs.push([`DOTmark ${kind} 64×64`, timeDistance(grids, 2), timePot(python, imagePair(data as string, files))]);
  }
  const clouds: [string, Pair, number][] = [
    ["blobs 64×64, power 1", [seed, seed + 1].map((own) => ({ grid: image("blobs", 64, own) })), 1],
    ["2,000 points in 128 dimensions", measures(2, 2000, 128, seed), 2],
  ];
  for (const [label, pair, power] of clouds)
    runs.push([label, timeDistance(pair, power), timeDistAndEmd(python, pair, power)]);
  const rows = runs.map(([label, ours, peer]) => {
    insistOnAgreement(peer.build, peer.value, ours.value);
    return [
      label,
      duration(ours.milliseconds),
      duration(peer.milliseconds),
      times(peer.milliseconds / ours.milliseconds),
    ];
  });
  return { markdown: paragraphs(table(["Problem", "Ours", runs[0][2].build, "Ratio"], rows), !data && NO_DATA) };
};
