import { barycenterProblem, type Options, type Problem, solve, wassersteinProblem } from "axial-transport";
import { instance } from "../problems/families.js";
import { neighboursInstance, pairsInstance } from "../problems/implicit.js";
import {
  association,
  cliqueAssignment,
  image,
  measures,
  multicommodity,
  sparseAssignment,
  stages,
} from "../problems/large.js";
import { duration, type Section } from "../support/report.js";
import { timeOnce } from "../support/timing.js";

/** Each route on a problem that is too large or too hard to finish. */
const CASES: Record<string, () => [Problem, Options?]> = {
  "simplex: geometric 400³": () => [instance("geometric", [400, 400, 400], 1)],
  "simplex: 2,000,000 listed cells": () => [neighboursInstance(5000, 400, 1)],
  "simplex: complete graph on 12 axes of 30": () => [pairsInstance("complete", 12, 30, 1)],
  "simplex: barycenter of 40 measures of 200": () => [barycenterProblem(measures(40, 200, 3, 1))],
  "network: geometric 5000×5000": () => [instance("geometric", [5000, 5000], 1)],
  "forest: stages 10 × 1500": () => [stages(10, 1500, 1)],
  "geometry: blobs 512×512": () => [
    wassersteinProblem({ grid: image("blobs", 512, 1) }, { grid: image("blobs", 512, 2) }),
  ],
  "geometry: barycenter of 2 clouds of 120,000": () => [barycenterProblem(measures(2, 120000, 2, 1))],
  "matching: sparseAssignment 1,000,000": () => [sparseAssignment(1e6, 10, 1)],
  "parts: association 100,000": () => [association(1e5, 5, 1)],
  "lopsided: logistics 10×1000000×5": () => [instance("logistics", [10, 1e6, 5], 1)],
  "sums: multicommodity 50×2000×30": () => [multicommodity([50, 2000, 30], 1)],
  "integer: cliqueAssignment 18⁶": () => [cliqueAssignment(6, 18, 1)],
  "decomposition: geometric 100³": () => [instance("geometric", [100, 100, 100], 1), { method: "decomposition" }],
};

const LIMIT = 1000;

export const limits: Section = () => {
  const runs = Object.entries(CASES).map(([label, make]) => {
    const [problem, options] = make();
    return { label, taken: timeOnce(() => solve(problem, { ...options, timeLimit: LIMIT })).milliseconds };
  });
  const longest = runs.toSorted((a, b) => b.taken - a.taken).slice(0, 3);
  const named = longest.map(({ label, taken }) => `${duration(taken)} (${label})`);
  return {
    markdown: `With a limit of ${duration(LIMIT)} on ${runs.length} large problems of every route, the longest calls take ${named.join(", ")}.`,
  };
};
