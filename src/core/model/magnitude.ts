/** The largest absolute value, or 0 among none. */
export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** The least size other than 0, among these and the `finest` so far. */
export function finestOf(values: ArrayLike<number>, finest = Infinity): number {
  let least = finest;
  for (let k = 0; k < values.length; k++)
    if (values[k] !== 0 && Math.abs(values[k]) < least) least = Math.abs(values[k]);
  return least;
}
