import type { Penalty } from "../model/bounds.js";
import type { Pointer } from "./kernels.js";
import type { Workspace } from "./workspace.js";

/** Gives the kernels' record of some rows their steps. */
export function storePenalties(workspace: Workspace, pointer: Pointer<"Penalties">, penalties: Penalty[]): void {
  const first = new Int32Array(penalties.length + 1);
  for (let row = 0; row < penalties.length; row++) first[row + 1] = first[row] + penalties[row].length;
  const count = first[penalties.length];
  const [from, to, slope] = [0, 1, 2].map(() => new Float64Array(count));
  for (let row = 0, at = 0; row < penalties.length; row++) {
    for (const step of penalties[row]) {
      from[at] = step.from;
      to[at] = step.to;
      slope[at++] = step.slope;
    }
  }
  const [starts, ends, slopes] = [from, to, slope].map((figures) => workspace.storeFloats(figures));
  workspace.kernels.describeSteps(pointer, count, workspace.storeIntegers(first), starts, ends, slopes);
}
