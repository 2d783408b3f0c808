import { gzipSync } from "node:zlib";
import { assign } from "axial-transport";
import { buildSync } from "esbuild";
import { munkres } from "munkres";
import { pythonWith, type Timed, timeAssigner } from "../peers/native.js";
import { sum } from "../problems/families.js";
import { MATRIX_KINDS, rows, units } from "../problems/large.js";
import { versionOf } from "../support/builds.js";
import { provenValue } from "../support/contest.js";
import { duration, figure, paragraphs, type Section, shapeName, table, times } from "../support/report.js";
import { insistOnAgreement, race } from "../support/timing.js";

/** Small matrices come in batches of different ones, so that neither the clock nor branch prediction decides. */
const BATCH_CELLS = 2 ** 14;
/** Native peers take part from this side on, and `munkres` up to the second. */
const [LEAST_FOR_NATIVE, MOST_FOR_MUNKRES] = [256, 256];
const SHAPES = [
  [4, 4],
  [16, 16],
  [64, 64],
  [256, 256],
  [1024, 1024],
  [2048, 2048],
  [500, 2000],
];

/** Our time for one matrix, and that of the fastest peer. */
function denseContest(
  kind: (typeof MATRIX_KINDS)[number],
  [height, width]: number[],
  seed: number,
): { ours: number; peer: Omit<Timed, "value"> } {
  const batch = Array.from({ length: Math.ceil(BATCH_CELLS / height ** 2) }, (_, k) =>
    rows(kind, height, seed + k, width),
  );
  const values = batch.map((cost) => provenValue({ cost, marginals: [units(height), { max: units(width) }] }));
  const hasMunkres = height <= MOST_FOR_MUNKRES;
  for (const [k, cost] of batch.entries()) {
    insistOnAgreement("assign", assign(cost).value, values[k], 1e-12);
    if (hasMunkres) insistOnAgreement("munkres", sum(munkres(cost).map(([i, j]) => cost[i][j])), values[k], 1e-12);
  }
  const taken = race(
    { ours: () => batch.map((cost) => assign(cost)), munkres: () => hasMunkres && batch.map((cost) => munkres(cost)) },
    3,
  );
  const native = (["scipy", "lap"] as const).flatMap((peer) =>
    height < LEAST_FOR_NATIVE ? [] : timeAssigner(pythonWith(peer), peer, batch[0]),
  );
  for (const { build, value } of native) insistOnAgreement(build, value, values[0], 1e-10);
  const script = {
    build: `munkres ${versionOf("munkres")}`,
    milliseconds: hasMunkres ? taken.munkres / batch.length : Infinity,
  };
  return {
    ours: taken.ours / batch.length,
    peer: native.reduce((a, b) => (b.milliseconds < a.milliseconds ? b : a), script),
  };
}

export const assignment: Section = ({ seeds: [seed] }) => {
  const builds = new Set<string>();
  const lines = SHAPES.map((shape) => [
    shapeName(shape),
    ...MATRIX_KINDS.map((kind) => {
      const { ours, peer } = denseContest(kind, shape, seed);
      builds.add(peer.build);
      return `${duration(ours)}, ${times(peer.milliseconds / ours)} ${peer.build.split(" ")[0]}`;
    }),
  ]);
  const [{ contents }] = buildSync({
    stdin: { contents: 'export { assign } from "axial-transport";', resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  const size = `A program that imports only \`assign\` bundles to **${figure(gzipSync(contents).length / 1000)} kB** minified and gzipped.`;
  return {
    markdown: paragraphs(table(["Shape", ...MATRIX_KINDS], lines), `The peers are ${[...builds].join(", ")}. ${size}`),
  };
};
