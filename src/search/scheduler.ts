import type { Monitor } from "../core/limits/monitor.js";

/** Work that runs beside a search, such as a heuristic. */
export interface Player {
  /** Takes one short turn, and returns its work. Work is counted and never timed, so that results repeat. */
  turn(): number;
  /** Its share of the work against the other players. */
  share?(): number;
  /** It waits until the others have done this much. */
  delay?: number;
}

/** The first player starts with this weight, since it is one that can find a plan, which the others may need. */
const FIRST_WEIGHT = 4;
const MOST_WEIGHT = 8;
const LEAST_WEIGHT = 0.5;

/** Gives players turns for the credit that the search earns them, and more to one that has found a better plan. */
export class Scheduler {
  /** The players' work in all, and when they last found a better plan. */
  spent = 0;
  spentAtSuccess = 0;
  /** The turns since then. */
  failures = 0;
  private credit: number;
  private readonly monitor: Monitor;
  private readonly gather: () => Player[];
  private seats: { player: Player; work: number; weight: number }[] | undefined;

  /** `gather` is called at the first turn, which a debt as `credit` puts off. Most small searches end before it. */
  constructor(monitor: Monitor, gather: () => Player[], credit: number) {
    this.monitor = monitor;
    this.gather = gather;
    this.credit = credit;
  }

  get hasCredit(): boolean {
    return this.credit > 0;
  }

  earn(work: number): void {
    this.credit += work;
  }

  /** Gives a turn to the player that is furthest behind, if there is credit. Returns its work. */
  turn(): number {
    const { monitor } = this;
    if (!this.hasCredit) return 0;
    this.seats ??= this.gather().map((player, k) => ({
      player,
      work: player.delay ?? 0,
      weight: k ? 1 : FIRST_WEIGHT,
    }));
    const seat = this.seats.reduce((next, other) => (other.work < next.work ? other : next));
    const before = monitor.value;
    const work = seat.player.turn();
    [this.credit, this.spent, this.failures] = [this.credit - work, this.spent + work, this.failures + 1];
    seat.work += work / ((seat.player.share?.() ?? 1) * seat.weight);
    if (monitor.value < before) {
      for (const own of this.seats)
        own.weight = own === seat ? Math.min(2 * own.weight, MOST_WEIGHT) : Math.max(own.weight / 1.5, LEAST_WEIGHT);
      [this.spentAtSuccess, this.failures] = [this.spent, 0];
    }
    monitor.report("branching");
    return work;
  }
}
