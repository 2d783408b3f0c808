import type { Probed } from "../support/probe.js";
import { probe } from "../support/processes.js";
import { duration, megabytes, NO_DATA, paragraphs, type Section, table } from "../support/report.js";

export const scale: Section = ({ data, seeds: [seed] }) => {
  const runs: [string, Probed][] = [
    ["uniform 400³, of 512 MB", probe("tensor", "uniform", [400, 400, 400], seed)],
    ["A function on 300³", probe("function", 300)],
    ["3 axes of 5,000, with 2,000,000 listed cells", probe("neighbours", 5000, 400, seed)],
    ["association 100,000", probe("association", 1e5, 5, seed)],
    ["sparseAssignment 1,000,000", probe("sparseAssignment", 1e6, 10, seed)],
    ["A chain of pairs, 10 axes of 200", probe("pairs", "chain", 10, 200, seed)],
    ["All pairs of 8 axes of 12", probe("pairs", "complete", 8, 12, seed)],
    ["blobs 512×512", probe("images", 512)],
    ["50 goods, 4,000 towns, `within: 0.01`", probe("goods", 4000, 50, seed, 0.01)],
  ];
  if (data) runs.push(["A barycenter of ten ellipses, 10²² cells", probe("ellipses", data)]);
  const rows = runs.map(([label, { milliseconds, peak }]) => [label, duration(milliseconds), megabytes(peak)]);
  return { markdown: paragraphs(table(["Problem", "Time", "Whole process"], rows), !data && NO_DATA) };
};
