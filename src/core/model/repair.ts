// A repair is two problems with soft bounds. In the first, only giving way costs anything. In the second, it costs so much
// that the plan gives way by no more than in the first.

import { type Bounds, floorOf, ifAnySoft, type Step } from "./bounds.js";
import type { CheckedCost } from "./cost.js";
import { mappedCost } from "./cost.js";
import { sumOf } from "./marginals.js";
import type { Model, Stated } from "./model.js";
import { heldRows, openedBy } from "./opening.js";
import { penaltyAt, penaltyOfPieces, piecesOf, playAt, stepsOf, totalOf } from "./penalties.js";
import { familiesOf, loadsOn } from "./rows.js";
import { penaltiesPaid, withFamilies } from "./soft.js";
import { belowUnits, SAME_TOTAL } from "./tolerances.js";
import type { Plan, Side } from "./types.js";

function giveWay(stated: Bounds, sides: Side[], price: number, keepsPrices: boolean): Bounds {
  const [isUnder, isOver] = [sides.includes("under"), sides.includes("over")];
  const [{ lower, upper, isSigned }, floor] = [stated, floorOf(stated)];
  const penalties = Array.from(lower, (least, row) => {
    const pieces: Step[] = keepsPrices ? piecesOf(stated, row) : [];
    if (isUnder && least > floor) pieces.unshift({ from: floor, to: least, slope: -price });
    if (isOver && upper[row] < Infinity) pieces.push({ from: upper[row], to: Infinity, slope: price });
    return penaltyOfPieces(pieces);
  });
  return {
    lower: isUnder ? lower.map(() => floor) : lower,
    upper: isOver ? upper.map(() => Infinity) : upper,
    penalties: ifAnySoft(penalties),
    isSigned,
  };
}

/** The model in which the hard marginals and sums give way at a price, which is no less than any of its own. */
export function givingWay(model: Model, price: number, keepsPrices = true): Model {
  const total = model.rows.shape.length;
  const families = (model.stated as Stated[]).map((own, k) =>
    k === total ? own : giveWay(own, model.repair as Side[], price, keepsPrices),
  );
  return withFamilies({ ...model, repair: undefined }, families);
}

function freeCost({ cost, sums, opening }: Model): CheckedCost {
  const isAllAllowed = cost.form === "points" || (cost.form === "dense" && cost.distances);
  if (isAllAllowed && !sums?.length && !opening) return { form: "pairs", matrices: [] };
  return mappedCost(cost, (own) => (Number.isFinite(own) ? 0 : own));
}

/** The model whose optimum is the least total that has to give way. */
export function leastTotalModel(model: Model): Model {
  const { opening } = model;
  return {
    ...givingWay(model, 1, false),
    cost: freeCost(model),
    opening: opening && { ...opening, costs: opening.costs.map(() => 0) },
    bottleneck: false,
  };
}

/** What a plan pays for passing a model's soft bounds, with just the sites open that it uses. */
export function penaltyOfPlan(model: Model, plan: Plan): number {
  const { rows, opening } = model;
  const held = opening ? { ...model, rows: heldRows(rows, opening, openedBy(opening, plan)) } : model;
  return totalOf(penaltiesPaid(held, plan));
}

/** How much of a plan's total in the `first` problem may be the rounding of the loads that give way. */
export function playOfTotal(first: Model, plan: Plan): number {
  let size = sumOf(plan.masses);
  for (const family of familiesOf(first).filter(({ penalties }) => penalties)) {
    for (const [row, load] of loadsOn(first, family, plan).entries()) {
      const amount = penaltyAt(stepsOf(family, row), load);
      if (amount > playAt(load, 0)) size += Math.abs(load) + amount;
    }
  }
  return belowUnits(SAME_TOTAL * size, size);
}
