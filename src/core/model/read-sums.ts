import { roundInwards } from "./bounds.js";
import { describe, InputError, isArrayLike, isRecord, placeAt, toNumber, type Wording } from "./errors.js";
import type { FamilyBounds } from "./family.js";
import { type Family, familyOn, hasWeights, keyMaker, type Weights } from "./family.js";
import { type Kind, refuseStrays, refuseUnknown } from "./fields.js";
import { readCells } from "./listed.js";
import type { RowRules } from "./read-marginals.js";
import { hasPrice, ROUND_IT } from "./read-marginals.js";
import { cellCount, MOST_AXES, MOST_INDICES, MOST_STORED_CELLS, refuseAbove } from "./sizes.js";
import { forEachPiece, readTensor } from "./tensor.js";

interface Context {
  shape: number[];
  /** The shape of a tensor with one entry for each numbered cell. */
  cellShape: number[];
  rules: RowRules;
  rowsLeft: number;
}

/** One of a sum's three bounds. Without `combinations` it covers them all, row-major. */
interface Bound {
  field: string;
  values: Float64Array;
  combinations?: Int32Array;
}

const LISTED_AMOUNTS: Kind = {
  code: "invalid-sum",
  fields: ["cells", "values"],
  elsewhere: { "pass it in the sum itself": ["exactly", "min", "max", "under", "over", "weight", "less"] },
};

const invalid = (message: string): InputError => new InputError("invalid-sum", message);

export function readSums(sums: unknown, shape: number[], cellShape: number[], rules: RowRules): Family[] {
  if (!Array.isArray(sums)) throw invalid(`sums is ${describe(sums)}; pass an array of { axes, exactly, min, max }.`);
  refuseAbove(
    MOST_AXES - shape.length,
    sums.length,
    "sums",
    "entries",
    "list the bounds over the same axes in one sum",
  );
  const context = { shape, cellShape, rules, rowsLeft: MOST_INDICES - shape.reduce((a, b) => a + b) };
  return Array.from(sums, (sum, k) => {
    const place = placeAt("sums", k);
    try {
      return readSum(sum, place.text, context);
    } catch (error) {
      if (!(error instanceof InputError && error.message.startsWith(place.text))) throw error;
      // Each message starts with the place within the sum.
      const [first, ...rest] = error.parts as [string, ...Wording];
      const end = first.indexOf(" ");
      throw new InputError(error.code, [{ ...place, text: first.slice(0, end) }, first.slice(end), ...rest]);
    }
  });
}

export function readAxes(given: unknown, name: string, { length }: number[]): number[] {
  if (!isArrayLike(given) || given.length > MOST_AXES)
    throw invalid(`${name}.axes is ${describe(given)}; pass an array of axis numbers, or [] for the whole plan.`);
  const axes = Array.from(given, toNumber);
  for (const [k, axis] of axes.entries()) {
    if (!(Number.isInteger(axis) && axis >= 0 && axis < length))
      throw invalid(`${name}.axes[${k}] is ${describe(given[k])}; name an axis from 0 to ${length - 1}.`);
    if (axes.indexOf(axis) < k) throw invalid(`${name}.axes has ${axis} twice; name each axis once.`);
  }
  return axes;
}

/** The numbers that a field takes. */
interface Range {
  least: number;
  most: number;
  remedy: string;
}

const FINITE: Range = { least: -Number.MAX_VALUE, most: Number.MAX_VALUE, remedy: "pass a finite number" };

function rangeOf(field: string, isSigned: boolean): Range {
  const most = field === "max" ? Infinity : Number.MAX_VALUE;
  if (!isSigned)
    return { least: 0, most, remedy: `pass a ${field === "max" ? "" : "finite "}number that is 0 or more` };
  if (field === "min") return { least: -Infinity, most, remedy: "pass a number, or -Infinity for no bound" };
  return field === "max" ? { ...FINITE, most, remedy: "pass a number, or Infinity for no bound" } : FINITE;
}

function readChecked(tensor: unknown, shape: number[], name: string, { least, most, remedy }: Range): Weights {
  const reader = readTensor(tensor, shape.length > 0 ? shape : [1], name, "invalid-sum");
  const read = { reader, lightest: Infinity, finest: Infinity, heaviest: 0, hasNegative: false };
  forEachPiece(reader, cellCount(shape), (piece, start) => {
    let { lightest, finest, heaviest, hasNegative } = read;
    for (let k = 0; k < piece.length; k++) {
      const value = piece[k];
      if ((value >= finest && value <= heaviest) || (value === 0 && lightest === 0)) continue;
      if (!(value >= least && value <= most))
        throw invalid(`${reader.place(start + k)} is ${describe(reader.at(start + k))}; ${remedy}.`);
      const size = Math.abs(value);
      if (size > heaviest) heaviest = size;
      if (size < lightest) lightest = size;
      if (size < finest && size > 0) finest = size;
      hasNegative ||= value < 0;
    }
    Object.assign(read, { lightest, finest, heaviest, hasNegative });
  });
  return read;
}

/** One number for all combinations on `axes`, a tensor over them, or a list, of no more than `most` figures. */
export function readAmounts(
  given: unknown,
  name: string,
  axes: number[],
  range: Range,
  whole: number[],
  most = MOST_STORED_CELLS,
): Omit<Bound, "field"> {
  const shape = axes.map((axis) => whole[axis]);
  const isListed = isRecord(given) && !("data" in given);
  if (isListed) refuseStrays(given, LISTED_AMOUNTS, name);
  const indices = isListed
    ? readCells(given.cells, given.values, shape, { name, code: "invalid-sum" }, axes)
    : undefined;
  const count = isListed ? (given.values as ArrayLike<number>).length : cellCount(shape);
  refuseAbove(most, count, name, "bounds", "list only those that matter, as { cells, values }");
  const values = new Float64Array(count);
  if (typeof given === "number") {
    if (!(given >= range.least && given <= range.most)) throw invalid(`${name} is ${given}; ${range.remedy}.`);
    return { values: values.fill(given) };
  }
  readChecked(
    isListed ? given.values : given,
    isListed ? [count] : shape,
    isListed ? `${name}.values` : name,
    range,
  ).reader.read(0, count, values, 0);
  return { values, combinations: indices };
}

function readWeight(weight: unknown, name: string, { shape, cellShape }: Context): Weights | undefined {
  if (weight === undefined) return undefined;
  if (!isRecord(weight) || "data" in weight) return readChecked(weight, cellShape, name, FINITE);
  refuseUnknown(weight, ["axes", "values"], name, "invalid-sum");
  const axes = readAxes(weight.axes, name, shape);
  const lengths = axes.map((axis) => shape[axis]);
  return { ...readChecked(weight.values, lengths, `${name}.values`, FINITE), axes };
}

function readLess(given: unknown, name: string, first: number[], context: Context): FamilyBounds["less"] {
  if (given === undefined) return undefined;
  if (!isRecord(given) || isArrayLike(given)) throw invalid(`${name} is ${describe(given)}; pass { axes, weight }.`);
  refuseUnknown(given, ["axes", "weight"], name, "invalid-sum");
  const axes = readAxes(given.axes, name, context.shape);
  const [own, wanted] = [axes, first].map((each) => each.map((axis) => context.shape[axis]).join("×") || "none");
  if (own !== wanted)
    throw new InputError(
      "shape-mismatch",
      `${name}.axes have the sizes ${own}, but those of its sum ${wanted}; name axes of the same sizes.`,
    );
  return { axes, weights: readWeight(given.weight, `${name}.weight`, context) };
}

/**
 * Gives each listed combination its row: row-major, unless every bound is listed, and then in the order of the lists,
 * min before max.
 */
function layOut(
  lengths: number[],
  bounds: Bound[],
): { count: number; combinations?: Int32Array; rows: (Int32Array | undefined)[] } {
  const isListed = bounds.every(({ combinations }) => combinations);
  const keyOf = keyMaker([...lengths.keys()], lengths);
  const known = new Map<number | string, number>();
  const listed: number[] = [];
  const rowOf = (combination: Int32Array): number => {
    const key = keyOf(combination);
    if (!isListed) return key as number;
    if (!known.has(key)) {
      known.set(key, known.size);
      listed.push(...combination);
    }
    return known.get(key) as number;
  };
  const rows = bounds.map(
    ({ values, combinations }) =>
      combinations &&
      new Int32Array(values.length).map((_, k) =>
        rowOf(combinations.subarray(k * lengths.length, (k + 1) * lengths.length)),
      ),
  );
  return isListed
    ? { count: known.size, combinations: Int32Array.from(listed), rows }
    : { count: cellCount(lengths), rows };
}

function readSum(given: unknown, name: string, context: Context): Family {
  if (!isRecord(given)) throw invalid(`${name} is ${describe(given)}; pass { axes, exactly, min, max }.`);
  refuseUnknown(given, ["axes", "exactly", "min", "max", "under", "over", "weight", "less"], name, "invalid-sum");
  const { shape } = context;
  const axes = readAxes(given.axes, name, shape);
  const fields = ["exactly", "min", "max"].filter((field) => given[field] !== undefined);
  if (fields.length === 0) throw invalid(`${name} has no bound; give it exactly, min or max.`);
  if (fields[0] === "exactly" && fields.length > 1)
    throw invalid(`${name} has both exactly and ${fields[1]}; keep one, or write two sums.`);
  const weights = readWeight(given.weight, `${name}.weight`, context);
  const less = readLess(given.less, `${name}.less`, axes, context);
  const isSigned = less !== undefined || weights?.hasNegative;
  const bounds = fields.map((field) => ({
    field,
    ...readAmounts(given[field], `${name}.${field}`, axes, rangeOf(field, !!isSigned), shape, context.rowsLeft),
  }));
  const { count, combinations, rows } = layOut(
    axes.map((axis) => shape[axis]),
    bounds,
  );
  // A lone maximum for every row, the usual case, needs no merging.
  const isPlain = fields.join() === "max" && !rows[0];
  const [lower, upper] = [new Float64Array(count), isPlain ? bounds[0].values : new Float64Array(count).fill(Infinity)];
  if (isSigned) lower.fill(-Infinity);
  const sum = familyOn(shape, { axes, lower, upper, combinations, weights, less, isSigned });
  const isWhole = context.rules.integer === true && !hasWeights(sum);
  context.rowsLeft -= count;
  for (const [k, bound] of bounds.entries())
    if (!isPlain) setBound(sum, bound, rows[k], name, isWhole && !hasPrice(given));
  if (isWhole && !context.rules.keepsFractions) roundInwards(sum);
  return sum;
}

function setBound(
  { axes, lower, upper, combinationOf }: Family,
  { field, values }: Bound,
  rows: Int32Array | undefined,
  name: string,
  isWhole: boolean,
): void {
  const at = (row: number): string => (axes.length > 0 ? ` at (${combinationOf(row).join(", ")})` : "");
  const [setsLower, setsUpper] = [field !== "max", field !== "min"];
  const isGiven = rows && new Uint8Array(lower.length);
  for (let k = 0; k < values.length; k++) {
    const row = rows ? rows[k] : k;
    const value = values[k];
    if (isGiven && isGiven[row]++)
      throw new InputError("duplicate-cell", `${name}.${field} is listed twice${at(row)}; list each combination once.`);
    if (setsLower) lower[row] = value;
    if (setsUpper) upper[row] = value;
    if (lower[row] > upper[row])
      throw invalid(`${name}.min is ${lower[row]}${at(row)} but its max is ${value}; keep min at or below max.`);
    if (isWhole && setsLower && setsUpper && !Number.isInteger(value))
      throw new InputError("fractional", [`${name}.exactly is ${value}${at(row)}; `, ...ROUND_IT]);
  }
}
