// Solves the public instances and compares them with their published optima.
// Usage: npm run check:data -- <folder>. docs/benchmarks.md describes the folder.
import { execFileSync, spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import {
  DEPOT_OPTIMA,
  depotsInstance,
  ellipses,
  imageGrid,
  imagePair,
  jobsInstances,
  LANE_OPTIMA,
  laneInstances,
  orLibraryAssignment,
  sparseSquare,
  threeIndexAssignments,
} from "../bench/problems/public-data.js";
import {
  type AnyProblem,
  assign,
  barycenterProblem,
  type Options,
  solve,
  verify,
  wassersteinProblem,
} from "../src/index.js";

const [root] = process.argv.slice(2);
if (!root) throw new Error("Pass the folder of the public instances: npm run check:data -- <folder>");
const tally = { passed: 0, failed: 0 };

function record(name: string, passes: boolean, detail: string): void {
  tally[passes ? "passed" : "failed"]++;
  console.log(`${passes ? "ok  " : "FAIL"} ${name}: ${detail}`);
}

function check(name: string, problem: AnyProblem, accepts: (value: number) => boolean, options?: Options): void {
  const solution = solve(problem, options);
  const { status, value, stats } = solution;
  record(
    name,
    status === "optimal" && verify(problem, solution).ok && accepts(value),
    `${status} ${value} in ${stats.milliseconds.toFixed(0)} ms`,
  );
}

/** Equal to a published figure, as far as its digits go. */
function matches(published: string): (value: number) => boolean {
  return (value) =>
    value.toFixed(published.split(".")[1]?.length ?? 9) ===
    Number(published).toFixed(published.split(".")[1]?.length ?? 9);
}

for (const folder of ["balas-saltzman", "grundel"] as const) {
  for (const { name, optimum, cost, marginals } of threeIndexAssignments(root, folder)) {
    for (const method of ["simplex", "decomposition"] as const)
      check(`${name} by ${method}`, { cost, marginals }, (value) => value <= optimum + 1e-9, { method });
    check(`${name} in whole units`, { cost, marginals, integer: true }, (value) => value === optimum);
  }
}
for (const [name, optimum] of Object.entries(DEPOT_OPTIMA)) check(name, depotsInstance(root, name), matches(optimum));
for (const [name, problem] of laneInstances(root).filter(([own]) => own in LANE_OPTIMA))
  check(name, problem, (value) => value === LANE_OPTIMA[name as keyof typeof LANE_OPTIMA]);
for (const { name, best, problem } of jobsInstances(root).filter(
  (own) => own.problem.cost.length <= 4000 && /^[abc]/.test(own.name),
))
  check(name, problem, (value) => value === best);
for (const [side, optimum] of Object.entries({ 100: "305", 400: "804", 800: "1552" })) {
  check(`assign${side}`, orLibraryAssignment(root, Number(side)), matches(optimum));
  const { cost, shape } = orLibraryAssignment(root, Number(side));
  const { value } = assign({ data: cost, shape });
  record(`assign${side} by assign`, value === Number(optimum), String(value));
}
for (const [side, optimum] of Object.entries({ 32: "6.270162333984", 64: "24.300496257324" })) {
  check(
    `ClassicImages ${side}`,
    imagePair(root, [`ClassicImages/data${side}_1001.csv`, `ClassicImages/data${side}_1002.csv`]),
    matches(optimum),
  );
  const [a, b] = [1001, 1002].map((number) => imageGrid(root, `ClassicImages/data${side}_${number}.csv`));
  check(`ClassicImages ${side} as grids`, wassersteinProblem(a, b), matches(optimum));
}
for (const [side, optimum] of Object.entries({ 8: "0.0162718214488", 16: "0.0118886175752", 32: "0.0106750240530" })) {
  const problem = imagePair(
    root,
    [`solved/microscopy${side}_1002.csv`, `solved/microscopy${side}_1010.csv`],
    1 / (Number(side) - 1),
  );
  check(`microscopy ${side}`, problem, (value) => Math.abs(value - Number(optimum)) <= 1e-9 * value);
  const [a, b] = [1002, 1010].map((number) => imageGrid(root, `solved/microscopy${side}_${number}.csv`));
  check(
    `microscopy ${side} as grids`,
    wassersteinProblem(a, b),
    (value) => Math.abs(value / (Number(side) - 1) ** 2 / Number(optimum) - 1) <= 1e-9,
  );
}
check("sparse square", barycenterProblem(sparseSquare(root)), matches("0.225571579"));
check("ten ellipses", barycenterProblem(ellipses(root)), matches("0.026663162"));

const TABLES = {
  dantzig: {
    optimum: "1707.5",
    flags: [
      ["--cost", "distances.csv"],
      ["--at-most", "plants.csv"],
      ["--marginal", "markets.csv"],
    ],
  },
  pandas: {
    optimum: "1370",
    flags: [
      ["--cost", "cost_matrix.csv"],
      ["--marginal", "supply.csv"],
      ["--marginal", "demand.csv"],
    ],
  },
};
for (const [folder, { optimum, flags }] of Object.entries(TABLES)) {
  for (const order of ["012", "021", "102", "120", "201", "210"]) {
    const args = [...order].flatMap((k) => [flags[Number(k)][0], join(root, "tables", folder, flags[Number(k)][1])]);
    const { value } = JSON.parse(
      execFileSync(process.execPath, ["dist/cli.js", "solve", "--json", ...args], { encoding: "utf8" }),
    );
    record(`${folder} tables, flags in order ${order}`, Math.abs(value - Number(optimum)) < 1e-9, String(value));
  }
}

const AMOUNTS = "--marginal supply.csv --marginal demand.csv";
const COMMANDS: [folder: string, line: string, optimum: number][] = [
  ["ports", "solve --cost distances.csv --marginal supply-demand.xlsx", 1276708.1],
  ["steel", "solve --cost costs.csv --at-most supply.csv --marginal demand.csv --at-most limits.csv", 199500],
  ["layouts", "solve tableau.csv", 560],
  ["layouts", "solve tableau.txt", 560],
  ["layouts", "solve tableau-spare.csv", 540],
  ["layouts", "solve tableau-short.csv", 400],
  ["layouts", `solve --cost costs-marks.csv ${AMOUNTS}`, 560],
  ["layouts", `solve --cost costs-dashes.csv --dash closed ${AMOUNTS}`, 560],
  ["layouts", `solve --cost costs-outline.csv ${AMOUNTS}`, 560],
  ["layouts", `solve --cost costs-capacity.csv ${AMOUNTS}`, 590],
  ["layouts", "solve --cost costs-extra.csv --marginal supply-extra.csv --marginal demand-total.csv", 560],
  ["layouts", "assign jobs.csv", 7],
  ["models", "solve --cost preferences.csv --marginal shifts.csv --range workers.csv --capacity 1 --maximize", 22],
  ["models", "assign students.csv --at-most courses.csv", 8],
  ["models", "solve --at-most depots.csv --marginal shops.csv", 42664.363],
  ["models", "solve --at-most depots.csv --marginal shops.csv --opening fixed_cost", 73566.683],
  ["models", "flow arcs.csv nodes.csv", 410],
  ["models", "flow network.min", 410],
  ["models", "solve --cost inbound.csv --cost outbound.csv --at-most plants.csv --marginal markets.csv", 570],
];
for (const [folder, line, optimum] of COMMANDS) {
  const options = { cwd: join(root, "tables", folder), encoding: "utf8", stdio: "pipe" } as const;
  const { value } = JSON.parse(
    execFileSync(process.execPath, [resolve("dist/cli.js"), ...line.split(" "), "--json"], options),
  );
  // Distances are published to three decimals.
  const rounding = line.includes("shops.csv") ? 5e-4 : 0;
  record(`${folder}: ${line}`, Math.abs(value - optimum) <= 1e-9 * optimum + rounding, String(value));
}

const refused = (cause: string, ...books: string[]): [string, string][] =>
  books.map((book) => [`solve ${book}.xlsx`, `error: ${book}.xlsx#${cause}`]);
/** Each command, and what its output must hold. */
const TRAPS: [line: string | string[], ...texts: string[]][] = [
  ...refused("Minimum!B2", "uncalc-sheet"),
  ...refused("Costs!D2", "uncalc-cost", "uncalc-cap", "ref-cost"),
  ...refused("S!C2", "uncalc-col"),
  ...refused("Sheet1!B2", "xlsxwriter"),
  ...refused("S!B2", "prefixed", "indented", "na"),
  ["solve calc-sheet.xlsx", "cost: 1400\n"],
  ["solve text-de.xlsx", "error:", "--decimal"],
  ["solve merged.xlsx", "cost: 645\n", "merged cells"],
  ["solve merged-cap.xlsx", "cost: 1400\n", "merged cells"],
  ["solve hidden-sheet.xlsx", "cost: 1000\n"],
  ["solve hidden-row.xlsx", "cost: 645\n", "hidden rows"],
  ...[
    "chart.xlsx",
    "no-r.xlsx",
    "dm.xlsx",
    "far-style.xlsx",
    "far-other.xlsx#S",
    "far4.xlsx",
    "named.xlsx#Tab",
    "apos.xlsx#'Bob''s data'!A1:E5",
  ].map((path): [string[], string] => [["solve", path], "cost: 645\n"]),
  ["solve pv2.xlsx", "cost: 10\n"],
  ["solve fraclabel.xlsx", "\n1.5 ", "\n10.25 "],
  ["assign shifts.xlsx", "2026-01-05 16:20:00"],
  ["assign times.xlsx", "cost: 2.75\n", "hours"],
  ["solve --cost late-capacity.csv --marginal late-supply.csv --marginal late-demand.csv", "cost: 48\n"],
  ["solve ragged.txt", "cost: 560\n"],
  ["assign empty-column.csv", "Unmatched (column): 2\n"],
  ["assign corner.csv", "error:", "--labels"],
  ["assign corner.csv --labels none", "cost: 5\n"],
  ["assign pdhead.csv", "cost: 3\n"],
  ["assign choices.txt", "error:"],
  ["assign crc.npz#cost", "error:", "checksum"],
  ["barycenter xyz.csv xyz.csv", "x  y  z"],
];

function checkOutput(folder: string, line: string | string[], texts: string[]): void {
  const words = typeof line === "string" ? line.split(" ") : line;
  const options = { cwd: join(root, "tables", folder), encoding: "utf8" } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve("dist/cli.js"), ...words], options);
  const isRight =
    status === (texts[0].startsWith("error:") ? 2 : 0) && texts.every((text) => (stdout + stderr).includes(text));
  record(`${folder}: ${words.join(" ")}`, isRight, `exit code ${status}`);
}

const NETWORK = "flow arcs.csv nodes.csv";
const IN_PARTS = "solve --cost freight.csv --cost making.csv --at-most cap.csv --marginal need.csv";
const ROSTER = "solve --cost likes.csv --marginal need.csv --range limits.csv --maximize";
const WILD: [folder: string, line: string, ...texts: string[]][] = [
  ["minutes", NETWORK, "cost: 20\n"],
  ["speed-limit", NETWORK, "cost: 200\n"],
  ["index-as-node", NETWORK, "cost: 40\n"],
  ["letter-case", NETWORK, "error:", `axial ${NETWORK} --letter-case distinct\n`],
  ["letter-case", `${NETWORK} --letter-case distinct`, "cost: 5\n"],
  ["two-goods", NETWORK, "cost: 236\n"],
  ["shared-lanes", "flow cost.csv nodes.csv lanes.csv", "cost: 45\n"],
  [
    "charged-routes",
    "solve --cost routes.csv --at-most supply.csv --marginal demand.csv --opening fixed_cost",
    "cost: 91\n",
  ],
  ["minus-one", `${NETWORK} --positive demand --negative-capacity unlimited`, "cost: 26\n"],
  ["circulation", "flow arcs.csv", "cost: 32\n"],
  ["cost-in-parts", IN_PARTS, "error:", "--as making.csv=part\n"],
  ["cost-in-parts", `${IN_PARTS} --as making.csv=part`, "cost: 170\n"],
  ["row-numbers", "solve --cost cost.csv --at-most supply.csv --marginal demand.csv", "cost: 85\n"],
  ["no-limits", "solve --cost cost.csv --marginal demand.csv", "cost: 85\n", "no limits"],
  ["each-pair-once", ROSTER, "value: 18\n", "--capacity 1"],
  ["each-pair-once", `${ROSTER} --capacity 1`, "value: 13\n"],
  ["shortage", "solve --cost cost.csv --at-most depots.csv --marginal towns.csv", "cost: 220\n", "Ash is 10 short"],
  ["most-flow", `${NETWORK} --repair under`, "cost: 15\n", "T is 3 short"],
  ["solver-sheet", "solve book.xlsx", "cost: 370\n"],
  [
    "choices-by-id",
    "assign pupils.txt --at-most clubs.txt",
    "cost: 4\n2 got their first choice, 1 got their second choice.\n",
  ],
  [
    "comment",
    "assign pupils.txt --at-most clubs.txt",
    "cost: 4\n2 got their first choice, 1 got their second choice.\n",
  ],
  ["places-in-json", "assign scores.csv --maximize --at-most places.json", "value: 5\n"],
  ["single", "assign savetxt.txt --unmatched-cost 100", "cost: 8\n"],
  ["single", "assign iso-times.xlsx", "cost: 3.5\n"],
  ["single", "assign iso-1904.xlsx", "\n2026-03-02 "],
  ["single", "solve uneven-spaces.txt", "cost: 34350\n"],
  ["single", "flow node-link.json", "cost: 24\n"],
];
for (const [line, ...texts] of TRAPS) checkOutput("traps", line, texts);
for (const [folder, line, ...texts] of WILD) checkOutput(join("wild", folder), line, texts);

console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 ? 1 : 0;
