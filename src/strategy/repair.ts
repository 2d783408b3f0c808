// The least total that has to give way, and then the cheapest plan with that total.

import type { Job, Solver } from "../core/job/job.js";
import { partOf, solveApart } from "../core/job/parts.js";
import { type Reduced, solveReduced } from "../core/job/reduced.js";
import { dearestOf, withPlainCells } from "../core/model/bottleneck.js";
import { heaviestIn } from "../core/model/family.js";
import { largestMagnitude } from "../core/model/magnitude.js";
import { boundsOfAxis, isUnbalanced } from "../core/model/marginals.js";
import type { Model } from "../core/model/model.js";
import { isGateOf, isWithinLimits, openedBy, siteEntries } from "../core/model/opening.js";
import { softBounds } from "../core/model/penalties.js";
import { givingWay, leastTotalModel, penaltyOfPlan, playOfTotal } from "../core/model/repair.js";
import { slopesOf } from "../core/model/soft.js";
import { HUGE_COST } from "../core/model/tolerances.js";
import type { Plan } from "../core/model/types.js";
import type { Outcome } from "../core/solution/outcome.js";
import { INFEASIBLE } from "../core/solution/outcome.js";
import { shadowPrices } from "../core/solution/prices.js";
import { costsOfPlan, valueOfRepaired } from "../core/verify/repair.js";
import { costsAlong } from "../core/verify/verdicts.js";
import { solveBottleneck } from "./bottleneck/bottleneck.js";

/** The first price of giving way, in usual costs for each axis. */
const FIRST_PRICE = 2;
/** While the price is too low it grows by the first factor, and after so many rounds by the second, to get past a wall. */
const GROWTH = 16;
const GENTLE_ROUNDS = 3;
const STEEP_GROWTH = 1024;

/** The answer of the first problem. */
interface Least {
  model: Model;
  outcome: Outcome;
  plan: Plan;
  amount: number;
}

/** A problem that has a plan as it stands keeps its answer. */
export function solveRepaired(job: Job, solve: Solver): Outcome {
  const { model, monitor } = job;
  monitor.mayGiveWay = true;
  const plain = isUnbalanced(model.rows) ? INFEASIBLE : solve({ ...job, model: { ...model, repair: undefined } });
  monitor.mayGiveWay = false;
  if (plain.plan) return plain;
  if (plain.limit && plain.limit !== "precision") return { ...plain, bound: -Infinity };
  monitor.startOver(1);
  const least = findLeast(job, model, solve);
  if (!("amount" in least)) return least;
  if (least.outcome.limit) return stoppedWith(job, least, least.outcome.limit);
  if (!model.bottleneck) return findCheapest(job, least, solve);
  // Under a ceiling, a larger total is as good as no plan, and its potentials show which cells would help.
  const loose = { ...givingWay(model, 0, false), repair: model.repair };
  return solveBottleneck({ ...job, model: loose }, (own) => {
    const below = findLeast(own, own.model, solve);
    if (!("amount" in below)) return below;
    const { limit, potentials } = below.outcome;
    if (isLeast(least, below.plan)) return findCheapest(own, { ...least, plan: below.plan }, solve);
    if (limit) return { status: "limit", limit, bound: -Infinity };
    return { status: "infeasible", bound: Infinity, ray: isSearched(model) ? undefined : potentials };
  });
}

function isSearched({ integer, opening }: Model): boolean {
  return integer || opening !== undefined;
}

/** Returns a bare outcome when even giving way allows no plan, or a limit has come before any. */
function findLeast(job: Job, given: Model, solve: Solver): Least | Outcome {
  const model = leastTotalModel(given);
  const part = partOf(job, model);
  part.monitor.wantsDrafts = job.monitor.wantsDrafts;
  const outcome = solveApart(part, solve);
  const { status, plan, limit, ray } = outcome;
  if (plan) return { model, outcome, plan, amount: penaltyOfPlan(model, plan) };
  const repaired = { model: givingWay(given, 0, false), amount: Number.NaN, price: 0 };
  return { status, limit, ray, bound: limit ? -Infinity : Infinity, repaired };
}

function isLeast({ model, amount }: Least, plan: Plan): boolean {
  return penaltyOfPlan(model, plan) <= amount + playOfTotal(model, plan);
}

/** The first problem's plan is blind to the costs, so its cells are a fair sample of them. */
function firstPrice(model: Model, { plan }: Least): number {
  const { rows, sums = [] } = model;
  const sizes = costsOfPlan(model, plan).map(Math.abs).sort();
  const heaviest = Math.max(1, ...sums.map(heaviestIn));
  const usual = (FIRST_PRICE * rows.shape.length * (sizes[(3 * sizes.length) >> 2] || 1)) / heaviest;
  return 2 ** Math.ceil(Math.log2(Math.max(usual, 2 * largestMagnitude(slopesOf(givingWay(model, 0))))));
}

/** Gives an outcome the value of its plan without the price of giving way, whose digits that would take. */
function amended({ model }: Job, least: Least, price: number, priced: Model, outcome: Outcome): Outcome {
  const { status, plan, bound, direction } = outcome;
  const { potentials, limit } = least.outcome;
  const proof = limit || model.opening || !potentials ? undefined : shadowPrices(least.model, potentials);
  const amount = plan ? penaltyOfPlan(least.model, plan) : least.amount;
  const value = plan && valueOfRepaired(model, plan, direction);
  return {
    ...outcome,
    value,
    bound: status === "optimal" ? (value as number) : Math.min(bound, value ?? Infinity),
    repaired: { model: priced, amount, price, proof },
  };
}

function stoppedWith(job: Job, least: Least, limit: Outcome["limit"]): Outcome {
  const stopped: Outcome = { status: "limit", limit, plan: least.plan, bound: -Infinity };
  if (job.model.bottleneck) stopped.dearest = dearestOf(withPlainCells(job.model), least.plan);
  return amended(job, least, 0, givingWay(job.model, 0, false), stopped);
}

/** A plan that is optimal at some price and gives way by the least total is the cheapest of those that do. */
function findCheapest(job: Job, least: Least, solve: Solver): Outcome {
  const { model, monitor } = job;
  monitor.offerStopgap({ plan: least.plan, value: valueOfRepaired(model, least.plan) });
  for (let round = 0, price = firstPrice(model, least); price < HUGE_COST; round++) {
    const priced = { ...givingWay(model, price), bottleneck: false };
    const reduced: Reduced = {
      name: "repair",
      model: priced,
      offset: -price * least.amount,
      admits: (plan) => isLeast(least, plan),
      amend: (found) => amended(job, least, price, priced, found),
    };
    const outcome = solveReduced(job, reduced, solve);
    const { status, plan, limit, direction } = outcome;
    if (direction && !givesWayAlong(least.model, direction)) {
      const start = [least.plan, plan as Plan].find((own) => isLeast(least, own) && canFollow(model, own, direction));
      if (start) return amended(job, least, price, priced, { ...outcome, plan: start });
      // No price keeps the search from a choice that gains without end, though it gives way by more.
      break;
    }
    const isSettled =
      status === "limit"
        ? limit !== "gap" || monitor.isWithin(job.settings.gap, outcome.value as number, outcome.bound)
        : status === "optimal" && isLeast(least, plan as Plan);
    if (isSettled) return outcome;
    price *= round < GENTLE_ROUNDS ? GROWTH : STEEP_GROWTH;
  }
  return stoppedWith(job, least, "precision");
}

/** Whether the gates that a direction needs can open beside those of a plan, with nothing else changed. */
function canFollow({ opening, rows }: Model, plan: Plan, direction: Plan): boolean {
  if (!opening) return true;
  const [before, after] = [openedBy(opening, plan), openedBy(opening, plan, direction)];
  const asksMass = (gate: number): boolean =>
    opening.lots[gate] > 0 ||
    siteEntries(opening).some(
      (entry) => isGateOf(entry, gate) && softBounds(boundsOfAxis(rows, entry.axes[0])).lower[gate - entry.first] > 0,
    );
  return isWithinLimits(opening, after) && after.every((gate) => before.includes(gate) || !asksMass(gate));
}

/** Whether more and more of a direction would have to give way, so that a higher price stops its gain. */
function givesWayAlong(first: Model, direction: Plan): boolean {
  return costsAlong(first, direction).some((cost) => cost > 0);
}
