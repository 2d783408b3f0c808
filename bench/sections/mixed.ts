import { MIXED_SHAPES, type MixedModel, mixed as mixedModel, OTHER_SHAPES } from "../problems/mixed.js";
import { WASM_BUILD } from "../support/builds.js";
import { drawSpread } from "../support/chart.js";
import { type Contest, contest, leadOf } from "../support/contest.js";
import { paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean } from "../support/timing.js";

/** Seed 1 stands for the models from 20,000 on. The solver was tuned on none of them. */
export const firstModel = (seed: number): number => 20000 * seed;

type Lead = Omit<MixedModel, "problem"> & Contest & { ratio: number };

/** The least first. */
function leadsOn(count: number, firsts: number[], shapes: number[][]): Lead[] {
  const leads = firsts.flatMap((first, turn) =>
    Array.from({ length: count }, (_, k) => {
      const { problem, ...names } = mixedModel(first + k, shapes);
      const run = contest(problem, undefined, turn === 0 ? problem : undefined);
      return { ...names, ...run, ratio: leadOf([run]) };
    }),
  );
  return leads.sort((a, b) => a.ratio - b.ratio);
}

export const mixed: Section = ({ seeds }) => {
  const sets = {
    "The eleven shapes": leadsOn(50, seeds.map(firstModel), MIXED_SHAPES),
    "Eight other shapes": leadsOn(16, [firstModel(seeds[0]) + 500], OTHER_SHAPES),
  };
  const rows = Object.entries(sets).map(([label, leads]) => [
    label,
    `${leads.length}`,
    `**${times(leadOf(leads))}**`,
    times(leads[Math.floor(leads.length / 10)].ratio),
    times(leads[0].ratio),
    leads[0].name,
    times(geometricMean(leads.flatMap(({ ours, wasm }) => (wasm ? wasm / ours : [])))),
  ]);
  const [leads] = Object.values(sets);
  const { build } = leads[0];
  const groups = [...new Set(leads.map(({ constraint }) => constraint))]
    .map((label) => ({ label, ratios: leads.filter((lead) => lead.constraint === label).map(({ ratio }) => ratio) }))
    .sort((a, b) => geometricMean(b.ratios) - geometricMean(a.ratios));
  const title = `Times faster than ${build} on each of ${leads.length} mixed models`;
  return {
    markdown: paragraphs(
      table(["Shapes", "Models", `Over ${build}`, "Tenth percentile", "Least", "Least on", `Over ${WASM_BUILD}`], rows),
      `![${title}](mixed.svg)`,
    ),
    pictures: { "mixed.svg": drawSpread(title, groups) },
  };
};
