import { solve } from "axial-transport";
import type { FlatProblem } from "../peers/linear-program.js";
import { type Instance, instance, seeded, sum } from "../problems/families.js";
import { threeIndexAssignments } from "../problems/public-data.js";
import { provenValue, timeHighs, timeOurs } from "../support/contest.js";
import { duration, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race } from "../support/timing.js";
import { againstHighs, HIGHS_HEADINGS } from "./linear.js";

const scaled = (masses: Float64Array, factor: number): Float64Array => masses.map((mass) => mass * factor);

export const VARIANTS: Record<string, (problem: Instance) => FlatProblem> = {
  ranges: ({ cost, marginals: [a, b, c] }) => ({
    cost,
    marginals: [{ max: scaled(a, 1.25) }, b, { min: scaled(c, 0.8), max: scaled(c, 1.2) }],
  }),
  capacities: (problem) => ({ ...problem, capacity: 0.2 / problem.shape[0] }),
  both: (problem) => ({ ...VARIANTS.ranges(problem), capacity: 0.2 / problem.shape[0] }),
};

export const bounds: Section = ({ seeds }) => {
  const rows = (["uniform", "geometric"] as const).flatMap((family) =>
    Object.entries(VARIANTS).map(
      ([name, vary]) =>
        againstHighs(
          `${family} 50³, ${name}`,
          seeds.map((seed) => vary(instance(family, [50, 50, 50], seed))),
        ).cells,
    ),
  );
  return { markdown: table(HIGHS_HEADINGS, rows) };
};

export const integer: Section = ({ data, seeds }) => {
  const contest = (problems: Instance[]): number[] => {
    const runs = problems.map((relaxed) => {
      const problem = { ...relaxed, integer: true };
      const ours = timeOurs(problem);
      return [
        ours.milliseconds,
        timeHighs(problem, ours.value, { off: { mip_rel_gap: 0 }, on: { mip_rel_gap: 0, presolve: "on" } })
          .milliseconds,
      ];
    });
    return [0, 1].map((k) => geometricMean(runs.map((run) => run[k])));
  };
  const published = data ? threeIndexAssignments(data, "balas-saltzman") : [];
  const sides = [...new Set(published.map(({ shape }) => shape[0]))].filter((side) => side >= 16);
  const results = sides.map((side): [string, number[]] => [
    `Balas–Saltzman ${side}³, three instances`,
    contest(published.filter(({ shape }) => shape[0] === side)),
  ]);
  const mean = geometricMean(results.map(([, [ours, peer]]) => peer / ours));
  for (const seed of seeds)
    results.push([`logistics 30×100×6, seed ${seed}`, contest([instance("logistics", [30, 100, 6], seed)])]);
  const rows = results.map(([label, [ours, peer]]) => [label, duration(ours), duration(peer), times(peer / ours)]);
  return {
    markdown: paragraphs(
      table(["Problem", "Ours", "HiGHS", "Ratio"], rows),
      data ? `Geometric mean on Balas–Saltzman: **${times(mean)}**.` : NO_DATA,
    ),
  };
};

/** Ways to move every cost, or every mass, by up to 1%. */
export function smallChanges(): Record<string, (problem: Instance) => Instance> {
  const random = seeded(99);
  const nudged = (values: Float64Array): Float64Array => values.map((value) => value * (0.99 + 0.02 * random()));
  return {
    costs: (problem) => ({ ...problem, cost: nudged(problem.cost) }),
    marginals: (problem) => ({
      ...problem,
      marginals: problem.marginals.map(nudged).map((masses) => scaled(masses, 1 / sum(masses))),
    }),
  };
}

export const warm: Section = ({ seeds }) => {
  const changes = smallChanges();
  const rows = (["uniform", "geometric"] as const).flatMap((family) =>
    Object.entries(changes).map(([name, change]) => {
      const runs = seeds.map((seed) => {
        const before = instance(family, [100, 100, 100], seed);
        const [problem, warmStart] = [change(before), solve(before)];
        insistOnAgreement("The warm solve", provenValue(problem, { warmStart }), provenValue(problem), 1e-9);
        return race({ cold: () => solve(problem), hot: () => solve(problem, { warmStart }) });
      });
      const [cold, hot] = (["cold", "hot"] as const).map((key) => geometricMean(runs.map((run) => run[key])));
      return [
        `${family} 100³, ${name}`,
        duration(cold),
        duration(hot),
        times(cold / hot),
        times(Math.min(...runs.map((run) => run.cold / run.hot))),
      ];
    }),
  );
  return { markdown: table(["Changed by up to 1%", "Cold", "Warm", "Ratio", "Worst seed"], rows) };
};
