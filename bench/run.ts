// Usage: npm run bench -- [section…] [--data <folder>] [--seeds 1,2,3] [--baseline <folder>] [--write]
// With --write, the figures and the chart replace those in docs/benchmarks.md.
// The section `baseline` compares with an earlier build. With --only highs,mixed it compares just those.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { anytime } from "./sections/anytime.js";
import { assignment } from "./sections/assignment.js";
import { axes } from "./sections/axes.js";
import { baseline } from "./sections/baseline.js";
import { charges } from "./sections/charges.js";
import { command } from "./sections/command.js";
import { distances } from "./sections/distances.js";
import { embedding } from "./sections/embedding.js";
import { kernels } from "./sections/kernels.js";
import { learning } from "./sections/learning.js";
import { limits } from "./sections/limits.js";
import { highs, others } from "./sections/linear.js";
import { mixed } from "./sections/mixed.js";
import { models } from "./sections/models.js";
import { neighbours, restated } from "./sections/neighbours.js";
import { networks } from "./sections/networks.js";
import { jobs, opening } from "./sections/opening.js";
import { planning } from "./sections/planning.js";
import { records } from "./sections/records.js";
import { scale } from "./sections/scale.js";
import { warm } from "./sections/warm.js";
import { whole } from "./sections/whole.js";
import { drawChart } from "./support/chart.js";
import type { Report, Section } from "./support/report.js";

const PUBLISHED: Record<string, Section> = {
  highs,
  mixed,
  models,
  whole,
  charges,
  assignment,
  networks,
  distances,
  learning,
  warm,
  neighbours,
  anytime,
  limits,
  scale,
  embedding,
  others,
  kernels,
};
/** These run only by name. */
const SECTIONS: Record<string, Section> = {
  ...PUBLISHED,
  restated,
  jobs,
  opening,
  axes,
  planning,
  records,
  command,
  baseline,
};
const PAGE = "docs/benchmarks.md";

function publish(name: string, { markdown, bars, pictures = {} }: Report): void {
  const place = new RegExp(`(?<=<!-- ${name} -->\\n)[\\s\\S]*?(?=<!-- /${name} -->)`);
  writeFileSync(
    PAGE,
    readFileSync(PAGE, "utf8").replace(place, () => `\n${markdown}\n\n`),
  );
  for (const [file, picture] of Object.entries(pictures)) writeFileSync(`docs/${file}`, picture);
  if (bars) writeFileSync("docs/speedup.svg", drawChart("Times faster than native HiGHS at its best setting", bars));
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: "string", default: "../shared/data" },
    seeds: { type: "string", default: "1,2,3" },
    baseline: { type: "string" },
    only: { type: "string" },
    write: { type: "boolean" },
  },
});
const unknown = positionals.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`There is no section ${unknown}; choose from ${Object.keys(SECTIONS).join(", ")}.`);
const context = {
  data: existsSync(values.data) ? values.data : undefined,
  seeds: values.seeds.split(",").map(Number),
  baseline: values.baseline,
  only: values.only?.split(","),
};

for (const name of positionals.length > 0 ? positionals : Object.keys(PUBLISHED)) {
  console.log(`\n## ${name}\n`);
  const report = await SECTIONS[name](context);
  console.log(report.markdown);
  if (values.write) publish(name, report);
}
