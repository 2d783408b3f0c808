/** Splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** A sum without rounding, kept as doubles that share no bits (Shewchuk's expansions). Terms must stay below 1e290. */
export class ExactSum {
  /** The smallest first. */
  readonly parts: number[] = [];
  count = 0;

  clear(): this {
    this.count = 0;
    return this;
  }

  add(term: number): this {
    if (term === 0) return this;
    const { parts } = this;
    let carried = term;
    let kept = 0;
    for (let k = 0; k < this.count; k++) {
      const sum = carried + parts[k];
      const taken = sum - carried;
      const lost = carried - (sum - taken) + (parts[k] - taken);
      if (lost !== 0) parts[kept++] = lost;
      carried = sum;
    }
    if (carried !== 0) parts[kept++] = carried;
    this.count = kept;
    return this;
  }

  addProduct(a: number, b: number): this {
    // The splitting would overflow.
    if (Math.abs(a) > 1e290 && Math.abs(b) < 1e-30) return this.addProduct(a * 2 ** -100, b * 2 ** 100);
    const product = a * b;
    const aHigh = SPLITTER * a - (SPLITTER * a - a);
    const bHigh = SPLITTER * b - (SPLITTER * b - b);
    const [aLow, bLow] = [a - aHigh, b - bHigh];
    const lost = aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
    return this.add(product).add(Number.isFinite(lost) ? lost : 0);
  }

  addMultiple({ parts, count }: ExactSum, factor: number): this {
    for (let k = 0; k < count; k++) this.addProduct(parts[k], factor);
    return this;
  }

  subtract({ parts, count }: ExactSum): this {
    for (let k = 0; k < count; k++) this.add(-parts[k]);
    return this;
  }

  /** Within a unit in the last place. */
  get value(): number {
    let sum = 0;
    for (let k = 0; k < this.count; k++) sum += this.parts[k];
    return sum;
  }
}
