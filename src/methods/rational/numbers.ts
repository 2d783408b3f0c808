// Every double is a whole number over a power of two, so a model in doubles is one in BigInts without any rounding.

/** The least power of two that makes all of these whole. */
export function shiftOf(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) {
    let shift = 0;
    for (let scaled = value; Number.isFinite(scaled) && !Number.isInteger(scaled); scaled *= 2) shift++;
    most = Math.max(most, shift);
  }
  return most;
}

/** value·2^shift, rounded down. */
export function shifted(value: number, shift: number): bigint {
  const own = shiftOf([value]);
  return BigInt(timesTwoTo(value, own)) << BigInt(shift - own);
}

/** In two steps, since the power alone may be out of range. */
function timesTwoTo(value: number, exponent: number): number {
  return value * 2 ** (exponent >> 1) * 2 ** (exponent - (exponent >> 1));
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** To within four. */
export function bitsOf(value: bigint): number {
  return 4 * value.toString(16).length;
}

/** top ÷ bottom · 2^shift as a double, and what that leaves of it. */
export function quotient(top: bigint, bottom: bigint, shift: number): [number, number] {
  if (top === 0n) return [0, 0];
  const room = 128 + bitsOf(bottom) - bitsOf(top);
  const digits = room > 0 ? (top << BigInt(room)) / bottom : top / (bottom << BigInt(-room));
  const rounded = Number(digits);
  return [timesTwoTo(rounded, shift - room), timesTwoTo(Number(digits - BigInt(rounded)), shift - room)];
}
