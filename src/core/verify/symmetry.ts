import type { PairMatrix } from "../model/pairs.js";

/** Costs and prices whose cheapest cell is no dearer than that of the ones they stand for, and cheaper only by rounding. */
interface Sorted {
  matrices: PairMatrix[];
  prices: Float64Array[];
}

/** By how much `other` is above `own` throughout, up to rounding; or NaN. */
function constantGap(own: Float64Array, other: Float64Array, axes: number): number {
  if (own.length !== other.length) return Number.NaN;
  const top = own.reduce((best, price, i) => (price > own[best] ? i : best), 0);
  const gap = other[top] - own[top];
  const noise = (i: number): number => 4 * axes * Number.EPSILON * (Math.abs(own[i]) + Math.abs(other[i]));
  return own.every((price, i) => Math.abs(other[i] - price - gap) <= noise(i) + noise(top)) ? gap : Number.NaN;
}

/** The axes in groups, within which any order of a cell's indices has the same reduced cost. */
function groupsOf(matrices: PairMatrix[], prices: Float64Array[]): number[][] {
  const axes = prices.length;
  const stored = new Map(matrices.map(({ first, second, values }) => [first * axes + second, values]));
  const read = (a: number, b: number): [Float64Array | undefined, number, number] =>
    a < b ? [stored.get(a * axes + b), prices[b].length, 1] : [stored.get(b * axes + a), 1, prices[a].length];
  const agree = (a: number, b: number, c: number, d: number): boolean => {
    const [[one, down, across], [other, otherDown, otherAcross]] = [read(a, b), read(c, d)];
    if (!one || !other || (one === other && down === otherDown && across === otherAcross)) return one === other;
    for (let i = 0; i < prices[a].length; i++)
      for (let j = 0; j < prices[b].length; j++)
        if (one[i * down + j * across] !== other[i * otherDown + j * otherAcross]) return false;
    return true;
  };
  const groups: number[][] = [];
  for (let b = 0; b < axes; b++) {
    const group = groups.find((members) => {
      const a = members[members.length - 1];
      if (Number.isNaN(constantGap(prices[members[0]], prices[b], axes))) return false;
      return agree(a, b, b, a) && prices.every((_, c) => c === a || c === b || agree(a, c, b, c));
    });
    if (group) group.push(b);
    else groups.push([b]);
  }
  return groups;
}

/** Forbids the cells that only repeat another with its indices in a different order. */
export function inSortedOrder(matrices: PairMatrix[], given: Float64Array[]): Sorted {
  const prices = given.slice();
  let sorted = matrices;
  for (const group of groupsOf(matrices, given).filter(({ length }) => length > 1)) {
    const own = given[group[0]];
    const gaps = group.map((axis) => constantGap(own, given[axis], given.length));
    const highest = own.map((_, i) => Math.max(...group.map((axis, k) => given[axis][i] - gaps[k])));
    for (const [k, axis] of group.entries()) prices[axis] = highest.map((price) => price + gaps[k]);
    const isInside = ({ first, second }: PairMatrix): boolean => group.includes(first) && group.includes(second);
    const inside = sorted.filter(isInside);
    const values = (inside[0]?.values ?? new Float64Array(own.length ** 2)).slice();
    for (let i = 0; i < own.length; i++) values.fill(Infinity, i * own.length, i * own.length + i);
    const ends = inside.length > 0 ? inside : group.slice(1).map((second, k) => ({ first: group[k], second }));
    sorted = [...sorted.filter((matrix) => !isInside(matrix)), ...ends.map((pair) => ({ ...pair, values }))];
  }
  return { matrices: sorted, prices };
}
