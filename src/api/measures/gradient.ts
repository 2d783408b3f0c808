import { costBetween, type Distances, isBoxed, lengthBetween } from "../../core/model/distances.js";
import { describe, InputError, isArrayLike, isRecord } from "../../core/model/errors.js";
import { EARTH_RADIUS, RADIANS, sizeOfPoint } from "../../core/model/gauge.js";
import { rowsOf } from "../../core/model/marginals.js";
import { readPlan } from "../../core/model/options.js";
import type { Cloud } from "../../core/model/points.js";
import { readRows } from "../../core/model/read-marginals.js";
import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan, Solution } from "../../core/model/types.js";
import { isHeld } from "../../core/model/units.js";
import { marginalsOf } from "../../core/solution/plan.js";
import { withWorkspace } from "../../core/wasm/workspace.js";
import { highestPrices, sideOf } from "../../methods/geometry/side.js";
import type { AnyMeasure } from "./measure.js";
import { type Pair, readPair, type WassersteinOptions } from "./wasserstein.js";

/** The derivatives of a distance's `value` for one of its measures. */
export interface Gradient {
  /** In each coordinate, point after point. */
  points: Float64Array;
  /** In each mass as it was given, before scaling. Masses that were left out are 1 each. */
  masses: Float64Array;
}

const REMEDY = "pass the result of wasserstein on the same measures, with the same power and metric";

function foreign(what: string): InputError {
  return new InputError("invalid-plan", `${what}; ${REMEDY}.`);
}

/** Refuses a result whose plan does not move these masses, or does not cost its value between these points. */
function readResult({ measures, distances }: Pair, result: unknown): Pick<Solution, "plan" | "potentials"> {
  if (!isRecord(result)) throw foreign(`result is ${describe(result)}`);
  const plan = readPlan(result.plan, "result.plan");
  const shape = measures.map(({ masses }) => masses.length).join("×");
  if (plan.shape.join("×") !== shape)
    throw new InputError(
      "shape-mismatch",
      `result.plan has the shape ${plan.shape.join("×")} but a and b have ${shape}; ${REMEDY}.`,
    );
  for (const [axis, moved] of marginalsOf(plan).entries()) {
    const { masses } = measures[axis];
    const odd = moved.findIndex((mass, i) => !(Math.abs(mass - masses[i]) <= PROOF_TOLERANCE));
    if (odd >= 0)
      throw foreign(`result.plan moves ${moved[odd]} at point ${odd} of ${"ab"[axis]}, whose share is ${masses[odd]}`);
  }
  let value = 0;
  for (let k = 0; k < plan.masses.length; k++)
    value += plan.masses[k] * costBetween(distances, plan.indices[2 * k], plan.indices[2 * k + 1]);
  if (!isHeld(value) && (value !== 0 || (result.distance ?? 0) !== 0))
    throw new InputError(
      "invalid-cost",
      "result.value is beyond 1e±290, and its gradient with it; use another unit of length or a lower power.",
    );
  if (!(Math.abs((result.value as number) - value) <= PROOF_TOLERANCE * value))
    throw foreign(`result.value is ${describe(result.value)} but its plan costs ${value} between a and b`);
  const potentials = measures.map(({ masses }, axis) => {
    const own = (result.potentials as unknown[] | undefined)?.[axis];
    if (isArrayLike(own) && own.length === masses.length) return Float64Array.from(own as ArrayLike<number>);
    throw foreign(`result.potentials[${axis}] is ${describe(own)}`);
  });
  return { plan, potentials };
}

/** By side: the gradient in the placed points. Where a cost has a kink, it takes 0 or the first of the largest coordinates. */
function placedGradients(distances: Distances, { indices, masses }: Plan): Float64Array[] {
  const { dimension, from, to, norm, radius, power } = distances;
  const [down, across] = [new Float64Array(from.length), new Float64Array(to.length)];
  for (let k = 0; k < masses.length; k++) {
    const length = lengthBetween(distances, indices[2 * k], indices[2 * k + 1]);
    const [i, j] = [indices[2 * k] * dimension, indices[2 * k + 1] * dimension];
    const slope = masses[k] * power * length ** (power - 1);
    // On a sphere only the part of a chord along the surface counts, which antipodes lack.
    const span = radius > 0 ? radius * Math.sin(length / radius) : length;
    if (length === 0 || (radius > 0 && length >= Math.PI * radius)) continue;
    for (let d = 0, steepness = slope / span; d < dimension; d++) {
      const way = from[i + d] - to[j + d];
      if (norm > 2 && Math.abs(way) < length) continue;
      const part = norm === 2 ? steepness * way : slope * Math.sign(way);
      down[i + d] += part;
      across[j + d] -= part;
      if (norm > 2) break;
    }
  }
  return [down, across];
}

/** Takes a gradient in the placed points back to the caller's coordinates. */
function inCoordinates({ metric }: Distances, { coordinates, dimension }: Cloud, placed: Float64Array): Float64Array {
  if (metric !== "cosine" && metric !== "haversine") return placed;
  const own = new Float64Array(coordinates.length);
  for (let k = 0, at = 0; at < own.length; k++, at += dimension) {
    if (metric === "haversine") {
      const [north, east] = [RADIANS * coordinates[at], RADIANS * coordinates[at + 1]];
      const [x, y, z] = placed.subarray(3 * k, 3 * k + 3);
      const outward = x * Math.cos(east) + y * Math.sin(east);
      own[at] = EARTH_RADIUS * RADIANS * (z * Math.cos(north) - outward * Math.sin(north));
      own[at + 1] = EARTH_RADIUS * RADIANS * Math.cos(north) * (y * Math.cos(east) - x * Math.sin(east));
      continue;
    }
    const size = sizeOfPoint(coordinates, at, dimension);
    let along = 0;
    for (let d = at; d < at + dimension; d++) along += placed[d] * (coordinates[d] / size);
    for (let d = at; d < at + dimension; d++)
      own[d] = (Math.SQRT1_2 * (placed[d] - along * (coordinates[d] / size))) / size;
  }
  return own;
}

/** A proof may price an empty point at anything low enough, but its first mass would go to its best partner that has mass. */
function priceEmptyPoints({ measures, distances }: Pair, potentials: Float64Array[], axis: number): void {
  const [own, others] = [measures[axis].masses, measures[1 - axis].masses];
  if (!own.includes(0)) return;
  if (isBoxed(distances)) {
    const rows = rowsOf(measures.map(({ masses }) => ({ lower: masses, upper: masses })));
    withWorkspace((workspace) => {
      const empty = sideOf(workspace, distances, rows, axis, (mass) => mass === 0);
      const partners = sideOf(workspace, distances, rows, 1 - axis, (mass) => mass > 0);
      const known = Float64Array.from(partners.indices, (j) => potentials[1 - axis][j]);
      for (const [k, price] of highestPrices(workspace, distances, empty, partners, known).entries())
        potentials[axis][empty.indices[k]] = price;
    });
    return;
  }
  for (let i = own.indexOf(0); i >= 0; i = own.indexOf(0, i + 1)) {
    const costTo = (j: number): number => (axis === 0 ? costBetween(distances, i, j) : costBetween(distances, j, i));
    potentials[axis][i] = others.reduce(
      (least, mass, j) => (mass > 0 ? Math.min(least, costTo(j) - potentials[1 - axis][j]) : least),
      Infinity,
    );
  }
}

/**
 * The gradient of `result.value` in the points and the masses of `a`, and in those of `b`, by the envelope theorem. Where
 * the plan or the potentials are not unique, the value has a kink, and this is one of its generalised gradients.
 */
export function gradient(
  a: AnyMeasure,
  b: AnyMeasure,
  result: Solution,
  options?: WassersteinOptions,
): [Gradient, Gradient] {
  const pair = readPair(a, b, options);
  const { plan, potentials } = readResult(pair, result);
  const [forA, forB] = placedGradients(pair.distances, plan).map((placed, axis): Gradient => {
    const { masses, givenMasses } = pair.measures[axis];
    priceEmptyPoints(pair, potentials, axis);
    const mean = masses.reduce((sum, mass, i) => (mass > 0 ? sum + mass * potentials[axis][i] : sum), 0);
    const total = readRows([givenMasses]).leastMass;
    return {
      points: inCoordinates(pair.distances, pair.clouds[axis], placed),
      masses: potentials[axis].map((price) => (price - mean) / total),
    };
  });
  return [forA, forB];
}
