import { gzipSync } from "node:zlib";
import { assign, rankAssignments, solve } from "axial-transport";
import { buildSync } from "esbuild";
import { munkres } from "munkres";
import { buildLemon, findPython, timeLemon, timeScipy } from "../peers/native.js";
import { sum } from "../problems/families.js";
import { gatedMatching, MATRIX_KINDS, rows, sparseAssignment, units } from "../problems/large.js";
import { matchingNetwork } from "../problems/networks.js";
import { provenValue } from "../support/contest.js";
import { probe } from "../support/processes.js";
import { duration, figure, megabytes, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race, timeOnce } from "../support/timing.js";

/** Small matrices come in batches of different ones, so that neither the clock nor branch prediction decides. */
const BATCH_CELLS = 2 ** 14;
/** From this side on, SciPy takes part; from the next, each solver runs only once. */
const LEAST_FOR_SCIPY = 256;
const LEAST_RUN_ONCE = 4096;

function denseContest(
  kind: (typeof MATRIX_KINDS)[number],
  side: number,
  seed: number,
  python?: string,
): { ours: number; peer: number } {
  const batch = Array.from({ length: Math.ceil(BATCH_CELLS / side ** 2) }, (_, k) => rows(kind, side, seed + k));
  const values = batch.map((cost) => provenValue({ cost, marginals: [units(side), units(side)] }));
  const sides = { ours: () => batch.map((cost) => assign(cost).value), peer: () => batch.map((cost) => munkres(cost)) };
  const [own, other] = [timeOnce(sides.ours), timeOnce(sides.peer)];
  for (const [k, cost] of batch.entries()) {
    insistOnAgreement("assign", own.result[k], values[k], 1e-12);
    insistOnAgreement("munkres", sum(other.result[k].map(([i, j]) => cost[i][j])), values[k], 1e-12);
  }
  const { ours, peer } = side < LEAST_RUN_ONCE ? race(sides, 3) : { ours: own.milliseconds, peer: other.milliseconds };
  const scipy = python && side >= LEAST_FOR_SCIPY ? timeScipy(python, batch[0]) : undefined;
  if (scipy) insistOnAgreement("SciPy", scipy.value, values[0], 1e-12);
  return { ours: ours / batch.length, peer: Math.min(peer / batch.length, scipy?.milliseconds ?? Infinity) };
}

function ranking(seed: number): string {
  const cost = rows("uniform", 100, seed);
  const best = (): number[] => {
    const ranked = rankAssignments(cost);
    return Array.from({ length: 200 }, () => ranked.next().value.value);
  };
  insistOnAgreement("The ranking", best()[0], assign(cost).value);
  const { ours, peer } = race({ ours: best, peer: () => Array.from({ length: 100 }, () => munkres(cost)) });
  return `- The 200 best of \`uniform\` 100×100 take ${duration(ours)}, and 100 calls of \`munkres\` ${duration(peer)}: **${times(peer / ours)}**.`;
}

export const assignment: Section = ({ seeds: [seed] }) => {
  const python = findPython("scipy");
  const lines = [4, 16, 64, 256, 1024, 4096].map((side) => {
    const runs = MATRIX_KINDS.map((kind) => denseContest(kind, side, seed, python));
    const cells = runs.map(({ ours, peer }) => `${duration(ours)}, ${times(peer / ours)}`);
    return [String(side), ...cells, times(geometricMean(runs.map(({ ours, peer }) => peer / ours)))];
  });
  const [{ contents }] = buildSync({
    stdin: { contents: 'export { assign } from "axial-transport";', resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  const size = `- A program that imports only \`assign\` bundles to **${figure(gzipSync(contents).length / 1000)} kB** minified and gzipped.`;
  return {
    markdown: paragraphs(
      table(["n", ...MATRIX_KINDS, "Geometric mean"], lines),
      !python && "SciPy was not found, so `munkres` is the only peer; on Debian, install python3-scipy.",
      `${ranking(seed)}\n${size}`,
    ),
  };
};

export const sparse: Section = ({ seeds: [seed] }) => {
  if (!buildLemon())
    return { markdown: "LEMON was not found, so this comparison is missing; on Debian, install liblemon-dev and g++." };
  const lines = Object.entries({ sparseAssignment, gatedMatching }).flatMap(([name, make]) =>
    [1e4, 1e5].map((side) => {
      const problem = make(side, 10, seed);
      const options = make === gatedMatching ? { unmatchedCost: 0 } : {};
      const byAssign = (): number => assign({ shape: [side, side], ...problem.cost }, options).value;
      const value = provenValue(problem);
      const peers = (["simplex", "scaling"] as const).map((method) => timeLemon(method, matchingNetwork(problem)));
      for (const found of [byAssign(), ...peers.map((peer) => peer.value)]) insistOnAgreement(name, found, value, 0);
      const { ours, whole } = race({ ours: byAssign, whole: () => solve(problem) });
      const [simplex, scaling] = peers.map(({ milliseconds }) => milliseconds);
      return [
        `${name} ${figure(side)}`,
        duration(ours),
        duration(simplex),
        duration(scaling),
        times(Math.min(simplex, scaling) / ours),
        times(whole / ours),
      ];
    }),
  );
  const largest = Object.keys({ sparseAssignment, gatedMatching }).map((name) => {
    const { milliseconds, peak } = probe(name as "gatedMatching", 1e6, 10, seed);
    return `- \`${name}\` 1,000,000 takes ${duration(milliseconds)} through \`solve\`, and ${megabytes(peak)} in all.`;
  });
  return {
    markdown: paragraphs(
      table(["Problem", "`assign`", "Network simplex", "Cost scaling", "Ratio", "`solve` ÷ `assign`"], lines),
      largest.join("\n"),
    ),
  };
};
