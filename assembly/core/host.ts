/** Throws in the host, so it never returns. */
export declare function outOfMemory(): void;

/** Lets the host report progress, and end the solve, by throwing, when its time is up. */
declare function checkpoint(): void;

// A few milliseconds of inner steps.
const STEPS_PER_CHECKPOINT = 1 << 20;

let stepsLeft = STEPS_PER_CHECKPOINT;

/** Counts the inner steps of a long loop, and now and then gives the host its turn. */
export function spend(steps: i32): void {
  stepsLeft -= min(steps, STEPS_PER_CHECKPOINT);
  if (stepsLeft > 0) return;
  stepsLeft = STEPS_PER_CHECKPOINT;
  checkpoint();
}
