import { entries } from "../../../core/solution/plan.js";
import type { Ground, Heuristic } from "./heuristic.js";

const MOST_UNITS = 20000;
/** In mean changes of a random trade. */
const HOT = 0.12;
const COLD = 0.025;
/** Each run is this much longer than the last, up to the most moves. */
const GROWTH = 1.6;
const MOST_MOVES = 1.5e7;
const WORK_A_MOVE_AND_AXIS = 6;

/** Annealing by trades between units, for pair costs: it reaches every cell, however many there are. */
export function swapping({ set, offer }: Ground): Heuristic | undefined {
  const { kernels, workspace, pricer, model, monitor } = set;
  const axes = model.rows.shape.length;
  if (pricer.kind !== "searcher" || axes > 32 || model.rows.mostMass > MOST_UNITS) return undefined;
  const dice = kernels.createDice();
  let moves = 1e5;
  return () => {
    const units = monitor.plan
      ? entries(monitor.plan).flatMap(({ index, mass }) => new Array<number[]>(mass).fill(index))
      : [];
    if (units.length < 2) return moves;
    const mark = kernels.arenaMark();
    const stored = workspace.storeIntegers(units.flat());
    const usual = kernels.usualSwap(pricer.graph, dice, stored, units.length) || 1;
    moves = Math.min(GROWTH * moves, MOST_MOVES);
    kernels.annealSwaps(pricer.graph, dice, stored, units.length, moves, HOT * usual, COLD * usual);
    kernels.annealSwaps(pricer.graph, dice, stored, units.length, moves / 50, COLD * usual, (COLD * usual) / 10);
    const found = workspace.copyIntegers(stored, units.length * axes);
    kernels.arenaRelease(mark);
    offer(units.map((_, unit) => ({ index: Array.from(found.subarray(unit * axes, (unit + 1) * axes)), mass: 1 })));
    return moves * axes * WORK_A_MOVE_AND_AXIS;
  };
}
