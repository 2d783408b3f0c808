// Tiny models in which every two features meet. A new feature joins as one entry of FEATURES, and its meaning in truth.ts.

import { seeded } from "../../../bench/problems/families.js";
import { between } from "../../../bench/problems/large.js";
import { solve } from "../../../src/index.js";
import { asView, METRICS } from "../metrics.js";
import { picker } from "../picker.js";
import { cellsOf, gatesOf, isSigned, placeOf, weightsIn } from "./truth.js";

const SHAPES = [
  "3",
  "2 2",
  "2 3",
  "3 2",
  "3 3",
  "4 2",
  "2 4",
  "5 2",
  "2 2 2",
  "2 2 2",
  "3 2 2",
  "2 1 3",
  "2 2 3",
  "2 2 2 2",
];
const SQUARE_SHAPES = ["2 2", "3 3", "3 3", "2 2 2", "3 2 2", "2 2 3", "3 1 3", "2 2 2 2"];
/** The chance of each feature besides the two that a seed stands for. */
const CHANCE = 0.13;
const MOST_GATES = 5;

/** Without the rounding of the sums that made it. */
const tidy = (amount: number): number => Number(amount.toPrecision(14));

/** The same for a difference of terms of this size. */
const tidyBeside = (amount: number, size: number): number => {
  const digits = 14 - Math.floor(Math.log10(size)) + Math.floor(Math.log10(Math.abs(amount)));
  return digits >= 1 ? Number(amount.toPrecision(digits)) : 0;
};

/** A model as it is being drawn. Its bounds lie around a planted plan, so that most can be met. */
class Draft {
  terms: number[][] | undefined;
  options = {};

  constructor(random, features: string[]) {
    this.random = random;
    this.pick = picker(random);
    this.features = features;
    const shapes = this.has("less") ? SQUARE_SHAPES : SHAPES;
    const fitting = this.has("distances") ? (this.has("less") ? ["2 2", "3 3"] : ["2 2", "3 2", "3 4"]) : shapes;
    this.shape = this.pick(...fitting)
      .split(" ")
      .map(Number);
    this.axes = [...this.shape.keys()];
    this.cells = cellsOf(this.shape);
    this.unit = this.has("scaled masses") ? (this.has("integer") ? 2 : this.pick(1e-9, 1e-3, 1e6, 1e12)) : 1;
    // The oracle's search grows quickly with the mass.
    const share = Math.min(0.45, this.has("integer") ? 3 / this.unit / this.cells.length : 1);
    this.planted = this.cells.map(() => (random() < share ? this.mass() : 0));
    this.planted[this.whole(0, this.cells.length - 1)] = this.mass();
    this.problem = {
      cost: this.cells.map(() => this.cost()),
      marginals: this.axes.map((axis) => this.loads({ axes: [axis] })),
    };
    /** What `solve` is given in place of the flat fields. */
    this.restated = {};
  }

  has = (feature: string): boolean => this.features.includes(feature);
  whole = (low: number, high: number): number => between(this.random, low, high);
  some = (items, share = 0.5) => items.filter(() => this.random() < share);
  small = (most: number): number => (this.has("decimals") ? this.whole(0, 100 * most) / 100 : this.whole(0, most));
  cost = (): number => this.small(20) - (this.has("negative costs") ? 8 : 0);
  mass = (): number => tidy(this.unit * (this.has("integer") ? this.whole(1, 2) : this.small(2) + 1));

  loads(sum): number[] {
    return cellsOf(sum.axes.map((axis) => this.shape[axis])).map((_, place) => {
      const terms = weightsIn(sum, this.shape, place).map((weight, cell) => weight * this.planted[cell]);
      const [added, taken] = [1, -1].map((sign) => terms.reduce((load, term) => load + Math.max(0, sign * term), 0));
      return tidyBeside(added - taken, added + taken);
    });
  }

  /** Bounds on one side of some loads: on them, beyond them or, now and then, short of them. */
  around(loads: number[], sign: number, floor = 0): number[] {
    const step = Math.max(...loads.map(Math.abs)) / 4 || this.unit;
    const shift = () => this.pick(0, 0, 0, 0, 1, 1, 2, 4, this.has("conflicts") ? -1 : 0.5) * step;
    const coarse = (shift: number) =>
      this.has("decimals") || step < 1 ? Number(shift.toPrecision(2)) : Math.round(shift);
    return loads.map((load) => Math.max(floor, tidyBeside(load + sign * coarse(shift()), Math.abs(load) + 4 * step)));
  }

  range(loads: number[], floor = 0) {
    const [min, max] = [this.around(loads, -1, floor), this.around(loads, 1, floor)];
    return this.pick({ min }, { max }, { max }, { min: min.map((least, row) => Math.min(least, max[row])), max });
  }

  loosen(axis: number, free = false): void {
    this.problem.marginals[axis] = free ? { size: this.shape[axis] } : this.range(this.loads({ axes: [axis] }));
  }

  addSum(axes: number[], weight?, isListed = false, less?): void {
    const loads = this.loads({ axes, weight, less });
    const floor = isSigned({ weight, less }, this.shape) ? -Infinity : 0;
    const bounds = this.random() < (less ? 0.6 : 0.3) ? { exactly: loads } : this.range(loads, floor);
    const combinations = cellsOf(axes.map((axis) => this.shape[axis]));
    const rows = [...new Set([0, ...this.some([...loads.keys()])])];
    for (const [side, values] of Object.entries(bounds)) {
      if (axes.length === 0) bounds[side] = values[0];
      else if (isListed)
        bounds[side] = { cells: rows.map((row) => combinations[row]), values: rows.map((row) => values[row]) };
    }
    this.problem.sums = [
      ...(this.problem.sums ?? []),
      { axes, ...bounds, ...(weight && { weight }), ...(less && { less }) },
    ];
  }

  /** On an axis that the sum then bounds alone, half of the time. */
  addWeights(weight): void {
    const axes = this.some(this.axes, 0.7).slice(-this.pick(1, 1, 2));
    if (axes.length > 0 && this.random() < 0.5) this.loosen(axes[0], true);
    this.addSum(axes, weight);
  }

  changeCosts(change: (cost: number, index: number[], cell: number) => number): void {
    this.problem.cost = this.problem.cost.map((cost, cell) => change(cost, this.cells[cell], cell));
  }

  /** A large cost, on the side that a plan avoids. */
  dear = (size: number): number => (this.has("maximize") ? -size : size);
}

function addOffsets(d: Draft): void {
  const [axis, size] = [d.pick(...d.axes), d.pick(1e6, 3e9, 1e10, 1e12)];
  const offsets = d.cells.map(() => size * d.pick(1, 1, 2));
  d.changeCosts((cost, index) => cost + offsets[index[axis]]);
}

function addWalls(d: Draft): void {
  const wall = d.dear(d.pick(1e6, 3e9, 1e15, 1e32));
  d.changeCosts((cost) => (d.random() < 0.35 ? wall : cost));
}

function addNearlyEqualWeights(d: Draft): void {
  const unit = 10 ** d.whole(3, 7);
  d.addWeights(d.cells.map(() => unit * d.pick(1, 1, 1, 2, 3) + d.whole(0, 9)));
}

function addAxisWeights(d: Draft): void {
  const axis = d.pick(...d.axes);
  d.addWeights({ axes: [axis], values: Array.from({ length: d.shape[axis] }, () => d.small(4)) });
}

/** Where weights cancel, no row bounds a cell, and the oracle's search for whole units takes minutes. */
function keepSearchShort(d: Draft): void {
  if (d.has("integer"))
    d.problem.capacity = d.cells.map((_, cell) =>
      Math.min(2 * d.unit + 1, d.problem.capacity?.[cell] ?? d.problem.capacity ?? Infinity),
    );
}

/** Out less in, for one good or several. Often it is all that bounds the plan. */
function addBalance(d: Draft): void {
  const pairs = d.axes.flatMap((a) =>
    d.axes.flatMap((b) => (a !== b && d.shape[a] === d.shape[b] && d.shape[a] > 1 ? [[a, b]] : [])),
  );
  const [from, to] = d.pick(...pairs);
  const goods = d.some(d.axes.filter((axis) => axis !== from && axis !== to));
  const isAlone = d.random() < 0.6;
  for (const axis of d.axes)
    if (Array.isArray(d.problem.marginals[axis]) && (isAlone || d.random() < 0.5)) d.loosen(axis, true);
  const weight = () => (d.random() < 0.15 ? d.cells.map(() => d.small(3)) : undefined);
  const [own, taken] = [weight(), weight()];
  d.addSum([from, ...goods], own, d.random() < 0.2, { axes: [to, ...goods], ...(taken && { weight: taken }) });
  if (d.problem.sums.some((sum) => sum.weight || sum.less?.weight)) keepSearchShort(d);
}

function addNegativeWeights(d: Draft): void {
  for (const axis of d.some(d.axes, 0.3)) d.loosen(axis, d.random() < 0.5);
  const axis = d.pick(...d.axes);
  const draw = () => tidyBeside(d.small(6) - 3, 6);
  d.addWeights(
    d.random() < 0.7 ? d.cells.map(draw) : { axes: [axis], values: Array.from({ length: d.shape[axis] }, draw) },
  );
  keepSearchShort(d);
}

function addOpening(d: Draft): void {
  const axis = d.pick(...d.axes);
  if (Array.isArray(d.problem.marginals[axis])) d.loosen(axis, d.random() < 0.4);
  const fee = d.pick(0, 0, 0, d.has("offsets") ? 1e10 : 0);
  const costs = Array.from({ length: d.shape[axis] }, () => fee + d.small(d.pick(1, 20)));
  d.problem.opening = { axis, costs, ...(d.random() < 0.3 && { most: d.whole(1, costs.length) }) };
}

/** Charges on any axes, beside an opening if there is one. The oracle tries every choice, so only a few gates cost anything. */
function addCharges(d: Draft, hasLots: boolean, hasLimit: boolean): void {
  const axes = d.pick(d.axes, d.axes.toReversed(), d.some(d.axes, 0.7), d.some(d.axes, 0.7));
  const combinations = cellsOf(axes.map((axis) => d.shape[axis]));
  const others = gatesOf(d.problem, d.shape).filter(
    ({ axis, cost, lot, most }) => axis >= 0 || cost || lot || most < Infinity,
  );
  const room = MOST_GATES - others.length;
  if (room < (axes.length === 1 ? combinations.length : 1)) return;
  if (axes.length === 1 && Array.isArray(d.problem.marginals[axes[0]])) d.loosen(axes[0], d.random() < 0.4);
  for (const axis of d.some(d.axes, 0.2)) d.loosen(axis);
  // A limit counts all gates of its group.
  const by = d.some(axes);
  const groupOf = (place: number) => by.map((axis) => combinations[place][axes.indexOf(axis)]);
  const group = groupOf(d.whole(0, combinations.length - 1));
  const mates = [...combinations.keys()].filter((place) => `${groupOf(place)}` === `${group}`);
  const isLimited = hasLimit && mates.length <= room;
  const shuffled = [...combinations.keys()].map((place) => [d.random(), place]).sort(([a], [b]) => a - b);
  const chosen = [...new Set([...(isLimited ? mates : []), ...shuffled.map(([, place]) => place)])].slice(0, room);
  const amounts = (draw: (place: number) => number) =>
    axes.length === 0
      ? draw(0)
      : d.random() < 0.5
        ? { cells: chosen.map((place) => combinations[place]), values: chosen.map(draw) }
        : combinations.map((_, place) => (chosen.includes(place) ? draw(place) : 0));
  const [fee, loads] = [d.pick(0, 0, 0, d.has("offsets") ? 1e10 : 0), d.loads({ axes })];
  const entry = { axes, costs: amounts(() => fee + d.small(d.pick(1, 20, 20))) };
  if (hasLots) entry.min = amounts((place) => d.pick(0, loads[place], loads[place], d.mass(), tidy(d.mass() / 2)));
  const most = d.whole(0, mates.length - 1) || d.pick(0, 1, 1);
  if (isLimited) entry.most = by.length === 0 ? most : { axes: by, values: { cells: [group], values: [most] } };
  d.problem.opening = d.problem.opening || d.random() < 0.2 ? [d.problem.opening ?? [], entry].flat() : entry;
}

/** Prices on one side of a marginal or a sum, in any form. The bound tightens, so that they are paid. */
function addPrices(d: Draft, own, side: string, rows: number): void {
  const bound = own.exactly === undefined ? { under: "min", over: "max" }[side] : "exactly";
  if (own[bound] === undefined) return;
  const step =
    Math.max(...[own[bound].values?.length ? own[bound].values : own[bound]].flat().map(Math.abs)) / 4 || d.unit;
  const half = d.has("integer") ? d.pick(1, 1, 0.5) : 1;
  const tighten = (amount) =>
    Math.max(
      isSigned(own, d.shape) ? -Infinity : 0,
      tidyBeside(
        amount + (side === "under" ? 1 : -1) * d.pick(0, 1, 2) * half * (step < 1 ? step : Math.round(step)),
        Math.abs(amount) + 2 * step,
      ),
    );
  const isAlone = bound === "exactly" || own[side === "under" ? "max" : "min"] === undefined;
  if (isAlone && Array.isArray(own[bound])) own[bound] = own[bound].map(tighten);
  const wall = d.has("walls") ? d.pick(1e6, 3e9, 1e15) : 0;
  const each = (figure: () => number) => (d.random() < 0.5 ? figure() : Array.from({ length: rows }, figure));
  const amount = () => each(() => tidy(d.pick(0, 1, 1, 2) * half * (step < 1 ? step : Math.round(step))));
  const price = (least: number) => each(() => least + d.small(8));
  own[side] = d.pick(
    () => each(() => d.pick(d.small(30), d.small(30), wall, Infinity)),
    () => price(wall),
    () => [{ amount: amount(), price: price(0) }, { price: price(8 + wall) }],
    () => [
      { amount: amount(), price: price(0) },
      { amount: amount(), price: price(8) },
    ],
  )();
}

function soften(d: Draft, own, rows: number): void {
  for (const side of d.pick(["under"], ["over"], ["under", "over"], ["over", "under"])) addPrices(d, own, side, rows);
}

function softenMarginals(d: Draft): void {
  const { marginals } = d.problem;
  for (const axis of new Set([d.pick(...d.axes), ...d.some(d.axes)])) {
    if (Array.isArray(marginals[axis])) marginals[axis] = { exactly: marginals[axis] };
    soften(d, marginals[axis], d.shape[axis]);
  }
}

function softenSums(d: Draft): void {
  if (!d.problem.sums) d.addSum(d.some(d.axes, 0.6));
  for (const sum of d.problem.sums) {
    // Rows that are listed go by their place in the list.
    const amounts = sum.exactly ?? sum.min ?? sum.max;
    soften(d, sum, amounts.cells?.length ?? amounts.length ?? 1);
  }
}

/** Asks more or less of some exact marginals, so that there is something to repair. */
function addRepair(d: Draft): void {
  d.problem.repair = d.pick("under", "over", "both");
  const moved = (mass: number) => Math.max(0, tidy(mass + d.unit * d.pick(0, 0, 1, -1)));
  d.problem.marginals = d.problem.marginals.map((own) =>
    Array.isArray(own) && d.random() < 0.4 ? own.map(moved) : own,
  );
}

function asPairs(d: Draft): void {
  if (d.axes.length < 2) return;
  const flat = d.problem.cost;
  const pairs = d.axes.flatMap((b) =>
    d.axes.slice(0, b).map((a) => ({
      axes: [a, b],
      cost: Array.from({ length: d.shape[a] * d.shape[b] }, (_, k) => (b === 1 || k % 2 ? flat[k] : d.cost())),
    })),
  );
  d.terms = d.cells.map((index) => pairs.map(({ axes, cost }) => cost[placeOf(index, axes, d.shape)]));
  d.changeCosts((_, __, cell) => d.terms[cell].reduce((a, b) => a + b));
  // A bottleneck compares whole cells, and so takes the rounded sum of each.
  if (d.has("bottleneck")) d.terms = undefined;
  d.restated.cost = { pairs };
}

function asDistances(d: Draft): void {
  const place = () => d.whole(0, 5) + (d.has("walls") && d.random() < 0.3 ? 1e6 : 0) + (d.has("offsets") ? 1e9 : 0);
  const [from, to] = d.shape.map((length) => Array.from({ length }, () => [place(), d.whole(0, 5)]));
  // These metrics have whole costs, which the oracle can take as exact.
  const metric = d.pick("euclidean", "euclidean", "cityblock", "chebyshev");
  d.changeCosts((_, [i, j]) =>
    metric === "euclidean"
      ? (from[i][0] - to[j][0]) ** 2 + (from[i][1] - to[j][1]) ** 2
      : METRICS[metric](from[i], to[j]) ** 2,
  );
  d.restated.cost = { from: d.pick(from, asView(from)), to, metric };
}

function asList(d: Draft): void {
  const { cost, capacity, sums } = d.problem;
  // Without its negative weights, a sum could not have negative bounds.
  const isNeeded = (cell) => cell === 0 || sums?.some(({ weight }) => weight?.[cell] < 0);
  const kept = [...cost.keys()].filter((cell) => isNeeded(cell) || Number.isFinite(cost[cell])).reverse();
  const byCell = (values) => (Array.isArray(values) ? kept.map((cell) => values[cell]) : values);
  Object.assign(d.restated, {
    cost: { cells: byCell(d.cells), values: byCell(cost) },
    capacity: byCell(capacity),
    sums: sums?.map((sum) => ({
      ...sum,
      weight: byCell(sum.weight),
      less: sum.less && { ...sum.less, weight: byCell(sum.less.weight) },
    })),
  });
}

/** From a neighbour with other costs. */
function warmStartOf({ problem, random }: Draft) {
  const cost = problem.cost.map((own) => own + Math.floor(9 * random()));
  return solve({ ...problem, cost, integer: problem.integer && random() < 0.8 }, { maxIterations: 1000 });
}

/** They take effect in this order. Those without an action change how the others draw their numbers. */
export const FEATURES: Record<string, ((d: Draft) => unknown) | undefined> = {
  decimals: undefined,
  conflicts: undefined,
  "negative costs": undefined,
  "scaled masses": undefined,
  offsets: addOffsets,
  walls: addWalls,
  forbidden: (d) =>
    d.changeCosts((cost, _, cell) => (d.random() < (d.planted[cell] ? 0.1 : 0.5) ? d.dear(Infinity) : cost)),
  maximize: (d) => Object.assign(d.problem, { maximize: true }),
  integer: (d) => Object.assign(d.problem, { integer: true }),
  bottleneck: (d) => Object.assign(d.problem, { bottleneck: true }),
  ranges: (d) => [d.pick(...d.axes), ...d.some(d.axes, 0.7)].map((axis) => d.loosen(axis)),
  "free axis": (d) => d.loosen(d.pick(...d.axes), true),
  total: (d) => Object.assign(d.problem, { total: d.loads({ axes: [] })[0] }),
  "one capacity": (d) => Object.assign(d.problem, { capacity: d.around([Math.max(...d.planted)], 1)[0] }),
  capacities: (d) =>
    Object.assign(d.problem, { capacity: d.around(d.planted, 1).map((most) => d.pick(most, Infinity)) }),
  sums: (d) => d.addSum(d.some(d.axes, 0.6)),
  "listed sums": (d) => d.addSum(d.some(d.axes, 0.7), undefined, true),
  "sums by cell": (d) => d.addSum(d.pick(d.axes, d.axes.toReversed())),
  weights: (d) => d.addWeights(d.cells.map(() => d.small(6))),
  "weights by axis": addAxisWeights,
  "nearly equal weights": addNearlyEqualWeights,
  less: addBalance,
  "negative weights": addNegativeWeights,
  opening: addOpening,
  "limits by group": (d) => addCharges(d, d.random() < 0.3, true),
  "least lots": (d) => addCharges(d, true, false),
  charges: (d) => addCharges(d, false, false),
  "soft marginals": softenMarginals,
  "soft sums": softenSums,
  repair: addRepair,
  pairs: asPairs,
  distances: asDistances,
  list: asList,
  function: (d) => Object.assign(d.restated, { cost: (index) => d.problem.cost[placeOf(index, d.axes, d.shape)] }),
  getters: undefined,
  decomposition: (d) => Object.assign(d.options, { method: "decomposition" }),
  warmStart: (d) => Object.assign(d.options, { warmStart: warmStartOf(d) }),
  maxIterations: (d) => Object.assign(d.options, { maxIterations: d.pick(0, 0, 1, 2, 4, 8) }),
  timeLimit: (d) => Object.assign(d.options, { timeLimit: d.pick(0, 1e9) }),
  gap: (d) => Object.assign(d.options, { gap: d.pick(0.01, 0.5) }),
  within: (d) => Object.assign(d.options, { within: d.pick(1e-6, 0.1, 10) }),
  onProgress: undefined,
};

const SUMS = [
  "sums",
  "listed sums",
  "sums by cell",
  "weights",
  "weights by axis",
  "nearly equal weights",
  "less",
  "negative weights",
  "soft sums",
];
const FORMS = ["pairs", "distances", "list", "function"];
const GATES = ["opening", "limits by group", "least lots", "charges"];
const RANGES = ["ranges", "free axis", "total", "one capacity", "capacities", ...GATES, "soft marginals", "repair"];
/** What the docs say cannot be combined, and what would overwrite each other. */
const APART: Record<string, string[]> = {
  pairs: [...SUMS, ...FORMS, ...GATES],
  distances: [...FORMS, "forbidden"],
  list: FORMS,
  capacities: ["one capacity"],
  decomposition: [...SUMS, ...FORMS, ...RANGES, "forbidden", "integer", "bottleneck", "warmStart"],
};

const NAMES = Object.keys(FEATURES);
const canMeet = (a: string, b: string): boolean => a === b || !(APART[a]?.includes(b) || APART[b]?.includes(a));
export const PAIRS = NAMES.flatMap((b, k) => NAMES.slice(0, k).flatMap((a) => (canMeet(a, b) ? [[a, b]] : [])));

/** An object whose fields are getters of its class, so that a copy by spreading has none. */
export function behindGetters(fields: object) {
  const getters = Object.entries(fields).map(([name, value]) => [name, { get: () => value }]);
  return Object.create(Object.defineProperties({}, Object.fromEntries(getters)));
}

/** Seeds go through the pairs in turn. `problem` is flat, for the oracle, and `given` is the same for `solve`. */
export function oracleCase(seed: number) {
  const random = seeded(seed);
  const features = [...PAIRS[seed % PAIRS.length]];
  for (const name of NAMES)
    if (random() < CHANCE && !features.includes(name) && features.every((other) => canMeet(name, other)))
      features.push(name);
  const draft = new Draft(random, features);
  for (const name of NAMES) if (draft.has(name)) FEATURES[name]?.(draft);
  const { problem, restated, shape, terms, options } = draft;
  const given = { ...problem, ...restated };
  return { features, shape, problem, terms, options, given: draft.has("getters") ? behindGetters(given) : given };
}

/** Jobs whose weights differ in their last digit, with loads that a planted plan meets. */
export function nearlyEqualCase(seed: number) {
  const random = seeded(seed);
  const whole = (low: number, high: number): number => between(random, low, high);
  const [shape, unit] = [[whole(2, 6), whole(2, 3)], 10 ** whole(3, 7)];
  const [jobs, machines] = shape;
  const weight = cellsOf(shape).map(() => unit * whole(1, 3) + whole(0, 9));
  const loads = new Array(machines).fill(0);
  for (let job = 0; job < jobs; job++) {
    const machine = whole(0, machines - 1);
    loads[machine] += weight[job * machines + machine];
  }
  const problem = {
    cost: weight.map(() => whole(0, 20)),
    marginals: [new Array(jobs).fill(1), { size: machines }],
    sums: [{ axes: [1], weight, [random() < 0.5 ? "max" : "exactly"]: loads }],
    integer: random() < 0.5,
  };
  return { features: [], shape, problem, given: problem, options: {} };
}
