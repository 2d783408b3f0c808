import type { Bounds, Step } from "../../core/model/bounds.js";
import { floorOf } from "../../core/model/bounds.js";
import type { Stated } from "../../core/model/model.js";
import { stepsOf } from "../../core/model/penalties.js";

/** What one unit of a move costs, and how many cost just that. */
export interface Move {
  cost: number;
  amount: number;
}

export const BARRED: Move = { cost: Infinity, amount: 0 };

/** A minimum or a maximum, with all that moves when it does: its steps, and the load at which it turns hard. */
export interface BoundSide {
  bound: number;
  steps: readonly Step[];
  least: number;
  most: number;
}

export interface Sides extends Record<"min" | "max", BoundSide> {
  floor: number;
}

export function sidesOf(own: Bounds, stated: Stated | undefined, row: number): Sides {
  const [least, most] = [own.lower[row], own.upper[row]];
  // Whole units have rounded the hard bounds.
  const [isUnder, isOver] = stated ? [stated.lower[row] < stated.min[row], stated.upper[row] > stated.max[row]] : [];
  const steps = stepsOf(stated ?? own, row);
  return {
    floor: floorOf(own),
    min: {
      bound: stated && isUnder ? stated.min[row] : least,
      steps: steps.filter(({ slope }) => slope < 0),
      least: stated && stated.lower[row] < 0 ? stated.lower[row] : least,
      most: Infinity,
    },
    max: {
      bound: stated && isOver ? stated.max[row] : most,
      steps: steps.filter(({ slope }) => slope > 0),
      least: -Infinity,
      most,
    },
  };
}

/** What these sides charge for moving a load up, or down if `way` is −1. */
export function moveAlong(sides: BoundSide[], load: number, way: number): Move {
  const move = { cost: 0, amount: Infinity };
  for (const { steps, least, most } of sides) {
    move.amount = Math.min(move.amount, way > 0 ? most - load : load - least);
    for (const { from, to, slope } of steps) {
      const [near, far] = way > 0 ? [from - load, to - load] : [load - to, load - from];
      if (far <= 0) continue;
      if (near <= 0) move.cost += way * slope;
      move.amount = Math.min(move.amount, near > 0 ? near : far);
    }
  }
  return move.amount > 0 ? move : BARRED;
}
