import { type MarginalRange, type Problem, type Sum, solve } from "axial-transport";
import { pythonWith, timeNativeHighs } from "../peers/native.js";
import { production } from "../problems/balances.js";
import { instance } from "../problems/families.js";
import { freight, multicommodity } from "../problems/large.js";
import { smallChanges } from "../problems/variants.js";
import { provenValue } from "../support/contest.js";
import { duration, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race } from "../support/timing.js";

/** The amounts with a tenth more at one place among the first `count`, which the seed picks. */
function raised(given: unknown, count: number, seed: number): Float64Array {
  const [amounts, place] = [Float64Array.from(given as number[]), (7919 * seed) % count];
  return amounts.with(place, Math.round(1.1 * amounts[place]));
}

function withSum(problem: Problem, k: number, change: (sum: Sum) => Partial<Sum>): Problem {
  return { ...problem, sums: problem.sums?.map((sum, own) => (own === k ? { ...sum, ...change(sum) } : sum)) };
}

/** Each gives a problem, and the same after a change. */
const CHANGES: Record<string, (seed: number) => Problem[]> = {
  "50×1500 with slack, one demand"(seed) {
    const before = freight([50, 1500], seed);
    return [
      before,
      { ...before, marginals: [before.marginals[0] as MarginalRange, raised(before.marginals[1], 1500, seed)] },
    ];
  },
  "multicommodity 20×200×10, one demand"(seed) {
    const before = multicommodity([20, 200, 10], seed);
    return [before, withSum(before, 1, ({ exactly }) => ({ exactly: raised(exactly, 2000, seed) }))];
  },
  "production 4×30×26, one order"(seed) {
    const before = production(4, 30, 26, seed);
    return [
      before,
      withSum(before, 0, ({ min, max }) => ({ min: raised(min, 780, seed), max: raised(max, 780, seed) })),
    ];
  },
  "geometric 100³, every cost by up to 1%"(seed) {
    const before = instance("geometric", [100, 100, 100], seed);
    return [before, smallChanges().costs(before)];
  },
};

export const warm: Section = ({ seeds }) => {
  let build = "";
  const rows = Object.entries(CHANGES).map(([label, make]) => {
    const runs = seeds.map((seed) => {
      const [before, changed] = make(seed);
      const [warmStart, value] = [solve(before), provenValue(changed)];
      insistOnAgreement("The warm solve", provenValue(changed, { warmStart }), value, 1e-9);
      const peer =
        before.cost === changed.cost &&
        timeNativeHighs(pythonWith("highspy"), before, { changed, setting: "dual simplex, presolve off" });
      if (peer) insistOnAgreement(peer.build, peer.value, value);
      build = peer ? peer.build : build;
      return {
        ...race({ cold: () => solve(changed), hot: () => solve(changed, { warmStart }) }),
        kept: peer ? peer.milliseconds : 0,
      };
    });
    const [cold, hot, kept] = (["cold", "hot", "kept"] as const).map((key) =>
      geometricMean(runs.map((run) => run[key])),
    );
    const worst = Math.min(...runs.map((run) => run.cold / run.hot));
    return [
      label,
      duration(cold),
      duration(hot),
      times(cold / hot),
      times(worst),
      kept ? `${duration(kept)}, ${times(kept / hot)}` : "",
    ];
  });
  return { markdown: table(["Change", "Cold", "Warm", "Ratio", "Worst seed", `A model kept open in ${build}`], rows) };
};
