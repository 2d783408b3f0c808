// Usage: npm run bench -- [section…] [--data <folder>] [--seeds 1,2,3] [--write]
// With --write, the figures and the chart replace those in docs/benchmarks.md.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { assignment, sparse } from "./sections/assignment.js";
import { embedding } from "./sections/embedding.js";
import { kernels } from "./sections/kernels.js";
import { command, implicit, scale } from "./sections/large.js";
import { highs, others, pot } from "./sections/linear.js";
import { bounds, integer, warm } from "./sections/models.js";
import { drawChart } from "./support/chart.js";
import type { Report, Section } from "./support/report.js";

const SECTIONS: Record<string, Section> = {
  kernels,
  embedding,
  assignment,
  sparse,
  highs,
  pot,
  others,
  bounds,
  integer,
  warm,
  implicit,
  scale,
  command,
};
const PAGE = "docs/benchmarks.md";

function publish(name: string, { markdown, bars }: Report): void {
  const place = new RegExp(`(?<=<!-- ${name} -->\\n)[\\s\\S]*?(?=<!-- /${name} -->)`);
  writeFileSync(
    PAGE,
    readFileSync(PAGE, "utf8").replace(place, () => `\n${markdown}\n\n`),
  );
  if (bars) writeFileSync("docs/speedup.svg", drawChart("Times faster than HiGHS at its best setting", bars));
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: "string", default: "../shared/data" },
    seeds: { type: "string", default: "1,2,3" },
    write: { type: "boolean" },
  },
});
const unknown = positionals.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`There is no section ${unknown}; choose from ${Object.keys(SECTIONS).join(", ")}.`);
const context = { data: existsSync(values.data) ? values.data : undefined, seeds: values.seeds.split(",").map(Number) };

for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  console.log(`\n## ${name}\n`);
  const report = await SECTIONS[name](context);
  console.log(report.markdown);
  if (values.write) publish(name, report);
}
