// Every range of a sensitivity report, against solving again just inside and just outside it.

import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { tensorOf } from "../../bench/problems/families.js";
import { indexOfCell } from "../../src/core/model/tensor.js";
import { type Sensitivity, type Slope, type Solution, sensitivity, solve, toDense } from "../../src/index.js";
import { type Case, Dice, featureCase, sumsCase } from "./random-cases.js";
import { withPrices } from "./soft-cases.js";

const NUDGE = 1e-4;
const FAR = 1e3;

/** Few units and few different costs, so that both the plan and the prices are degenerate. */
export function tiedCase(seed: number): Case {
  const dice = new Dice(seed + 7e8);
  const shape = dice.shape(dice.pick([2, 2, 2, 3, 3, 4]), dice.pick([12, 40, 90]));
  const [total, levels, forbidden] = [1 + dice.upTo(dice.pick([5, 20])), dice.pick([1, 3, 20]), dice.pick([0, 0.2])];
  const marginals = shape.map((length) => {
    const masses = dice.units(length, total);
    const more = masses.map((mass) => mass + dice.upTo(dice.pick([0, 2])));
    return dice.pick([masses, { max: more }, { min: masses }, { min: masses, max: more }]);
  });
  const cost = tensorOf(shape, () => (dice.chance(forbidden) ? Infinity : dice.upTo(levels)));
  const flat = { cost, marginals, capacity: dice.pick([undefined, undefined, 1, 2]) };
  return { problem: flat, flat };
}

/** Prices on the bounds of a case, in few steps of few sizes, so that loads often rest on a bend. */
function softCase(seed: number): Case {
  const dice = new Dice(seed + 8e8);
  const { flat } = seed % 3 ? tiedCase(seed) : sumsCase(seed, 80);
  const price = () =>
    dice.pick([
      undefined,
      dice.upTo(9),
      [
        { amount: dice.upTo(2), price: dice.upTo(3) },
        { amount: dice.pick([undefined, 1]), price: 3 + dice.upTo(9) },
      ],
    ]);
  const soft = withPrices(flat, price);
  return { problem: soft, flat: soft };
}

/** A balance, or weights of both signs, beside the bounds of a tied case. */
function signedCase(seed: number): Case {
  const dice = new Dice(seed + 9e8);
  const side = 2 + dice.upTo(3);
  const shape = [side, side, 1 + dice.upTo(1)];
  const amounts = () => tensorOf([side, shape[2]], () => dice.upTo(6) - 3);
  const [min, weight] = [amounts(), tensorOf(shape, () => dice.upTo(4) - 2).fill(-1, 0, 1)];
  const bounds = dice.pick([{ min }, { max: min }, { min, max: min.map((least) => least + dice.upTo(2)) }]);
  const flat = {
    cost: tensorOf(shape, () => dice.upTo(9) - 1),
    marginals: shape.map((size) => (dice.chance(0.3) ? { max: dice.units(size, 4 * size) } : { size })),
    sums: [{ axes: [0, 2], ...bounds, ...dice.pick([{ less: { axes: [1, 2] } }, { weight }]) }],
    capacity: dice.pick([undefined, 2]),
  };
  return { problem: flat, flat };
}

/** A small model with fractions that has an optimum. */
export function sensitivityCase(seed: number): Case {
  for (let attempt = 64 * seed; ; attempt++) {
    const made = [tiedCase, tiedCase, featureCase, sumsCase, softCase, softCase, signedCase][seed % 7](attempt, 80);
    const [problem, flat] = [made.problem, made.flat].map((own) => ({ ...own, integer: false }));
    if (solve(problem).status === "optimal") return { problem, flat };
  }
}

/** For minimising. */
function optimumOf(flat: FlatProblem): number {
  const { status, value } = solve(flat);
  if (status === "limit") throw new Error("The reference has no answer.");
  return status === "optimal" ? (flat.maximize ? -value : value) : status === "infeasible" ? Infinity : -Infinity;
}

function costFault(flat: FlatProblem, solution: Solution, report: Sensitivity, cell: number): string | undefined {
  const sense = flat.maximize ? -1 : 1;
  const [given, mass] = [flat.cost[cell], toDense(solution.plan)[cell]];
  const { from, to, reducedCost } = report.cell(indexOfCell(cell, solution.plan.shape));
  const loss = (cost: number): number =>
    sense * (solution.value + (mass && mass * (cost - given))) -
    optimumOf({ ...flat, cost: flat.cost.with(cell, cost) });
  if (!(from <= given && given <= to)) return `${given} is not within ${from} to ${to}`;
  if (mass === 0 && reducedCost !== given - (sense > 0 ? from : to)) return `has the reduced cost ${reducedCost}`;
  for (const [end, way] of [
    [from, -1],
    [to, 1],
  ]) {
    const inside = Number.isFinite(end) ? end - way * Math.min(1e-6, (to - from) / 2) : way * FAR;
    const noise = 1e-11 * (1 + Math.abs(solution.value) + mass * Math.abs(inside));
    if (!(loss(inside) <= noise)) return `the plan is beaten at ${inside}, within ${from} to ${to}`;
    if (Number.isFinite(end) && !(loss(end + way * NUDGE * (1 + Math.abs(end))) > noise))
      return `the plan holds beyond ${end}`;
  }
  return undefined;
}

/** `shifted` gives the problem with the bound moved, or nothing if no plan can meet it. */
function slopeFault(flat: FlatProblem, { price, amount }: Slope, way: number, shifted): string | undefined {
  const sense = flat.maximize ? -1 : 1;
  const base = optimumOf(flat);
  const excess = (far: number): number => {
    const moved = shifted(way * far);
    return (moved ? optimumOf(moved) : Infinity) - base - (amount && sense * way * price * far);
  };
  const inside = Math.min(FAR, amount * (1 - 1e-6));
  const noise = 1e-10 * (1 + Math.abs(base) + (amount && Math.abs(price) * inside));
  if (amount === 0)
    return sense * way * price === Infinity && excess(NUDGE) === Infinity ? undefined : "has a plan beyond";
  if (!(Math.abs(excess(inside)) <= noise && Math.abs(excess(inside / 3)) <= noise))
    return `${price} does not hold for ${amount}`;
  return amount < Infinity && !(excess(amount + 10 * NUDGE * (1 + amount)) > noise / 100)
    ? `${price} holds beyond ${amount}`
    : undefined;
}

/** A marginal or a sum as a range, with one bound moved. */
function movedRange(given, row: number, side: string, by: number) {
  const exactly = "length" in given ? given : given.exactly;
  const length = given.size ?? (exactly ?? given.min ?? given.max).length;
  const floor = given.less || given.weight?.some((weight) => weight < 0) ? -Infinity : 0;
  const min = (exactly ?? given.min ?? new Float64Array(length).fill(floor)).slice();
  const max = (exactly ?? given.max ?? new Float64Array(length).fill(Infinity)).slice();
  if (exactly || side === "min") min[row] = Math.max(floor, min[row] + by);
  if (exactly || side === "max") max[row] += by;
  return min[row] <= max[row] ? { min, max, under: given.under, over: given.over } : undefined;
}

function* questionsOnBounds({ problem, flat }: Case, solution: Solution, report: Sensitivity) {
  for (const side of ["min", "max"] as const) {
    for (const [axis, { length }] of solution.potentials.entries()) {
      for (let i = 0; i < length; i++) {
        const shifted = (by: number) => {
          const range = movedRange(flat.marginals[axis], i, side, by);
          return range && { ...flat, marginals: flat.marginals.with(axis, range) };
        };
        yield { name: `marginal ${axis}, ${i}, ${side}`, ask: () => report.marginal(axis, i, side), shifted };
      }
    }
    for (const [k, sum] of (flat.sums ?? []).entries()) {
      const isListed = ["exactly", "min", "max"].some((field) => problem.sums[k][field]?.cells);
      for (let row = 0; !isListed && row < solution.sumPotentials[k].length; row++) {
        const shifted = (by: number) => {
          const range = movedRange(sum, row, side, by);
          return range && { ...flat, sums: flat.sums.with(k, { ...sum, exactly: undefined, ...range }) };
        };
        yield { name: `sum ${k}, ${row}, ${side}`, ask: () => report.sum(k, row, side), shifted };
      }
    }
  }
  const shifted = (by: number) => flat.total + by >= 0 && { ...flat, total: flat.total + by };
  if (solution.totalPotential !== undefined) yield { name: "total", ask: () => report.total(), shifted };
}

export function judgeSensitivity(given: Case, mostAsked = Infinity): { solution: Solution; fault?: string } {
  const { problem, flat } = given;
  const solution = solve(problem);
  const report = sensitivity(problem, solution);
  const dice = new Dice(flat.cost.length);
  const some = <Item>(items: Item[]): Item[] => items.filter(() => dice.chance(mostAsked / items.length));
  // An unlisted cell has no capacity or weight of its own.
  const isKnown = (cell: number): boolean => !("cells" in Object(problem.cost)) || Number.isFinite(flat.cost[cell]);
  for (const cell of some([...flat.cost.keys()].filter(isKnown))) {
    const fault = costFault(flat, solution, report, cell);
    if (fault) return { solution, fault: `cell ${cell}: ${fault}` };
  }
  for (const { name, ask, shifted } of some([...questionsOnBounds(given, solution, report)])) {
    const { up, down } = ask();
    const fault = slopeFault(flat, up, 1, shifted) ?? slopeFault(flat, down, -1, shifted);
    if (fault) return { solution, fault: `${name}: ${fault}` };
  }
  return { solution };
}
