import type { DenseCost } from "../../core/model/cost.js";
import { checkCosts } from "../../core/model/cost-values.js";
import { InputError } from "../../core/model/errors.js";
import type { Model } from "../../core/model/model.js";
import type { Settings } from "../../core/model/options.js";
import { cellCount, MOST_STORED_CELLS, refuseAbove } from "../../core/model/sizes.js";
import { advanceIndex, forEachPiece, indexOfCell } from "../../core/model/tensor.js";
import { massesByAxis, supports } from "../../core/solution/constructions.js";

export function refuseUnsupported(
  { cost, rows, integer, hasTotal, capacity, sums, bottleneck, repair }: Model,
  { warmStart }: Settings,
): void {
  const features: [boolean, string][] = [
    [cost.form !== "dense" || cost.isComputed, "a cost that is not a tensor"],
    [!!rows.penalties, "soft bounds"],
    [!rows.exact, "a range in marginals"],
    [integer, "integer"],
    [!!sums?.length, "sums"],
    [hasTotal, "total"],
    [!!bottleneck, "bottleneck"],
    [!!repair, "repair"],
    [capacity !== Infinity, "capacity"],
    [warmStart !== undefined, "warmStart"],
  ];
  const refused = features.find(([isUsed]) => isUsed);
  if (refused)
    throw new InputError("unsupported", `method "decomposition" does not take ${refused[1]}; use the default method.`);
  refuseAbove(MOST_STORED_CELLS, cellCount(rows.shape), "the decomposition's cost", "cells", "use the default method");
}

function placeRun(
  costs: Float64Array,
  base: number,
  parts: Float64Array,
  piece: Float64Array,
  start: number,
  sense: number,
): void {
  for (let k = 0; k < parts.length; k++)
    if (base + parts[k] >= 0) costs[(base + parts[k]) | 0] = sense * piece[start + k];
}

/**
 * The problem as the recursion takes it: indices without mass left out, masses scaled to total 1, and the axes from
 * longest to shortest, so that the master problems are the small ones.
 */
export class Arrangement {
  readonly marginals: Float64Array[];
  readonly shape: number[];
  private readonly model: Model;
  /** For each arranged axis: the caller's axis, and its indices that have mass. */
  private readonly axes: number[];
  private readonly kept: number[][];

  constructor(model: Model) {
    const masses = massesByAxis(model.rows);
    const support = supports(masses);
    this.model = model;
    this.axes = [...masses.keys()].sort((a, b) => support[b].length - support[a].length);
    this.kept = this.axes.map((axis) => support[axis]);
    this.shape = this.kept.map((indices) => indices.length);
    this.marginals = this.axes.map((axis) =>
      Float64Array.from(support[axis], (i) => masses[axis][i] / model.rows.leastMass),
    );
  }

  /** The arranged costs, signed for minimising. */
  readCosts(): Float64Array {
    const { rows, sense, maximize } = this.model;
    const { reader } = this.model.cost as DenseCost;
    const costs = new Float64Array(cellCount(this.shape));
    // By axis and index: its part of the arranged cell number, or NaN when it is left out.
    const parts = rows.shape.map((length) => new Float64Array(length).fill(Number.NaN));
    this.axes.forEach((axis, place) => {
      const stride = cellCount(this.shape.slice(place + 1));
      for (const [rank, i] of this.kept[place].entries()) parts[axis][i] = rank * stride;
    });
    const last = parts[parts.length - 1];
    const outerShape = rows.shape.slice(0, -1);
    const outer = outerShape.map(() => 0);
    const baseOf = (): number => outer.reduce((sum, i, axis) => sum + parts[axis][i], 0);
    let inner = 0;
    forEachPiece(reader, cellCount(rows.shape), (piece, start) => {
      checkCosts(piece, reader, start, maximize);
      const forbidden = piece.indexOf(sense * Infinity);
      if (forbidden >= 0) {
        throw new InputError(
          "unsupported",
          `${reader.place(start + forbidden)} is ${piece[forbidden]}, but method "decomposition" takes finite costs only; use the default method.`,
        );
      }
      for (let k = 0; k < piece.length; ) {
        const run = Math.min(piece.length - k, last.length - inner);
        placeRun(costs, baseOf(), last.subarray(inner, inner + run), piece, k, sense);
        k += run;
        inner = (inner + run) % last.length;
        if (inner === 0) advanceIndex(outer, outerShape);
      }
    });
    return costs;
  }

  /** The caller's index of an arranged cell. */
  indexOf(cell: number): number[] {
    const index = this.axes.map(() => 0);
    for (const [place, rank] of indexOfCell(cell, this.shape).entries())
      index[this.axes[place]] = this.kept[place][rank];
    return index;
  }

  /** Spreads the arranged axes' potentials over the caller's rows. */
  potentialsByRow(arranged: Float64Array): Float64Array {
    const { offsets, lower } = this.model.rows;
    const byRow = new Float64Array(lower.length);
    let next = 0;
    this.axes.forEach((axis, place) => {
      for (const i of this.kept[place]) byRow[offsets[axis] + i] = arranged[next++];
    });
    return byRow;
  }
}
