import { LARGE_CELLS } from "../../core/model/sizes.js";
import { withMatchingWorkspace } from "../../core/wasm/workspace.js";
import { load, readInput } from "./input.js";
import { toAssignment } from "./result.js";
import { copySquare, type Seating, seatExactly } from "./square.js";
import type { Assignment, AssignmentCost, AssignOptions } from "./types.js";

/**
 * Minimises Σ cost[row][column] over sets of matches that share no row or column. Without `unmatchedCost` it makes as
 * many matches as the allowed pairs permit. There is always an answer.
 */
export function assign(cost: AssignmentCost, options?: AssignOptions): Assignment {
  const input = readInput(cost, options);
  return withMatchingWorkspace(
    (workspace) => {
      const { kernels } = workspace;
      const matching = load(workspace, input);
      kernels.solveMatching(matching);
      if (kernels.isMatchingInDoubt(matching, false)) {
        const square = copySquare(workspace, kernels.squareOf(matching));
        const { edges } = seatExactly(workspace, square) as Seating;
        return toAssignment(input, (seat) => square.columns[edges[seat]]);
      }
      const chosen = kernels.matchedColumns(matching);
      return toAssignment(input, (seat) => workspace.integerAt(chosen, seat));
    },
    input.height * input.width > LARGE_CELLS,
  );
}
