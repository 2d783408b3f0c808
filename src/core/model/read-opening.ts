import { joined } from "./bounds.js";
import type { CheckedCost } from "./cost.js";
import { describe, InputError, isArrayLike, isRecord, placeAt, says, toNumber } from "./errors.js";
import { type Family, familyOn, keyMaker, placeOn } from "./family.js";
import { refuseUnknown } from "./fields.js";
import type { CheckedOpening, Gates } from "./gates.js";
import { isExact, WRITE_MAX } from "./read-marginals.js";
import { readAmounts, readAxes } from "./read-sums.js";
import { cellCount, MOST_AXES, MOST_INDICES, MOST_READ_CELLS, refuseAbove } from "./sizes.js";

interface Context {
  marginals: unknown[];
  shape: number[];
  cost: CheckedCost;
}

interface Entry extends Omit<Gates, "first"> {
  costs: Float64Array;
  /** By gate: its place among this entry's limits. */
  groups: Int32Array;
  limits: Float64Array;
}

const AMOUNT = { least: 0, most: Number.MAX_VALUE, remedy: "pass a finite number that is 0 or more" };
const COUNT = { least: 0, most: Infinity, remedy: "pass a whole number that is 0 or more" };

function invalid(place: string, value: unknown, remedy: string): InputError {
  return new InputError("invalid-problem", `${place} is ${describe(value)}; ${remedy}.`);
}

/** The readers of sums give their own code. */
function withCode<Result>(code: InputError["code"], read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && error.code === "invalid-sum" ? new InputError(code, error.parts) : error;
  }
}

/** One gate for each combination on the axes or, if there are several axes and cells are listed, for each that has a cell. */
function gatesOn(axes: number[], name: string, { shape, cost }: Context): Family {
  let [count, combinations]: [number, Int32Array | undefined] = [cellCount(axes.map((axis) => shape[axis])), undefined];
  if (cost.form === "listed" && axes.length > 1) {
    const [keyOf, known] = [keyMaker(axes, shape), new Map<number | string, number[]>()];
    for (let at = 0; at < cost.indices.length; at += shape.length) {
      const index = cost.indices.subarray(at, at + shape.length);
      if (!known.has(keyOf(index)))
        known.set(
          keyOf(index),
          axes.map((axis) => index[axis]),
        );
    }
    const inOrder = (a: number[], b: number[]): number => a.reduce((order, i, k) => order || i - b[k], 0);
    [count, combinations] = [known.size, Int32Array.from([...known.values()].sort(inOrder).flat())];
  }
  refuseAbove(MOST_INDICES, count, name, "combinations to open", "list the cells that can matter");
  return familyOn(shape, {
    axes,
    combinations,
    lower: new Float64Array(count),
    upper: new Float64Array(count).fill(Infinity),
  });
}

/** Amounts over `axes`, which are some of the gates', by gate. A combination that is not listed gets `absent`. */
function byGate(
  gates: Family,
  axes: number[],
  given: unknown,
  name: string,
  range: typeof AMOUNT,
  absent: number,
  shape: number[],
): Float64Array {
  if (typeof given === "number")
    return new Float64Array(gates.lower.length).fill(readAmounts(given, name, [], range, shape).values[0]);
  const { values, combinations } = readAmounts(given, name, axes, range, shape);
  const listed = combinations && familyOn(shape, { axes, combinations, lower: values, upper: values });
  const index = shape.map(() => 0);
  const place = (tuple: number[], on: number[]): number[] => {
    for (const [k, axis] of on.entries()) index[axis] = tuple[k];
    return index;
  };
  const seen = new Set<string>();
  for (let row = 0; listed && row < values.length; row++) {
    const tuple = listed.combinationOf(row).join(", ");
    if (seen.has(tuple))
      throw new InputError("duplicate-cell", `${name} is listed twice at (${tuple}); list each combination once.`);
    seen.add(tuple);
  }
  return gates.lower.map((_, gate) => {
    const own = place(gates.combinationOf(gate), gates.axes);
    return values[listed ? listed.rowOf(own) : placeOn(axes, shape, own)] ?? absent;
  });
}

function readLimits(most: unknown, name: string, gates: Family, shape: number[]): Pick<Entry, "groups" | "limits"> {
  const groups = new Int32Array(gates.lower.length);
  if (!isRecord(most)) {
    if (typeof most === "number" && most >= 0 && most === Math.floor(most))
      return { groups, limits: Float64Array.of(most) };
    throw invalid(name, most, COUNT.remedy);
  }
  refuseUnknown(most, ["axes", "values"], name, "invalid-problem");
  const axes = readAxes(most.axes, name, shape);
  const stray = axes.find((axis) => !gates.axes.includes(axis));
  if (stray !== undefined)
    throw new InputError(
      "invalid-problem",
      `${name}.axes has ${stray}, which is not opened; name some of the axes ${gates.axes.join(", ")}.`,
    );
  const values = byGate(gates, axes, most.values, `${name}.values`, COUNT, Infinity, shape);
  const odd = values.find((value) => value !== Math.floor(value));
  if (odd !== undefined) throw new InputError("invalid-problem", `${name}.values has ${odd}; ${COUNT.remedy}.`);
  const [known, limits] = [new Map<string, number>(), [] as number[]];
  for (const [gate, limit] of values.entries()) {
    const tuple = gates.combinationOf(gate);
    const key = axes.map((axis) => tuple[gates.axes.indexOf(axis)]).join();
    if (!known.has(key)) known.set(key, limits.push(limit) - 1);
    groups[gate] = known.get(key) as number;
  }
  return { groups, limits: Float64Array.from(limits) };
}

function readSiteCosts(costs: unknown, name: string, axis: number, length: number): Float64Array {
  if (!isArrayLike(costs) || costs.length !== length)
    throw new InputError(
      isArrayLike(costs) ? "shape-mismatch" : "invalid-cost",
      `${name} is ${describe(costs)}; pass ${length} costs, one for each index of axis ${axis}.`,
    );
  return Float64Array.from(costs, (given, i) => {
    if (toNumber(given) >= 0 && toNumber(given) < Infinity) return toNumber(given) + 0;
    throw new InputError(
      "invalid-cost",
      `${name}[${i}] is ${describe(given)}; use a finite number that is 0 or more. A max of 0 keeps an index closed.`,
    );
  });
}

function readEntry(given: unknown, name: string, context: Context): Entry {
  const { shape, marginals } = context;
  if (!isRecord(given)) throw invalid(name, given, "pass { axis, costs } or { axes, costs }");
  const isBare = given.axes === undefined;
  refuseUnknown(given, [isBare ? "axis" : "axes", "costs", "min", "most"], name, "invalid-problem");
  const { axis, min, most = Infinity } = given;
  if (isBare && !(typeof axis === "number" && Number.isInteger(axis) && axis >= 0 && axis < shape.length))
    throw invalid(`${name}.axis`, axis, `name an axis from 0 to ${shape.length - 1}`);
  const axes = isBare ? [axis as number] : withCode("invalid-problem", () => readAxes(given.axes, name, shape));
  if (axes.length === 1 && isExact(marginals[axes[0]]))
    throw new InputError(
      "invalid-marginal",
      says`${placeAt("marginals", axes[0])} is exact, which leaves nothing to close; ${WRITE_MAX}, { min: …, max: … } or { size: … }.`,
    );
  const gates = gatesOn(axes, name, context);
  const amountsOf = (field: string): Float64Array =>
    byGate(gates, axes, given[field], `${name}.${field}`, AMOUNT, 0, shape);
  return {
    ...gates,
    ...withCode("invalid-problem", () => readLimits(most, `${name}.most`, gates, shape)),
    isBare,
    costs: isBare
      ? readSiteCosts(given.costs, `${name}.costs`, axes[0], shape[axes[0]])
      : withCode("invalid-cost", () => amountsOf("costs")),
    lower: min === undefined ? gates.lower : withCode("invalid-problem", () => amountsOf("min")),
  };
}

export function readOpening(opening: unknown, context: Context): CheckedOpening {
  const { cost, shape } = context;
  const isList = Array.isArray(opening);
  if (cost.form !== "dense" && cost.form !== "listed")
    throw new InputError(
      "unsupported",
      `opening does not go with a cost of ${cost.form}; pass a tensor, a function or listed cells.`,
    );
  if (isList && opening.length === 0)
    throw invalid("opening", opening, "pass one or more { axes, costs }, or leave it out");
  if (isList) refuseAbove(MOST_AXES, opening.length, "opening", "entries", "merge those on the same axes");
  const read = isList
    ? Array.from(opening, (entry, k) => readEntry(entry, `opening[${k}]`, context))
    : [readEntry(opening, "opening", context)];
  if (cost.form === "dense")
    refuseAbove(MOST_READ_CELLS, cellCount(shape), "a problem with opening", "cells", "list those that can matter");
  const costs = joined(read.map((entry) => entry.costs));
  let sum = 0;
  const beyond = costs.findIndex((own) => {
    sum += own;
    return sum === Infinity;
  });
  if (beyond >= 0)
    throw new InputError(
      "invalid-cost",
      `opening.costs[${beyond}] is ${costs[beyond]}, and all together overflow; use smaller ones.`,
    );
  const limitOf = new Int32Array(costs.length);
  let [first, firstLimit] = [0, 0];
  const entries = read.map(({ costs: own, groups, limits, ...gates }): Gates => {
    limitOf.set(
      groups.map((group) => (limits[group] < Infinity ? firstLimit + group : -1)),
      first,
    );
    [first, firstLimit] = [first + own.length, firstLimit + limits.length];
    return { ...gates, first: first - own.length };
  });
  const [lots, limits] = [read.map(({ lower }) => lower), read.map((entry) => entry.limits)].map(joined);
  return { entries, costs, lots, limitOf, limits, isList };
}
