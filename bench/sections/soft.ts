import { type Problem, wassersteinProblem } from "axial-transport";
import { measures } from "../problems/large.js";
import { evenLoads, shortage, softLanes } from "../problems/planning.js";
import { againstNativeHighs, timeOurs } from "../support/contest.js";
import { duration, paragraphs, type Section, table, times } from "../support/report.js";

const POINTS = 50000;

/** Prices are multiples of the mean cost of the balanced plan. */
function unbalancedClouds(seeds: number[]): string {
  const prices = [0.1, 1, 100];
  const columns = seeds.map((seed) => {
    const balanced = wassersteinProblem(...(measures(2, POINTS, 2, seed) as Parameters<typeof wassersteinProblem>));
    const { value, milliseconds } = timeOurs(balanced);
    const soft = prices.map((price) => {
      const marginals = balanced.marginals.map((exactly) => ({ exactly, under: price * value }));
      return timeOurs({ ...balanced, marginals } as Problem).milliseconds;
    });
    return [duration(milliseconds), ...soft.map((own) => `${duration(own)}, ${times(own / milliseconds)}`)];
  });
  const labels = ["balanced", ...prices.map((price) => `\`under\` at ${price} times the mean cost`)];
  return table(
    ["Two clouds of 50,000 points, over their balanced time", ...seeds.map((seed) => `Seed ${seed}`)],
    labels.map((label, row) => [label, ...columns.map((column) => column[row])]),
  );
}

export const soft: Section = ({ seeds }) => ({
  markdown: paragraphs(
    againstNativeHighs(
      {
        "shortage and overtime, 50×2,000": (seed) => shortage(50, 2000, seed),
        "even loads, 1,000×300": (seed) => evenLoads(1000, 300, seed),
        "soft lanes, 20×300×10": (seed) => softLanes(20, 300, 10, seed),
      },
      seeds,
    ),
    unbalancedClouds(seeds),
  ),
});
