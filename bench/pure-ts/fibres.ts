// The twins of assembly/tensor/fibres.ts and the inner product, unrolled in the same way.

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

export function addOuterProduct(
  tensor: Float64Array,
  weight: Float64Array,
  row: Float64Array,
  fibres: number,
  length: number,
): void {
  let f = 0;
  for (; f + 2 <= fibres; f += 2) {
    const a = f * length;
    const b = a + length;
    const w = weight[f];
    const x = weight[f + 1];
    for (let k = 0; k < length; k++) {
      const entry = row[k];
      tensor[a + k] += w * entry;
      tensor[b + k] += x * entry;
    }
  }
  for (; f < fibres; f++) for (let k = 0; k < length; k++) tensor[f * length + k] += weight[f] * row[k];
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
