import { ExactSum } from "../../core/model/exact-sum.js";
import { finestOf } from "../../core/model/magnitude.js";
import { negligibleBeside } from "../../core/model/tolerances.js";
import type { MatchingWorkspace } from "../../core/wasm/workspace.js";
import type { MatchingPointer } from "../../methods/matching/load.js";

/** Each round gains about twelve digits, and doubles span some six hundred. */
const MOST_ROUNDS = 60;

/** A copy of the kernels' square form of a problem, in which every row and column is matched. */
export interface Square {
  side: number;
  /** Where each row's edges start; and by edge, its column and cost. */
  starts: Int32Array;
  columns: Int32Array;
  costs: Float64Array;
}

/** A perfect matching, as the edge of each row, with the prices that prove it. */
export interface Seating {
  edges: Int32Array;
  prices: Float64Array;
}

export function copySquare(workspace: MatchingWorkspace, square: MatchingPointer): Square {
  const { kernels } = workspace;
  const side = kernels.squareSide(square);
  const starts = workspace.copyIntegers(kernels.edgeStarts(square), side + 1);
  const columns = workspace.copyIntegers(kernels.edgeColumns(square), starts[side]);
  return { side, starts, columns, costs: workspace.copyFloats(kernels.matchingCosts(square), starts[side]) };
}

/** Empties the workspace, and puts the square into it. */
export function loadSquare(workspace: MatchingWorkspace, { side, starts, columns, costs }: Square): MatchingPointer {
  const { kernels } = workspace;
  kernels.arenaRelease(0);
  const square = kernels.createMatching(side, side, costs.length);
  workspace.writeIntegers(kernels.edgeStarts(square), starts);
  workspace.writeIntegers(kernels.edgeColumns(square), columns);
  workspace.writeFloats(kernels.matchingCosts(square), costs);
  return square;
}

export function copySeating(workspace: MatchingWorkspace, square: MatchingPointer, side: number): Seating {
  const { kernels } = workspace;
  return {
    edges: workspace.copyIntegers(kernels.matchedEdges(square), side),
    prices: workspace.copyFloats(kernels.matchingPrices(square), side),
  };
}

function seatInDoubles(workspace: MatchingWorkspace, square: Square): Seating | undefined {
  const pointer = loadSquare(workspace, square);
  workspace.kernels.measureCosts(pointer, 1);
  return workspace.kernels.matchPerfectly(pointer) ? copySeating(workspace, pointer, square.side) : undefined;
}

/**
 * The best perfect matching, however far apart its costs are. Each round takes the prices out of the costs without
 * rounding. A better matching differs by a cycle of at most `side` edges, so no edge dearer than `side` times the worst
 * violation can be on it, and the next round caps them there.
 */
export function seatExactly(workspace: MatchingWorkspace, square: Square): Seating | undefined {
  const { side, starts, columns, costs } = square;
  const prices = Array.from({ length: side }, () => new ExactSum());
  const reduced = costs.slice();
  const negligible = negligibleBeside(finestOf(costs));
  const [level, sum] = [new ExactSum(), new ExactSum()];
  for (let round = 1; ; round++) {
    const seating = seatInDoubles(workspace, { ...square, costs: reduced });
    if (!seating) return undefined;
    let violation = 0;
    for (let j = 0; j < side; j++) prices[j].add(seating.prices[j]);
    for (const [i, own] of seating.edges.entries()) {
      level.clear().add(costs[own]).subtract(prices[columns[own]]);
      for (let edge = starts[i]; edge < starts[i + 1]; edge++) {
        if (costs[edge] < Infinity)
          reduced[edge] = sum.clear().add(costs[edge]).subtract(prices[columns[edge]]).subtract(level).value;
        violation = Math.max(violation, -reduced[edge]);
      }
    }
    if (violation <= negligible || round === MOST_ROUNDS) return seating;
    for (let edge = 0; edge < reduced.length; edge++)
      if (costs[edge] < Infinity) reduced[edge] = Math.min(reduced[edge], 2 * side * violation);
  }
}
