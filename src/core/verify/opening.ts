import { isRecord, toNumber } from "../model/errors.js";
import type { CheckedOpening } from "../model/gates.js";
import { sumOf } from "../model/marginals.js";
import type { Model } from "../model/model.js";
import {
  asSites,
  costOfOpening,
  heldModel,
  isGateOf,
  isWithinLimits,
  loosestRows,
  lotEntries,
  readGates,
  type SiteOpening,
} from "../model/opening.js";
import { worthOf } from "../model/penalties.js";
import { PROOF_TOLERANCE, ROUNDING } from "../model/tolerances.js";
import type { Solution } from "../model/types.js";
import type { Verification } from "./verification.js";

type Verifier = (model: Model, solution: Solution, rounding?: number) => Verification;

/** The prices of a solution's sums, and then those of its lots, as the held model has them. */
export function pricesOfHeld(
  opening: CheckedOpening,
  opened: number[],
  { sumPotentials, lotPotentials }: Solution,
): Solution["sumPotentials"] {
  const lots = lotEntries(opening).flatMap((entry) => {
    const { length } = opened.filter((gate) => isGateOf(entry, gate));
    return length > 0 ? [lotPotentials?.[opening.entries.indexOf(entry)] ?? new Float64Array(length)] : [];
  });
  return lots.length > 0 ? [...(Array.isArray(sumPotentials) ? sumPotentials : []), ...lots] : sumPotentials;
}

/**
 * The plan is checked with its choice held, and so are the potentials of an optimum. That the choice is the best rests on
 * the search, unless those potentials prove it too.
 */
export function verifyOpening(
  model: Model,
  opening: CheckedOpening,
  solution: Solution,
  verify: Verifier,
): Verification {
  const { rows, sense } = model;
  const loosest = { ...model, rows: loosestRows(rows, opening), opening: undefined };
  if (!isRecord(solution)) return verify(loosest, solution);
  if (solution.status === "infeasible")
    return verify({ ...loosest, integer: model.integer || solution.infeasibility?.reason === "wholeness" }, solution);
  const named = readGates(opening, rows.shape, solution.opened);
  const opened = named && isWithinLimits(opening, named) ? named : undefined;
  const fees = sense * costOfOpening(opening, opened ?? []);
  const [value, claimed] = [solution.value, solution.bound ?? -sense * Infinity].map(toNumber);
  const sumPotentials = pricesOfHeld(opening, opened ?? [], solution);
  const claim = { ...solution, value: value - fees, bound: value - fees, sumPotentials };
  // Fees far above the plan's own cost round some of that away.
  const moved = verify(heldModel(model, opening, opened ?? []), claim, ROUNDING * Math.abs(fees));
  const doubt = PROOF_TOLERANCE * (Math.abs(value - fees) + Math.abs(fees));
  const gap = sense * (value - claimed);
  const isOptimal = solution.status === "optimal";
  const feasible = moved.feasible && opened !== undefined;
  const isConsistent = isOptimal ? Math.abs(gap) <= doubt : gap >= -doubt;
  const ok = feasible && isConsistent && (moved.ok || solution.status === "limit");
  // Only a site has a row whose price speaks for all the cells behind it.
  const sites = asSites(opening);
  const bound =
    sites && Number.isFinite(moved.bound)
      ? sense * moved.bound + gainOfChoosing(model, sites, solution, opened ?? [])
      : -Infinity;
  const proven = ok && (solution.status === "unbounded" || sense * value - bound <= doubt);
  return { ...moved, ok, proven, feasible, bound: sense * bound + 0 };
}

/** What the potentials' bound changes by, for minimising, when the sites that they favour most are opened instead. */
function gainOfChoosing({ rows, sense }: Model, sites: SiteOpening, solution: Solution, opened: number[]): number {
  const { axis, costs, most } = sites;
  const included = axis === 0 && rows.hasTotalRow ? toNumber(solution.totalPotential ?? 0) : 0;
  const paid = costs.map((_, i) => {
    const price = sense * (toNumber(solution.potentials[axis][i]) - included);
    return worthOf(rows, rows.offsets[axis] + i, price);
  });
  const worths = paid.map((own, i) => Math.min(0, own + costs[i])).sort();
  const gain = sumOf(worths, 0, Math.min(most, worths.length)) - sumOf(opened.map((i) => paid[i]));
  return Number.isFinite(gain) ? gain : -Infinity;
}
