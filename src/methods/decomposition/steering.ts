/** Pricing goes this share of the way to the master's prices at most, and in many dimensions so many over their number. */
const MOST_PULL = 0.15;
const PULL_BY_LENGTH = 2.5;
/** It also goes uphill, this share of that distance. The newest column has this share in what is uphill. */
const CLIMB = 0.6;
const NEWEST = 0.07;

/**
 * Chooses the prices at which to seek the next column. The master's own swing wildly, so pricing stays near the best so
 * far (Wentges), and leans along the mean of the recent subgradients (Pessoa and others).
 */
export class Steering {
  private readonly demand: Float64Array;
  private readonly slope: Float64Array;

  constructor(demand: Float64Array) {
    this.demand = demand;
    this.slope = new Float64Array(demand.length);
  }

  /** The share of the way from the best prices to the master's, after so many columns in a row that did not help. */
  pull(misses: number): number {
    return Math.min(1, Math.min(MOST_PULL, PULL_BY_LENGTH / this.demand.length) * 2 ** misses);
  }

  /** Writes the prices that lie `pull` of the way from `best` to `prices`, and perhaps uphill of there. */
  aim(trial: Float64Array, best: Float64Array, prices: Float64Array, pull: number, climbs: boolean): void {
    const { slope } = this;
    const { length } = slope;
    // Adding one number to all prices changes nothing.
    let shift = 0;
    for (let k = 0; k < length; k++) shift += (prices[k] - best[k]) / length;
    let [distance, steepness] = [0, 0];
    for (let k = 0; k < length; k++) {
      distance += Math.abs(prices[k] - best[k] - shift);
      steepness += Math.abs(slope[k]);
    }
    const climb = climbs && steepness > 1e-6 ? (CLIMB * pull * distance) / steepness : 0;
    for (let k = 0; k < length; k++) trial[k] = prices[k] + (1 - pull) * (best[k] - prices[k]) + climb * slope[k];
  }

  /** Takes in a new column's g. */
  learn(sums: Float64Array): void {
    const { slope, demand } = this;
    for (let k = 0; k < slope.length; k++) slope[k] += NEWEST * (demand[k] - sums[k] - slope[k]);
  }
}
