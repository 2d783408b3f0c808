/** The promise behind "optimal": each row holds to this share of its amount, and prices to this share of the costs in use. */
export const PROOF_TOLERANCE = 1e-9;

/** The same share for potentials that only guide a search. */
export const GUIDING_TOLERANCE = 1e-3;

/** A cost with next to no mass on it does not set the scale, or dust on a wall would excuse any error. */
export const MOST_SCALE_OVER_MEAN = 1e6;

/** Totals this close differ only by rounding, as Float32Array weights do, and are scaled to agree. */
export const BALANCE_TOLERANCE = 1e-6;

/** Totals this close are left alone: the difference is far below what the solvers resolve. */
export const NEGLIGIBLE_IMBALANCE = 2e-15;

/** A few units in the last place, to keep a computed potential or bound on the safe side. */
export const ROUNDING = 1e-15;

/** With fractions, this share of the mass is rounding, and counts as none. */
export const DUST = 1e-13;

/** In a network, an amount above this is dust only if doubles cannot tell it from the rounding of the largest. */
export const LEAST_NOTICED = 1e-3;

/**
 * A row holds to a share of its own amount, or of this one if that is more: plans leave out dust, of which there may be a
 * cell for each of their `rows`.
 */
export function leastAtStake(moved: number, rows: number): number {
  return Math.min(moved, belowUnits(DUST * moved * rows, moved) / PROOF_TOLERANCE);
}

/** As long as doubles can count a total in units, nothing near a unit is its rounding. */
export function belowUnits(rounding: number, total: number): number {
  return total < 2 ** 53 ? Math.min(rounding, 0.25) : rounding;
}

/** A mass this near a whole number counts as whole. The plan is rounded and then checked exactly. */
export const WHOLE_TOLERANCE = 1e-5;

/** Whole plans whose costs differ by this share count as equally good. */
export const SAME_PLAN_COST = 1e-12;

/** The decomposition's stopping gap, relative to the plan's cost: a tenth of the promise. */
export const DECOMPOSITION_GAP = 1e-10;

/** The least pivot of the decomposition's master, whose columns sum to 1. */
export const MASTER_PIVOT = 1e-9;

/** Weights in the decomposition's master below this are rounding noise. */
export const MASTER_NOISE = 1e-14;

/** Sums of costs above this could overflow, so a problem that has any is solved with all costs times SHRINK. */
export const HUGE_COST = 1e270;
export const SHRINK = 2 ** -200;

/** Costs with this many binary orders of magnitude free between them lie in different tiers. */
export const TIER_GAP = 15;

/** Whole masses meet a weighted sum to this share of it, so that three times 0.1 fits into 0.3. */
export const WEIGHTED_ROUNDING = 1e-12;

/** A plan that misses no row by more than this share of its mass has only been rounded. */
export const MET_EXACTLY = 2e-15;

/** Entries of a ray, scaled to a largest of 1, that agree to this are the same. */
export const SAME_IN_RAY = 1e-11;

/** In a sensitivity report, costs this close, as a share of those in use, are tied; and masses, as a share of the total. */
export const TIED_IN_RANGES = 1e-12;

// Signs that rounding may have decided an optimum.

/** Potentials this many times the costs in use round by a tenth of what a proof may miss. */
export const BLURRING = 1e4;
/** From here on, differences that matter to people, such as whole units, come near the rounding of the potentials. */
export const LARGE_COST = 1e9;
/** A search over open indices aims its prices by shares of the value, and so first sheds any offset above this. */
export const LEAST_OFFSET = 1e7;
/** Reduced costs below this share of the potentials are ties that rounding has disturbed. */
export const TIED = 1e-13;
/** Many reduced costs below this share of the costs show an offset. */
export const FINE = 1e-7;
