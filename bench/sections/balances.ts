import { flow, solve } from "axial-transport";
import { asBalance, blending, goods, martingale, production } from "../problems/balances.js";
import { fleet, type PlainNetwork, randomNetwork, streets } from "../problems/networks.js";
import { againstNativeHighs, provenValue } from "../support/contest.js";
import { probe } from "../support/processes.js";
import { duration, megabytes, paragraphs, type Section, table, times } from "../support/report.js";
import { insistOnAgreement, race } from "../support/timing.js";

const NETWORKS: Record<string, (seed: number) => PlainNetwork> = {
  "random, 20,000 nodes": (seed) => randomNetwork(20000, seed),
  "streets, 150×150": (seed) => streets(150, seed),
  "fleet, 60 sites over 100 periods": (seed) => fleet(60, 100, seed),
};

function overFlow(network: PlainNetwork): string {
  const problem = asBalance(network);
  insistOnAgreement("flow", flow(network).value, provenValue(problem));
  const time = race({ flow: () => flow(network), solve: () => solve(problem) }, 5);
  return `${duration(time.solve)}, ${times(time.solve / time.flow)}`;
}

export const balances: Section = ({ seeds }) => {
  const large = seeds.map((seed) => probe("goods", 4000, 50, seed, 0.01));
  return {
    markdown: paragraphs(
      againstNativeHighs(
        {
          "20 goods, 400 towns": (seed) => goods(400, 20, seed),
          "30 goods, 1,000 towns": (seed) => goods(1000, 30, seed),
          "production, 4 factories × 100 products × 52 weeks": (seed) => production(4, 100, 52, seed),
          "blending, 100×500": (seed) => blending(100, 500, seed),
          "martingale, 40³": (seed) => martingale(40, seed),
        },
        seeds,
      ),
      table(
        ["A network written with `less`, over the time of `flow`", ...seeds.map((seed) => `Seed ${seed}`)],
        Object.entries(NETWORKS).map(([label, make]) => [label, ...seeds.map((seed) => overFlow(make(seed)))]),
      ),
      `50 goods between 4,000 towns (1.4 million cells) come within 1% in ${large.map(({ milliseconds }) => duration(milliseconds)).join(", ")}, with at most ${megabytes(Math.max(...large.map(({ peak }) => peak)))}.`,
    ),
  };
};
