import { roundInwards } from "./bounds.js";
import {
  describe,
  InputError,
  isArrayLike,
  isRecord,
  type Mention,
  placeAt,
  says,
  toNumber,
  type Wording,
} from "./errors.js";
import { refuseUnknown } from "./fields.js";
import { boundsOfAxis, isUnbalanced, measureRows, type Rows, sumOf, totalRow } from "./marginals.js";
import { MOST_AXES, MOST_INDICES, MOST_WHOLE_MASS, refuseAbove } from "./sizes.js";
import { BALANCE_TOLERANCE, NEGLIGIBLE_IMBALANCE } from "./tolerances.js";

export interface RowRules {
  normalize?: boolean;
  integer?: boolean;
  total?: unknown;
  /** Bounds will give way, so totals need not agree. */
  isRepaired?: boolean;
  /** Whole units leave the bounds as they are written, for soft ones to start from. */
  keepsFractions?: boolean;
}

/** Whether a marginal or a sum has a price for passing a bound. */
export function hasPrice(given: unknown): boolean {
  return isRecord(given) && (given.under !== undefined || given.over !== undefined);
}

/** Whether a marginal fixes the mass of each index. */
export function isExact(marginal: unknown): boolean {
  return isRecord(marginal) ? marginal.exactly !== undefined && !hasPrice(marginal) : isArrayLike(marginal);
}

export function readRows(marginals: unknown, rules: RowRules = {}): Rows {
  if (!Array.isArray(marginals) || marginals.length === 0) {
    throw new InputError(
      "invalid-marginal",
      `marginals is ${describe(marginals)}; pass an array with one marginal for each axis.`,
    );
  }
  refuseAbove(MOST_AXES, marginals.length, "marginals", "axes", "merge some axes");
  const shape: number[] = [];
  const offsets = [0];
  const exactAxes: number[] = [];
  for (let axis = 0; axis < marginals.length; axis++) {
    shape.push(axisLength(marginals[axis], axis));
    offsets.push(offsets[axis] + shape[axis]);
    if (isExact(marginals[axis])) exactAxes.push(axis);
  }
  const indexRows = offsets[shape.length];
  refuseAbove(MOST_INDICES, indexRows, "marginals", "indices in all", "group some of them");
  const total = readTotal(rules.total);
  const hasTotalRow = total !== undefined && (exactAxes.length === 0 || rules.isRepaired === true);
  const count = indexRows + Number(hasTotalRow);
  const bounds = reserveBounds(count);
  const rows: Rows = {
    shape,
    offsets,
    lower: bounds.lower,
    upper: bounds.upper,
    hasTotalRow,
    weightedAxes: 0,
    exact: exactAxes.length === shape.length && !hasTotalRow,
    whole: true,
    rescaled: false,
    leastMass: 0,
    mostMass: Infinity,
  };
  for (let axis = 0; axis < shape.length; axis++) readAxis(rows, marginals[axis], axis);
  if (hasTotalRow) rows.lower[indexRows] = rows.upper[indexRows] = total;
  if (rules.normalize) normalize(rows, marginals);
  if (rules.integer) refuseFractions(rows, marginals, exactAxes, total);
  if (rules.integer && !rules.keepsFractions) roundInwards(rows);
  if (exactAxes.length > 0) balance(rows, marginals, exactAxes, total, rules.isRepaired);
  measureRows(rows);
  if (!rows.exact && isUnbalanced(rows) && !rows.whole && marginals.some(holdsFloat32))
    stretchRanges(rows, marginals, total);
  // Two axes need no search, since their vertices are whole.
  if (rules.integer)
    refuseAbove(
      shape.length > 2 ? MOST_WHOLE_MASS : Number.MAX_SAFE_INTEGER,
      rows.leastMass,
      "an integer problem",
      "units of mass",
      "count in larger units",
    );
  return rows;
}

/** A buffer costs more to make than a tiny problem takes to read, so small bounds are cut from a common one. */
const SLAB_BYTES = 2 ** 14;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

function reserveBounds(count: number): Pick<Rows, "lower" | "upper"> {
  const bytes = 16 * count;
  if (bytes > SLAB_BYTES) return { lower: new Float64Array(count), upper: new Float64Array(count) };
  if (slabUsed + bytes > slab.byteLength) [slab, slabUsed] = [new ArrayBuffer(SLAB_BYTES), 0];
  slabUsed += bytes;
  return {
    lower: new Float64Array(slab, slabUsed - bytes, count),
    upper: new Float64Array(slab, slabUsed - bytes / 2, count),
  };
}

const MARGINAL_FIELDS = ["exactly", "min", "max", "under", "over", "size"];

export const ROUND_IT: Wording = [
  "whole masses cannot add up to that, so round it or drop ",
  { path: ["integer"], text: "integer" },
  ".",
];
export const WRITE_MAX: Mention = { path: ["max"], text: "write { max: … }" };

function placeOf(axis: number, field = "", ...index: number[]): Mention {
  return placeAt("marginals", axis, ...(field ? [field] : []), ...index);
}

function exactField(marginal: unknown): string {
  return isRecord(marginal) ? "exactly" : "";
}

function axisLength(marginal: unknown, axis: number): number {
  let masses = marginal;
  if (isRecord(marginal)) {
    refuseUnknown(marginal, MARGINAL_FIELDS, `marginals[${axis}]`, "invalid-marginal");
    const { size, exactly, min, max } = marginal;
    masses = exactly ?? min ?? max;
    if (typeof size === "number" && Number.isInteger(size) && size > 0 && masses === undefined) return size;
    if (size !== undefined)
      throw new InputError(
        "invalid-marginal",
        `marginals[${axis}].size is ${describe(size)}; pass a whole number that is 1 or more, without min or max.`,
      );
    if (exactly !== undefined && (min !== undefined || max !== undefined))
      throw new InputError("invalid-marginal", says`${placeOf(axis)} has both exactly and a min or a max; keep one.`);
  }
  if (isArrayLike(masses) && masses.length > 0) return masses.length;
  const found = isArrayLike(masses) ? "empty" : describe(marginal);
  throw new InputError(
    "invalid-marginal",
    says`${placeOf(axis)} is ${found}; pass one or more masses, or { min, max } with arrays of them.`,
  );
}

function readTotal(total: unknown): number | undefined {
  if (total === undefined || (typeof total === "number" && total >= 0 && total < Infinity)) return total;
  throw new InputError("invalid-problem", `total is ${describe(total)}; pass a finite number that is 0 or more.`);
}

function readAxis(rows: Rows, marginal: unknown, axis: number): void {
  const { lower, upper, offsets } = rows;
  if (!isRecord(marginal) || marginal.exactly !== undefined) {
    readMasses(rows, lower, isRecord(marginal) ? marginal.exactly : marginal, axis, exactField(marginal));
    for (let row = offsets[axis]; row < offsets[axis + 1]; row++) upper[row] = lower[row];
    return;
  }
  if (marginal.min !== undefined) readMasses(rows, lower, marginal.min, axis, "min");
  if (marginal.max !== undefined) readMasses(rows, upper, marginal.max, axis, "max");
  else upper.fill(Infinity, offsets[axis], offsets[axis + 1]);
  for (let row = offsets[axis]; row < offsets[axis + 1]; row++) {
    if (lower[row] <= upper[row]) continue;
    const place = placeOf(axis, "min", row - offsets[axis]);
    throw new InputError(
      "invalid-marginal",
      says`${place} is ${lower[row]} but its max is ${upper[row]}; keep min at or below max.`,
    );
  }
}

function readMasses(rows: Rows, target: Float64Array, masses: unknown, axis: number, field: string): void {
  const length = rows.shape[axis];
  if (!isArrayLike(masses) || masses.length !== length) {
    throw new InputError(
      "invalid-marginal",
      says`${placeOf(axis, field)} is ${describe(masses)}; pass an array of ${length} masses.`,
    );
  }
  let sum = 0;
  for (let i = 0; i < length; i++) {
    const mass = toNumber(masses[i]);
    sum += mass;
    if (!(mass >= 0 && (sum < Infinity || field === "max"))) {
      const remedy =
        mass >= 0 && mass < Infinity
          ? "scale the masses down, as their total overflows"
          : "a mass must be a finite number that is 0 or more";
      throw new InputError("invalid-marginal", says`${placeOf(axis, field, i)} is ${describe(masses[i])}; ${remedy}.`);
    }
    target[rows.offsets[axis] + i] = mass + 0;
  }
}

function axisTotal(rows: Rows, axis: number): number {
  return sumOf(rows.lower, rows.offsets[axis], rows.offsets[axis + 1]);
}

function scaleAxis(rows: Rows, axis: number, total: number): void {
  const before = axisTotal(rows, axis);
  for (let row = rows.offsets[axis]; row < rows.offsets[axis + 1]; row++) {
    rows.lower[row] = rows.upper[row] = (rows.lower[row] / before) * total;
  }
}

function normalize(rows: Rows, marginals: unknown[]): void {
  marginals.forEach((marginal, axis) => {
    if (!isExact(marginal)) {
      throw new InputError(
        "invalid-option",
        says`${placeOf(axis)} is ${hasPrice(marginal) ? "soft" : "a range"}, which has no total to normalize; scale it yourself and drop ${placeAt("normalize")}.`,
      );
    }
    if (axisTotal(rows, axis) === 0) {
      throw new InputError(
        "invalid-marginal",
        says`${placeOf(axis)} totals 0, which cannot be scaled to 1; give it some mass.`,
      );
    }
    scaleAxis(rows, axis, 1);
  });
}

function refuseFractions(rows: Rows, marginals: unknown[], exactAxes: number[], total: number | undefined): void {
  if (total !== undefined && !Number.isInteger(total))
    throw new InputError("fractional", says`total is ${total}; ${ROUND_IT}`);
  for (const axis of exactAxes) {
    for (let i = 0; i < rows.shape[axis]; i++) {
      const mass = rows.lower[rows.offsets[axis] + i];
      if (!Number.isInteger(mass))
        throw new InputError(
          "fractional",
          says`${placeOf(axis, exactField(marginals[axis]), i)} is ${mass}; ${ROUND_IT}`,
        );
    }
  }
}

function holdsFloat32(marginal: unknown): boolean {
  if (isRecord(marginal)) return [marginal.exactly, marginal.min, marginal.max].some(holdsFloat32);
  return Object.prototype.toString.call(marginal) === "[object Float32Array]";
}

/** Scales the ranges that miss the mass to be moved only by the rounding of single precision. */
function stretchRanges(rows: Rows, marginals: unknown[], total: number | undefined): void {
  if (rows.leastMass - rows.mostMass > BALANCE_TOLERANCE * rows.leastMass) return;
  const exact = marginals.findIndex(isExact);
  const target = exact >= 0 ? axisTotal(rows, exact) : (total ?? rows.mostMass);
  for (const [axis, marginal] of marginals.entries()) {
    if (isExact(marginal) || hasPrice(marginal)) continue;
    const { lower, upper } = boundsOfAxis(rows, axis);
    const [down, up] = [Math.min(1, target / sumOf(lower)), Math.max(1, target / sumOf(upper))];
    lower.set(lower.map((least) => least * down));
    upper.set(upper.map((most) => most * up));
  }
  Object.assign(rows, { rescaled: true, leastMass: 0, mostMass: Infinity });
  measureRows(rows);
}

/** Whether an axis holds counts, as opposed to numbers so large that their type has no room for a fraction. */
function holdsCounts(rows: Rows, marginal: unknown, axis: number): boolean {
  let largest = 0;
  for (let row = rows.offsets[axis]; row < rows.offsets[axis + 1]; row++) {
    if (!Number.isInteger(rows.lower[row])) return false;
    largest = Math.max(largest, rows.lower[row]);
  }
  if (largest > (holdsFloat32(marginal) ? 2 ** 23 : 2 ** 52)) return false;
  return axisTotal(rows, axis) <= Number.MAX_SAFE_INTEGER;
}

function balance(
  rows: Rows,
  marginals: unknown[],
  exactAxes: number[],
  total: number | undefined,
  isRepaired = false,
): void {
  const first = exactAxes[0];
  const target = axisTotal(rows, first);
  const holdsCountsAt = (axis: number): boolean => holdsCounts(rows, marginals[axis], axis);
  const isOff = (found: number, isCount: boolean): boolean =>
    Math.abs(found - target) > BALANCE_TOLERANCE * Math.max(found, target) || (isCount && holdsCountsAt(first));
  for (const axis of exactAxes) {
    const found = axisTotal(rows, axis);
    if (found === target) continue;
    if (isOff(found, Number.isInteger(found) && holdsCountsAt(axis))) {
      rows.exact = false;
      if (isRepaired) continue;
      const totals = exactAxes.flatMap(
        (each, k) => says`${k > 0 ? ", " : ""}${placeOf(each)} totals ${axisTotal(rows, each)}`,
      );
      throw new InputError(
        "unbalanced",
        says`${totals}; ${WRITE_MAX} for an axis with slack, or pass ${{ path: ["options", "normalize"], text: "normalize: true" }}.`,
      );
    }
    if (Math.abs(found - target) <= NEGLIGIBLE_IMBALANCE * target) continue;
    scaleAxis(rows, axis, target);
    rows.rescaled = true;
  }
  if (total === undefined || total === target) return;
  if (!isOff(total, Number.isSafeInteger(total))) {
    if (rows.hasTotalRow) rows.lower[totalRow(rows)] = rows.upper[totalRow(rows)] = target;
  } else if (!isRepaired) {
    throw new InputError(
      "unbalanced",
      says`total is ${total} but ${placeOf(first)} totals ${target}; drop total, or ${WRITE_MAX} for that axis.`,
    );
  }
}
