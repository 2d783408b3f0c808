import type { Job, Solver } from "../core/job/job.js";
import { pieceOf, solveApart } from "../core/job/parts.js";
import type { Distances } from "../core/model/distances.js";
import { InputError } from "../core/model/errors.js";
import type { Model } from "../core/model/model.js";
import { isSoft } from "../core/model/model.js";
import { cellCount, MOST_SWEPT_CELLS } from "../core/model/sizes.js";
import {
  diameterOf,
  type Geometry,
  geometryOf,
  inUnits,
  isHeld,
  measureWays,
  overflows,
  timesPower,
  unitFor,
  vanishes,
} from "../core/model/units.js";
import type { Outcome } from "../core/solution/outcome.js";

/** Lowering a cost that no plan can afford changes no optimum. A plan whose dearest cell is below the second is such. */
const CAP = 1e100;
const FAR_BELOW_CAP = 1e50;
/** Beyond this power, the last bit of a length changes its cost by more than a proof may miss. */
const MOST_PROVEN_POWER = 1e5;
/** A value this large has no lengths in use whose powers vanish, whatever the masses are likely to be. */
const PLAIN_VALUE = 1e-60;

/** An outcome with lengths counted in `unit`. Unless it `isSharp`, the unit hid the costs that decide the optimum. */
interface Attempt {
  outcome: Outcome;
  unit: number;
  isSharp: boolean;
}

/**
 * Solves a model whose costs are powers of lengths in a unit that keeps those in use within the range of doubles.
 * When the value itself is out of range, so is the proof, unless `allowsShares`: its potentials are then divided by it.
 */
export function solveInRange(job: Job, solve: Solver, allowsShares = false): Outcome {
  if (isSoft(job.model)) {
    refuseOutOfRange(job.model);
    return solve(job);
  }
  const geometry = geometryOf(job.model) as Geometry;
  const { power, distances } = geometry;
  const diameter = diameterOf(geometry);
  const isPlain = !overflows(diameter, power) && !vanishes(diameter, power);
  const outcome = isPlain ? solve(job) : undefined;
  if (outcome && !hasVanished(outcome, geometry)) return outcome;
  let attempt = outcome ? { outcome, unit: 1, isSharp: false } : solveIn(job, solve, unitFor(diameter, power));
  // A longer unit only loses more, and a shorter one may cap the very cells that a maximum wants.
  if (distances && !job.model.maximize) attempt = sharpen(job, solve, distances, attempt);
  return inCallersUnits(job, geometry, attempt, allowsShares);
}

function hasVanished({ plan, value = 0 }: Outcome, { distances, power }: Geometry): boolean {
  return (
    !!plan && !!distances && Math.abs(value) < PLAIN_VALUE && vanishes(measureWays(distances, plan).longest, power)
  );
}

function solveIn(job: Job, solve: Solver, unit: number): Attempt {
  const { model, settings } = job;
  const { distances, power } = geometryOf(model) as Geometry;
  // Values in another unit would mean nothing to a listener.
  const outcome = solveApart(pieceOf(job, inUnits(model, unit, CAP), settings), solve);
  if (!distances || !outcome.plan || outcome.status === "unbounded") return { outcome, unit, isSharp: true };
  const longest = measureWays(distances, outcome.plan).longest / unit;
  return { outcome, unit, isSharp: !vanishes(longest, power) && longest ** power < FAR_BELOW_CAP };
}

/**
 * Tries the longest way of the best plan so far as the unit. Under a high power that gains little each time, so every
 * other unit lies halfway down to one that was too short.
 */
function sharpen(job: Job, solve: Solver, distances: Distances, first: Attempt): Attempt {
  const canSweep = cellCount(job.model.rows.shape) <= MOST_SWEPT_CELLS;
  let [attempt, tooShort, enough] = [first, 0, Infinity];
  for (let round = 0; !attempt.isSharp; round++) {
    const { plan, limit = "precision" } = attempt.outcome;
    if (!plan || limit !== "precision") break;
    const { longest } = measureWays(distances, plan);
    if (longest > attempt.unit) tooShort = attempt.unit;
    enough = Math.min(enough, longest);
    const unit = unitFor(round % 2 === 0 ? enough : (tooShort + enough) / 2, distances.power);
    const isStuck = round % 2 === 0 && unit === attempt.unit;
    if (isStuck || (!canSweep && !geometryOf(inUnits(job.model, unit, CAP)))) break;
    const next = solveIn(job, solve, unit);
    if (!next.outcome.plan) return { ...attempt, outcome: { ...attempt.outcome, limit: next.outcome.limit } };
    attempt = next;
  }
  return attempt;
}

function inCallersUnits({ model }: Job, geometry: Geometry, attempt: Attempt, allowsShares: boolean): Outcome {
  const { outcome, unit, isSharp } = attempt;
  const { power, distances } = geometry;
  const { plan, value: scaled = 0, status } = outcome;
  const restored = (figure: number): number => timesPower(figure, unit, power);
  const ways = distances && plan && measureWays(distances, plan);
  const value = ways && !isSharp ? model.sense * timesPower(ways.cost, ways.longest, power) : restored(scaled);
  const isInRange = isHeld(value) || (isSharp && scaled === 0);
  // Far points without mass may have prices beyond all bounds, which it is safe to lower.
  const priced = (price: number): number =>
    Math.min(isInRange || !allowsShares ? restored(price) : price / scaled, Number.MAX_VALUE);
  const potentials = outcome.potentials?.map(priced);
  const hasPrices = isSharp && (isInRange || allowsShares) && (potentials ?? []).every(Number.isFinite);
  const own = { ...outcome, value, potentials };
  if (status === "infeasible" || status === "unbounded") return own;
  if (status === "optimal" && hasPrices && power <= MOST_PROVEN_POWER) return { ...own, bound: value };
  const bound = model.maximize && !isSharp ? -Infinity : Math.min(restored(outcome.bound), Number.MAX_VALUE);
  return {
    ...own,
    potentials: hasPrices ? potentials : undefined,
    status: "limit",
    limit: outcome.limit ?? "precision",
    bound: plan ? Math.min(bound, value) : bound,
  };
}

/** Rankings, bottlenecks and soft bounds compare costs of all sizes, so no one unit of length may serve them. */
export function refuseOutOfRange(model: Model): void {
  const geometry = geometryOf(model);
  if (!geometry) return;
  const [diameter, { power, distances }] = [diameterOf(geometry), geometry];
  if (!overflows(diameter, power) && !vanishes(diameter, power)) return;
  throw new InputError(
    "invalid-cost",
    `distances to the power ${distances?.root ?? power} ${diameter > 1 ? "overflow" : "vanish"}; use another unit of length or a lower power.`,
  );
}
