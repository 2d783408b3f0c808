// Problems of every route with prices on their bounds, too large for the exact oracle.

import { problemOf, shapeOf, TRAITS } from "../../bench/hunter/recipes.js";
import { solveText, TIGHT } from "../../bench/peers/highs.js";
import { sum } from "../../bench/problems/families.js";

import { type Problem, solve, toLp } from "../../src/index.js";
import { judgeAlone } from "./judge.js";
import { depotsCase } from "./opening-cases.js";
import { Dice, featureCase } from "./random-cases.js";
import { judgeStopped, type StoppedCase, stoppedCase } from "./stopped-cases.js";

/** More cells than this take HiGHS too long. */
const MOST_FOR_PEER = 20000;

/** Gives each bound of a problem the price that `priceOf` draws for it, if any. */
export function withPrices(problem: Problem, priceOf: (amounts) => unknown): Problem {
  const soften = (given) => {
    const own = "length" in given ? { exactly: given } : given;
    const [least, most] = [own.exactly ?? own.min, own.exactly ?? own.max];
    return { ...own, under: least ? priceOf(least) : undefined, over: most ? priceOf(most) : undefined };
  };
  return { ...problem, marginals: problem.marginals.map(soften), sums: problem.sums?.map(soften) };
}

function hardCase(seed: number, dice: Dice): StoppedCase {
  const searched = dice.chance(0.15) && dice.pick([depotsCase, (own: number) => featureCase(own, 600)]);
  return searched ? { kind: "search", problem: searched(seed).problem, share: 1 } : stoppedCase(seed);
}

export function softCase(seed: number): StoppedCase {
  const dice = new Dice(seed + 7e8);
  const { problem, ...rest } = hardCase(seed, dice);
  const { value, plan } = solve(problem, { maxIterations: 5000 });
  const usual = Math.abs(value / sum(plan.masses)) || 1;
  const [share, level] = [dice.pick([0.3, 0.6, 1]), usual * dice.pick([0.1, 0.5, 1, 1, 3, 1e4])];
  const priceOf = (amounts) => {
    if (!dice.chance(share)) return undefined;
    const each = (figure: (amount: number) => number) =>
      typeof amounts[0] === "number" && dice.chance(0.5) ? Array.from(amounts, figure) : figure(amounts[0] ?? 1);
    const price = (least: number) => each(() => level * (least + dice.random()));
    const amount = () => each((own) => (own < Infinity ? (problem.integer ? 1 : own * dice.random() * 0.3) : 1));
    return dice.pick([
      () => price(0),
      () => each(() => (dice.chance(0.5) ? Infinity : level * dice.random())),
      () => [{ amount: amount(), price: price(0) }, { price: price(1) }],
      () => [0, 1, 2].map((least) => ({ amount: amount(), price: price(least) })),
    ])();
  };
  if (dice.chance(0.8)) return { ...rest, problem: withPrices(problem, priceOf) };
  const moved = (mass: number) => (problem.integer ? mass + dice.upTo(1) : mass * (0.7 + 0.6 * dice.random()));
  const marginals = problem.marginals.map((own) =>
    "length" in own && dice.chance(0.6) ? Array.from(own, moved) : own,
  );
  const broken = { ...problem, marginals, repair: dice.pick(["under", "over", "both"]) };
  return { ...rest, problem: dice.chance(0.3) ? withPrices(broken, priceOf) : broken };
}

/** A soft bound on every cell, beside whatever else a recipe of the hunter's has. */
export function softCellsCase(seed: number): StoppedCase {
  const dice = new Dice(seed + 8e8);
  const drawn = Object.fromEntries(Object.entries(TRAITS).map(([trait, choices]) => [trait, dice.pick(choices)]));
  const [shape, form] = [dice.pick(["square", "oblong", "slab"]), dice.pick(["tensor", "list", "function"])];
  const goal = dice.pick(shape === "slab" ? ["least", "most"] : ["least", "most", "whole"]);
  const rule = goal === "whole" ? dice.pick(["none", "capacity"]) : drawn.secondRule;
  const recipe = { ...drawn, cells: dice.pick([200, 900]), shape, form, goal, rule, secondRule: "none", seed };
  const [problem, lengths] = [problemOf(recipe), shapeOf(recipe)];
  const { value, plan } = solve(problem);
  const [level, unit] = [Math.abs(value / sum(plan.masses)) || 1, sum(plan.masses) / plan.masses.length || 1];
  const each = (figure) =>
    dice.chance(0.5) ? figure() : Array.from({ length: lengths.reduce((a, b) => a * b) }, figure);
  const amount = () => each(() => (goal === "whole" ? dice.upTo(2) : unit * dice.pick([0, 0.1, dice.random()])));
  const price = (least) => each(() => level * (least + dice.random()));
  const prices = () =>
    dice.pick([
      () => price(0),
      () => [{ amount: amount(), price: price(0) }, { price: price(1) }],
      () => [0, 1].map((least) => ({ amount: amount(), price: price(least) })),
    ])();
  const bound = dice.chance(0.7)
    ? { max: amount(), over: prices() }
    : { exactly: amount(), under: price(0), over: prices() };
  const sums = [...problem.sums, { axes: [...lengths.keys()], ...bound }];
  // These are not stopped early: they may have no plan then, as whole units do while a sum is on trial.
  const mayLackPlan = goal === "whole" || rule === "blend" || rule === "balance";
  return { kind: mayLackPlan ? "search" : "cells", problem: { ...problem, sums }, share: dice.random() };
}

/** The answer must verify and be that of HiGHS, and an early stop must keep its promises. */
export function judgeSoft(given: StoppedCase) {
  const { problem, kind } = given;
  const { solution, fault } = judgeAlone({ problem });
  const { status, value, plan } = solution;
  if (fault || problem.repair) return { solution, fault };
  const cells = problem.cost.values?.length ?? plan.shape.reduce((count, length) => count * length);
  // Plain cases have scales that HiGHS cannot take.
  if (status === "optimal" && cells <= MOST_FOR_PEER && kind !== "plain") {
    const peer = solveText("lp", toLp(problem), TIGHT);
    if (peer.status === "optimal" && Math.abs(peer.value - value) > 1e-7 * (1 + Math.abs(value)))
      return { solution, fault: `value ${value}, but HiGHS has ${peer.value}` };
  }
  return { solution, fault: kind === "search" ? undefined : judgeStopped(given).fault };
}
