import { describe, InputError } from "../model/errors.js";
import { axesSharing, type Rows, sumOf } from "../model/marginals.js";
import { readRows } from "../model/read-marginals.js";
import { cellCount, MOST_STORED_CELLS, refuseAbove } from "../model/sizes.js";
import { advanceIndex } from "../model/tensor.js";
import { ROUNDING } from "../model/tolerances.js";
import type { Numbers, Plan } from "../model/types.js";

export function massesByAxis({ shape, offsets, lower }: Rows): Float64Array[] {
  return shape.map((_, axis) => lower.slice(offsets[axis], offsets[axis + 1]));
}

/** Masses within an axis's bounds that add up to the least that must move. Axes that share their rows get even parts. */
export function leastMasses(rows: Rows, axis: number): Float64Array {
  const { shape, offsets, lower, upper, leastMass, exact } = rows;
  const sharing = axesSharing(rows, axis);
  const masses = lower.subarray(offsets[axis], offsets[axis] + shape[axis]).map((least) => least / sharing);
  for (let i = 0, missing = leastMass - sumOf(masses); !exact && i < masses.length && missing > 0; i++) {
    const more = Math.min(missing, upper[offsets[axis] + i] / sharing - masses[i]);
    masses[i] += more;
    missing -= more;
  }
  return masses;
}

function readExact(marginals: unknown): Rows {
  const rows = readRows(marginals);
  if (rows.exact) return rows;
  throw new InputError(
    "unsupported",
    "marginals holds a range, but the paper's constructions need exact masses; pass plain arrays.",
  );
}

/** The indices that have mass, by axis. */
export function supports(masses: readonly Float64Array[]): number[][] {
  return masses.map((axis) => [...axis.keys()].filter((i) => axis[i] > 0));
}

/** x = T¹⁻ˢ·Πₗ aₗ, the feasible plan of Theorem 1. */
export function productPlan(marginals: readonly Numbers[]): Plan {
  const rows = readExact(marginals);
  const factors = massesByAxis(rows);
  const support = supports(factors);
  const lengths = support.map((indices) => indices.length);
  const cells = cellCount(lengths);
  const axes = lengths.length;
  refuseAbove(MOST_STORED_CELLS, cells, "the product plan", "cells", "use northwestCorner for a sparse plan");
  const indices = new Int32Array(cells * axes);
  const masses = new Float64Array(cells);
  const place = lengths.map(() => 0);
  let count = 0;
  for (let cell = 0; cell < cells; cell++, advanceIndex(place, lengths)) {
    let mass = rows.leastMass;
    for (let axis = 0; axis < axes; axis++) {
      indices[count * axes + axis] = support[axis][place[axis]];
      mass *= factors[axis][support[axis][place[axis]]] / rows.leastMass;
    }
    if (mass > 0) masses[count++] = mass;
  }
  return { shape: rows.shape, indices: indices.slice(0, count * axes), masses: masses.slice(0, count) };
}

/** The north-west corner rule on balanced masses. What rounding leaves of a mass is dropped, not made into a cell. */
export function cornerPlan(masses: readonly ArrayLike<number>[], total: number): Plan {
  const shape = masses.map(({ length }) => length);
  // A plain array of so many numbers could pass V8's limit, which ends the process.
  const indices = new Int32Array(shape.length * shape.reduce((cells, length) => cells + Math.max(0, length - 1), 1));
  const amounts: number[] = [];
  const index = masses.map(() => -1);
  const left = masses.map(() => 0);
  const dust = Math.min(0.5, ROUNDING * total);
  while (true) {
    let mass = Infinity;
    for (let axis = 0; axis < masses.length; axis++) {
      while (left[axis] <= dust) {
        if (++index[axis] === shape[axis])
          return { shape, indices: indices.slice(0, shape.length * amounts.length), masses: new Float64Array(amounts) };
        left[axis] = masses[axis][index[axis]];
      }
      mass = Math.min(mass, left[axis]);
    }
    for (let axis = 0; axis < masses.length; axis++) {
      indices[amounts.length * masses.length + axis] = index[axis];
      left[axis] -= mass;
    }
    amounts.push(mass);
  }
}

/** A vertex with at most Σnₗ − s + 1 cells, whole when the marginals are (Theorems 3 and 4). */
export function northwestCorner(marginals: readonly Numbers[]): Plan {
  const rows = readExact(marginals);
  return cornerPlan(massesByAxis(rows), rows.leastMass);
}

/**
 * The perturbation (19)–(20): on axis l every index gains Rₗ, but the last gains Tₗ = nₛε − (nₗ − 1)Rₗ, where R₁ = 0,
 * Rₛ = ε and Rₗ = Rₗ₊₁/nₗ in between. For a small ε, no partial sums of two axes are equal afterwards.
 */
export function perturb(marginals: readonly Numbers[], epsilon: number): Float64Array[] {
  const masses = massesByAxis(readExact(marginals));
  if (typeof epsilon !== "number" || !(epsilon >= 0 && epsilon < Infinity)) {
    throw new InputError("invalid-option", `epsilon is ${describe(epsilon)}; pass a finite number that is 0 or more.`);
  }
  const last = masses.length - 1;
  const added = masses[last].length * epsilon;
  let step = epsilon;
  for (let axis = last; axis >= 0; axis--) {
    const { length } = masses[axis];
    if (axis < last) step = axis === 0 ? 0 : step / length;
    for (let i = 0; i < length; i++) masses[axis][i] += i < length - 1 ? step : added - (length - 1) * step;
  }
  return masses;
}
