import type { Job, Solver } from "../../core/job/job.js";
import { solvePart } from "../../core/job/parts.js";
import { withDrafts } from "../../core/limits/stopping.js";
import { type Distances, isBoxed } from "../../core/model/distances.js";
import { isUnbalanced, wantedMass } from "../../core/model/marginals.js";
import { freeDistances, type Model } from "../../core/model/model.js";
import { cellCount, MOST_STORED_CELLS } from "../../core/model/sizes.js";
import { withScaledPenalties } from "../../core/model/soft.js";
import { diameterOf } from "../../core/model/units.js";
import { leastMasses } from "../../core/solution/constructions.js";
import type { Outcome } from "../../core/solution/outcome.js";
import type { PricedPlan } from "../../relaxation/cells/priced.js";
import { isSmall } from "../small/small.js";
import { draftFinest } from "./draft.js";
import { type Standing, solveCoarseToFine, solveFromZero } from "./level.js";
import { pairInOrder } from "./line.js";
import { sweptReader } from "./panels.js";
import { type IndexedSide, sideOf } from "./side.js";
import { outcomeOf, pricesByIndex, shipmentsByIndex, type Transport } from "./transport.js";

/** Up to this many cells, the whole matrix is the shorter way; or up to the second figure, if its masses are exact. */
const SMALL_MATRIX = 400;
const SMALL_EXACT_MATRIX = 4000;
/** Milliseconds of a draft. */
const TIME_A_POINT = 3e-3;

/** Two clouds that boxes can serve, or the barycenter of any two, which is their distance. */
export function isGeometric(model: Model): boolean {
  const { cost, rows, sense, integer } = model;
  const distances = sense === 1 && !integer && freeDistances(model);
  if (!distances || !(isBoxed(distances) || cost.form === "points")) return false;
  // High powers spread the costs too far for one tolerance.
  const hasTree = distances.dimension > 1 && distances.power <= 4 && rows.exact && isSmall(model);
  return cellCount(rows.shape) > (hasTree ? SMALL_EXACT_MATRIX : SMALL_MATRIX);
}

/** Moves mass between two clouds. Returns nothing when the potentials are too blurred, and a matrix can do better. */
export function solveGeometric(job: Job, solve: Solver): Outcome | undefined {
  const { workspace, model } = job;
  const { rows } = model;
  const distances = freeDistances(model) as Distances;
  // Every cell is allowed, so whether there is a plan does not depend on the costs.
  if (isUnbalanced(rows)) {
    const free = solvePart(job, { ...model, cost: { form: "pairs", matrices: [] } }, solve);
    return free.plan ? undefined : free;
  }
  const wanted = wantedMass(rows);
  if (wanted === 0 && rows.penalties && rows.mostMass === 0) return undefined;
  if (wanted === 0)
    return outcomeOf(distances, rows, { cells: [], masses: [], prices: [], totalPrice: 0, tolerance: 0 });
  if (!isBoxed(distances))
    return solve({
      ...job,
      model: { ...model, cost: { form: "dense", reader: sweptReader(workspace, distances), isComputed: true } },
    });
  const inOrder = (orders: Int32Array[]): Outcome =>
    outcomeOf(
      distances,
      rows,
      pairInOrder(
        distances,
        orders,
        [0, 1].map((axis) => leastMasses(rows, axis)),
        rows.leastMass,
      ),
    );
  const outcome =
    distances.dimension === 1 && rows.exact
      ? inOrder([distances.from, distances.to].map(ascending))
      : solveBoxed(job, distances, inOrder);
  const hasOtherWay = model.cost.form === "points" || cellCount(rows.shape) <= MOST_STORED_CELLS;
  return outcome?.limit === "precision" && hasOtherWay ? undefined : outcome;
}

function ascending(points: Float64Array): Int32Array {
  return Int32Array.from(points.keys()).sort((a, b) => points[a] - points[b]);
}

function solveBoxed(job: Job, distances: Distances, inOrder: (orders: Int32Array[]) => Outcome): Outcome | undefined {
  const { workspace, model, monitor } = job;
  const { rows } = model;
  const { dimension, from, to, power, factor } = distances;
  let sides: IndexedSide[] | undefined;
  let reached: Standing | undefined;
  const work = (): Outcome | undefined => {
    // The levels leave the factor out.
    const scaled = rows.penalties ? withScaledPenalties(model, (price) => price / factor).rows : rows;
    const own = [0, 1].map((axis) => sideOf(workspace, distances, scaled, axis, (most) => most > 0));
    const conclude = (found: Transport | undefined): Outcome | undefined =>
      found &&
      outcomeOf(distances, rows, {
        ...shipmentsByIndex(own, found),
        ...monitor.clock.withoutLimit(() => pricesByIndex(job, distances, own, found)),
        tolerance: factor * found.tolerance,
      });
    sides = own;
    monitor.report("pricing");
    const dearest = diameterOf({ dimension, clouds: [from, to], distances }) ** power;
    const blurred = conclude(
      solveCoarseToFine(job, own, distances, dearest, (standing) => {
        reached = standing;
      }),
    );
    if (!blurred?.limit) return blurred;
    monitor.offerStopgap(blurred as PricedPlan);
    const reach = (16 * (blurred.value as number)) / (factor * wantedMass(rows));
    return conclude(solveFromZero(job, own, distances, reach)) ?? blurred;
  };
  const draft = (isLast: boolean): void => {
    // No cost is negative.
    monitor.offerBound(0, new Float64Array(rows.lower.length));
    try {
      if (sides && reached) draftFinest(job, distances, sides, reached, isLast);
    } finally {
      const orders =
        sides?.map(({ indices }) => indices) ?? rows.shape.map((length) => new Int32Array(length).map((_, i) => i));
      if (isLast && !monitor.best.plan) monitor.offerStopgap(inOrder(orders) as PricedPlan);
    }
  };
  return withDrafts(monitor, () => ({ milliseconds: TIME_A_POINT * rows.lower.length, draft }), work);
}
