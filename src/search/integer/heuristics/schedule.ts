import type { Player } from "../../scheduler.js";
import { Scheduler } from "../../scheduler.js";
import { jumpsOn } from "../programme.js";
import type { Rival } from "../weights/rival.js";
import { Annealing } from "./annealing.js";
import { type Ground, MANY_CELLS } from "./heuristic.js";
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

/** Each heuristic starts this much work after the one before. */
const STAGGER = 2e7;

/** The heuristics that serve a model. The first is one that can find a plan, which some of the others need. */
function playersOf(ground: Ground, rival: Rival | undefined): Player[] {
  const annealing = new Annealing(ground, true);
  const jump = jumpsOn(ground.job, ground.relaxed);
  const findPlans = (): number => {
    const { work = 0, cells } = ground.job.monitor.plan ? {} : jump();
    if (cells) ground.offer(cells);
    return work + annealing.turn();
  };
  const turns = [findPlans, swapping(ground), neighbourhoods(ground, () => annealing.pool)];
  const players = [...(rival?.heuristics() ?? []), ...turns.flatMap((turn) => (turn ? { turn } : []))];
  return players.map((player, k) => ({ ...player, delay: k * STAGGER }));
}

/** Returns what to call between nodes, to let a rival search and the heuristics catch up with the search. */
export function heuristicsOf(ground: Ground, rival: Rival | undefined): () => void {
  const { set, goal } = ground;
  const { pricer, monitor } = set;
  const credit =
    pricer.size > MANY_CELLS ? Math.min(FIRST_WORK_A_CELL * pricer.size, MOST_FIRST_WORK) : -HEAD_START * KEEN;
  const scheduler = new Scheduler(monitor, () => playersOf(ground, rival), credit);
  const leastPatience = LEAST_PATIENCE * Math.sqrt(pricer.size / MANY_CELLS + 1);
  let pivots = monitor.tally.iterations;
  return () => {
    const searched = (monitor.tally.iterations - pivots + 1) * (2 * set.columnCount + 30 * set.rowCount);
    rival?.earn(searched + WORK_A_NODE_AND_ROW * set.rowCount);
    for (let work = searched; work > 0; work = rival?.turn() ?? 0) {
      const isKeen = scheduler.spent < Math.max(leastPatience, PATIENCE * scheduler.spentAtSuccess);
      scheduler.earn(work * (isKeen ? KEEN : IDLE));
      while (monitor.value > goal() && scheduler.hasCredit) scheduler.turn();
    }
    pivots = monitor.tally.iterations;
  };
}
