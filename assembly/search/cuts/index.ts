export { annealCharges, createChargedFlow } from "./charges";
export { solveLinear } from "./dual";
export { createLinear, inverseRowOf, isRefuted, linearPivots, markBasisStale, provenBound } from "./linear";
