// The evidence that a problem has no optimum.

import { ExactSum } from "../model/exact-sum.js";
import { largestMagnitude } from "../model/magnitude.js";
import type { Model } from "../model/model.js";
import { lastSlope } from "../model/penalties.js";
import { familiesOf } from "../model/rows.js";
import { DUST, LEAST_NOTICED, PROOF_TOLERANCE } from "../model/tolerances.js";
import type { Solution } from "../model/types.js";
import { type Cells, favouredBy } from "./cells.js";
import { checkPrices, readLayer } from "./prices.js";
import { weightRange } from "./sums.js";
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
  // If there is a plan, there is one that moves no more than all minima together.
  let needed = rows.shape.length * rows.leastMass;
  let largest = Math.max(Math.abs(ray.total), ...ray.byAxis.map(largestMagnitude));
  for (const [k, sum] of sums.entries()) {
    const { heaviest, lightest } = weightRange(model, sum);
    needed = sum.lower.reduce((mass, least, row) => mass + least / lightest[row], needed);
    largest = ray.bySum[k].reduce((most, price, row) => Math.max(most, heaviest[row] * Math.abs(price)), largest);
  }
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

/** Whether nothing caps a cell, and it gains even at the last prices of its rows. */
export function isUnboundedCell(model: Model, cells: Cells, index: unknown): boolean {
  const { shape } = model.rows;
  if (!Array.isArray(index) || index.length !== shape.length) return false;
  if (!index.every((i, axis) => Number.isInteger(i) && i >= 0 && i < shape[axis])) return false;
  const cell = cells.numberOf(index);
  const cost = cells.costAt(index, cell);
  if (!Number.isFinite(cost) || cells.capacityAt(cell) < Infinity) return false;
  const net = new ExactSum().add(model.sense * cost);
  for (const family of familiesOf(model)) {
    const [row, weight] = [family.rowOf(index), family.weightOf?.(index, cell) ?? 1];
    if (weight > 0 && family.upper[row] < Infinity) return false;
    net.addProduct(weight, lastSlope(family, row));
  }
  return net.value < 0;
}
