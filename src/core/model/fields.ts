// One rule for every object that we read: a field that was meant to count, and would be ignored, is an error.

import { InputError, type InputErrorCode } from "./errors.js";

const SETTINGS_OF_PROBLEM = ["maximize", "integer", "capacity", "total", "sums", "opening", "bottleneck", "repair"];
export const PROBLEM_FIELDS = ["cost", "marginals", ...SETTINGS_OF_PROBLEM];
export const NETWORK_FIELDS = ["supply", "arcs", "repair"];

export const OPTION_NAMES = [
  "method",
  "normalize",
  "timeLimit",
  "maxIterations",
  "gap",
  "within",
  "warmStart",
  "onProgress",
];

/** What one kind of object may hold. */
export interface Kind {
  code: InputErrorCode;
  fields: readonly string[];
  /**
   * Fields that belong elsewhere, under their remedy. An object that has this may carry any field of the caller's own, and any
   * other only one that describes it.
   */
  elsewhere?: Record<string, readonly string[]>;
}

const DESCRIPTIVE = /^(id|key|names?|labels?|title|description|notes?|comments?|tags?|meta|metadata)$/;

/** Other words for the fields that may be left out. One that must be there is missed anyway. */
const SYNONYMS: Record<string, RegExp> = {
  maximize: /^(maximise|minimi[sz]e)$/,
  integer: /^(int|integral|whole|isinteger|binary)$/,
  capacity: /^(caps?|capacities|limit|ub|upper|upperbound|max(imum|flow|capacity)?)$/,
  min: /^(least|atleast|lb|low|lower|lowerbound|min(imum|flow))$/,
  total: /^(totalmass|totalflow)$/,
  sums: /^(constraints?|bounds)$/,
  opening: /^(open|openingcosts?|fixedcosts?)$/,
  bottleneck: /^minimax$/,
  masses: /^(mass|weights?|probabilities)$/,
  power: /^(p|exponent)$/,
  weights: /^lambdas?$/,
};

const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** One letter more, less, changed or swapped. Short words lie so close together that only their own letters count. */
function isSlip(word: string, field: string): boolean {
  if (field.length < 5) {
    const letters = (own: string): string => [...new Set(own.replace(/s$/, ""))].sort().join("");
    if (letters(word) !== letters(field)) return false;
  }
  let at = 0;
  while (at < word.length && word[at] === field[at]) at++;
  const agreeFrom = (own: number, other: number): boolean => word.slice(at + own) === field.slice(at + other);
  const isSwap = word[at] === field[at + 1] && word[at + 1] === field[at] && agreeFrom(2, 2);
  return isSwap || agreeFrom(1, 1) || agreeFrom(1, 0) || agreeFrom(0, 1);
}

/** What a name seems to mean: one of the `field`s, or something that belongs elsewhere. */
interface Meaning {
  remedy: string;
  /** A slip beside the right word is the caller's own word, as `date` is beside `data`. */
  unless?: string;
}

function meaningOf(name: string, { fields, elsewhere = {} }: Kind): Meaning | undefined {
  const word = plain(name);
  const meant = fields.find((field) => plain(field) === word || SYNONYMS[field]?.test(word));
  if (meant)
    return {
      remedy: /^minimi/.test(word) ? "minimising is the default, so drop it or use maximize" : `write ${meant}`,
    };
  const slipped = fields.find((field) => isSlip(word, plain(field)));
  if (slipped) return { remedy: `write ${slipped}`, unless: slipped };
  const remedy = Object.keys(elsewhere).find((own) => elsewhere[own].some((field) => plain(field) === word));
  return remedy === undefined ? undefined : { remedy };
}

/** By kind: its fields, and names that have been found to mean nothing. A million arcs have the same few. */
const passing = new WeakMap<Kind, Set<string>>();
const MOST_REMEMBERED = 100;

const inherited = new WeakMap<object, string[]>();

/** The getters and other fields that an object gets from this prototype. The root of all has none. */
function namesOn(prototype: object | null): string[] {
  if (!prototype || !Object.getPrototypeOf(prototype)) return [];
  const known = inherited.get(prototype);
  if (known) return known;
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(
    ([, { get, enumerable }]) => get || enumerable,
  );
  const names = [...own.map(([name]) => name), ...namesOn(Object.getPrototypeOf(prototype))];
  inherited.set(prototype, names);
  return names;
}

/** The fields of an object, with the getters of its class. */
export function fieldsOf(record: object): string[] {
  const prototype = Object.getPrototypeOf(record);
  return prototype === Object.prototype ? Object.keys(record) : [...Object.keys(record), ...namesOn(prototype)];
}

/** Whether a field would be read, or refused for its name. */
export function mayCount(name: string, kind: Kind): boolean {
  return kind.fields.includes(name) || meaningOf(name, kind) !== undefined;
}

/** `isIdle` spares a stray field whose value says what happens anyway. */
export function refuseStrays(record: object, kind: Kind, place: string, isIdle?: (name: string) => boolean): void {
  if (!mayHaveStrays(record, kind)) return;
  const { code, fields, elsewhere } = kind;
  const given = record as Record<string, unknown>;
  const passed = passing.get(kind) ?? new Set(fields);
  if (elsewhere) passing.set(kind, passed);
  for (const name of fieldsOf(record)) {
    if (passed.has(name)) continue;
    const meaning = meaningOf(name, kind);
    if (!elsewhere && Object.hasOwn(record, name) && (meaning || code === "invalid-option" || !DESCRIPTIVE.test(name)))
      throw new InputError(code, `${place}.${name} is unknown; use ${fields.join(", ")}.`);
    if (!meaning && passed.size < MOST_REMEMBERED) passed.add(name);
    if (
      meaning &&
      !(meaning.unless && given[meaning.unless] !== undefined) &&
      given[name] !== undefined &&
      !isIdle?.(name)
    )
      throw new InputError(code, `${place ? `${place}.` : ""}${name} would be ignored; ${meaning.remedy}.`);
  }
}

/** A quick look, which clears nearly every object. */
export function mayHaveStrays(record: object, kind: Kind): boolean {
  for (const name in record) if (!kind.fields.includes(name) && !passing.get(kind)?.has(name)) return true;
  return Object.getPrototypeOf(record) !== Object.prototype;
}

/** For an object that holds nothing but these fields, and perhaps a name. */
export function refuseUnknown(record: object, fields: readonly string[], place: string, code: InputErrorCode): void {
  refuseStrays(record, { code, fields }, place);
}

export const PROBLEM: Kind = {
  code: "invalid-problem",
  fields: PROBLEM_FIELDS,
  elsewhere: {
    "pass it in the options": OPTION_NAMES,
    "pass it in opening": ["most"],
    "pass it in the cost": ["power", "metric", "weights"],
    "pass it in a marginal or a sum": ["exactly", "min", "weight", "under", "over"],
    "only assign takes it": ["unmatchedCost"],
  },
};

const NOT_IN_TENSOR = {
  "pass it beside the cost, and not in it": SETTINGS_OF_PROBLEM,
  "a weight belongs to a sum, and weights to { points }": ["weight", "weights"],
  "only a cost of { from, to } takes it": ["power"],
  "keep to one form": ["data", "cells", "pairs", "points"],
};

/** The objects that stand for a cost, or for another tensor. */
export const VIEW: Kind = {
  code: "invalid-cost",
  fields: ["data", "shape", "stride", "offset"],
  elsewhere: NOT_IN_TENSOR,
};
export const LIST: Kind = { code: "invalid-cost", fields: ["cells", "values"], elsewhere: NOT_IN_TENSOR };
export const PAIRS: Kind = { code: "invalid-cost", fields: ["pairs"], elsewhere: NOT_IN_TENSOR };
export const PAIR: Kind = { code: "invalid-cost", fields: ["axes", "cost"], elsewhere: NOT_IN_TENSOR };
export const POINTS: Kind = {
  code: "invalid-cost",
  fields: ["points", "weights"],
  elsewhere: { ...NOT_IN_TENSOR, "only a cost of { from, to } takes it": ["power", "metric"] },
};
