// Other ways to write a model, which leave its status and its optimum as they are.

import type { FlatProblem, FlatSum } from "../../bench/peers/linear-program.js";
import { tensorOf } from "../../bench/problems/families.js";
import { mixed } from "../../bench/problems/mixed.js";
import { cellOfIndex, indexOfCell } from "../../src/core/model/tensor.js";
import { type Problem, solve } from "../../src/index.js";
import { cloudsCase } from "./cloud-cases.js";
import { judgePrices } from "./judge.js";
import { type Case, Dice, featureCase, sumsCase } from "./random-cases.js";

const SHAPES = [
  [50, 50],
  [6, 400],
  [13, 13, 13],
  [30, 25, 3],
  [7, 7, 7, 7],
];

const lengthOf = (marginal) => marginal.length ?? marginal.size ?? (marginal.min ?? marginal.max).length;
export const shapeOf = (flat: FlatProblem): number[] => flat.marginals.map(lengthOf);
const boundsOf = (marginal) => ("length" in marginal ? { exactly: marginal } : marginal);
const withSum = (flat: FlatProblem, sum: FlatSum): FlatProblem => ({ ...flat, sums: [...(flat.sums ?? []), sum] });
const mapBounds = (bounds, change) =>
  Object.fromEntries(
    ["exactly", "min", "max"].filter((field) => bounds[field]).map((field) => [field, change(bounds[field], field)]),
  );

/** The model on another shape, where `before` gives each cell's index in the old one. Bounds are left to the caller. */
function reshaped(flat: FlatProblem, shape: number[], before: (index: number[]) => number[]): FlatProblem {
  const old = shapeOf(flat);
  const spread = (values) => tensorOf(shape, (index) => values[cellOfIndex(before(index), old)]);
  return {
    ...flat,
    cost: spread(flat.cost),
    capacity: typeof flat.capacity === "object" ? spread(flat.capacity) : flat.capacity,
    sums: flat.sums?.map((sum) => ({ ...sum, weight: sum.weight && spread(sum.weight) })),
  };
}

function withAxis(flat: FlatProblem, axis: number, size: number): FlatProblem {
  const wide = reshaped(flat, shapeOf(flat).toSpliced(axis, 0, size), (index) => index.toSpliced(axis, 1));
  return {
    ...wide,
    marginals: flat.marginals.toSpliced(axis, 0, { size }),
    sums: wide.sums?.map((sum) => ({ ...sum, axes: sum.axes.map((own) => own + Number(own >= axis)) })),
  };
}

function marginalAsSum(flat: FlatProblem, axis: number): FlatProblem {
  if ("size" in flat.marginals[axis]) return flat;
  const free = { ...flat, marginals: flat.marginals.with(axis, { size: shapeOf(flat)[axis] }) };
  return withSum(free, { axes: [axis], ...boundsOf(flat.marginals[axis]) });
}

const RESTATEMENTS: Record<string, (flat: FlatProblem, dice: Dice) => FlatProblem> = {
  "a marginal as a sum": (flat, dice) => marginalAsSum(flat, dice.upTo(flat.marginals.length - 1)),
  "the total as a sum": ({ total, ...flat }) =>
    total === undefined ? flat : withSum(flat, { axes: [], exactly: Float64Array.of(total) }),
  "the capacity as a sum"({ capacity, ...flat }) {
    if (capacity === undefined) return flat;
    const max = flat.cost.map((_, cell) => (typeof capacity === "number" ? capacity : capacity[cell]));
    return withSum(flat, { axes: [...flat.marginals.keys()], max });
  },
  "a sum in other units"(flat, dice) {
    const [sum, ...others] = flat.sums ?? [];
    if (!sum || sum.weight) return flat;
    const unit = dice.pick([0.5, 4, 1024]);
    const scaled = mapBounds(sum, (amounts) => amounts.map((amount) => unit * amount));
    return { ...flat, sums: [...others, { axes: sum.axes, ...scaled, weight: flat.cost.map(() => unit) }] };
  },
  "bounds that the optimum meets"(flat, dice) {
    const { status, plan } = solve(flat);
    if (status !== "optimal") return flat;
    const shape = shapeOf(flat);
    const axes = [...shape.keys()].filter(() => dice.chance(0.7)).sort(() => dice.random() - 0.5);
    const lengths = axes.map((axis) => shape[axis]);
    const isEasy = !flat.integer || flat.cost.length < 100;
    const weight = isEasy && dice.chance(0.3) ? flat.cost.map(() => dice.upTo(5)) : undefined;
    const loads = axes.length > 0 ? tensorOf(lengths, () => 0) : new Float64Array(1);
    for (const [k, mass] of plan.masses.entries()) {
      const index = plan.indices.subarray(k * shape.length);
      loads[
        cellOfIndex(
          axes.map((axis) => index[axis]),
          lengths,
        )
      ] += mass * (weight?.[cellOfIndex(index, shape)] ?? 1);
    }
    const [min, max] = [
      loads.map((load) => Math.floor(load * dice.random())),
      loads.map((load) => Math.ceil(load) + dice.upTo(1)),
    ];
    return withSum(flat, { axes, weight, ...dice.pick([{ min }, { max }, { min, max }]) });
  },
  "an axis of one index": (flat, dice) => withAxis(flat, dice.upTo(flat.marginals.length), 1),
  "an axis of dearer choices"(flat, dice) {
    if (flat.capacity !== undefined) return flat;
    const wide = withAxis(flat, flat.marginals.length, 3);
    const best = flat.cost.map(() => dice.upTo(2));
    const surcharge = flat.maximize ? -1 : 1;
    return {
      ...wide,
      cost: wide.cost.map((cost, cell) => cost + (cell % 3 === best[Math.floor(cell / 3)] ? 0 : surcharge)),
    };
  },
  "an index that carries nothing"(flat, dice) {
    const shape = shapeOf(flat);
    const axis = dice.upTo(shape.length - 1);
    if (flat.sums?.some(({ axes }) => axes.includes(axis))) return flat;
    const longer = reshaped(flat, shape.with(axis, shape[axis] + 1), (index) =>
      index.with(axis, Math.max(0, index[axis] - 1)),
    );
    const { exactly, ...range } = mapBounds(
      { max: new Float64Array(shape[axis]).fill(Infinity), ...boundsOf(flat.marginals[axis]) },
      (amounts) => Float64Array.of(0, ...amounts),
    );
    return { ...longer, marginals: flat.marginals.with(axis, exactly ?? range) };
  },
};

/** Two copies of a model side by side, along a new first axis, which doubles its value. */
function doubled(given: FlatProblem): FlatProblem {
  const flat = withAxis(
    given.marginals.reduce(
      (own, _, axis) => marginalAsSum(own, axis),
      RESTATEMENTS["the total as a sum"](given, undefined),
    ),
    0,
    2,
  );
  const twice = (amounts) => Float64Array.from([...amounts, ...amounts]);
  return { ...flat, sums: flat.sums?.map((sum) => ({ ...sum, ...mapBounds(sum, twice), axes: [0, ...sum.axes] })) };
}

function asList(flat: FlatProblem): Problem {
  const shape = shapeOf(flat);
  const kept = [...flat.cost.keys()].filter((cell) => Number.isFinite(flat.cost[cell])).reverse();
  const listed = (values) => (typeof values === "object" ? kept.map((cell) => values[cell]) : values);
  if (kept.length === 0) return flat;
  return {
    ...flat,
    cost: { cells: kept.map((cell) => indexOfCell(cell, shape)), values: listed(flat.cost) },
    capacity: listed(flat.capacity),
    sums: flat.sums?.map((sum) => ({ ...sum, weight: listed(sum.weight) })),
  };
}

export interface RestatedCase extends Case {
  original: Problem;
  /** Its optimum is so many times the original's. */
  times: number;
}

export function restatedCase(seed: number): RestatedCase {
  const dice = new Dice(seed + 7e8);
  const fromMixed = (): Case => {
    const { problem } = mixed(seed, SHAPES);
    const flat = {
      ...problem,
      integer: problem.marginals.length === 2 && !problem.sums?.[0].weight && dice.chance(0.4),
    };
    return { problem: flat, flat };
  };
  const make = dice.pick([fromMixed, () => featureCase(seed, 600), () => sumsCase(seed), () => cloudsCase(seed)]);
  const { problem: original, flat: first } = make();
  let flat = first;
  for (let left = 1 + dice.upTo(3); left > 0; left--) flat = dice.pick(Object.values(RESTATEMENTS))(flat, dice);
  const times = dice.chance(0.15) ? 2 : 1;
  if (times === 2) flat = doubled(flat);
  const shape = shapeOf(flat);
  const { cost } = flat;
  const problem = dice.pick([
    () => flat,
    () => asList(flat),
    () => ({ ...flat, cost: (index) => cost[cellOfIndex(index, shape)] }),
    () => (original.cost.from && cost === first.cost ? { ...flat, cost: original.cost } : flat),
  ])();
  const warmStart = dice.chance(0.15)
    ? solve({ ...flat, cost: cost.map((own) => own * (1 + dice.random() / 50)) })
    : undefined;
  return { problem, flat, original, times, options: { warmStart } };
}

/** The restated model must verify, have prices as the docs describe them, and agree with the original. */
export function judgeRestated(given: RestatedCase): ReturnType<typeof judgePrices> {
  const { solution, fault } = judgePrices(given);
  if (fault) return { solution, fault };
  const { status, value, infeasibility } = solve(given.original);
  if (status !== solution.status) return { solution, fault: `${solution.status}, but the original is ${status}` };
  if (infeasibility?.reason !== solution.infeasibility?.reason) return { solution, fault: "gives another reason" };
  const isOff = status === "optimal" && Math.abs(given.times * value - solution.value) > 1e-8 * (1 + Math.abs(value));
  return { solution, fault: isOff ? `value ${solution.value}, but the original has ${value}` : undefined };
}
