// Reads `under` and `over`.

import { type Bounds, ifAnySoft, NO_PENALTY, type Penalty, type Step } from "./bounds.js";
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
import { type Family, placeOn, placeRow } from "./family.js";
import { refuseUnknown } from "./fields.js";
import { readCells } from "./listed.js";
import { penaltyOfPieces } from "./penalties.js";
import { readTensor } from "./tensor.js";
import { HUGE_COST } from "./tolerances.js";
import type { Side } from "./types.js";

/** A marginal or a sum as it was written. */
interface Source {
  path: ["marginals" | "sums", number];
  family: Family;
  shape: number[];
}

/** A price or an amount for each row. */
interface Figures {
  at(row: number): number;
  place(row: number): Mention;
  isUniform?: boolean;
}

interface GivenStep {
  price: Figures;
  amount?: Figures;
}

function invalid({ path }: Source, message: Wording): InputError {
  return new InputError(path[0] === "sums" ? "invalid-sum" : "invalid-marginal", message);
}

/** What is not listed is `otherwise`. */
function readListed(source: Source, given: Record<string, unknown>, whole: Mention, otherwise: number): Figures {
  const { family, shape } = source;
  const { axes, lower, rowOf } = family;
  const { code } = invalid(source, []);
  refuseUnknown(given, ["cells", "values"], whole.text, code);
  const lengths = axes.map((axis) => shape[axis]);
  const cells = readCells(given.cells, given.values, lengths, { name: whole.text, code }, axes);
  const values = given.values as ArrayLike<unknown>;
  const [places, index] = [new Int32Array(lower.length).fill(-1), shape.map(() => 0)];
  for (let k = 0; k < values.length; k++) {
    for (const [own, axis] of axes.entries()) index[axis] = cells[k * axes.length + own];
    const [row, at] = [rowOf(index), axes.map((axis) => index[axis]).join(", ")];
    if (row < 0) throw invalid(source, says`${whole} lists (${at}), which has no bound; give it one, or leave it out.`);
    if (places[row] >= 0)
      throw new InputError("duplicate-cell", says`${whole} is listed twice at (${at}); list each combination once.`);
    places[row] = k;
  }
  return {
    at: (row) => (places[row] < 0 ? otherwise : toNumber(values[places[row]])),
    place: (row) => placeAt(...whole.path, "values", places[row]),
  };
}

/** A flat array goes by row. Any other tensor has all combinations, even where the rows are listed. */
function readFigures(source: Source, given: unknown, whole: Mention, otherwise: number): Figures {
  const { family, shape } = source;
  if (typeof given === "number") return { at: () => given, place: () => whole, isUniform: true };
  if (isRecord(given) && "cells" in given) return readListed(source, given, whole, otherwise);
  if (!isArrayLike(given) && !(isRecord(given) && "data" in given)) {
    const remedy = isRecord(given)
      ? "pass steps in an array, as [{ amount, price }]"
      : "pass a number, or one for each row";
    throw invalid(source, says`${whole} is ${describe(given)}; ${remedy}.`);
  }
  if (isArrayLike(given) && given.length === family.lower.length && !isArrayLike(given[0]))
    return { at: (row) => toNumber(given[row]), place: (row) => placeAt(...whole.path, row) };
  const lengths = family.axes.length > 0 ? family.axes.map((axis) => shape[axis]) : [1];
  const reader = readTensor(given, lengths, whole.text, invalid(source, []).code);
  const index = shape.map(() => 0);
  const cellOf = (row: number): number => placeOn(family.axes, shape, placeRow(family, shape, row, index));
  return {
    at: (row) => toNumber(reader.at(cellOf(row))),
    place: (row) => ({ path: [...whole.path, row], text: reader.place(cellOf(row)) }),
  };
}

function readSteps(source: Source, fields: Record<string, unknown>, side: Side): GivenStep[] {
  const [given, whole, bound] = [fields[side], placeAt(...source.path, side), side === "under" ? "min" : "max"];
  if (given === undefined) return [];
  if (fields.exactly === undefined && fields[bound] === undefined)
    throw invalid(source, says`${whole} has no bound to fall ${side}; add ${bound} or exactly, or drop ${side}.`);
  if (!Array.isArray(given) || (given.length > 0 && !given.some(isRecord)))
    return [{ price: readFigures(source, given, whole, Infinity) }];
  return Array.from(given, (step, k) => {
    const place = (...field: string[]): Mention => placeAt(...whole.path, k, ...field);
    if (!isRecord(step)) throw invalid(source, says`${place()} is ${describe(step)}; pass a step, { amount, price }.`);
    refuseUnknown(step, ["amount", "price"], place().text, invalid(source, []).code);
    if (step.amount === undefined && k < given.length - 1)
      throw invalid(source, says`${place("amount")} is missing; only the last step may go on without end.`);
    return {
      price: readFigures(source, step.price, place("price"), Infinity),
      amount: step.amount === undefined ? undefined : readFigures(source, step.amount, place("amount"), 0),
    };
  });
}

function checkedAt(source: Source, figures: Figures, row: number, kind: "price" | "amount"): number {
  const figure = figures.at(row);
  if (figure >= 0 && (figure < HUGE_COST || figure === Infinity || kind === "amount")) return figure;
  const remedy =
    kind === "amount"
      ? "an amount must be a number that is 0 or more"
      : figure > 0
        ? "pass Infinity to keep a bound hard"
        : "a price must be a number that is 0 or more, or Infinity to keep a bound hard";
  throw invalid(source, says`${figures.place(row)} is ${Number.isNaN(figure) ? "no number" : figure}; ${remedy}.`);
}

/** Walks a row's steps outwards from its bound, adds their pieces, and returns where the row turns hard. */
function walk(source: Source, steps: GivenStep[], row: number, bound: number, way: 1 | -1, pieces: Step[]): number {
  let [load, before, passed] = [bound, 0, 0];
  for (const step of steps) {
    const price = checkedAt(source, step.price, row, "price");
    const amount = step.amount ? checkedAt(source, step.amount, row, "amount") : Infinity;
    if (amount === 0) continue;
    if (price < before)
      throw invalid(
        source,
        says`${step.price.place(row)} is ${price} after a step of ${before}; prices of steps must not fall.`,
      );
    before = price;
    if (price < Infinity) passed += amount;
    const end = bound + way * passed;
    if (end !== load) pieces.push({ from: Math.min(load, end), to: Math.max(load, end), slope: way * price + 0 });
    load = end;
  }
  return load;
}

function isSame(a: Penalty, b: Penalty): boolean {
  return (
    a.length === b.length &&
    a.every(({ from, to, slope }, k) => from === b[k].from && to === b[k].to && slope === b[k].slope)
  );
}

/** The hard bounds and the penalties of a marginal or a sum, whose `family` has the bounds as they are written. */
export function readPrices(
  path: Source["path"],
  fields: Record<string, unknown>,
  family: Family,
  shape: number[],
): Bounds {
  const source = { path, family, shape };
  const [under, over] = [readSteps(source, fields, "under"), readSteps(source, fields, "over")];
  const [lower, upper] = [family.lower.slice(), family.upper.slice()];
  // A large sum mostly has the same steps in every row.
  const isUniform = [...under, ...over].every(({ price, amount = price }) => price.isUniform && amount.isUniform);
  let last = NO_PENALTY;
  const penalties = new Array<Penalty>(lower.length);
  for (let row = 0; row < lower.length; row++) {
    const least = lower[row];
    const most = upper[row];
    if (row > 0 && isUniform && least === family.lower[row - 1] && most === family.upper[row - 1]) {
      lower[row] = lower[row - 1];
      upper[row] = upper[row - 1];
      penalties[row] = last;
      continue;
    }
    const pieces: Step[] = [];
    lower[row] = walk(source, under, row, least, -1, pieces);
    pieces.reverse().push({ from: least, to: most, slope: 0 });
    upper[row] = walk(source, over, row, most, 1, pieces);
    const penalty = penaltyOfPieces(pieces);
    if (!isSame(penalty, last)) last = penalty;
    penalties[row] = last;
  }
  return { lower, upper, penalties: ifAnySoft(penalties), isSigned: family.isSigned };
}
