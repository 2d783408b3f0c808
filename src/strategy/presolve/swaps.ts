import { boundsOfAxis, type Rows } from "../../core/model/marginals.js";
import { type PairMatrix, transposed } from "../../core/model/pairs.js";

/** The matrices by both their axes, each to be read with the first of those as its rows. */
export class PairLookup {
  private readonly shape: number[];
  private readonly byAxes = new Map<number, PairMatrix>();

  constructor(matrices: PairMatrix[], shape: number[]) {
    this.shape = shape;
    for (const matrix of matrices) this.byAxes.set(matrix.first * shape.length + matrix.second, matrix);
  }

  between(a: number, b: number): Float64Array | undefined {
    const values = this.stored(a, b);
    return values && a > b ? transposed(values, this.shape[b], this.shape[a]) : values;
  }

  /** Whether the matrix from a to b equals that from c to d. It reads no further than the first difference. */
  areEqual(a: number, b: number, c: number, d: number): boolean {
    const [one, other] = [this.stored(a, b), this.stored(c, d)];
    if (!one || !other) return one === other;
    if (a < b === c < d) return one === other || one.every((value, k) => value === other[k]);
    const [height, width] = [this.shape[Math.min(a, b)], this.shape[Math.max(a, b)]];
    for (let i = 0; i < height; i++)
      for (let j = 0; j < width; j++) if (one[i * width + j] !== other[j * height + i]) return false;
    return true;
  }

  private stored(a: number, b: number): Float64Array | undefined {
    return this.byAxes.get(Math.min(a, b) * this.shape.length + Math.max(a, b))?.values;
  }
}

function haveEqualBounds(rows: Rows, a: number, b: number): boolean {
  const [one, other] = [boundsOfAxis(rows, a), boundsOfAxis(rows, b)];
  return (
    rows.shape[a] === rows.shape[b] &&
    one.lower.every((least, i) => least === other.lower[i] && one.upper[i] === other.upper[i])
  );
}

/** The axes in classes, within which any two can be swapped without changing a single bound or cost. */
export function swappableAxes(rows: Rows, pairs: PairLookup): number[][] {
  const axes = [...rows.shape.keys()];
  const canSwap = (a: number, b: number): boolean =>
    haveEqualBounds(rows, a, b) &&
    axes.every((other) => other === a || other === b || pairs.areEqual(a, other, b, other)) &&
    pairs.areEqual(a, b, b, a);
  const classes: number[][] = [];
  for (const axis of axes) {
    // Swaps combine, so one member speaks for its class. The latest has its matrices the same way round.
    const own = classes.find((members) => canSwap(members[members.length - 1], axis));
    if (own) own.push(axis);
    else classes.push([axis]);
  }
  return classes;
}
