import { solve, verify } from "axial-transport";
import { type HighsOptions, prepareHighs } from "../peers/highs.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { MIXED_SHAPES, type MixedModel, mixed as mixedModel, OTHER_SHAPES } from "../problems/mixed.js";
import { RESTATEMENTS } from "../problems/restated.js";
import { drawSpread } from "../support/chart.js";
import { HIGHS_SETTINGS, provenValue, timeHighs, timeOurs } from "../support/contest.js";
import { duration, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race, timeOnce } from "../support/timing.js";

/** Seed 1 stands for the models from 20,000 on. The solver was tuned on none of them. */
const firstModel = (seed: number): number => 20000 * seed;
/** In milliseconds, for either side, on models in whole units. */
const PATIENCE = 4000;

const PRESOLVED_OR_NOT = Object.fromEntries(
  ["off", "on"].flatMap((presolve) =>
    Object.entries(HIGHS_SETTINGS).map(([name, options]): [string, HighsOptions] => [
      `${name}, presolve ${presolve}`,
      { ...options, presolve },
    ]),
  ),
);

type Lead = Omit<MixedModel, "problem"> & { ratio: number };

function leadsOn(count: number, first: number, shapes: number[][]): Lead[] {
  return Array.from({ length: count }, (_, k) => {
    const { problem, ...names } = mixedModel(first + k, shapes);
    const { value, milliseconds } = timeOurs(problem);
    return { ...names, ratio: timeHighs(problem, value, PRESOLVED_OR_NOT).milliseconds / milliseconds };
  });
}

const leastOf = (leads: Lead[]): Lead => leads.reduce((a, b) => (b.ratio < a.ratio ? b : a));
const meanOf = (leads: Lead[]): string => times(geometricMean(leads.map(({ ratio }) => ratio)));

export const mixed: Section = ({ seeds: [seed] }) => {
  const sets = {
    "The eleven shapes": leadsOn(150, firstModel(seed), MIXED_SHAPES),
    "Eight other shapes": leadsOn(50, firstModel(seed) + 500, OTHER_SHAPES),
  };
  const rows = Object.entries(sets).map(([label, leads]) => {
    const count = (least: number): string => `${leads.filter(({ ratio }) => ratio < least).length}`;
    const { ratio, name } = leastOf(leads);
    return [label, `${leads.length}`, `**${meanOf(leads)}**`, count(3), count(1), times(ratio), name];
  });
  const [leads] = Object.values(sets);
  const groups = [...new Set(leads.map(({ constraint }) => constraint))]
    .map((label) => ({ label, ratios: leads.filter((lead) => lead.constraint === label).map(({ ratio }) => ratio) }))
    .sort((a, b) => geometricMean(b.ratios) - geometricMean(a.ratios));
  return {
    markdown: paragraphs(
      table(["Shapes", "Models", "Geometric mean", "Below 3×", "Slower", "Least", "Least on"], rows),
      "![Times faster than HiGHS on each of 150 mixed models](mixed.svg)",
    ),
    pictures: { "mixed.svg": drawSpread("Times faster than HiGHS at its best setting, on 150 mixed models", groups) },
  };
};

/** The milliseconds that each side needs for a proof, or Infinity. */
function proofTimes(problem: FlatProblem): { ours: number; highs: number } {
  const { result, milliseconds } = timeOnce(() => solve(problem, { timeLimit: PATIENCE }));
  const isProven = result.status === "optimal";
  if (isProven && !verify(problem, result).ok) throw new Error("A whole plan does not verify.");
  const run = prepareHighs(problem);
  let highs = Infinity;
  for (const presolve of ["on", "off"]) {
    const peer = timeOnce(() => run({ presolve, mip_rel_gap: 0, time_limit: Math.min(highs, PATIENCE) / 1000 }));
    if (peer.result.status !== "optimal" || peer.milliseconds > PATIENCE) continue;
    if (isProven) insistOnAgreement("HiGHS", peer.result.value, result.value, 1e-5);
    highs = Math.min(highs, peer.milliseconds);
  }
  return { ours: isProven ? milliseconds : Infinity, highs };
}

export const mixedWhole: Section = ({ seeds: [seed] }) => {
  const runs = Array.from({ length: 100 }, (_, k) => {
    const { name, problem } = mixedModel(firstModel(seed) + 1000 + k);
    return { name, ...proofTimes({ ...problem, integer: true }) };
  });
  const [ours, theirs] = (["ours", "highs"] as const).map((side) => runs.filter((run) => run[side] < Infinity));
  const lost = theirs.filter((run) => run.ours >= run.highs);
  const mean = geometricMean(theirs.filter((run) => run.ours < Infinity).map((run) => run.highs / run.ours));
  const ourTime = (milliseconds: number): string => (milliseconds < Infinity ? duration(milliseconds) : "no proof");
  return {
    markdown: paragraphs(
      `Of 100 models in whole units, HiGHS proves ${theirs.length} in ${duration(PATIENCE)} and we prove ${ours.length}. Where both do, our lead has a geometric mean of **${times(mean)}**. HiGHS is first on **${lost.length}**.`,
      lost.length > 0 &&
        table(
          ["Model", "Ours", "HiGHS"],
          lost.map((run) => [run.name, ourTime(run.ours), duration(run.highs)]),
        ),
    ),
  };
};

export const restated: Section = ({ seeds }) => {
  const rows = Object.entries(RESTATEMENTS).map(([label, make]) => {
    const runs = seeds.map((seed) => {
      const { plain, restated: other, copies = 1 } = make(seed);
      insistOnAgreement(label, provenValue(other), provenValue(plain), 1e-9);
      const taken = race({ plain: () => solve(plain), other: () => solve(other) });
      return { plain: copies * taken.plain, other: taken.other };
    });
    const [plain, other] = (["plain", "other"] as const).map((form) => geometricMean(runs.map((run) => run[form])));
    const worst = Math.max(...runs.map((run) => run.other / run.plain));
    return [label, duration(plain), duration(other), times(other / plain), times(worst)];
  });
  return { markdown: table(["Restatement", "Plain", "Restated", "Ratio", "Worst seed"], rows) };
};
