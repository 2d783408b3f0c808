// The problems that the first release could solve, timed on this version and on an earlier one in turn.

import { assign, barycenterProblem, type Options, type Problem, solve } from "axial-transport";
import { instance } from "../problems/families.js";
import { functionInstance, neighboursInstance, pairsInstance } from "../problems/implicit.js";
import { eulerFlow, image, measures, rows } from "../problems/large.js";
import { ellipses, sparseSquare, threeIndexAssignments } from "../problems/public-data.js";
import { entryOf } from "../support/builds.js";
import { provenValue } from "../support/contest.js";
import { type Context, NO_DATA, paragraphs, type Section, shapeName, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, median, race, timeOnce } from "../support/timing.js";
import { commandLead } from "./command.js";
import { cubes, timeFirstAnswer } from "./embedding.js";
import { smallBarycenter } from "./large.js";
import { DENSE_CASES, imageCases, SMALL_SHAPES } from "./linear.js";
import { smallChanges, VARIANTS } from "./models.js";

/** The problems of one case are timed together. */
type Case = [label: string, problems: Problem[], options?: Options];
type Solve = typeof solve;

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
    yield ["Barycenter of 5 measures of 11", [smallBarycenter(5, 11)[0]]];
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

export const baseline: Section = async (context) => {
  if (!context.baseline) return { markdown: "This comparison needs --baseline <folder>." };
  const entry = entryOf(context.baseline);
  const earlier: { solve: Solve; assign?: typeof assign } = await import(entry);
  const lines = Object.entries(SECTIONS).map(([name, cases]) => {
    const leads = Array.from(cases(context), (own) => ({ label: own[0], lead: leadOver(earlier.solve, own) }));
    const [least] = leads.toSorted((a, b) => a.lead - b.lead);
    const mean = geometricMean(leads.map(({ lead }) => lead));
    return [`\`${name}\``, `${leads.length}`, times(mean), times(least.lead), least.label];
  });
  const starts = Array.from({ length: 61 }, () => timeFirstAnswer(entry) / timeFirstAnswer(entryOf(".")));
  return {
    markdown: paragraphs(
      table(["Section", "Cases", "Geometric mean", "Least", "Least on"], lines),
      earlier.assign &&
        `For \`assign\` on 4096², the ratio is ${(["uniform", "euclidean"] as const)
          .map(
            (kind) => `**${times(leadInAssign(earlier.assign as typeof assign, kind, context.seeds[0]))}** on ${kind}`,
          )
          .join(" and ")}.`,
      `From import to first answer the ratio is **${times(median(starts))}**, and on a million rows of CSV **${times(commandLead(context.baseline))}**.`,
      !context.data && NO_DATA,
    ),
  };
};
