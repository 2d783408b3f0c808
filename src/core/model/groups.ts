/** Disjoint sets of the numbers below a count. The root of each is its least. */
export class Groups {
  private readonly leader: Int32Array;

  constructor(count: number) {
    this.leader = new Int32Array(count);
    for (let item = 0; item < count; item++) this.leader[item] = item;
  }

  rootOf(start: number): number {
    const { leader } = this;
    let item = start;
    for (; leader[item] !== item; item = leader[item]) leader[item] = leader[leader[item]];
    return item;
  }

  /** Returns the root of both. */
  join(a: number, b: number): number {
    const first = this.rootOf(a);
    const second = this.rootOf(b);
    this.leader[Math.max(first, second)] = Math.min(first, second);
    return Math.min(first, second);
  }
}
