/** How far the cost of one cell may move, with all else unchanged. */
export interface CostRange {
  /**
   * What the value changes by for each unit more on this cell: the first unit of an empty one, or the last of a full one.
   * 0 for any other.
   */
  reducedCost: number;
  /** The plan stays optimal for just the costs from here… */
  from: number;
  /** …to here. Either may be infinite. */
  to: number;
}

/** One straight piece of the optimum, as a function of a bound. */
export interface Slope {
  /** The optimum's change over the bound's. Infinite where no plan exists beyond. */
  price: number;
  /** How far the bound can move at that price, maybe without end. 0 where no plan exists beyond. */
  amount: number;
}

/** The pieces just above and just below a bound. */
export interface BoundRange {
  up: Slope;
  down: Slope;
}

/** Answers each question when it is asked. `side` is "max" where there is one, else "min"; an exact bound moves as one. */
export interface Sensitivity {
  cell(index: ArrayLike<number>): CostRange;
  marginal(axis: number, index: number, side?: "min" | "max"): BoundRange;
  /** `row` is a place in `sumPotentials[sum]`. */
  sum(sum: number, row: number, side?: "min" | "max"): BoundRange;
  /** For a problem whose `total` fixes the mass. */
  total(): BoundRange;
}
