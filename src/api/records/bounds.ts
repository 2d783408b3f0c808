import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import { Groups } from "../../core/model/groups.js";
import { Combinations } from "./combinations.js";
import { type Fields, nameLabels, type Rule, readLabels, readSource, readValues, type Source } from "./fields.js";
import { Numbering } from "./numbering.js";
import { type Prices, readPrices } from "./prices.js";

/** The axes and the cells that bounds refer to. */
export interface Ground {
  fields: string[];
  numberings: Numbering[];
  cells: Source;
  /** By axis: the index of each cell. */
  columns: Int32Array[];
  integer: boolean;
  /** The axes that share their labels with another. */
  balanced: Set<number>;
}

/** A checked bound, with one row for each combination of labels that it covers. */
export interface Bound {
  name: string;
  by: string[];
  axes: number[];
  /** By row. */
  records: Fields[] | undefined;
  columns: Int32Array[];
  lower: Float64Array;
  upper: Float64Array;
  prices: Prices | undefined;
  /** By cell. */
  weights: Float64Array | undefined;
  less: Pick<Bound, "axes" | "weights"> | undefined;
}

const KEYS = ["by", "less", "records", "fields", "exactly", "min", "max", "under", "over", "weight"];
const AMOUNT: Rule = {
  code: "invalid-sum",
  accepts: (amount) => amount >= 0 && amount < Infinity,
  remedy: "a finite number that is 0 or more",
};
const WHOLE_AMOUNT: Rule = { code: "fractional", accepts: Number.isInteger, remedy: "a whole number, or drop integer" };
export const LIMIT: Rule = {
  code: "invalid-sum",
  accepts: (limit) => limit >= 0,
  remedy: "a number that is 0 or more, or null for no limit",
  none: Infinity,
};

const FINITE: Rule = { code: "invalid-sum", accepts: Number.isFinite, remedy: "a finite number" };
/** Where cells may count negatively. */
const SIGNED = {
  exactly: FINITE,
  min: { ...FINITE, accepts: (least) => least < Infinity, remedy: "a number, or null for no limit", none: -Infinity },
  max: { ...FINITE, accepts: (most) => most > -Infinity, remedy: "a number, or null for no limit", none: Infinity },
} satisfies Record<string, Rule>;
const UNSIGNED = { exactly: AMOUNT, min: { ...AMOUNT, none: 0 }, max: LIMIT };

/** One numbering for each axis. Those that a bound takes from each other have the same. */
export function numberingsOf(fields: string[], bounds: unknown): Pick<Ground, "numberings" | "balanced"> {
  const [groups, balanced] = [new Groups(fields.length), new Set<number>()];
  for (const [k, bound] of (Array.isArray(bounds) ? bounds : []).entries()) {
    if (!isRecord(bound) || bound.less === undefined) continue;
    const [name, { less }] = [`bounds[${k}]`, bound];
    if (!isRecord(less) || Array.isArray(less))
      throw new InputError("invalid-sum", `${name}.less is ${describe(less)}; pass { by, weight }.`);
    refuseUnknown(less, ["by", "weight"], `${name}.less`, "invalid-sum");
    const [by, taken] = [readBy(bound.by, name, { fields }), readBy(less.by, `${name}.less`, { fields })];
    if (by.length !== taken.length)
      throw new InputError(
        "invalid-sum",
        `${name}.less.by has ${taken.length} axes but ${name}.by ${by.length}; name as many.`,
      );
    for (const [a, b] of by.map((field, at) => [fields.indexOf(field), fields.indexOf(taken[at])])) {
      groups.join(a, b);
      if (a !== b) balanced.add(a).add(b);
    }
  }
  const own = fields.map(() => new Numbering());
  return { numberings: own.map((_, axis) => own[groups.rootOf(axis)]), balanced };
}

/** The fields in which records have the labels of `by`. */
export function readFields({ fields, records }: Fields, name: string, by: string[], code: Source["code"]): string[] {
  if (fields === undefined) return by;
  if (
    records !== undefined &&
    Array.isArray(fields) &&
    fields.length === by.length &&
    fields.every((own) => typeof own === "string")
  )
    return fields;
  const remedy =
    records === undefined ? "drop it, or pass records" : `name a field of the records for each of ${by.join(", ")}`;
  throw new InputError(code, `${name}.fields is ${describe(fields)}; ${remedy}.`);
}

function readBy(by: unknown, name: string, { fields }: Pick<Ground, "fields">): string[] {
  const remedy = `name some of the axes ${fields.join(", ")}, each once, or [] for the whole plan`;
  if (!Array.isArray(by)) throw new InputError("invalid-sum", `${name}.by is ${describe(by)}; ${remedy}.`);
  const odd = by.findIndex((field, k) => !fields.includes(field) || by.indexOf(field) < k);
  if (odd >= 0) throw new InputError("invalid-sum", `${name}.by[${odd}] is ${describe(by[odd])}; ${remedy}.`);
  return by.slice();
}

/** The combinations of indices on some axes that the cells have, there or on the axes that are `taken`, in order of appearance. */
export function combinationsOfCells(
  axes: number[],
  taken: number[] | undefined,
  { numberings, columns }: Ground,
): { columns: Int32Array[]; count: number } {
  if (axes.length === 0) return { columns: [], count: 1 };
  const own = axes.map((axis, k) =>
    taken ? Int32Array.from([...columns[axis], ...columns[taken[k]]]) : columns[axis],
  );
  const shape = axes.map((axis) => numberings[axis].labels.length);
  const all = new Combinations(shape, own, own[0].length);
  const firsts: number[] = [];
  for (let cell = 0; cell < all.count; cell++) if (all.find(own, cell) === cell) firsts.push(cell);
  return { columns: own.map((column) => Int32Array.from(firsts, (cell) => column[cell])), count: firsts.length };
}

function readAmounts(
  given: Fields,
  name: string,
  source: Source,
  isWhole: boolean,
  rules: Record<"exactly" | "min" | "max", Rule>,
): Pick<Bound, "lower" | "upper" | "prices"> {
  const sides = ["exactly", "min", "max"].filter((side) => given[side] !== undefined);
  if (sides.length === 0) throw new InputError(source.code, `${name} has no bound; give it exactly, min or max.`);
  if (sides[0] === "exactly" && sides.length > 1)
    throw new InputError(source.code, `${name} has both exactly and ${sides[1]}; keep one.`);
  const readAt = (value: unknown, place: string, rule: Rule): Float64Array => {
    if (given.records === undefined && typeof value !== "number")
      throw new InputError(
        source.code,
        `${name}.${place} is ${describe(value)}; pass a number, or records to read it from.`,
      );
    const own = rule.code === "fractional" ? rule : { ...rule, code: source.code };
    return readValues(source, value, `${name}.${place}`, own);
  };
  const read = (side: string, rule: Rule): Float64Array => readAt(given[side] ?? rule.none ?? 0, side, rule);
  const prices = readPrices(given, name, source, readAt);
  if (sides[0] === "exactly") {
    const amounts = read("exactly", rules.exactly);
    if (isWhole && !prices && !amounts.every(Number.isInteger)) read("exactly", WHOLE_AMOUNT);
    return { lower: amounts, upper: amounts, prices };
  }
  const [lower, upper] = [read("min", rules.min), read("max", rules.max)];
  const crossed = lower.findIndex((least, row) => least > upper[row]);
  if (crossed < 0) return { lower, upper, prices };
  throw new InputError(
    source.code,
    `${given.records ? `${source.name}[${crossed}]` : name} has a min of ${lower[crossed]} but a max of ${upper[crossed]}; keep min at or below max.`,
  );
}

/** Labels that no cell has are added to their axes. */
export function readBound(given: unknown, name: string, ground: Ground): Bound {
  if (!isRecord(given))
    throw new InputError("invalid-sum", `${name} is ${describe(given)}; pass { by, records, exactly, min, max }.`);
  refuseUnknown(given, KEYS, name, "invalid-sum");
  const by = readBy(given.by, name, ground);
  const axes = by.map((field) => ground.fields.indexOf(field));
  const weightsOf = ({ weight }: Fields, place: string): Float64Array | undefined =>
    weight === undefined ? undefined : readValues(ground.cells, weight, `${place}.weight`, FINITE);
  const [weights, taken] = [weightsOf(given, name), given.less as Fields | undefined];
  const less = taken && {
    axes: (taken.by as string[]).map((field) => ground.fields.indexOf(field)),
    weights: weightsOf(taken, `${name}.less`),
  };
  const rules = less || weights?.some((weight) => weight < 0) ? SIGNED : UNSIGNED;
  const code = by.length === 1 && !weights && !less ? "invalid-marginal" : "invalid-sum";
  const own = given.records === undefined ? undefined : readSource(given.records, `${name}.records`, code);
  const fields = readFields(given, name, by, code);
  const { columns, count } = own
    ? { columns: axes.map((axis, k) => readLabels(own, fields[k], ground.numberings[axis])), count: own.records.length }
    : combinationsOfCells(axes, less?.axes, ground);
  const source: Source = own ?? { name, records: new Array(count), code };
  return {
    name,
    by,
    axes,
    records: own?.records,
    columns,
    ...readAmounts(given, name, source, ground.integer && !weights && !less?.weights, rules),
    weights,
    less,
  };
}

export function labelsAt(
  { axes, columns }: Pick<Bound, "axes" | "columns">,
  row: number,
  labels: unknown[][],
): unknown[] {
  return axes.map((axis, k) => labels[axis][columns[k][row]]);
}

/** Indexes a list of records by their labels, and refuses one that repeats another's. */
export function indexOnce(
  list: Pick<Bound, "by" | "axes" | "columns">,
  name: string,
  count: number,
  labels: unknown[][],
): Combinations {
  const shape = list.axes.map((axis) => labels[axis].length);
  const combinations = new Combinations(shape, list.columns, count);
  if (!combinations.repeat) return combinations;
  const [later, earlier] = combinations.repeat;
  const named = nameLabels(list.by, labelsAt(list, later, labels)) || "the whole plan";
  throw new InputError(
    "duplicate-cell",
    `${name}[${later}] repeats ${name}[${earlier}], for ${named}; keep one record.`,
  );
}
