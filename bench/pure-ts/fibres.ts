// The twins of assembly/methods/decomposition/fibres.ts and the inner product, unrolled in the same way.

/** q[f] = min over k of cost[f, k] − price[k]. */
export function priceFibres(
  cost: Float64Array,
  price: Float64Array,
  q: Float64Array,
  fibres: number,
  length: number,
): void {
  let f = 0;
  for (; f + 4 <= fibres; f += 4) {
    const a = f * length;
    const b = a + length;
    const c = b + length;
    const d = c + length;
    let first = Infinity;
    let second = Infinity;
    let third = Infinity;
    let fourth = Infinity;
    for (let k = 0; k < length; k++) {
      const offset = price[k];
      const w = cost[a + k] - offset;
      const x = cost[b + k] - offset;
      const y = cost[c + k] - offset;
      const z = cost[d + k] - offset;
      if (w < first) first = w;
      if (x < second) second = x;
      if (y < third) third = y;
      if (z < fourth) fourth = z;
    }
    q[f] = first;
    q[f + 1] = second;
    q[f + 2] = third;
    q[f + 3] = fourth;
  }
  for (; f < fibres; f++) q[f] = leastDifference(cost, f * length, price, 0, length);
}

export function leastDifference(
  cost: Float64Array,
  costStart: number,
  price: Float64Array,
  priceStart: number,
  length: number,
): number {
  let least = Infinity;
  for (let k = 0; k < length; k++) {
    const difference = cost[costStart + k] - price[priceStart + k];
    if (difference < least) least = difference;
  }
  return least;
}

export function liftFibres(
  cost: Float64Array,
  price: Float64Array,
  q: Float64Array,
  length: number,
  cells: Int32Array,
  count: number,
): void {
  for (let c = 0; c < count; c++) {
    const start = cells[c] * length;
    const least = q[cells[c]];
    let k = 0;
    while (cost[start + k] - price[k] !== least) k++;
    cells[c] = start + k;
  }
}

export function contractFibres(
  tensor: Float64Array,
  weight: Float64Array,
  out: Float64Array,
  fibres: number,
  length: number,
): void {
  out.fill(0, 0, length);
  let f = 0;
  for (; f + 4 <= fibres; f += 4) {
    const a = f * length;
    const b = a + length;
    const c = b + length;
    const d = c + length;
    const w = weight[f];
    const x = weight[f + 1];
    const y = weight[f + 2];
    const z = weight[f + 3];
    for (let k = 0; k < length; k++)
      out[k] += w * tensor[a + k] + x * tensor[b + k] + (y * tensor[c + k] + z * tensor[d + k]);
  }
  for (; f < fibres; f++) for (let k = 0; k < length; k++) out[k] += weight[f] * tensor[f * length + k];
}

export function pivotFibres(
  tableau: Float64Array,
  row: Float64Array,
  norm: Float64Array,
  fibres: number,
  length: number,
  entering: number,
  position: number,
): void {
  const from = entering * length;
  const reciprocal = 1 / tableau[from + position];
  tableau[from + position] -= 1;
  for (let f = 0; f < fibres; f++) {
    const start = f * length;
    const factor = tableau[start + position] * reciprocal;
    row[f] = factor;
    if (factor === 0 || f === entering) continue;
    let even = 0;
    let odd = 0;
    let k = 0;
    for (; k + 2 <= length; k += 2) {
      const low = tableau[start + k] - factor * tableau[from + k];
      const high = tableau[start + k + 1] - factor * tableau[from + k + 1];
      tableau[start + k] = low;
      tableau[start + k + 1] = high;
      even += low * low;
      odd += high * high;
    }
    if (k < length) {
      tableau[start + k] -= factor * tableau[from + k];
      even += tableau[start + k] * tableau[start + k];
    }
    tableau[start + position] = factor;
    norm[f] = even + odd;
  }
  tableau.fill(0, from, from + length);
  tableau[from + position] = row[entering] = norm[entering] = 1;
}

export function axialSums(tensor: Float64Array, out: Float64Array, outer: number, length: number, inner: number): void {
  out.fill(0, 0, length);
  for (let o = 0, at = 0; o < outer; o++) {
    for (let k = 0; k < length; k++) {
      let sum = 0;
      for (const end = at + inner; at < end; at++) sum += tensor[at];
      out[k] += sum;
    }
  }
}

export function innerProduct(a: Float64Array, b: Float64Array, length: number): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 2 <= length; k += 2) {
    even += a[k] * b[k];
    odd += a[k + 1] * b[k + 1];
  }
  return k < length ? even + odd + a[k] * b[k] : even + odd;
}
