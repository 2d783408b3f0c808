/** The work of one call and the way that it took, for `stats`. Its smaller problems add to the same tally. */
export class Tally {
  iterations = 0;
  sweeps = 0;
  innerSolves = 0;
  nodes = 0;
  /** The reductions and methods used so far. */
  readonly route: string[] = [];

  note(name: string): void {
    if (!this.route.includes(name)) this.route.push(name);
  }

  /** Runs work whose smaller problems say nothing about the route. */
  offRoute<Result>(work: () => Result): Result {
    const { length } = this.route;
    try {
      return work();
    } finally {
      this.route.length = length;
    }
  }
}
