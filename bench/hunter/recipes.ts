// A recipe names one choice for each trait of a model. Any two choices go together, and every model is feasible.

import { indexOfCell } from "../../src/core/model/tensor.js";
import type { MarginalRange, Problem, Sum } from "../../src/index.js";
import { draws, type Random, seeded, sum } from "../problems/families.js";
import { between } from "../problems/large.js";
import { CONSTRAINTS, COSTS, type Hidden, layGround, MASSES } from "../problems/mixed.js";

type Rule = (hidden: Hidden & { cost: Float64Array }) => Partial<Problem>;

/** For each axis: its length, or below 0 its share of the lengths that grow with the size. */
const SHAPES: Record<string, number[]> = {
  square: [-1, -1],
  oblong: [-1, -40],
  ribbon: [6, -1],
  cube: [-1, -1, -1],
  slab: [-1, -1, 3],
  brick: [-1, -30, -4],
  rod: [3, 4, -1],
  four: [-1, -2, -6, -3],
  six: [-1, -1, -1, -1, -1, -1],
};

const longestOf = ({ shape }: Hidden): number => shape.indexOf(Math.max(...shape));
const shortestOf = ({ shape }: Hidden): number => shape.indexOf(Math.min(...shape));

/** About what a unit costs more in one cell than in another. */
function spreadOf(cost: Float64Array): number {
  const sorted = cost.filter(Number.isFinite).sort();
  return sorted[Math.floor(0.9 * sorted.length)] - sorted[0] || 1;
}

const { plain, slack, ranges, partial, capacity, lanes, twoPairs, budgets, hours } = CONSTRAINTS;

const MARGINALS: Record<string, Rule> = {
  plain,
  slack,
  ranges,
  partial,
  shortage: (hidden) => ({
    marginals: hidden.marginals.map((masses, axis) =>
      axis === longestOf(hidden)
        ? { exactly: masses, under: 2 * spreadOf(hidden.cost) }
        : { max: masses.map((mass) => Math.ceil(0.8 * mass)), over: spreadOf(hidden.cost) },
    ),
  }),
};

const RULES: Record<string, Rule> = {
  none: plain,
  capacity,
  lanes,
  twoPairs,
  budgets,
  hours: (hidden) => ({ sums: hours(hidden).sums }),
  exactPair: ({ loads, shape }) => ({ sums: [{ axes: [0, shape.length - 1], exactly: loads([0, shape.length - 1]) }] }),
  minimums: ({ loads }) => ({ sums: [{ axes: [0, 1], min: loads([0, 1]).map((load) => Math.floor(load / 2)) }] }),
  softLanes: ({ loads, cost }) => ({ sums: [{ axes: [0, 1], max: loads([0, 1]), over: spreadOf(cost) / 4 }] }),
  blend(hidden) {
    const weight = draws(hidden.plan.length, () => between(hidden.random, -4, 5));
    return { sums: [{ axes: [shortestOf(hidden)], weight, max: hidden.loads([shortestOf(hidden)], weight) }] };
  },
  balance({ plan, loads, random }) {
    const [made, used] = [0, 1].map(() => draws(plan.length, () => between(random, 0, 1)));
    const taken = loads([0], used);
    const exactly = loads([0], made).map((load, row) => load - taken[row]);
    return { sums: [{ axes: [0], weight: made, less: { axes: [0], weight: used }, exactly }] };
  },
};

/** A part of the hidden plan may break these. */
const NEED_ALL_MASS = ["exactPair", "blend", "balance"];

/** With twice the room, about half of the sites are worth opening. */
function withOpening(problem: Problem, hidden: Parameters<Rule>[0]): Problem {
  const axis = shortestOf(hidden);
  const max = hidden.marginals[axis].map((mass) => 2 * mass + 1);
  const costs = max.map((most) => Math.round(100 * Math.sqrt(most) * spreadOf(hidden.cost) * hidden.random()) / 100);
  return { ...problem, marginals: problem.marginals.with(axis, { max }), opening: { axis, costs } };
}

const GOALS: Record<string, (problem: Problem, hidden: Parameters<Rule>[0]) => Problem> = {
  least: (problem) => problem,
  most: (problem, { cost }) => ({ ...problem, cost: cost.map((own) => (own < Infinity ? own : -own)), maximize: true }),
  whole: (problem) => ({ ...problem, integer: true }),
  opening: withOpening,
  bottleneck: (problem) => ({ ...problem, bottleneck: true }),
};

/** The same problem, on its allowed cells alone. */
function asList(problem: Problem, shape: number[]): Problem {
  const cost = problem.cost as Float64Array;
  const kept = [...cost.keys()].filter((cell) => Number.isFinite(cost[cell]));
  const pick = <Given>(given: Given): Given | Float64Array =>
    given instanceof Float64Array ? Float64Array.from(kept, (cell) => given[cell]) : given;
  const listed = <Own extends Pick<Sum, "weight">>(own: Own): Own => ({ ...own, weight: pick(own.weight) });
  return {
    ...problem,
    cost: { cells: Int32Array.from(kept.flatMap((cell) => indexOfCell(cell, shape))), values: pick(cost) },
    capacity: pick(problem.capacity),
    sums: problem.sums?.map((own) => ({ ...listed(own), less: own.less && listed(own.less) })),
  };
}

/** Each states the same problem, or for `longer` nearly the same, and so should take about as long. */
const FORMS: Record<string, (problem: Problem, shape: number[]) => Problem> = {
  tensor: (problem) => problem,
  longer: (problem) => problem,
  list: asList,
  function(problem, shape) {
    const cost = problem.cost as Float64Array;
    return { ...problem, cost: (index) => cost[index.reduce((cell, i, axis) => cell * shape[axis] + i)] };
  },
  // No plan comes near this bound, but the marginals alone do not show that.
  idleBound(problem, shape) {
    const most = 0.99 * sum(problem.marginals.map((own) => sum(largestOf(own))));
    return { ...problem, sums: [...(problem.sums ?? []), { axes: [0, shape.length - 1], max: most / shape.length }] };
  },
};

function largestOf(marginal: Problem["marginals"][number]): Float64Array {
  const { exactly, max } = marginal as MarginalRange;
  return (exactly ?? max ?? marginal) as Float64Array;
}

/** A choice that is listed twice is drawn twice as often. */
export const TRAITS = {
  cells: [2000, 6000, 20000, 60000, 200000],
  shape: Object.keys(SHAPES),
  cost: Object.keys(COSTS),
  masses: Object.keys(MASSES),
  unitsAnIndex: [1, 4, 30],
  forbidden: [0, 0, 0.5, 0.9, 0.98],
  marginals: Object.keys(MARGINALS),
  rule: Object.keys(RULES),
  secondRule: [...Object.keys(RULES), ...Object.keys(RULES).map(() => "none")],
  goal: [...Object.keys(GOALS), "least", "least", "least"],
  form: [...Object.keys(FORMS), "tensor", "tensor"],
};

export type Trait = keyof typeof TRAITS;
export type Recipe = { [Name in Trait]: (typeof TRAITS)[Name][number] } & { seed: number };

export function oneOf<Item>(items: readonly Item[], random: Random): Item {
  return items[between(random, 0, items.length - 1)];
}

export function shapeOf({ shape, cells, form }: Recipe): number[] {
  const given = SHAPES[shape];
  const unit = (cells / Math.abs(given.reduce((a, b) => a * b))) ** (1 / given.filter((own) => own < 0).length);
  const lengths = given.map((own) => (own > 0 ? own : Math.max(2, Math.round(-own * unit))));
  return form === "longer" ? lengths.with(0, lengths[0] + 1) : lengths;
}

export function problemOf(recipe: Recipe): Problem {
  const shape = shapeOf(recipe);
  const hidden = layGround({ ...recipe, shape }, seeded(recipe.seed));
  const names = [...new Set([recipe.rule, recipe.secondRule])];
  const rules = names.map((name) => RULES[name](hidden));
  const isWhole = recipe.marginals === "partial" && names.some((name) => NEED_ALL_MASS.includes(name));
  const problem = {
    cost: hidden.cost,
    marginals: hidden.marginals,
    ...MARGINALS[recipe.marginals](hidden),
    ...(isWhole && { total: sum(hidden.marginals[0]) }),
    ...Object.assign({}, ...rules),
    sums: rules.flatMap(({ sums }) => sums ?? []),
  };
  return FORMS[recipe.form](GOALS[recipe.goal](problem, hidden), shape);
}

/** As `--case` takes it. */
export function nameOf(recipe: Recipe): string {
  return [...Object.keys(TRAITS), "seed"].map((trait) => recipe[trait as Trait]).join(",");
}

export function recipeNamed(name: string): Recipe {
  const choices = name.split(",").map((choice) => (Number.isNaN(Number(choice)) ? choice : Number(choice)));
  return Object.fromEntries([...Object.keys(TRAITS), "seed"].map((trait, k) => [trait, choices[k]])) as Recipe;
}
