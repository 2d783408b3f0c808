import { assign, type Problem, solve, verify } from "axial-transport";
import { allRanges, cellRecords } from "../../src/apps/tables/output/sensitivity.js";
import { draws, instance, seeded, sum } from "../problems/families.js";
import { between, MATRIX_KINDS, rows } from "../problems/large.js";
import { provenValue } from "../support/contest.js";
import { duration, paragraphs, type Section, shapeName, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race } from "../support/timing.js";

type Tableau = Problem & { cost: Float64Array };

/** Supplies are "at most", with a fifth to spare; or, if it is `even`, ten each for demands of 1. */
function tableau(grades: number, isEven: boolean, seed: number): Tableau {
  const random = seeded(seed);
  const demand = draws(500, () => (isEven ? 1 : between(random, 1, 50)));
  const max = draws(50, () => (isEven ? 10 : Math.ceil((sum(demand) / 50) * (0.7 + random()))));
  return { cost: draws(50 * 500, () => between(random, 1, grades)), marginals: [{ max }, demand] };
}

function withSlack(shape: number[], seed: number): Tableau {
  const { cost, marginals } = instance("logistics", shape, seed);
  return {
    cost,
    marginals: marginals.map((own, axis) => (axis === 1 ? own : { max: own.map((mass) => Math.ceil(1.2 * mass)) })),
  };
}

const REPORTS: Record<string, (seed: number) => Tableau> = {
  "logistics 50×500": (seed) => withSlack([50, 500], seed),
  "50×500, costs from 1 to 1,000": (seed) => tableau(1000, false, seed),
  "50×500, costs from 1 to 100": (seed) => tableau(100, false, seed),
  "The same, with demands of 1 and no slack": (seed) => tableau(100, true, seed),
  "50×500, costs from 1 to 5": (seed) => tableau(5, false, seed),
  "logistics 10×100×4": (seed) => withSlack([10, 100, 4], seed),
};

/** Every answer that `axial solve --sensitivity` prints. */
function timeReport(problem: Tableau): number[] {
  const solution = solve(problem);
  const labelled = { problem, axes: solution.plan.shape.map(() => ({ name: "axis" })) };
  const ranges = (): ReturnType<typeof allRanges> => allRanges(labelled, solution, () => {});
  const allowed = [...problem.cost.keys()].filter((cell) => problem.cost[cell] < Infinity);
  const ends = cellRecords(ranges(), labelled.axes.length).flatMap((own, k) =>
    own.amount > 0 && own.to < Infinity ? { ...own, cell: allowed[k] } : [],
  );
  for (const { cell, amount, cost, to } of ends.slice(0, 10)) {
    const [at, beyond] = [to, to + 0.01].map((own) => provenValue({ ...problem, cost: problem.cost.with(cell, own) }));
    insistOnAgreement("The end of a range", at, solution.value + amount * (to - cost), 1e-10);
    if (beyond - at > 0.01 * amount - 1e-6) throw new Error("A range ends too soon.");
  }
  return Object.values(race({ plain: () => solve(problem), full: ranges }, 9));
}

function timeBottleneck(problem: Problem): number[] {
  const fair = { ...problem, bottleneck: true };
  if (!verify(fair, solve(fair)).proven) throw new Error("A bottleneck is not proven.");
  return Object.values(race({ plain: () => solve(problem), fair: () => solve(fair) }));
}

function timeAssign(cost: number[][]): number[] {
  const ones = cost.map(() => 1);
  const proven = provenValue({ cost, marginals: [ones, ones], bottleneck: true });
  insistOnAgreement("assign", assign(cost, { bottleneck: true }).value, proven, 1e-10);
  return Object.values(race({ plain: () => assign(cost), fair: () => assign(cost, { bottleneck: true }) }));
}

export const planning: Section = ({ seeds }) => {
  const row = (label: string, time: (seed: number) => number[]): string[] => {
    const runs = seeds.map(time);
    const [plain, more] = [0, 1].map((k) => geometricMean(runs.map((run) => run[k])));
    return [
      label,
      duration(plain),
      duration(more),
      times(more / plain),
      times(Math.max(...runs.map(([a, b]) => b / a))),
    ];
  };
  const shapes = [
    ["uniform", [100, 100, 100]],
    ["geometric", [100, 100, 100]],
    ["uniform", [1000, 1000]],
    ["logistics", [10, 20000, 5]],
  ] as const;
  return {
    markdown: paragraphs(
      table(
        ["Sensitivity", "Solve", "Full report", "Ratio", "Worst seed"],
        Object.entries(REPORTS).map(([label, make]) => row(label, (seed) => timeReport(make(seed)))),
      ),
      table(
        ["Bottleneck", "Plain", "With it", "Ratio", "Worst seed"],
        [
          ...shapes.map(([family, shape]) =>
            row(`${family} ${shapeName([...shape])}`, (seed) => timeBottleneck(instance(family, [...shape], seed))),
          ),
          ...MATRIX_KINDS.map((kind) =>
            row(`\`assign\`, ${kind} 1024×1024`, (seed) => timeAssign(rows(kind, 1024, seed))),
          ),
        ],
      ),
    ),
  };
};
