// What a tiny problem means, from the documentation alone: every choice of what to open and every ceiling is tried.

import {
  between,
  binary,
  decimal,
  type Fraction,
  isBelow,
  minimize,
  minimizeWhole,
  minus,
  plus,
  rounded,
  times,
} from "./linear.js";

/** Under negative weights nothing may cap a cell. No whole optimum of these models needs more than this. */
const MOST_WHOLE = 16;

export interface Truth {
  status: "optimal" | "infeasible" | "unbounded";
  /** For minimising. */
  value?: Fraction;
  dearest?: number;
  /** With `repair`: the least total that gives way. */
  given?: Fraction;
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

export function isSigned(sum, shape: number[]): boolean {
  return sum.less !== undefined || weightsOf(sum, shape).some((weight) => weight < 0);
}

/** By cell: what it counts in the row at this place. */
export function weightsIn(sum, shape: number[], place: number): number[] {
  const cells = cellsOf(shape);
  const [added, taken] = [sum, sum.less].map(
    (own) =>
      own &&
      weightsOf(own, shape).map((weight, cell) => (placeOf(cells[cell], own.axes, shape) === place ? weight : 0)),
  );
  return added.map((weight, cell) => Number((weight - (taken?.[cell] ?? 0)).toPrecision(14)));
}

function amountAt(amounts, combination: number[], place: number): number | undefined {
  if (!amounts?.cells) return amounts?.[place] ?? amounts;
  return amounts.values[amounts.cells.findIndex((listed) => listed.join() === combination.join())];
}

/** The steps of one row: `row` is its place in a flat array. */
function stepsAt(price, row: number): { amount: number; price: number }[] {
  const steps = price === undefined ? [] : price[0]?.price === undefined ? [{ price }] : price;
  const at = (figures) => figures?.[row] ?? figures ?? Infinity;
  return steps
    .map((step) => ({ amount: at(step.amount), price: at(step.price) }))
    .filter((step) => step.price < Infinity);
}

/** Each thing to open. `cells` has a 1 for those behind it, and gates that share a `group` count towards its `most`. */
export function gatesOf({ opening }, shape: number[]) {
  return [opening ?? []].flat().flatMap(({ axis, axes = [axis], costs, min, most = Infinity }, entry) =>
    cellsOf(axes.map((own) => shape[own])).map((combination, place) => {
      const index = shape.map((_, own) => combination[axes.indexOf(own)]);
      const group = (most.axes ?? []).map((own) => index[own]);
      return {
        name: `${entry} ${combination}`,
        axis: axes.length === 1 ? axes[0] : undefined,
        place,
        cost: amountAt(costs, combination, place) ?? 0,
        lot: amountAt(min, combination, place) ?? 0,
        cells: weightsIn({ axes }, shape, place),
        group: `${entry} ${group}`,
        most: most.axes ? (amountAt(most.values, group, placeOf(index, most.axes, shape)) ?? Infinity) : most,
      };
    }),
  );
}

/** The numbers of the gates that a solution names. */
export function gatesNamed({ problem, shape }, opened): number[] | undefined {
  const names = (Array.isArray(problem.opening) ? opened : opened && [opened])?.flatMap((list, entry) =>
    list.map((own) => `${entry} ${own}`),
  );
  const gates = gatesOf(problem, shape);
  return names?.map((name) => gates.findIndex((gate) => gate.name === name));
}

/** Every bound, with a weight for each cell. One with a `site` binds only while that gate is open. */
function boundsOf({ marginals, total, capacity, sums = [], opening, repair }, shape: number[]) {
  const asSums = marginals.map((own, axis) => ({ axes: [axis], ...(Array.isArray(own) ? { exactly: own } : own) }));
  const all = [...asSums, ...sums, { axes: [], exactly: total }, { axes: [...shape.keys()], max: capacity }];
  const gates = gatesOf({ opening }, shape);
  const siteOf = (k: number, place: number) => gates.findIndex((gate) => gate.axis === k && gate.place === place);
  const lots = gates.flatMap(({ lot, cells }, site) =>
    lot > 0 ? { under: [], over: [], least: lot, floor: 0, most: Infinity, weights: cells, site } : [],
  );
  const bounds = all.flatMap((sum, k) => {
    const floor = isSigned(sum, shape) ? -Infinity : 0;
    const listed = (sum.exactly ?? sum.min ?? sum.max)?.cells?.map((own) => own.join());
    const stepsOn = (side: string, combination: number[], place: number) => [
      ...(listed?.includes(combination.join()) === false
        ? []
        : stepsAt(sum[side], listed?.indexOf(combination.join()) ?? place)),
      ...(k < all.length - 2 && [side, "both"].includes(repair) ? [{ amount: Infinity, price: 0, isGiven: true }] : []),
    ];
    return cellsOf(sum.axes.map((axis) => shape[axis])).map((combination, place) => ({
      under: stepsOn("under", combination, place),
      over: stepsOn("over", combination, place),
      least: amountAt(sum.exactly ?? sum.min, combination, place) ?? floor,
      floor,
      most: amountAt(sum.exactly ?? sum.max, combination, place) ?? Infinity,
      weights: weightsIn(sum, shape, place),
      site: siteOf(k, place) < 0 ? undefined : siteOf(k, place),
    }));
  });
  return [...bounds, ...lots];
}

/** One more variable for each step: what it adds to its row's load, or takes from it. */
function slacksOf(bounds) {
  return bounds.flatMap((bound) =>
    [1, -1].flatMap((sign) => {
      const steps = sign > 0 ? (bound.least > bound.floor ? bound.under : []) : bound.most < Infinity ? bound.over : [];
      const endless = steps.findIndex(({ amount }) => amount === Infinity);
      return steps.slice(0, endless < 0 ? undefined : endless + 1).map((step) => ({ ...step, bound, sign }));
    }),
  );
}

/** With `given`, no more than that total gives way. Without `costs`, that total is what is minimised. */
function bestOn(
  cells: number[],
  costs: Fraction[] | undefined,
  bounds,
  integer: boolean,
  reading,
  given?: Fraction,
): Truth {
  const slacks = slacksOf(bounds);
  const only = (k: number) => [...cells, ...slacks].map((_, other) => Number(other === k));
  const weightsOn = (bound, sign: number) => [
    ...cells.map((cell) => bound.weights[cell]),
    ...slacks.map((slack) => (slack.bound === bound && slack.sign === sign ? sign : 0)),
  ];
  const rows = [
    ...bounds.flatMap((bound) => between(bound.least, weightsOn(bound, 1), Infinity, reading)),
    ...bounds.flatMap((bound) => between(-Infinity, weightsOn(bound, -1), bound.most, reading)),
    ...slacks.flatMap(({ amount }, k) => between(0, only(cells.length + k), amount, reading)),
  ];
  const total = [...cells.map(() => 0n), ...slacks.map(({ isGiven }) => BigInt(isGiven === true))];
  if (given) rows.push({ weights: total.map((own) => own * given[1]), most: given[0] });
  const own = costs
    ? [...cells.map((cell) => costs[cell]), ...slacks.map(({ price }) => binary(price))]
    : total.map((count): Fraction => [count, 1n]);
  if (!integer) return minimize(own, rows);
  if (bounds.some(({ floor }) => floor < 0)) {
    const boxed = [...rows, ...cells.flatMap((_, k) => between(0, only(k), MOST_WHOLE))];
    const best = minimizeWhole(own, boxed, cells.length);
    return !best
      ? { status: "infeasible" }
      : minimize(own, rows).status === "unbounded"
        ? { status: "unbounded" }
        : best;
  }
  // A cell that nothing caps is of no more use once it has passed all its bounds and steps alone, unless it gains.
  const lastOf = (bound) => slacks.findLast((slack) => slack.bound === bound && slack.sign < 0);
  const endOf = ({ least, most, over }) =>
    Math.max(
      least,
      most < Infinity ? over.reduce((end, { amount }) => (amount < Infinity ? end + amount : end), most) : 0,
    );
  const isOpen = (bound) =>
    bound.most === Infinity || (lastOf(bound)?.amount === Infinity && !(costs && lastOf(bound).isGiven));
  let gains = false;
  for (const [k, cell] of cells.entries()) {
    const crossed = bounds.filter(({ weights }) => weights[cell] > 0);
    if (!crossed.every(isOpen)) continue;
    const enough = Math.max(0, ...crossed.map((bound) => endOf(bound) / bound.weights[cell]));
    rows.push(...between(0, only(k), Math.ceil(enough) + 1));
    const charges = crossed.map((bound) => times(binary(lastOf(bound)?.price ?? 0), decimal(bound.weights[cell])));
    gains ||= costs !== undefined && charges.reduce(plus, own[k])[0] < 0n;
  }
  const best = minimizeWhole(own, rows, cells.length);
  return !best ? { status: "infeasible" } : gains ? { status: "unbounded" } : best;
}

/** What the rows charge for a plan, and by how much they give way. A load within `play` of a step does not pay it. */
export function breachesOfPlan({ problem, shape }, { indices, masses }, opened?: number[], play = 2e-12) {
  const cellAt = (k: number) => placeOf([...indices.slice(k * shape.length)], [...shape.keys()], shape);
  const moved = masses.reduce((a, b) => a + b, 0);
  let [paid, given, dearest]: [Fraction, Fraction, number] = [[0n, 1n], [0n, 1n], 0];
  for (const bound of boundsOf(problem, shape).filter(({ site }) => site === undefined || opened?.includes(site))) {
    const load = [...masses].reduce(
      (sum, mass, k) => plus(sum, times(binary(mass), decimal(bound.weights[cellAt(k)]))),
      [0n, 1n],
    );
    for (const sign of [1, -1]) {
      const steps = slacksOf([bound]).filter((slack) => slack.sign === sign);
      let left =
        steps.length === 0 ? [0n, 1n] : sign > 0 ? minus(decimal(bound.least), load) : minus(load, decimal(bound.most));
      for (const { amount, price, isGiven } of steps) {
        if (rounded(left) <= play * Math.max(Math.abs(rounded(load)), problem.integer ? 0 : moved)) break;
        const part = amount < Infinity && isBelow(decimal(amount), left) ? decimal(amount) : left;
        [paid, left] = [plus(paid, times(binary(price), part)), minus(left, part)];
        if (isGiven) given = plus(given, part);
        if (part[0] > 0n)
          dearest = Math.max(
            dearest,
            price *
              Math.max(
                bound.floor < 0 ? moved * Math.max(...bound.weights.map(Math.abs)) : rounded(load),
                sign > 0 ? bound.least : 0,
              ),
          );
      }
    }
  }
  return { paid, given, dearest };
}

/** The cost of each cell for minimising. Where it is a sum, `terms` has the parts, so that nothing is rounded. */
export function exactCosts({ problem: { cost, maximize }, terms }): Fraction[] {
  return cost.map((own, cell) =>
    Number.isFinite(own)
      ? (terms?.[cell] ?? [own]).map((term) => binary(maximize ? -term : term)).reduce(plus)
      : [0n, 1n],
  );
}

function feesOf(gates, opened: number[]): Fraction {
  return opened.map((gate) => binary(gates[gate].cost)).reduce(plus, [0n, 1n]);
}

export function costOfPlan(model, { shape, indices, masses }, opened: number[] = []): Fraction {
  const costs = exactCosts(model);
  const cellAt = (k: number) => placeOf([...indices.slice(k * shape.length)], [...shape.keys()], shape);
  return [...masses].reduce(
    (sum, mass, k) => plus(sum, times(binary(mass), costs[cellAt(k)])),
    plus(feesOf(gatesOf(model.problem, shape), opened), breachesOfPlan(model, { indices, masses }, opened).paid),
  );
}

/** `model.problem` has only flat arrays. `reading` goes to `between`. A repair may give way by `granted`, if that is more than it must. */
export function truthOf(model, reading = {}, granted?: Fraction): Truth {
  const { problem, shape } = model;
  const [{ integer }, gates] = [problem, gatesOf(problem, shape)];
  const [costs, bounds, cells] = [exactCosts(model), boundsOf(problem, shape), cellsOf(shape)];
  const ranks = problem.cost.map((cost) => (problem.maximize ? -cost : cost));
  // A gate that is free, and brings no rule with it, may as well be open.
  const ways = gates.map(({ axis, cost, lot, most }) =>
    axis === undefined && !cost && !lot && most === Infinity ? 1 : 2,
  );
  const isAllowed = (gate: number, _, opened: number[]) =>
    opened.filter((other) => gates[other].group === gates[gate].group).length <= gates[gate].most;
  const choices = cellsOf(ways)
    .map((flags) => [...flags.keys()].filter((gate) => flags[gate] === ways[gate] - 1))
    .filter((opened) => opened.every(isAllowed));
  const ceilings = problem.bottleneck ? [...new Set([-Infinity, ...ranks])].sort((a, b) => a - b) : [Infinity];
  const bestUnder = (dearest: number, own?: Fraction[], given?: Fraction): Truth | undefined => {
    let best: Truth | undefined;
    for (const opened of choices) {
      const isOpen = (site?: number) => site === undefined || opened.includes(site);
      const allowed = [...cells.keys()].filter(
        (cell) =>
          ranks[cell] <= dearest && ranks[cell] < Infinity && gates.every((gate, k) => !gate.cells[cell] || isOpen(k)),
      );
      const held = bounds.filter(({ site }) => isOpen(site));
      const { status, value } = bestOn(allowed, own, held, integer, reading, given);
      if (status === "unbounded") return { status, dearest, given };
      const total = value && plus(value, own ? feesOf(gates, opened) : [0n, 1n]);
      if (total && !(best && !isBelow(total, best.value))) best = { status, value: total, dearest, given };
    }
    return best;
  };
  const given = problem.repair && bestUnder(Infinity)?.value;
  for (const dearest of ceilings) {
    const best = bestUnder(dearest, costs, given && granted && isBelow(given, granted) ? granted : given);
    if (best) return { ...best, given };
  }
  return { status: "infeasible" };
}
