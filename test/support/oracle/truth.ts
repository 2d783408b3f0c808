// What a tiny problem means, from the documentation alone: every choice of open indices and every ceiling is tried.

import { between, binary, type Fraction, isBelow, minimize, minimizeWhole, plus, times } from "./linear.js";

export interface Truth {
  status: "optimal" | "infeasible" | "unbounded";
  /** For minimising. */
  value?: Fraction;
  dearest?: number;
}

export function cellsOf(shape: number[]): number[][] {
  return shape.reduce((cells, length) => cells.flatMap((index) => Array.from({ length }, (_, i) => [...index, i])), [
    [],
  ] as number[][]);
}

export const placeOf = (index: number[], axes: number[], shape: number[]): number =>
  axes.reduce((place, axis) => place * shape[axis] + index[axis], 0);

/** By cell. */
export function weightsOf({ weight }, shape: number[]): number[] {
  return cellsOf(shape).map((index, cell) =>
    weight?.axes ? weight.values[placeOf(index, weight.axes, shape)] : (weight?.[cell] ?? 1),
  );
}

function amountAt(amounts, combination: number[], place: number): number | undefined {
  if (!amounts?.cells) return amounts?.[place] ?? amounts;
  return amounts.values[amounts.cells.findIndex((listed) => listed.join() === combination.join())];
}

/** Every bound, with a weight for each cell. `site` is set for the marginal of the opening axis. */
function boundsOf({ marginals, total, capacity, sums = [], opening }, shape: number[]) {
  const cells = cellsOf(shape);
  const asSums = marginals.map((own, axis) => ({ axes: [axis], ...(Array.isArray(own) ? { exactly: own } : own) }));
  const all = [...asSums, ...sums, { axes: [], exactly: total }, { axes: [...shape.keys()], max: capacity }];
  return all.flatMap((sum, k) => {
    const weights = weightsOf(sum, shape);
    return cellsOf(sum.axes.map((axis) => shape[axis])).map((combination, place) => ({
      least: amountAt(sum.exactly ?? sum.min, combination, place) ?? 0,
      most: amountAt(sum.exactly ?? sum.max, combination, place) ?? Infinity,
      weights: cells.map((index, cell) => (placeOf(index, sum.axes, shape) === place ? weights[cell] : 0)),
      site: k === opening?.axis ? place : undefined,
    }));
  });
}

function bestOn(cells: number[], costs: Fraction[], bounds, integer: boolean, reading): Truth {
  const on = (weights: number[]) => cells.map((cell) => weights[cell]);
  const rows = bounds.flatMap(({ least, weights, most }) => between(least, on(weights), most, reading));
  const own = cells.map((cell) => costs[cell]);
  if (!integer) return minimize(own, rows);
  // A cell that nothing caps is of no more use once it meets all its minimums alone, unless it gains.
  const uncapped = cells.filter((cell) => bounds.every(({ weights, most }) => !weights[cell] || most === Infinity));
  for (const cell of uncapped) {
    const enough = Math.max(0, ...bounds.map(({ weights, least }) => weights[cell] && least / weights[cell]));
    rows.push(...between(0, on(costs.map((_, other) => Number(other === cell))), Math.ceil(enough) + 1));
  }
  const best = minimizeWhole(own, rows);
  return !best
    ? { status: "infeasible" }
    : uncapped.some((cell) => costs[cell][0] < 0n)
      ? { status: "unbounded" }
      : best;
}

/** The cost of each cell for minimising. Where it is a sum, `terms` has the parts, so that nothing is rounded. */
export function exactCosts({ problem: { cost, maximize }, terms }): Fraction[] {
  return cost.map((own, cell) =>
    Number.isFinite(own)
      ? (terms?.[cell] ?? [own]).map((term) => binary(maximize ? -term : term)).reduce(plus)
      : [0n, 1n],
  );
}

export function feesOf({ opening }, opened: number[]): Fraction {
  return opened.map((site) => binary(opening.costs[site])).reduce(plus, [0n, 1n]);
}

export function costOfPlan(model, { shape, indices, masses }, opened: number[] = []): Fraction {
  const costs = exactCosts(model);
  const cellAt = (k: number) => placeOf([...indices.slice(k * shape.length)], [...shape.keys()], shape);
  return [...masses].reduce(
    (sum, mass, k) => plus(sum, times(binary(mass), costs[cellAt(k)])),
    feesOf(model.problem, opened),
  );
}

/** `model.problem` has only flat arrays. `reading` goes to `between`. */
export function truthOf(model, reading = {}): Truth {
  const { problem, shape } = model;
  const { opening, integer } = problem;
  const [costs, bounds, cells] = [exactCosts(model), boundsOf(problem, shape), cellsOf(shape)];
  const ranks = problem.cost.map((cost) => (problem.maximize ? -cost : cost));
  const choices = cellsOf(opening ? opening.costs.map(() => 2) : [])
    .map((flags) => [...flags.keys()].filter((site) => flags[site]))
    .filter(({ length }) => !(length > opening?.most));
  const ceilings = problem.bottleneck ? [...new Set([-Infinity, ...ranks])].sort((a, b) => a - b) : [Infinity];
  for (const dearest of ceilings) {
    let best: Truth | undefined;
    for (const opened of choices) {
      const isOpen = (site?: number) => site === undefined || opened.includes(site);
      const allowed = [...cells.keys()].filter(
        (cell) => ranks[cell] <= dearest && ranks[cell] < Infinity && isOpen(cells[cell][opening?.axis]),
      );
      const held = bounds.filter(({ site }) => isOpen(site));
      const { status, value } = bestOn(allowed, costs, held, integer, reading);
      if (status === "unbounded") return { status, dearest };
      const total = value && plus(value, feesOf(problem, opened));
      if (total && !(best && !isBelow(total, best.value))) best = { status, value: total, dearest };
    }
    if (best) return best;
  }
  return { status: "infeasible" };
}
