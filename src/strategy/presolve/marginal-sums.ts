import { type Reduced, withoutSums } from "../../core/job/reduced.js";
import { withFreeRow } from "../../core/model/bounds.js";
import type { Family } from "../../core/model/family.js";
import { boundsOfAxis, type Rows, rowsOf, totalRow } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { firstRows, placeOfSum } from "../../core/model/rows.js";
import { NEGLIGIBLE_IMBALANCE } from "../../core/model/tolerances.js";

/** The model's row for each row of a sum over one axis or none, with the total's last; or nothing for another sum, or where a bound is soft. */
function targetsOf(rows: Rows, { axes, lower, penalties, weights, combinations }: Family): Int32Array | undefined {
  const { shape, offsets } = rows;
  const long = axes.filter((axis) => shape[axis] > 1);
  if (weights || long.length > 1 || penalties || (long.length > 0 && boundsOfAxis(rows, long[0]).penalties))
    return undefined;
  const place = axes.indexOf(long[0]);
  return new Int32Array(lower.length).map((_, row) =>
    place < 0 ? offsets[shape.length] : offsets[long[0]] + (combinations?.[row * axes.length + place] ?? row),
  );
}

/** A sum over one axis narrows its marginal, and one over none the total. A price goes to the bound that is narrowest. */
export function mergeMarginalSums(model: Model): Reduced | undefined {
  const { rows, sums = [] } = model;
  const targets = sums.map((sum) => targetsOf(rows, sum));
  if (!targets.some(Boolean)) return undefined;
  const total = totalRow(rows);
  const { lower, upper } = rows.hasTotalRow
    ? { lower: rows.lower.slice(), upper: rows.upper.slice() }
    : withFreeRow(rows);
  const forEachRow = (visit: (target: number, k: number, row: number) => void): void => {
    for (const [k, own] of targets.entries()) for (let row = 0; own && row < own.length; row++) visit(own[row], k, row);
  };
  // By row: the sum that its bound comes from, or −1.
  const [raiser, lowerer] = [new Int32Array(total + 1).fill(-1), new Int32Array(total + 1).fill(-1)];
  forEachRow((target, k, row) => {
    if (sums[k].lower[row] > lower[target]) raiser[target] = k;
    if (sums[k].upper[row] < upper[target]) lowerer[target] = k;
    lower[target] = Math.max(lower[target], sums[k].lower[row]);
    upper[target] = Math.min(upper[target], sums[k].upper[row]);
  });
  // Bounds that cross are left to the method, which can tell a conflict from rounding.
  if (lower.some((least, row) => least > upper[row])) return undefined;
  const axes = rows.shape.map((_, axis) => boundsOfAxis({ ...rows, lower, upper }, axis));
  const plain = rowsOf(axes);
  const rounding = plain.whole ? 1 : 1 + NEGLIGIBLE_IMBALANCE;
  const isImplied = lower[total] <= plain.leastMass * rounding && upper[total] * rounding >= plain.mostMass;
  const merged = isImplied ? plain : rowsOf(axes, { lower: lower.subarray(total), upper: upper.subarray(total) });
  const fewer = withoutSums(model, targets.map(Boolean));
  const firsts = firstRows(model).slice(placeOfSum(model, 0));
  return {
    name: "sums as marginals",
    model: { ...fewer.model, rows: merged },
    origins: fewer.origins,
    complete(prices, { given }) {
      forEachRow((target, k, row) => {
        const price = target < merged.lower.length ? given[target] : 0;
        if (price === 0 || (price > 0 ? raiser : lowerer)[target] !== k) return;
        prices[firsts[k] + row] = price;
        if (target < rows.lower.length) prices[target] = 0;
      });
    },
    start(start, given) {
      const own = Float64Array.from(lower, (_, row) => (row < rows.lower.length ? given[row] : 0));
      forEachRow((target, k, row) => {
        own[target] += given[firsts[k] + row];
      });
      // The price of a total that the axes imply is theirs.
      for (let row = 0; isImplied && row < rows.shape[0]; row++) own[row] += own[total];
      start.potentials.set(own.subarray(0, merged.lower.length));
      return start;
    },
  };
}
