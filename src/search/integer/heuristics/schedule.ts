import type { Rival } from "../weights/rival.js";
import { Annealing } from "./annealing.js";
import { type Ground, type Heuristic, MANY_CELLS } from "./heuristic.js";
import { neighbourhoods } from "./neighbourhood.js";
import { swapping } from "./swaps.js";

/** The search has this much work to itself, which is all that most small problems need. */
const HEAD_START = 6e7;
/** With many cells, the heuristics go first, for this much work a cell. */
const FIRST_WORK_A_CELL = 100;
const MOST_FIRST_WORK = 3e8;
/** The heuristics' work for each unit of the search's: while they find better plans, and at the least. */
const KEEN = 6;
const IDLE = 0.25;
/** They count as finding better plans until they have done this many times the work that the last one took. */
const PATIENCE = 4;
const LEAST_PATIENCE = 2e8;
/** What a node takes besides its pivots. */
const WORK_A_NODE_AND_ROW = 1000;

interface Player {
  turn: Heuristic;
  share(): number;
  work: number;
  /** Its weight in sharing out the work, which grows when it finds a better plan. */
  weight: number;
}

/** Shares the work between the search and the heuristics, and among those. */
export class Heuristics {
  private readonly ground: Ground;
  private readonly rival: Rival | undefined;
  private players: Player[] | undefined;
  private credit: number;
  private spent = 0;
  private spentAtSuccess = 0;
  private pivots: number;

  constructor(ground: Ground, rival: Rival | undefined) {
    const { pricer, monitor } = ground.set;
    this.ground = ground;
    this.rival = rival;
    this.pivots = monitor.iterations;
    this.credit =
      pricer.size > MANY_CELLS ? Math.min(FIRST_WORK_A_CELL * pricer.size, MOST_FIRST_WORK) : -HEAD_START * KEEN;
  }

  /** Call between nodes. Lets a rival search and the heuristics catch up with the search. */
  takeTurns(): void {
    const { set } = this.ground;
    const { rival } = this;
    const searched = (set.monitor.iterations - this.pivots + 1) * (2 * set.columnCount + 30 * set.rowCount);
    rival?.earn(searched + WORK_A_NODE_AND_ROW * set.rowCount);
    for (let work = searched; work > 0; work = rival?.turn() ?? 0) this.catchUp(work);
    this.pivots = set.monitor.iterations;
  }

  private catchUp(searched: number): void {
    const { set, goal } = this.ground;
    const { monitor } = set;
    const patience = Math.max(
      LEAST_PATIENCE * Math.sqrt(set.pricer.size / MANY_CELLS + 1),
      PATIENCE * this.spentAtSuccess,
    );
    this.credit += searched * (this.spent < patience ? KEEN : IDLE);
    while (this.credit > 0 && monitor.value > goal()) {
      this.players ??= this.gatherPlayers();
      const player = this.players.reduce((next, other) => (other.work < next.work ? other : next));
      const before = monitor.value;
      const work = player.turn();
      [this.credit, this.spent] = [this.credit - work, this.spent + work];
      player.work += work / (player.share() * player.weight);
      if (monitor.value < before) {
        for (const other of this.players)
          other.weight = other === player ? Math.min(2 * other.weight, 8) : Math.max(other.weight / 1.5, 0.5);
        this.spentAtSuccess = this.spent;
      }
      monitor.report("branching");
    }
  }

  private gatherPlayers(): Player[] {
    const annealing = new Annealing(this.ground, true);
    const entrants = [
      ...(this.rival?.heuristics() ?? []),
      { turn: () => annealing.turn(), share: () => 1 },
      { turn: swapping(this.ground), share: () => 1 },
      { turn: neighbourhoods(this.ground, () => annealing.pool), share: () => 1 },
    ];
    // The first is one that can find a plan, which some of the others need.
    return entrants
      .flatMap(({ turn, share }) => (turn ? { turn, share } : []))
      .map((entrant, k) => ({ ...entrant, work: k * 2e7, weight: k === 0 ? 4 : 1 }));
  }
}
