export type InputErrorCode =
  | "invalid-problem"
  | "invalid-cost"
  | "invalid-marginal"
  | "invalid-capacity"
  | "invalid-sum"
  | "invalid-option"
  | "invalid-plan"
  | "shape-mismatch"
  | "duplicate-cell"
  | "unbalanced"
  | "fractional"
  | "unsupported"
  | "too-large";

// Lets `instanceof` hold when a program loads both the ES module and the CommonJS build.
const BRAND = Symbol.for("axial-transport.InputError");

/** Words of a message that name a place in the input, or tell how to change it. */
export interface Mention {
  /** Such as `["marginals", 1, "max", 3]` or `["normalize"]`. */
  path: (string | number)[];
  text: string;
}

export type Wording = readonly (string | Mention)[];

/** Bad input. `code` is stable; the message gives the place, the value found and the remedy. */
export class InputError extends Error {
  readonly code: InputErrorCode;
  /** The message in pieces, for a program that has its own names for the places. */
  declare readonly parts: Wording;

  constructor(code: InputErrorCode, message: string | Wording) {
    super(Array.isArray(message) ? worded(message) : (message as string));
    Object.defineProperty(this, "parts", { value: Array.isArray(message) ? message : [this.message] });
    this.name = "InputError";
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): value is InputError {
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

/** The text of a message, with other words for the places that `nameOf` knows. */
export function worded(parts: Wording, nameOf?: (place: Mention) => string | undefined): string {
  return parts.map((part) => (typeof part === "string" ? part : (nameOf?.(part) ?? part.text))).join("");
}

/** A tag for the template of a message that keeps its mentions apart. */
export function says(texts: TemplateStringsArray, ...values: (string | number | Mention | Wording)[]): Wording {
  return texts.flatMap((text, k) =>
    [text, typeof values[k] === "number" ? String(values[k]) : (values[k] ?? [])].flat(),
  );
}

export function placeAt(...path: Mention["path"]): Mention {
  const steps = path.map((step, k) => (typeof step === "number" ? `[${step}]` : k > 0 ? `.${step}` : step));
  return { path, text: steps.join("") };
}

/** A value as an error message shows it. */
export function describe(value: unknown): string {
  if (typeof value === "string")
    return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
  if (value === undefined) return "missing";
  if (typeof value === "function") return "a function";
  if (isArrayLike(value)) return `an array of ${value.length}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isArrayLike(value);
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  if (typeof value !== "object" || value === null) return false;
  const { length } = value as ArrayLike<unknown>;
  return Number.isInteger(length) && length >= 0;
}

/** The value as a number, or NaN when it is none. */
export function toNumber(value: unknown): number {
  return typeof value === "number" ? value : typeof value === "bigint" ? Number(value) : Number.NaN;
}

/** Unwinds a solve whose costs could overflow, so that it can start again with smaller ones. It never leaves the package. */
export class HugeCost {}

export function readFlag(value: unknown, place: string, code: "invalid-problem" | "invalid-option"): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw new InputError(code, `${place} is ${describe(value)}; pass true or false.`);
}
