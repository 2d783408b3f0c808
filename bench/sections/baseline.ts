// Problems of every section, timed on this version and on an earlier one in turn.

import { assign, barycenterProblem, flow, type Options, type Problem, solve } from "axial-transport";
import { depots, jobs } from "../problems/depots.js";
import { instance } from "../problems/families.js";
import { functionInstance, neighboursInstance, pairsInstance } from "../problems/implicit.js";
import {
  association,
  budgeted,
  eulerFlow,
  image,
  measures,
  multicommodity,
  planar,
  rows,
  stages,
} from "../problems/large.js";
import { mixed } from "../problems/mixed.js";
import { fleet, randomNetwork, streets } from "../problems/networks.js";
import { ellipses, sparseSquare, threeIndexAssignments } from "../problems/public-data.js";
import { RESTATEMENTS } from "../problems/restated.js";
import { imageCases, smallBarycenter, smallChanges, VARIANTS } from "../problems/variants.js";
import { entryOf } from "../support/builds.js";
import { provenValue } from "../support/contest.js";
import { type Context, NO_DATA, paragraphs, type Section, shapeName, table } from "../support/report.js";
import { geometricMean, insistOnAgreement, median, race, timeOnce } from "../support/timing.js";
import { commandLead } from "./command.js";
import { cubes, timeFirstAnswer } from "./embedding.js";
import { DENSE_CASES, SMALL_SHAPES } from "./linear.js";

/** The problems of one case are timed together. */
type Case = [label: string, problems: Problem[], options?: Options];
type Solve = typeof solve;
type Lead = { label: string; lead: number };

const FAMILIES = ["uniform", "geometric"] as const;

const SECTIONS: Record<string, (context: Context) => Iterable<Case>> = {
  *highs({ seeds }) {
    for (const [family, shape] of DENSE_CASES)
      yield [`${family} ${shapeName(shape)}`, seeds.map((seed) => instance(family, shape, seed))];
  },
  *pot({ seeds, data }) {
    for (const family of FAMILIES)
      yield [`${family} 1000×1000`, seeds.map((seed) => instance(family, [1000, 1000], seed))];
    for (const [label, make] of data ? imageCases(data) : []) yield [label, make()];
  },
  *others() {
    for (const shape of SMALL_SHAPES) yield [`uniform ${shapeName(shape)}`, [instance("uniform", shape, 1)]];
  },
  *bounds({ seeds }) {
    for (const family of FAMILIES)
      for (const [name, vary] of Object.entries(VARIANTS))
        yield [`${family} 50³, ${name}`, seeds.map((seed) => vary(instance(family, [50, 50, 50], seed)))];
  },
  *integer({ seeds, data }) {
    const whole = (problems: Problem[]): Problem[] => problems.map((problem) => ({ ...problem, integer: true }));
    const published = data ? threeIndexAssignments(data, "balas-saltzman") : [];
    for (const side of new Set(published.map(({ shape }) => shape[0]).filter((side) => side >= 16)))
      yield [`Balas–Saltzman ${side}³`, whole(published.filter(({ shape }) => shape[0] === side))];
    yield ["logistics 30×100×6", whole(seeds.map((seed) => instance("logistics", [30, 100, 6], seed)))];
  },
  *warm({ seeds: [seed] }) {
    for (const family of FAMILIES) {
      const before = instance(family, [100, 100, 100], seed);
      for (const [name, change] of Object.entries(smallChanges()))
        yield [`${family} 100³, ${name}`, [change(before)], { warmStart: solve(before) }];
    }
  },
  *scale() {
    for (const family of FAMILIES)
      for (const side of [186, 400]) yield [`${family} ${side}³`, [instance(family, [side, side, side], 1)]];
    for (const length of [500, 5000]) yield [`3 axes of ${length}, listed`, [neighboursInstance(length, 40, 1)]];
  },
  *implicit({ data }) {
    yield ["Chain of 10 axes of 200", [pairsInstance("chain", 10, 200, 1)]];
    yield ["Chain of 4 axes of 20", [pairsInstance("chain", 4, 20, 1)]];
    yield ["Complete graph on 8 axes of 12", [pairsInstance("complete", 8, 12, 1)]];
    yield ["Complete graph on 5 axes of 11", [pairsInstance("complete", 5, 11, 1)]];
    yield ["Function on 300³", [functionInstance(300)]];
    yield ["Barycenter of 5 measures of 11", [smallBarycenter(5, 11)]];
    if (!data) return;
    yield ["Sparse square", [barycenterProblem(sparseSquare(data))]];
    yield ["Ten ellipses", [barycenterProblem(ellipses(data))]];
  },
  *many({ seeds: [seed] }) {
    yield ["3 axes of 5000, 2,000,000 listed cells", [neighboursInstance(5000, 400, seed)]];
    yield ["eulerFlow 51, 5 times", [eulerFlow(51, 5)]];
  },
  *distances({ seeds: [seed] }) {
    for (const kind of ["blobs", "noise"] as const)
      yield [`${kind} 128×128`, [barycenterProblem([seed, seed + 1].map((own) => ({ grid: image(kind, 128, own) })))]];
    yield ["20,000 points in the plane", [barycenterProblem(measures(2, 20000, 2, seed))]];
    yield ["Barycenter of 30 measures of 20", [barycenterProblem(measures(30, 20, 2, seed))]];
  },
  *embedding() {
    for (const side of [4, 8]) yield [`1,000 problems of ${side}³`, cubes(side, 1000)];
  },
  *mixed({ seeds: [seed] }) {
    for (let k = 0; k < 60; k++) {
      const { name, problem } = mixed(20000 * seed + k);
      yield [name, [problem]];
    }
  },
  *"mixed-whole"({ seeds: [seed] }) {
    for (let k = 0; k < 60; k++) {
      const { name, problem } = mixed(20000 * seed + 1000 + k);
      const whole = { ...problem, integer: true };
      if (solve(whole, { timeLimit: 500 }).status === "optimal") yield [name, [whole]];
    }
  },
  *restated({ seeds: [seed] }) {
    for (const [name, make] of Object.entries(RESTATEMENTS)) yield [name, [make(seed).restated]];
  },
  *sums({ seeds }) {
    yield ["multicommodity 20×200×10", seeds.map((seed) => multicommodity([20, 200, 10], seed))];
    yield ["budgeted 20×2000×5", seeds.map((seed) => budgeted([20, 2000, 5], seed))];
    yield ["planar 20³", seeds.map((seed) => planar(20, seed))];
  },
  *jobs({ seeds }) {
    for (const [machines, count] of [
      [5, 100],
      [10, 100],
      [20, 100],
      [5, 200],
      [10, 200],
    ])
      yield [`jobs c ${machines}×${count}`, seeds.map((seed) => jobs("c", machines, count, seed))];
  },
  *opening({ seeds }) {
    for (const [sites, customers, ratio] of [
      [25, 100, 3],
      [50, 100, 5],
      [50, 200, 5],
    ])
      yield [`depots ${sites}×${customers}`, seeds.map((seed) => depots(sites, customers, ratio, seed))];
  },
  *planning({ seeds }) {
    for (const shape of [
      [500, 500],
      [50, 50, 50],
    ])
      yield [
        `bottleneck ${shapeName(shape)}`,
        seeds.map((seed) => ({ ...instance("uniform", shape, seed), bottleneck: true })),
      ];
  },
  *anytime({ seeds: [seed] }) {
    const watched = { onProgress: () => {} };
    yield ["association 10,000", [association(1e4, 5, seed)], watched];
    yield ["stages 10 × 200", [stages(10, 200, seed)], watched];
    yield ["uniform 100³", [instance("uniform", [100, 100, 100], seed)], watched];
  },
  *kernels({ seeds }) {
    const problems = seeds.map((seed) => instance("uniform", [30, 30, 30], seed));
    yield ["Whole decomposition, 30³", problems, { method: "decomposition" }];
  },
};

/** The earlier version's time ÷ ours. */
function leadOver(earlier: Solve, [label, problems, options]: Case): number {
  const values = problems.map((problem) => provenValue(problem, options));
  const run = (solver: Solve) => (): number[] => problems.map((problem) => solver(problem, options).value);
  const first = timeOnce(run(earlier));
  for (const [k, value] of values.entries())
    insistOnAgreement(`The baseline on ${label}`, first.result[k], value, 1e-8);
  const { ours, theirs } =
    first.milliseconds > 1500
      ? { ours: timeOnce(run(solve)).milliseconds, theirs: first.milliseconds }
      : race({ ours: run(solve), theirs: run(earlier) });
  return theirs / ours;
}

function leadInAssign(earlier: typeof assign, kind: "uniform" | "euclidean", seed: number): number {
  const cost = rows(kind, 4096, seed);
  insistOnAgreement("The baseline's assign", earlier(cost).value, assign(cost).value, 1e-12);
  const { ours, theirs } = race({ ours: () => assign(cost), theirs: () => earlier(cost) }, 3);
  return theirs / ours;
}

function leadsInFlow(earlier: typeof flow, seed: number): Lead[] {
  const networks = { random: randomNetwork(8192, seed), streets: streets(100, seed), fleet: fleet(100, 100, seed) };
  return Object.entries(networks).map(([label, network]) => {
    insistOnAgreement("The baseline's flow", earlier(network).value, flow(network).value, 0);
    const { ours, theirs } = race({ ours: () => flow(network), theirs: () => earlier(network) });
    return { label, lead: theirs / ours };
  });
}

export const baseline: Section = async (context) => {
  const { baseline: folder, only, seeds } = context;
  if (!folder) return { markdown: "This comparison needs --baseline <folder>." };
  const entry = entryOf(folder);
  const earlier: { solve: Solve; assign: typeof assign; flow: typeof flow } = await import(entry);
  const comparisons: Record<string, () => Lead[]> = {
    ...Object.fromEntries(
      Object.entries(SECTIONS).map(([name, cases]) => [
        name,
        () => Array.from(cases(context), (own) => ({ label: own[0], lead: leadOver(earlier.solve, own) })),
      ]),
    ),
    networks: () => leadsInFlow(earlier.flow, seeds[0]),
    assignment: () =>
      (["uniform", "euclidean"] as const).map((label) => ({
        label,
        lead: leadInAssign(earlier.assign, label, seeds[0]),
      })),
    start: () => {
      const leads = Array.from({ length: 61 }, () => timeFirstAnswer(entry) / timeFirstAnswer(entryOf(".")));
      return [{ label: "From import to first answer", lead: median(leads) }];
    },
    command: () => [{ label: "A million rows of CSV", lead: commandLead(folder) }],
  };
  const lines = (only ?? Object.keys(comparisons)).map((name) => {
    const leads = comparisons[name]();
    const [least] = leads.toSorted((a, b) => a.lead - b.lead);
    const mean = geometricMean(leads.map(({ lead }) => lead));
    return [`\`${name}\``, `${leads.length}`, mean.toFixed(3), least.lead.toFixed(2), least.label];
  });
  return {
    markdown: paragraphs(
      table(["Section", "Cases", "Geometric mean", "Least", "Least on"], lines),
      !context.data && NO_DATA,
    ),
  };
};
