// Usage: npm run soak -- [suite] [count] [first seed] [--baseline <folder>]

import { parseArgs } from "node:util";
import { MIXED_SHAPES, mixed, OTHER_SHAPES } from "../bench/problems/mixed.js";
import { balanceCase, judgeBalance } from "../test/support/balance-cases.js";
import { bottleneckCase, judgeBottleneck } from "../test/support/bottleneck-cases.js";
import { chargesCase, judgeByExport, rulesCase } from "../test/support/charge-cases.js";
import { CLIFF_JUDGES } from "../test/support/cliff-cases.js";
import { barycenterCase, cloudsCase, metricCase, starCase } from "../test/support/cloud-cases.js";
import { judgeExactly, judgeRanking } from "../test/support/enumeration.js";
import { exportCase, judgeExport } from "../test/support/exports.js";
import { judge, judgePrices } from "../test/support/judge.js";
import { judgeLayers, layeredCase } from "../test/support/layered-cases.js";
import { judgeNetwork, judgeTiers, networkCase, tieredNetwork } from "../test/support/network-cases.js";
import { depotsCase, jobsCase, judgeMixed, judgeOpening, openingCase } from "../test/support/opening-cases.js";
import { judgeByOracle } from "../test/support/oracle/judge.js";
import { nearlyEqualCase, oracleCase } from "../test/support/oracle/models.js";
import { judgeNetworkByOracle, oracleNetwork } from "../test/support/oracle/networks.js";
import {
  type Case,
  featureCase,
  longCase,
  partsCase,
  plainCase,
  smallCase,
  spreadCase,
  sumsCase,
  tieredCase,
} from "../test/support/random-cases.js";
import { rankedCase } from "../test/support/ranked-cases.js";
import { judgeRemote, remoteCase } from "../test/support/remote-cases.js";
import { judgeRestated, restatedCase } from "../test/support/restated-cases.js";
import { judgeSensitivity, sensitivityCase } from "../test/support/sensitivity-cases.js";
import { slowdownJudge } from "../test/support/slowdown.js";
import { judgeSoft, softCase, softCellsCase } from "../test/support/soft-cases.js";
import { judgeStopped, stoppedCase, timedCase } from "../test/support/stopped-cases.js";
import { symmetricCase } from "../test/support/symmetric-cases.js";
import { flawedCase, judgeReading } from "../test/support/table-flaws.js";
import { judgeRemarks, remarkedCase } from "../test/support/table-remarks.js";

function mixedCase(seed: number): Case {
  const { problem } = mixed(seed, [...MIXED_SHAPES, ...OTHER_SHAPES]);
  return { problem, flat: problem };
}

const SUITES = {
  oracle: { make: oracleCase, judge: judgeByOracle, count: 2e5 },
  "oracle-networks": { make: oracleNetwork, judge: judgeNetworkByOracle, count: 2e5 },
  "nearly-equal": { make: nearlyEqualCase, judge: judgeByOracle, count: 1e5 },
  plain: { make: plainCase, judge, count: 20000 },
  features: { make: featureCase, judge, count: 5000 },
  sums: { make: sumsCase, judge, count: 5000 },
  opening: { make: openingCase, judge: judgeOpening, count: 3000 },
  depots: { make: depotsCase, judge: judgeMixed, count: 1000 },
  jobs: { make: jobsCase, judge: judgeMixed, count: 1000 },
  charges: { make: chargesCase, judge: judgeByExport, count: 3000 },
  rules: { make: rulesCase, judge: judgeByExport, count: 3000 },
  sensitivity: { make: sensitivityCase, judge: judgeSensitivity, count: 2000 },
  bottleneck: { make: bottleneckCase, judge: judgeBottleneck, count: 5000 },
  restated: { make: restatedCase, judge: judgeRestated, count: 20000 },
  mixed: { make: mixedCase, judge: judgePrices, count: 3000 },
  stopped: { make: stoppedCase, judge: judgeStopped, count: 20000 },
  timed: { make: timedCase, judge: judgeStopped, count: 20000 },
  soft: { make: softCase, judge: judgeSoft, count: 5000 },
  "soft-cells": { make: softCellsCase, judge: judgeSoft, count: 5000 },
  balances: { make: balanceCase, judge: judgeBalance, count: 5000 },
  parts: { make: partsCase, judge, count: 3000 },
  long: { make: longCase, judge, count: 300 },
  clouds: { make: cloudsCase, judge, count: 5000 },
  metrics: { make: metricCase, judge, count: 5000 },
  stars: { make: starCase, judge, count: 5000 },
  barycenters: { make: barycenterCase, judge, count: 3000 },
  symmetric: { make: symmetricCase, judge, count: 10000 },
  networks: { make: networkCase, judge: judgeNetwork, count: 50000 },
  "tiered-networks": { make: tieredNetwork, judge: judgeTiers, count: 50000 },
  ranked: { make: rankedCase, judge: judgeRanking, count: 5000 },
  tiers: { make: tieredCase, judge: judgeExactly, count: 20000 },
  layers: { make: layeredCase, judge: judgeLayers, count: 20000 },
  remote: { make: remoteCase, judge: judgeRemote, count: 50000 },
  small: { make: smallCase, judge: judgePrices, count: 2e5 },
  spread: { make: spreadCase, judge: judgePrices, count: 1e6 },
  ...Object.fromEntries(
    Object.entries(CLIFF_JUDGES).map(([kind, judge]) => [kind, { make: Number, judge, count: 3000 }]),
  ),
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { baseline: { type: "string" } } });
const [only, count, firstSeed = "1"] = positionals;
const slowdownOf = values.baseline === undefined ? undefined : await slowdownJudge(values.baseline);
const names = [...Object.keys(SUITES), "tables", "remarks", "exports"];
if (only !== undefined && !names.includes(only))
  throw new Error(`Unknown suite ${only}; choose from ${names.join(", ")}.`);
for (const [name, suite] of Object.entries(SUITES)) {
  if (only !== undefined && only !== name) continue;
  const tally: Record<string, number> = { faults: 0 };
  let slowest = { seed: 0, milliseconds: 0 };
  for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(count ?? suite.count); seed++) {
    const given = suite.make(seed);
    const { solution, fault = slowdownOf?.(given, solution) } = suite.judge(given);
    const { status, plan, stats } = solution;
    tally[status] = (tally[status] ?? 0) + 1;
    if (stats.milliseconds > slowest.milliseconds) slowest = { seed, milliseconds: stats.milliseconds };
    if (!fault) continue;
    console.log(`${name} seed ${seed} (${plan?.shape.join("×") ?? "a network"}, ${stats.method}): ${fault}`);
    tally.faults++;
    process.exitCode = 1;
  }
  console.log(name, tally, `slowest: seed ${slowest.seed}, ${slowest.milliseconds.toFixed(0)} ms`);
}
/** These judge no solution of their own. */
const TEXT_SUITES = {
  exports: async (seed: number) => ({ refusal: undefined, fault: judgeExport(exportCase(seed)) }),
  tables: (seed: number) => judgeReading(flawedCase(seed)),
  remarks: (seed: number) => judgeRemarks(remarkedCase(seed)),
};
for (const [name, judge] of Object.entries(TEXT_SUITES)) {
  if (only !== undefined && only !== name) continue;
  const tally = { faults: 0, answered: 0, refused: 0 };
  for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(count ?? 20000); seed++) {
    const { refusal, fault } = await judge(seed);
    tally[fault ? "faults" : refusal ? "refused" : "answered"]++;
    if (!fault) continue;
    console.log(`${name} seed ${seed}: ${fault}`);
    process.exitCode = 1;
  }
  console.log(name, tally);
}
