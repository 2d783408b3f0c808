import type { Reduced } from "../../core/job/reduced.js";
import { type Bounds, ifAnySoft, type Step } from "../../core/model/bounds.js";
import { hasWeights } from "../../core/model/family.js";
import type { Model } from "../../core/model/model.js";
import { bendsAtWholeLoads, penaltyAt, penaltyOfPieces, piecesOf, stepsOf } from "../../core/model/penalties.js";
import { withPenalties } from "../../core/model/soft.js";

/** The pieces of a row, with each unit that has a bend inside it as one straight piece. */
function wholePieces(bounds: Bounds, row: number): Step[] {
  const pieces = piecesOf(bounds, row);
  const ends = [...new Set(pieces.flatMap(({ from, to }) => [Math.ceil(from), Math.floor(to)]))].sort((a, b) => a - b);
  return ends.slice(1).map((to, k) => {
    const from = ends[k];
    const within = pieces.filter((piece) => piece.from < to && piece.to > from);
    const share = (piece: Step): number =>
      within.length > 1 ? Math.min(to, piece.to) - Math.max(from, piece.from) : 1;
    return { from, to, slope: within.reduce((sum, piece) => sum + share(piece) * piece.slope, 0) };
  });
}

/**
 * Whole loads pay the same when a penalty bends only at whole loads. The relaxation is then tighter, and on two axes its
 * vertices are whole again.
 */
export function bendAtWholeLoads(model: Model): Reduced | undefined {
  const { rows, sums = [], integer } = model;
  const due: Bounds[] = [rows, ...sums.filter((sum) => !hasWeights(sum))].filter((own) => !bendsAtWholeLoads(own));
  if (!integer || rows.weightedAxes > 0 || due.length === 0) return undefined;
  let offset = 0;
  const straightened = (bounds: Bounds, row: number): Step[] => {
    const pieces = wholePieces(bounds, row);
    // Between two soft bounds there may be no whole load, and then every plan pays the least penalty.
    const cheapest = pieces.find(({ slope }) => slope >= 0)?.from ?? bounds.upper[row];
    if (cheapest > -Infinity) offset += penaltyAt(stepsOf(bounds, row), cheapest);
    return pieces;
  };
  const whole = withPenalties(model, (bounds) =>
    due.includes(bounds)
      ? ifAnySoft(
          bounds.penalties?.map((steps, row) =>
            steps.length > 0 ? penaltyOfPieces(straightened(bounds, row)) : steps,
          ),
        )
      : bounds.penalties,
  );
  return { name: "whole bends", model: whole, offset };
}
