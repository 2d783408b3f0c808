import { F64s, I32s } from "../../core/memory/arrays";
import { addFourScaled, addScaled, dot, leastLane, sumOfLanes } from "../../core/memory/vectors";

// The decomposition's kernels. A tensor is `fibres` rows of `length` f64 each: its last axis runs along a row.

/** q[f] = min over k of cost[f, k] − price[k]. */
export function priceFibres(cost: F64s, price: F64s, q: F64s, fibres: i32, length: i32): void {
  if (length === 1) {
    for (let f = 0; f < fibres; f++) q[f] = cost[f] - price[0];
    return;
  }
  // Four fibres share each load of the prices. An odd length prices one cell twice, which a minimum forgives.
  const last = length - 2;
  const lastPrices = price.pair(last);
  let f = 0;
  for (; f + 4 <= fibres; f += 4) {
    const a = f * length;
    const b = a + length;
    const c = b + length;
    const d = c + length;
    let first = f64x2.sub(cost.pair(a + last), lastPrices);
    let second = f64x2.sub(cost.pair(b + last), lastPrices);
    let third = f64x2.sub(cost.pair(c + last), lastPrices);
    let fourth = f64x2.sub(cost.pair(d + last), lastPrices);
    for (let k = 0; k < last; k += 4) {
      const low = price.pair(k);
      const next = min(k + 2, last);
      const high = price.pair(next);
      first = f64x2.pmin(f64x2.pmin(f64x2.sub(cost.pair(a + k), low), f64x2.sub(cost.pair(a + next), high)), first);
      second = f64x2.pmin(f64x2.pmin(f64x2.sub(cost.pair(b + k), low), f64x2.sub(cost.pair(b + next), high)), second);
      third = f64x2.pmin(f64x2.pmin(f64x2.sub(cost.pair(c + k), low), f64x2.sub(cost.pair(c + next), high)), third);
      fourth = f64x2.pmin(f64x2.pmin(f64x2.sub(cost.pair(d + k), low), f64x2.sub(cost.pair(d + next), high)), fourth);
    }
    q.setPair(f, f64x2.pmin(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3)));
    q.setPair(f + 2, f64x2.pmin(v128.shuffle<f64>(third, fourth, 0, 2), v128.shuffle<f64>(third, fourth, 1, 3)));
  }
  for (; f < fibres; f++) {
    let least = f64x2.sub(cost.pair(f * length + last), lastPrices);
    for (let k = 0; k < last; k += 2) least = f64x2.pmin(least, f64x2.sub(cost.pair(f * length + k), price.pair(k)));
    q[f] = leastLane(least);
  }
}

/** cells[c] names a fibre on entry, and on return the cell of it at r*: the lowest k that attains q. */
export function liftFibres(cost: F64s, price: F64s, q: F64s, length: i32, cells: I32s, count: i32): void {
  for (let c = 0; c < count; c++) {
    const start = cells[c] * length;
    const least = q[cells[c]];
    const target = f64x2.splat(least);
    let k = 0;
    while (k + 2 < length && !v128.any_true(f64x2.eq(f64x2.sub(cost.pair(start + k), price.pair(k)), target))) k += 2;
    cells[c] = start + k + <i32>(cost[start + k] - price[k] !== least);
  }
}

/** out[k] = Σ over f of weight[f]·tensor[f, k]: the contraction in (11). */
export function contractFibres(tensor: F64s, weight: F64s, out: F64s, fibres: i32, length: i32): void {
  out.clear(length);
  let f = 0;
  for (; f + 4 <= fibres; f += 4)
    addFourScaled(out, 0, length, tensor, f * length, length, weight[f], weight[f + 1], weight[f + 2], weight[f + 3]);
  for (; f < fibres; f++) addScaled(out, 0, weight[f], tensor, f * length, length);
}

/**
 * A pivot on a tableau, whose fibres are the columns of B⁻¹g: fibre `entering` becomes the unit vector at `position`.
 * `row` gets the tableau's new row there, and `norm` the new squared length of each fibre that has changed.
 */
export function pivotFibres(
  tableau: F64s,
  row: F64s,
  norm: F64s,
  fibres: i32,
  length: i32,
  entering: i32,
  position: i32,
): void {
  const from = entering * length;
  const reciprocal = 1 / tableau[from + position];
  tableau[from + position] -= 1;
  for (let f = 0; f < fibres; f++) {
    const start = f * length;
    const factor = tableau[start + position] * reciprocal;
    row[f] = factor;
    if (factor === 0 || f === entering) continue;
    const factors = f64x2.splat(factor);
    let first = f64x2.splat(0);
    let second = first;
    let own = tableau.address(start, length);
    let other = tableau.address(from, length);
    for (const end = own + ((<usize>(length & ~3)) << 3); own < end; own += 32, other += 32) {
      const low = f64x2.sub(v128.load(own), f64x2.mul(factors, v128.load(other)));
      const high = f64x2.sub(v128.load(own, 16), f64x2.mul(factors, v128.load(other, 16)));
      v128.store(own, low);
      v128.store(own, high, 16);
      first = f64x2.add(first, f64x2.mul(low, low));
      second = f64x2.add(second, f64x2.mul(high, high));
    }
    let squares = sumOfLanes(f64x2.add(first, second));
    for (let k = length & ~3; k < length; k++) {
      const entry = tableau[start + k] - factor * tableau[from + k];
      tableau[start + k] = entry;
      squares += entry * entry;
    }
    tableau[start + position] = factor;
    norm[f] = squares;
  }
  for (let k = 0; k < length; k++) tableau[from + k] = 0;
  tableau[from + position] = row[entering] = norm[entering] = 1;
}

/** out[k] = Σ tensor[o, k, i] for a tensor laid out as outer × length × inner. */
export function axialSums(tensor: F64s, out: F64s, outer: i32, length: i32, inner: i32): void {
  out.clear(length);
  for (let o = 0; o < outer; o++) {
    if (inner === 1) {
      addScaled(out, 0, 1, tensor, o * length, length);
      continue;
    }
    for (let k = 0; k < length; k++) {
      const start = (o * length + k) * inner;
      let sums = f64x2.splat(0);
      for (let i = 0; i + 2 <= inner; i += 2) sums = f64x2.add(sums, tensor.pair(start + i));
      out[k] += sumOfLanes(sums) + (inner & 1 ? tensor[start + inner - 1] : 0);
    }
  }
}

export function innerProduct(a: F64s, b: F64s, length: i32): f64 {
  return dot(a, 0, b, 0, length);
}
