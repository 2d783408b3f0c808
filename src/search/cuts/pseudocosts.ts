/** A column's pseudocosts are trusted after so many trials on each side. */
const RELIABLE = 2;

/** By side of each column: the rise of the bound for each unit that it has had to move. */
export class Pseudocosts {
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  private readonly all = [0, 0, 0, 0];

  constructor(columns: number) {
    this.sums = new Float64Array(2 * columns);
    this.counts = new Int32Array(2 * columns);
  }

  learn(side: number, rise: number): void {
    if (!(rise < Infinity)) return;
    this.sums[side] += Math.max(0, rise);
    this.counts[side]++;
    this.all[side & 1] += Math.max(0, rise);
    this.all[2 + (side & 1)]++;
  }

  of(side: number): number {
    return this.counts[side] > 0
      ? this.sums[side] / this.counts[side]
      : this.all[side & 1] / this.all[2 + (side & 1)] || 1;
  }

  isReliable(column: number): boolean {
    return Math.min(this.counts[2 * column], this.counts[2 * column + 1]) >= RELIABLE;
  }
}
