// The evidence that a problem has no optimum.

import { ExactSum } from "../model/exact-sum.js";
import { largestMagnitude } from "../model/magnitude.js";
import type { Model } from "../model/model.js";
import { readPlan } from "../model/options.js";
import { costAtLength } from "../model/penalties.js";
import { familiesOf, loadsOn } from "../model/rows.js";
import { DUST, LEAST_NOTICED, PROOF_TOLERANCE, WEIGHTED_ROUNDING } from "../model/tolerances.js";
import type { Plan, Solution } from "../model/types.js";
import { entries } from "../solution/plan.js";
import { type Cells, favouredBy } from "./cells.js";
import { isPlanOf } from "./plan.js";
import { checkPrices, readLayer } from "./prices.js";
import { sizesOn, weightRange } from "./sums.js";
import { REJECTED, share, type Verification } from "./verification.js";

/** A Farkas certificate must show more mass out of place than the rounding of its own rows' amounts could cause. */
export function checkCertificate(
  model: Model,
  cells: Cells,
  { infeasibility }: Solution,
  sweeps: boolean,
): Verification {
  const { rows, cost, sums = [], integer } = model;
  const refuted = { ...REJECTED, primalResidual: 0, dualResidual: 0, gap: 0 };
  // No short certificate exists for wholeness: that verdict rests on the search, as an integer bound does.
  if (infeasibility?.reason === "wholeness" && integer) return { ...refuted, ok: true };
  const ray = readLayer(model, infeasibility?.certificate, 1);
  if (!ray) return REJECTED;
  // If there is a plan, there is one that moves no more than all minima together, or in a network that much on each arc of a path.
  let needed = rows.shape.length * rows.leastMass;
  let largest = Math.max(Math.abs(ray.total), ...ray.byAxis.map(largestMagnitude));
  for (const [k, sum] of sums.entries()) {
    const { heaviest, lightest } = weightRange(model, sum);
    needed = sum.lower.reduce((mass, least, row) => mass + Math.max(0, least, -sum.upper[row]) / lightest[row], needed);
    largest = ray.bySum[k].reduce((most, price, row) => Math.max(most, heaviest[row] * Math.abs(price)), largest);
  }
  needed *= sums.reduce((count, { isSigned, lower }) => count + (isSigned ? lower.length : 0), 1);
  const within = (tolerance: number): Verification => {
    const isTensor = cost.form === "dense" && !cost.distances && sums.length === 0;
    const walk = !sweeps && isTensor ? favouredBy(model, cost.reader, ray.byAxis, 0.01 * tolerance) : undefined;
    const trial = { weight: 0, tolerance, moved: needed / rows.shape.length, walk };
    const { bound, residual, size } = checkPrices(model, cells, infeasibility?.certificate as object, trial);
    const rounding = Math.min(DUST * size, rows.whole && sums.length === 0 ? LEAST_NOTICED * largest : Infinity);
    const ok = bound > rounding + (1 + DUST) * Math.max(residual, 0.2 * tolerance) * Math.min(rows.mostMass, needed);
    return { ...refuted, ok, proven: ok, bound: ok ? Infinity : -Infinity, dualResidual: share(residual, largest) };
  };
  // Most cells tie along a ray, and only a small conflict beside large amounts needs them all summed exactly.
  const quick = within(1e-3 * PROOF_TOLERANCE * largest);
  return quick.ok ? quick : within(0);
}

/** What a solution says can be added to its plan without end, if that is a plan of the model's shape. */
export function directionOf({ rows: { shape } }: Model, { unboundedCell, unboundedCycle }: Solution): Plan | undefined {
  const direction = unboundedCycle ?? (Array.isArray(unboundedCell) && { shape, indices: unboundedCell, masses: [1] });
  return isPlanOf(direction, shape) ? readPlan(direction, "plan") : undefined;
}

/** What the rows charge for each unit of a direction, once that has passed all their bends. Terms that cancel leave only rounding. */
export function costsAlong(model: Model, direction: Plan): number[] {
  return familiesOf(model).flatMap((family) => {
    const rounding = family.isSigned ? WEIGHTED_ROUNDING : 0;
    const sizes = sizesOn(model, family, direction);
    return Array.from(loadsOn(model, family, direction), (change, row) =>
      Math.abs(change) > rounding * sizes[row] ? costAtLength(family, row, change) : 0,
    );
  });
}

/** Whether nothing caps the cells of a direction, and they gain even at the last prices of their rows. */
export function gainsWithoutEnd(model: Model, cells: Cells, direction: Plan | undefined): boolean {
  if (!direction) return false;
  const net = new ExactSum();
  for (const { index, mass } of entries(direction)) {
    const cell = cells.numberOf(index);
    const cost = cells.costAt(index, cell);
    if (!(mass > 0 && mass < Infinity && Number.isFinite(cost)) || cells.capacityAt(cell) < Infinity) return false;
    net.addProduct(model.sense * cost, mass);
  }
  const paid = costsAlong(model, direction);
  return !paid.includes(Infinity) && paid.reduce((sum, cost) => sum.add(cost), net).value < 0;
}
