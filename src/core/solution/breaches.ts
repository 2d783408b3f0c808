import { toNumber } from "../model/errors.js";
import type { Model, Stated } from "../model/model.js";
import { readGates, siteEntries } from "../model/opening.js";
import { penaltyAt, playAt, stepsOf } from "../model/penalties.js";
import { familiesOf, loadsOn } from "../model/rows.js";
import { dustOn } from "../model/soft.js";
import type { Breach, Plan, Side, Solution } from "../model/types.js";

/** Those of a solution, which has none without a plan. */
export function breachesIn(model: Model, { value, plan, repaired, opened: named }: Solution): Breach[] {
  const opened = model.opening && readGates(model.opening, model.rows.shape, named);
  return Number.isNaN(toNumber(value)) ? [] : breachesOf(model, plan, repaired && model.repair, opened);
}

/**
 * The rows of the caller's model that a plan leaves beyond a bound. A hard bound counts only on the sides that are
 * `repaired`, since it is otherwise met within the tolerance.
 */
export function breachesOf(model: Model, plan: Plan, repaired: Side[] = [], opened?: number[]): Breach[] {
  const axes = model.rows.shape.length;
  const open = new Set(opened);
  return familiesOf(model).flatMap((family, k) => {
    const stated = (model.stated as Stated[])[k];
    const { min, max, lower, upper } = stated;
    const givesWay = (side: Side, row: number): boolean =>
      repaired.includes(side) || (side === "under" ? lower[row] < min[row] : upper[row] > max[row]);
    const [breaches, dust]: [Breach[], number] = [[], dustOn(family, plan)];
    const loads = k === axes ? [] : loadsOn(model, family, plan);
    for (let index = 0; index < loads.length; index++) {
      const load = loads[index];
      const side = load < min[index] ? "under" : "over";
      const amount = side === "under" ? min[index] - load : load - max[index];
      const play = amount > 0 ? playAt(load, dust) : 0;
      if (!(amount > play && givesWay(side, index))) continue;
      if (siteEntries(model.opening).some(({ axes: [axis], first }) => axis === k && !open.has(first + index)))
        continue;
      const cost = penaltyAt(stepsOf(stated, index), Math.min(upper[index], Math.max(lower[index], load)), play);
      breaches.push(
        k < axes ? { axis: k, index, side, amount, cost } : { axis: -1, sum: k - axes - 1, index, side, amount, cost },
      );
    }
    return breaches;
  });
}
