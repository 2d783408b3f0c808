import type { PairMatrix } from "../model/pairs.js";

/** Beyond this many steps, the search by bounds may well be faster. */
const MOST_STEPS = 2 ** 28;

/** A part of the reduced cost that depends on up to two axes. Strides are by axis, and 0 for the others. */
interface Term {
  axes: number[];
  strides: number[];
  values: Float64Array;
}

/** An axis with the terms that it was the first to leave. */
interface Bucket {
  axis: number;
  terms: Term[];
}

function termOver(axes: number[], shape: number[], values: Float64Array): Term {
  const strides = shape.map((_, axis) => (axis === axes.at(-1) ? 1 : axis === axes[0] ? shape[axes[1]] : 0));
  return { axes, strides, values };
}

/** Writes the sum of a bucket's terms for each index of its axis, and returns the least. */
function sumAlong({ axis, terms }: Bucket, index: number[], sums: Float64Array): number {
  sums.fill(0);
  for (const { axes, strides, values } of terms) {
    let at = 0;
    for (const other of axes) if (other !== axis) at += index[other] * strides[other];
    for (let k = 0, step = strides[axis]; k < sums.length; k++, at += step) sums[k] += values[at];
  }
  let least = Infinity;
  for (let k = 0; k < sums.length; k++) if (sums[k] < least) least = sums[k];
  return least;
}

/** Minimises over one axis after another. Returns nothing when some axis would leave a term on three others. */
function eliminate(given: Term[], shape: number[]): { buckets: Bucket[]; least: number } | undefined {
  const index = shape.map(() => 0);
  const buckets: Bucket[] = [];
  let [terms, steps] = [given, 0];
  for (const left = new Set(shape.keys()); left.size > 0; ) {
    const [{ axis, others }] = [...left]
      .map((own) => ({
        axis: own,
        others: [...new Set(terms.flatMap(({ axes }) => (axes.includes(own) ? axes : [])))].filter(
          (other) => other !== own,
        ),
      }))
      .sort((a, b) => a.others.length - b.others.length);
    const [height, width] = [shape[others[0]] ?? 1, shape[others[1]] ?? 1];
    steps += height * width * shape[axis];
    if (others.length > 2 || steps > MOST_STEPS) return undefined;
    const bucket = { axis, terms: terms.filter(({ axes }) => axes.includes(axis)) };
    const sums = new Float64Array(shape[axis]);
    const values = new Float64Array(height * width).map((_, at) => {
      if (others.length > 0) index[others[0]] = Math.floor(at / width);
      if (others.length > 1) index[others[1]] = at % width;
      return sumAlong(bucket, index, sums);
    });
    terms = [...terms.filter(({ axes }) => !axes.includes(axis)), termOver(others, shape, values)];
    buckets.unshift(bucket);
    left.delete(axis);
  }
  return { buckets, least: terms.reduce((sum, { values }) => sum + values[0], 0) };
}

/** Like `searchPairs`, by dynamic programming. Returns false, with nothing visited, when the graph is too wide. */
export function searchNarrowly(
  matrices: PairMatrix[],
  prices: Float64Array[],
  weight: number,
  firstCeiling: number,
  visit: (reduced: number, index: number[]) => number,
): boolean {
  const shape = prices.map(({ length }) => length);
  const weighed = (cost: number): number => (Number.isFinite(cost) ? weight * cost : Infinity);
  const eliminated = eliminate(
    [
      ...prices.map((own, axis) =>
        termOver(
          [axis],
          shape,
          own.map((price) => -price),
        ),
      ),
      ...matrices.map(({ first, second, values }) => termOver([first, second], shape, values.map(weighed))),
    ],
    shape,
  );
  if (!eliminated) return false;
  const { buckets } = eliminated;
  const index = shape.map(() => 0);
  const sums = buckets.map(({ axis }) => new Float64Array(shape[axis]));
  let ceiling = firstCeiling;
  const descend = (depth: number, reduced: number): void => {
    if (depth === buckets.length) {
      ceiling = visit(reduced, index);
      return;
    }
    const own = sums[depth];
    const least = sumAlong(buckets[depth], index, own);
    for (const k of [...own.keys()]
      .filter((i) => reduced + (own[i] - least) < ceiling)
      .sort((a, b) => own[a] - own[b])) {
      index[buckets[depth].axis] = k;
      if (reduced + (own[k] - least) < ceiling) descend(depth + 1, reduced + (own[k] - least));
    }
  };
  if (eliminated.least < ceiling) descend(0, eliminated.least);
  return true;
}
