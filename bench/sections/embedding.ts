import { gzipSync } from "node:zlib";
import { solve } from "axial-transport";
import { createPool } from "axial-transport/pool";
import { buildSync } from "esbuild";
import { prepareHighs } from "../peers/highs.js";
import { type Instance, instance } from "../problems/families.js";
import { WASM_BUILD } from "../support/builds.js";
import { HIGHS_SETTINGS, provenValue } from "../support/contest.js";
import { bundled, runModule, runNode } from "../support/processes.js";
import { duration, figure, paragraphs, type Section, table, times } from "../support/report.js";
import { insistOnAgreement, median, race, timeOnce } from "../support/timing.js";

export function cubes(side: number, count: number): Instance[] {
  return Array.from({ length: count }, (_, k) => instance("uniform", [side, side, side], k + 1));
}

function tinySolves(side: number): string[] {
  const problems = cubes(side, 1000);
  const peers = problems.map(prepareHighs);
  for (const [k, problem] of problems.entries())
    insistOnAgreement("HiGHS", peers[k]().value, provenValue(problem), 1e-5);
  const settings = Object.entries(HIGHS_SETTINGS).map(([name, options]) => [
    name,
    () => peers.map((peer) => peer(options)),
  ]);
  const { ours, ...bySetting } = race<string>(
    { ours: () => problems.map((problem) => solve(problem).value), ...Object.fromEntries(settings) },
    3,
  );
  const peer = Math.min(...Object.values(bySetting));
  return [`Solves a second at ${side}³`, figure(1e6 / ours), figure(1e6 / peer), times(peer / ours)];
}

/** Before V8 has optimised either side. Loading and the first answer are left out. */
function firstThousand(): string[] {
  const script = bundled("first-solves");
  const runs = Array.from({ length: 7 }, () => ["ours", "highs"].map((side) => runNode<number[]>(script, side)));
  insistOnAgreement("HiGHS", runs[0][1][1], runs[0][0][1], 1e-5);
  const [own, other] = [0, 1].map((k) => median(runs.map((run) => run[k][0])));
  return ["The first 1,000 at 4³ in a new process", duration(own), duration(other), times(other / own)];
}

/** The milliseconds that a new process takes over a script that leaves the tiny problem's `value`. */
function timeScript(body: string): number {
  return runModule(
    `const start = performance.now(); ${body}; console.log(value === 2 ? performance.now() - start : "wrong")`,
  );
}

export function timeFirstAnswer(entry: string): number {
  return timeScript(
    `const { value } = (await import("${entry}")).solve({ cost: [1, 3, 3, 3, 3, 3, 3, 1], marginals: [[1, 1], [1, 1], [1, 1]] })`,
  );
}

function firstAnswer(): string[] {
  const peer = `const highs = await (await import("highs")).default();
    const cells = [0, 1, 2, 3, 4, 5, 6, 7], ones = new Array(6).fill(1);
    const matrix = { format: "csc", numRows: 6, numCols: 8, starts: [...cells, 8].map((k) => 3 * k),
      indices: cells.flatMap((k) => [k >> 2, 2 + ((k >> 1) & 1), 4 + (k & 1)]), values: new Array(24).fill(1) };
    const model = highs.createModel({ numCols: 8, numRows: 6, colCost: [1, 3, 3, 3, 3, 3, 3, 1], colLower: cells.map(() => 0),
      colUpper: cells.map(() => Infinity), rowLower: ones, rowUpper: ones, matrix });
    model.options.set({ output_flag: false, presolve: "off" });
    model.run();
    const value = model.getObjectiveValue()`;
  const runs = Array.from({ length: 15 }, () => [timeFirstAnswer("axial-transport"), timeScript(peer)]);
  const [own, other] = [0, 1].map((k) => median(runs.map((run) => run[k])));
  return ["Import to first answer", duration(own), duration(other), times(other / own)];
}

/** Resident and live bytes after a warm-up, and after a million more solves. */
function memoryOverAMillion(): number[][] {
  const source = `import { solve } from "axial-transport";
    const cost = new Float64Array(64), marginals = [[1, 2, 3, 4], [4, 3, 2, 1], [2, 2, 3, 3]];
    const after = (count) => {
      for (let k = 0; k < count; k++) { cost[k % 64] = (k * 0.618) % 1; solve({ cost, marginals }); }
      gc();
      const { rss, heapUsed, external } = process.memoryUsage();
      return [rss, heapUsed + external];
    };
    console.log(JSON.stringify([after(1e5), after(1e6)]))`;
  // Left alone, V8 doubles its young generation once, at a moment of its own choosing.
  return runModule(source, "--expose-gc", "--max-semi-space-size=4");
}

async function twoWorkers(): Promise<number> {
  const problems = cubes(30, 400);
  const pool = createPool({ workers: 2 });
  const solutions = await pool.solveMany(problems);
  for (const [k, problem] of problems.entries())
    insistOnAgreement("The pool", solutions[k].value, provenValue(problem), 0);
  const ratios: number[] = [];
  for (let round = 0; round < 61; round++) {
    const { milliseconds } = timeOnce(() => problems.map((problem) => solve(problem)));
    const start = performance.now();
    await pool.solveMany(problems);
    ratios.push(milliseconds / (performance.now() - start));
  }
  await pool.close();
  return median(ratios);
}

export const embedding: Section = async () => {
  const { outputFiles } = buildSync({
    entryPoints: ["dist/index.js"],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const [early, late] = memoryOverAMillion().map((sizes) => sizes.map((bytes) => figure(bytes / 1e6)).join(" / "));
  const facts = [
    `- Two workers solve a batch of 400 problems of 30³ **${times(await twoWorkers())}** as fast as one thread.`,
    `- After 100,000 tiny solves the process holds ${early} MB, and after a million more ${late} MB (resident / live).`,
    `- The main entry with its WASM is **${(gzipSync(outputFiles[0].contents).length / 1000).toFixed(1)} kB** minified and gzipped.`,
  ];
  return {
    markdown: paragraphs(
      table(["Measure", "Ours", WASM_BUILD, "Ratio"], [tinySolves(4), tinySolves(8), firstThousand(), firstAnswer()]),
      facts.join("\n"),
    ),
  };
};
