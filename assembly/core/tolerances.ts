/** The least entry that may be a simplex pivot. Columns are zeros and ones, so this needs no scale. */
export const LEAST_PIVOT: f64 = 1e-9;

/** Entries of a solved column or row below this are rounding noise; dropping them keeps vectors sparse. */
export const NOISE: f64 = 1e-14;

/** A pivot is computed twice, by row and by column. A relative difference above this calls for fresh factors. */
export const DRIFT: f64 = 1e-8;

/** An LU pivot must reach this share of its column's largest entry, which bounds growth. */
export const LU_THRESHOLD: f64 = 0.1;

/** A column with no entry above this, after elimination, depends on the others. */
export const LU_SINGULAR: f64 = 1e-10;

/** Masses are held to this share of the total: far inside the promised 1e-9, and far above rounding. */
export const MASS_TOLERANCE: f64 = 1e-13;

/** Reduced costs are held to this share of the plan's mean cost, so that a moderate offset in the costs does no harm. */
export const COST_TOLERANCE: f64 = 1e-12;

/** Reduced costs cannot be resolved below this share of the largest potential. */
export const POTENTIAL_NOISE: f64 = 1e-14;

/** Beside costs above the second figure, any below the first are what the caller's rounding has left of 0. */
export const ROUNDED_ZERO: f64 = 1e-14;
export const LEAST_ORDINARY: f64 = 1e-8;

/** Perturbations of bounds against stalling, as a multiple of their tolerance: large enough to count, small enough to undo. */
export const PERTURBATION: f64 = 1e3;

/** A few units in the last place, to keep a computed bound on the safe side. */
export const ROUNDING: f64 = 1e-15;

/** Perturbations of costs, as a multiple of their tolerance. */
export const COST_PERTURBATION: f64 = 1e5;

/** Whole masses are held to this, or to the rounding of their total if that is more, so that no unit is lost. */
export const WHOLE_MASS_TOLERANCE: f64 = 0.01;
