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

/** Bad input. `code` is stable; the message gives the place, the value found and the remedy. */
export class InputError extends Error {
  readonly code: InputErrorCode;

  constructor(code: InputErrorCode, message: string) {
    super(message);
    this.name = "InputError";
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): value is InputError {
    return typeof value === "object" && value !== null && BRAND in value;
  }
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
