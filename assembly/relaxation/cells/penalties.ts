import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";

/**
 * The steps of soft rows, with rising loads. Each unit of load from `from` to `to` changes a row's penalty by `slope`, and a
 * load between the steps that fall and those that rise costs nothing. A hard row has none.
 */
@unmanaged
export class Penalties {
  count: i32;
  /** By row: its first step; then `count`. */
  first: I32s;
  from: F64s;
  to: F64s;
  slope: F64s;

  @inline
  isSoft(row: i32): bool {
    return this.first[row] < this.first[row + 1];
  }

  /** How much of a step a load has to pay for. */
  amountIn(step: i32, load: f64): f64 {
    const from = this.from[step];
    const to = this.to[step];
    return greater(0, this.slope[step] < 0 ? to - greater(load, from) : lesser(load, to) - from);
  }

  at(row: i32, load: f64): f64 {
    let penalty: f64 = 0;
    for (let step = this.first[row]; step < this.first[row + 1]; step++)
      penalty += abs(this.slope[step]) * this.amountIn(step, load);
    return penalty;
  }

  /** Of the loads within the bounds that make price·load plus the penalty least: the highest, or else the lowest. */
  bestLoad(row: i32, price: f64, lower: f64, upper: f64, isHighest: bool): f64 {
    const falls = price > 0 || (price === 0 && !isHighest);
    let load = falls ? lower : upper;
    for (let step = this.first[row]; step < this.first[row + 1]; step++) {
      const net = this.slope[step] + price;
      if (net < 0 || (net === 0 && isHighest)) load = greater(load, lesser(upper, this.to[step]));
      else if (!falls) load = lesser(load, greater(lower, this.from[step]));
    }
    return load;
  }

  /** The price that a row's penalty justifies at most, and at least, where it has no hard bound on that side. */
  highestPrice(row: i32, floor: f64 = 0): f64 {
    let step = this.first[row];
    while (step < this.first[row + 1] && this.to[step] <= floor) step++;
    return step < this.first[row + 1] ? greater(0, -this.slope[step]) : 0;
  }

  lowestPrice(row: i32): f64 {
    return this.isSoft(row) ? lesser(0, -this.slope[this.first[row + 1] - 1]) : 0;
  }

  /** Of the prices at which a row's load is free to move, the nearest to this one. */
  nearestRest(row: i32, price: f64): f64 {
    let rest: f64 = 0;
    for (let step = this.first[row]; step < this.first[row + 1]; step++)
      if (abs(price + this.slope[step]) < abs(price - rest)) rest = -this.slope[step];
    return rest;
  }

  /** Where a step begins, seen from the loads that cost nothing. */
  @inline
  bendOf(step: i32): f64 {
    return this.slope[step] < 0 ? this.to[step] : this.from[step];
  }
}

export function noPenalties(rows: i32): Penalties {
  const penalties = create<Penalties>();
  penalties.first = I32s.zeros(rows + 1);
  return penalties;
}

export function describeSteps(penalties: Penalties, count: i32, first: I32s, from: F64s, to: F64s, slope: F64s): void {
  penalties.count = count;
  penalties.first = first;
  penalties.from = from;
  penalties.to = to;
  penalties.slope = slope;
}
