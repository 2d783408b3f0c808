// The choice of how to round Σ weight·term − slack ≤ amount, where the terms are whole and all are 0 or more.

/** A right-hand side this near a whole number gives a weak or an unsafe cut. */
const LEAST_FRACTION = 1e-3;
const MOST_DIVISORS = 8;
/** So many terms are tried turned, unless the cut is further than this from being broken. */
const MOST_TURNED = 4;
const HOPELESS = 0.3;
export const FRACTIONAL = 1e-6;
/** In the scaled columns, the least distance by which a cut must pass the point. */
export const LEAST_DEPTH = 1e-4;

/** A whole column as a term: column − lower or, if it is turned, upper − column. It stands `at` a value up to its `span`. */
export interface Whole {
  column: number;
  weight: number;
  at: number;
  span: number;
  isTurned: boolean;
}

/** The amount is divisor·(whole + fraction). */
export interface Rounded {
  divisor: number;
  whole: number;
  fraction: number;
}

/** The weight of a term in the cut, where the right-hand side has this fraction. */
export function rounded(ratio: number, fraction: number): number {
  const whole = Math.floor(ratio);
  return whole + Math.max(0, ratio - whole - fraction) / (1 - fraction);
}

/** Returns what that takes off the amount. */
function turn(term: Whole): number {
  term.weight = -term.weight;
  term.at = term.span - term.at;
  term.isTurned = !term.isTurned;
  return -term.weight * term.span;
}

function roundedBy(amount: number, divisor: number): Rounded {
  const whole = Math.floor(amount / divisor);
  return { divisor, whole, fraction: amount / divisor - whole };
}

function breachOf(inner: Whole[], amount: number, slack: number, least: number, divisor: number): number {
  const whole = Math.floor(amount / divisor);
  const fraction = amount / divisor - whole;
  const margin = Math.min(fraction, 1 - fraction);
  if (!(margin > LEAST_FRACTION && margin * divisor > least)) return -Infinity;
  let load = -slack / (divisor * (1 - fraction));
  for (const { weight, at } of inner) load += rounded(weight / divisor, fraction) * at;
  return load - whole;
}

/** Turns some terms, and returns the divisor under which the cut is broken most. The amount lies `least` or more from its multiples. */
export function bestDivisor(
  terms: Whole[],
  first: number,
  slack: number,
  least: number,
  isUndivided: boolean,
): Rounded | undefined {
  const inner: Whole[] = [];
  const divisors: number[] = [];
  let amount = first;
  let largest = 0;
  for (const term of terms) {
    const size = Math.abs(term.weight);
    if (2 * term.at > term.span) amount -= turn(term);
    if (term.isTurned || term.at > FRACTIONAL) largest = Math.max(largest, size);
    if (term.at <= FRACTIONAL) continue;
    inner.push(term);
    if (divisors.length < MOST_DIVISORS && !divisors.includes(size)) divisors.push(size);
  }
  if (inner.length === 0) return undefined;
  if (isUndivided) return breachOf(inner, amount, slack, least, 1) > LEAST_DEPTH ? roundedBy(amount, 1) : undefined;
  inner.sort((a, b) => b.at / b.span - a.at / a.span);
  divisors.push(largest, 0);
  let best = 0;
  let breach = -Infinity;
  // First as they are, and then with each of the most fractional terms turned, which stays so if that helps.
  for (let k = -1; k < Math.min(inner.length, MOST_TURNED) && (k < 0 || breach > -HOPELESS); k++) {
    const before = breach;
    if (k >= 0) amount -= turn(inner[k]);
    divisors[divisors.length - 1] = 1.01 * Math.max(largest, Math.abs(amount));
    for (const divisor of divisors) {
      const own = breachOf(inner, amount, slack, least, divisor);
      if (!(own > breach + FRACTIONAL)) continue;
      best = divisor;
      breach = own;
    }
    if (k >= 0 && breach === before) amount -= turn(inner[k]);
  }
  return breach > LEAST_DEPTH ? roundedBy(amount, best) : undefined;
}
