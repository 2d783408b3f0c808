// Models with opening costs, and whole models with weights.

import { prepareHighs, TIGHT } from "../../bench/peers/highs.js";
import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { depots } from "../../bench/problems/depots.js";
import { draws, sum, tensorOf } from "../../bench/problems/families.js";
import { solve, verify } from "../../src/index.js";
import { judgeAlone, withWholeBounds } from "./judge.js";
import { type Case, Dice, featureCase, sumsCase } from "./random-cases.js";

function lengthOf(marginal): number {
  return marginal.length ?? marginal.size ?? (marginal.min ?? marginal.max).length;
}

/** A small model with any features, of which one short axis gets opening costs. */
export function openingCase(seed: number): Case {
  const dice = new Dice(seed + 4e8);
  for (let attempt = 0; ; attempt++) {
    const own = 64 * seed + attempt;
    const { problem, flat } = dice.chance(0.5) ? sumsCase(own, 80) : featureCase(own, 150);
    const fitting = [...flat.marginals.keys()].filter((axis) => lengthOf(flat.marginals[axis]) <= 6);
    if (fitting.length === 0 || "pairs" in Object(problem.cost)) continue;
    const axis = dice.pick(fitting);
    const given = flat.marginals[axis];
    const size = lengthOf(given);
    const room = dice.pick([1.2, 2, 5]);
    const loosened = (masses) =>
      dice.pick([
        { size },
        { max: masses.map((mass) => room * mass) },
        { min: masses, max: masses.map((mass) => room * mass) },
      ]);
    const marginals = flat.marginals.with(axis, "length" in given ? loosened(given) : given);
    const [unit, round] = [dice.pick([0.3, 3, 30]), dice.pick([Number, Math.round])];
    const costs = draws(size, () => (dice.chance(0.15) ? 0 : round(unit * dice.random())));
    const opening = { axis, costs, most: dice.chance(0.35) ? dice.upTo(size) : undefined };
    return { problem: { ...problem, marginals, opening }, flat: { ...flat, marginals, opening } };
  }
}

/** HiGHS on every choice in turn: the best value, which is infinite when there is no plan or no bound. */
function bestOfAllChoices({ opening, ...flat }: FlatProblem): number {
  const { axis, costs, most = Infinity } = opening;
  const { min, max } = flat.marginals[axis];
  const sense = flat.maximize ? -1 : 1;
  let best = Infinity;
  for (let choice = 0; choice < 2 ** costs.length; choice++) {
    const isOpen = costs.map((_, i) => (choice >> i) & 1);
    const held = {
      min: isOpen.map((open, i) => open && (min?.[i] ?? 0)),
      max: isOpen.map((open, i) => open && (max?.[i] ?? Infinity)),
    };
    if (sum(isOpen) > most) continue;
    const own = { ...flat, marginals: flat.marginals.with(axis, held) };
    const { status, value } = prepareHighs(flat.integer ? withWholeBounds(own) : own)(TIGHT);
    if (status === "unbounded") return -sense * Infinity;
    if (status === "optimal") best = Math.min(best, sense * value + sum(costs.map((cost, i) => cost * isOpen[i])));
  }
  return sense * best;
}

export function judgeAgainst(given: Pick<Case, "problem">, best: number) {
  const { problem } = given;
  const { solution, fault } = judgeAlone(given);
  if (fault) return { solution, fault };
  const sense = problem.maximize ? -1 : 1;
  const status = Number.isFinite(best) ? "optimal" : sense * best > 0 ? "infeasible" : "unbounded";
  const noise = 1e-7 * (1 + Math.abs(best));
  const stopped = solve(problem, { maxIterations: solution.stats.iterations >> 1 });
  const warm = status === "optimal" ? solve(problem, { warmStart: stopped }) : solution;
  const faults = {
    [`${solution.status}, not ${status}`]: solution.status !== status,
    [`value ${solution.value}, not ${best}`]: status === "optimal" && Math.abs(solution.value - best) > noise,
    "is confirmed a bound beyond the optimum": sense * (verify(problem, solution).bound - best) > noise,
    "stops with a bound beyond the optimum": status === "optimal" && sense * (stopped.bound - best) > noise,
    "stops with a plan that is not feasible": !Number.isNaN(stopped.value) && !verify(problem, stopped).feasible,
    "stops with another status": stopped.status !== "limit" && stopped.status !== status,
    "differs after a warm start": warm.status !== status || Math.abs(warm.value - solution.value) > noise,
  };
  return { solution, fault: Object.keys(faults).find((own) => faults[own]) };
}

export function judgeOpening(given: Case) {
  return judgeAgainst(given, bestOfAllChoices(given.flat));
}

/** Against HiGHS on the whole mixed-integer programme, or against its best plan in two seconds. */
export function judgeMixed(given: Case) {
  const { flat } = given;
  const { status, value } = prepareHighs(flat.integer ? withWholeBounds(flat) : flat)({
    ...TIGHT,
    mip_feasibility_tolerance: 1e-9,
    time_limit: 2,
  });
  if (status === "unfinished") {
    const solution = solve(given.problem, { maxIterations: 1e5 });
    const isBeaten = (flat.maximize ? -1 : 1) * (solution.bound - value) > 1e-7 * Math.abs(value);
    return { solution, fault: isBeaten ? `has a bound of ${solution.bound}, but HiGHS a plan of ${value}` : undefined };
  }
  return judgeAgainst(given, status === "optimal" ? value : flat.maximize ? -Infinity : Infinity);
}

/** Too many sites to count off: with minimums, `most`, plants before the sites, or one site for each customer. */
export function depotsCase(seed: number): Case {
  const dice = new Dice(seed + 5e8);
  const [sites, customers] = [5 + dice.upTo(7), 6 + dice.upTo(14)];
  const base = depots(sites, customers, dice.pick([1.5, 3, 8]), seed);
  const [{ max }, demand] = base.marginals;
  const costs = base.opening.costs.map((cost) => cost * dice.pick([0.1, 0.1, 0.03]) * (seed % 3));
  const opening = { axis: 0, costs, most: dice.chance(0.4) ? 2 + dice.upTo(sites - 2) : undefined };
  const limits = dice.pick([
    { max },
    { max },
    { size: sites },
    { min: max.map((most) => Math.floor(0.7 * most)), max },
  ]);
  const plain = { ...base, marginals: [limits, demand], opening };
  const plants = draws(3, () => sum(demand) * (0.34 + 0.3 * dice.random()));
  const haul = draws(3 * sites, () => dice.upTo(400));
  const flat = dice.pick([
    plain,
    { ...plain, capacity: 12, integer: true },
    {
      cost: tensorOf([3, sites, customers], ([k, i, j]) => haul[k * sites + i] + base.cost[i * customers + j]),
      marginals: [{ max: plants }, limits, demand],
      opening: { ...opening, axis: 1 },
    },
    {
      cost: base.cost.map((cost, cell) => cost * demand[cell % customers]),
      marginals: [{ size: sites }, demand.map(() => 1)],
      sums: [{ axes: [0], weight: base.cost.map((_, cell) => demand[cell % customers]), max }],
      opening,
      integer: true,
    },
  ]);
  return { problem: flat, flat };
}

/** Jobs with hours of any kind: larger masses, optional jobs, minimum loads, a second resource or a third axis. */
export function jobsCase(seed: number): Case {
  const dice = new Dice(seed + 6e8);
  const shape = [2 + dice.upTo(3), 8 + dice.upTo(14), ...(dice.chance(0.2) ? [2] : [])];
  const [machines, count] = shape;
  const masses = draws(count, dice.pick([() => 1, () => 1, () => 1 + dice.upTo(2)]));
  const isOptional = dice.chance(0.2);
  const size = dice.pick([
    () => 1 + dice.upTo(40),
    () => (4 + dice.upTo(60)) / 10,
    () => 1 + dice.upTo(1e5),
    () => 0.1 + dice.random(),
    () => dice.upTo(3),
  ]);
  const sums = Array.from({ length: dice.pick([1, 1, 2]) }, () => {
    const weight = tensorOf(shape, size);
    const usual = (dice.pick([0.6, 0.8, 0.9]) * sum(weight) * sum(masses)) / weight.length / machines;
    const max = draws(machines, () => dice.pick([Number, Math.ceil])(usual * (0.9 + 0.2 * dice.random())));
    return { axes: [0], weight, max, min: dice.chance(0.2) ? max.map((most) => 0.8 * most) : undefined };
  });
  const [heaviest, round, forbidden] = [
    Math.max(...sums[0].weight),
    dice.pick([Number, Math.round, Math.round]),
    dice.pick([0, 0.2]),
  ];
  const cost = sums[0].weight.map((weight) => {
    if (dice.chance(forbidden)) return isOptional ? -Infinity : Infinity;
    return round(20 * dice.random() + (seed % 2) * 50 * (isOptional ? weight / heaviest : 1 - weight / heaviest));
  });
  const marginals = [
    { size: machines },
    isOptional ? { max: masses } : masses,
    { max: draws(2, () => 0.6 * sum(masses)) },
  ];
  const capacity = dice.chance(0.15) ? 1 : undefined;
  const flat = {
    cost,
    marginals: marginals.slice(0, shape.length),
    sums,
    integer: true,
    maximize: isOptional,
    capacity,
  };
  return { problem: flat, flat };
}
