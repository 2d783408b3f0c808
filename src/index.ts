export { type Barycenter, type BarycenterOptions, barycenterProblem, type Measure } from "./measures/barycenter.js";
export { InputError, type InputErrorCode } from "./problem/errors.js";
export type * from "./problem/types.js";
export { northwestCorner, perturb, productPlan } from "./solution/constructions.js";
export { entries, marginalsOf, type PlanEntry, toDense } from "./solution/plan.js";
export { type Verification, verify } from "./solution/verify/index.js";
export { barycenter, solve, useWasmModule } from "./solve.js";
