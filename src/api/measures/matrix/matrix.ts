import { readOptions } from "../../../core/model/options.js";
import { MOST_READ_CELLS, refuseAbove } from "../../../core/model/sizes.js";
import type { Numbers, Options, Points } from "../../../core/model/types.js";
import type { AnyMeasure } from "../measure.js";
import type { FlatTensor } from "../transfer.js";
import { GAUGE_NAMES, type GaugeOptions } from "../wasserstein.js";
import { type Collection, type IndexedMeasure, lengthOfLine, readCollection } from "./collection.js";
import { type Comparison, compare } from "./compare.js";

export interface MatrixProgress {
  /** In pairs of measures. */
  done: number;
  total: number;
  milliseconds: number;
}

export interface WassersteinMatrixOptions extends GaugeOptions, Pick<Options, "timeLimit" | "within"> {
  /** The points that measures without their own lie on. */
  points?: Points | Numbers;
  /** The measures of the columns. Default: those of the rows. */
  against?: readonly (AnyMeasure | IndexedMeasure)[];
  /** Called between pairs. An exception from it ends the work and passes through. */
  onProgress?: (progress: MatrixProgress) => void;
}

export const MATRIX_NAMES = [...GAUGE_NAMES, "points", "against", "timeLimit", "within", "onProgress"];

/** A matrix that is being filled, by one thread or by many. */
export class Matrix {
  readonly result: FlatTensor;
  private readonly collection: Collection;
  private readonly limits: Pick<Comparison, "timeLimit" | "within">;
  private readonly onProgress: WassersteinMatrixOptions["onProgress"];
  private readonly start = performance.now();
  private readonly total: number;
  private done = 0;

  constructor(measures: unknown, options: WassersteinMatrixOptions = {}, names = MATRIX_NAMES) {
    const { timeLimit, within } = readOptions(options, names);
    this.limits = { timeLimit, within };
    this.onProgress = options.onProgress;
    this.collection = readCollection(measures, options as Record<string, unknown>);
    const { members, against } = this.collection;
    const shape = [members.length, (against ?? members).length];
    refuseAbove(
      MOST_READ_CELLS,
      shape[0] * shape[1],
      "the matrix",
      "distances",
      "compare some measures at a time, with against",
    );
    this.result = { data: new Float64Array(shape[0] * shape[1]), shape };
    this.total = members.reduce((count, _, line) => count + lengthOfLine(this.collection, line), 0);
  }

  /** One of so many parts of the work, which are about even. */
  share(part: number, parts: number): Comparison {
    const { collection, limits } = this;
    const lines = [...collection.members.keys()].filter((line) => line % parts === part);
    return { collection, lines, within: limits.within, timeLimit: limits.timeLimit - (performance.now() - this.start) };
  }

  advance(pairs: number): void {
    this.done += pairs;
    if (pairs > 0)
      this.onProgress?.({ done: this.done, total: this.total, milliseconds: performance.now() - this.start });
  }

  fill(lines: number[], distances: Float64Array[]): void {
    const { data, shape } = this.result;
    for (const [k, line] of lines.entries()) {
      data.set(distances[k], line * shape[1]);
      for (let column = 0; column < line && !this.collection.against; column++)
        data[column * shape[1] + line] = distances[k][column];
    }
  }
}

/**
 * The exact Wasserstein distance between every two measures, or from each to each of `against`, row by row. One that is not
 * proven within `timeLimit` is NaN.
 */
export function wassersteinMatrix(
  measures: readonly (AnyMeasure | IndexedMeasure)[],
  options?: WassersteinMatrixOptions,
): FlatTensor {
  const matrix = new Matrix(measures, options);
  const whole = matrix.share(0, 1);
  matrix.fill(
    whole.lines,
    compare(whole, (pairs) => matrix.advance(pairs)),
  );
  return matrix.result;
}
