// The codes that kernels return. The build copies them into src/wasm/kernels.generated.ts.

/** How a batch of pivots ends. */
export const UNFINISHED = 0;
export const FINISHED = 1;
/** The dual found a row that nothing repairs, or the primal a column that nothing blocks. */
export const RAY = 2;
/** The basis proved singular and was repaired, which voids the phase. */
export const REPAIRED = 3;
export const CUT_OFF = 4;

/** The flags that `synchronize` returns. */
export const PRIMAL_INFEASIBLE = 1;
export const DUAL_INFEASIBLE = 2;

// What a search has decided about a site.
export const UNDECIDED = 0;
export const OPEN = 1;
export const CLOSED = 2;
