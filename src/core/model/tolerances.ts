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

/** Penalties are summed as they come, and may dwarf what the cells cost. This share of them is rounding. */
export const PENALTY_ROUNDING = 1e-13;

/** Repairs whose totals differ by this share of the loads give way by the same. */
export const SAME_TOTAL = 1e-12;

/** With fractions, this share of the mass is rounding, and counts as none. */
export const DUST = 1e-13;

/** An amount above this is dust only if doubles cannot tell it from the rounding of the largest. */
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

// Of single methods.

/** What builds up in a flow's potentials during a batch of pivots, as a share of their size. */
export function roundingOfFlow(nodes: number): number {
  return Math.min(1e-12, 2e-15 * nodes);
}

/** In a chain's flow, a reduced cost counts as none below this share of the potentials. */
export const CHAIN_NOISE = 4e-14;

/** Supplies may not add up exactly. Each node then gives way by one of these shares of its amounts. */
export const MENDING_PLAYS = [0, 3e-16, 1e-12];

/** Amounts such as 0.1 are rounded as they are written, so bounds that cannot be met exactly give way by these shares. */
export const RATIONAL_PLAYS = [0, 6e-17, 1.2e-16, 5e-16, 5e-14, 5e-12, 2e-10];

/** A ray's entries are near 1, so a cell that prices below this along it can help. */
export const RAY_TOLERANCE = 1e-10;

/** On a long axis, a decided index may be this share of its cost and price off its best cell. */
export const TIED_IN_SLICE = 1e-12;

/** A bound that is derived from others is this share looser, so that rounding cuts off no plan. */
export const AMOUNT_PLAY = 1e-11;

/** Sizes that are multiples of a unit to this share of themselves count as exact multiples. */
export const SIZE_ROUNDING = 6e-15;

/** Choices of indices to open whose values differ by this share count as equal, unless the costs are finer. */
export const SAME_CHOICE_COST = 1e-11;

/** The search of an upper tier of costs leaves ties of this share of its top, for each unit of mass. */
export const TIED_IN_TIER = 1e-10;

/** Beside ordinary costs, any below this are what the caller's rounding left of 0. */
export const ROUNDED_ZERO = 1e-14;

/** However much circulates through a node, its rounding excuses no more than this share of the node's supply. */
export const MOST_BLURRED = 1e-3;

/** Starts and heuristics ignore differences below this share. It decides no verdict. */
export const SLIVER = 1e-9;

/** A search aims at least at this share of its bound, and doubts a bound by at least this share of a step of the costs. */
export const LEAST_RISE = 1e-6;

/** Where all bounds are whole, a mass this near a whole number is rounded to it, and an index this short is short. */
export const SNAP = 1e-6;

/** A few thousand units in the last place: what a solve in doubles leaves in a mass or a potential. */
export const SOLVED_NOISE = 1e-12;

/** A violation up to this cannot hide a better plan: it is far below the last bit of the `finest` cost that is not 0. */
export function negligibleBeside(finest: number): number {
  return 1e-20 * Math.min(finest, 1e8);
}

// Signs that rounding may have decided an optimum.

/** Potentials this many times the costs in use round by a tenth of what a proof may miss. */
export const BLURRING = 1e4;

/** The same in a matching, whose potentials come from fewer sums. */
export const BLURRING_IN_MATCHING = 1e5;
/** From here on, differences that matter to people, such as whole units, come near the rounding of the potentials. */
export const LARGE_COST = 1e9;
/** A search over open indices aims its prices by shares of the value, and so first sheds any offset above this. */
export const LEAST_OFFSET = 1e7;
/** Reduced costs below this share of the potentials are ties that rounding has disturbed. */
export const TIED = 1e-13;
/** Many reduced costs below this share of the costs show an offset. A search compares sums, and has less to spare. */
export const FINE = 1e-7;
export const FINE_IN_SEARCH = 1e-5;
