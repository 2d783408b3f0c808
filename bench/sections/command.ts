import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seeded } from "../problems/families.js";
import { bundled, runNode } from "../support/processes.js";
import { duration, megabytes, type Section, table } from "../support/report.js";
import { insistOnAgreement, median, timeOnce } from "../support/timing.js";

const COSTS = "build/costs.csv";

/** Writes a long table of 100 × 100 × `depth` rows and its amounts, and returns their paths. */
function writeTables(depth: number): string[] {
  const random = seeded(1);
  writeFileSync(COSTS, "plant,market,vehicle,cost\n");
  for (let vehicle = 0; vehicle < depth; vehicle++) {
    const lines = Array.from(
      { length: 1e4 },
      (_, k) => `plant ${k % 100},market ${Math.floor(k / 100)},vehicle ${vehicle},${(100 * random()).toFixed(2)}\n`,
    );
    appendFileSync(COSTS, lines.join(""));
  }
  const amounts = Object.entries({ plant: 100, market: 100, vehicle: depth }).map(([name, length]) => {
    writeFileSync(`build/${name}.csv`, Array.from({ length }, (_, i) => `${name} ${i},${1000 / length}`).join("\n"));
    return `build/${name}.csv`;
  });
  return [COSTS, ...amounts];
}

function timeCommand(folder: string, paths: string[], runs: number): { value: number; cells: string[] } {
  const flags = paths.flatMap((path, k) => [k === 0 ? "--cost" : "--marginal", path]);
  const line = ["--import", bundled("memory-hook"), join(folder, "dist/cli.js"), "solve", "--json", ...flags];
  const timed = Array.from({ length: runs }, () =>
    timeOnce(() => runNode<[{ status: string; value: number }, number]>(...line)),
  );
  const [{ status, value }, peak] = timed[0].result;
  if (status !== "optimal") throw new Error(`The command ended as ${status}.`);
  return { value, cells: [duration(median(timed.map(({ milliseconds }) => milliseconds))), megabytes(peak)] };
}

export const command: Section = ({ baseline }) => {
  const rows = [10, 100, 1000].map((depth) => {
    const paths = writeTables(depth);
    const ours = timeCommand(".", paths, 3);
    const earlier = baseline && depth <= 100 ? timeCommand(baseline, paths, 1) : undefined;
    if (earlier) insistOnAgreement("The baseline", earlier.value, ours.value, 1e-8);
    for (const path of paths) rmSync(path);
    return [(1e4 * depth).toLocaleString("en-US"), ...ours.cells, earlier?.cells.join(", ") ?? ""];
  });
  return { markdown: table(["Rows of CSV", "Time", "Whole process", "The baseline"], rows) };
};
