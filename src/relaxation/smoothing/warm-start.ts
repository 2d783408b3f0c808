import { isClosed } from "../../core/model/bounds.js";
import { admissible } from "../../core/model/penalties.js";
import { SLIVER } from "../../core/model/tolerances.js";
import { indexAt } from "../../core/solution/plan.js";
import type { Start } from "../../core/solution/start.js";
import type { WorkingSet } from "../cells/working-set.js";

/** Cells a row that a first skim reads, to learn how far off the potentials are and how close the rivals. */
const SKIMMED = 60;
/** Cells a row that join the earlier plan's. */
const RIVALS = 4;
/** With more cells a row than this priced below zero, smoothing afresh is faster than pivoting from here. */
const MOST_VIOLATORS = 4;

export interface WarmStart {
  /** The columns to start the basis from. */
  basis: number[];
  /** About how far off the potentials may be. */
  temperature: number;
}

/** Fills the working set from an earlier solution. Leaves it empty and returns nothing when that is too far off to help. */
export function resume(set: WorkingSet, start: Start): WarmStart | undefined {
  const { kernels, pointer, openRows, pricer } = set;
  // A barycenter's own smoothing finds the cells that matter, and a sweep around a vertex does not.
  const basis = pricer.kind === "locator" ? undefined : adopt(set, start);
  if (!basis) return undefined;
  const planCells = set.cellCount;
  const share = pricer.kind === "enumerator" ? Math.min(1, (SKIMMED * openRows) / pricer.size) : 1;
  set.beginSweep(Infinity, share < 0.25 ? 1 : RIVALS);
  set.collect(pricer.kind === "searcher" ? 0 : share);
  const reducedCosts = set.reducedCosts();
  const drift = Float64Array.from(basis, (column) => Math.abs(reducedCosts[column])).sort()[basis.length >> 1] ?? 0;
  const reduced = reducedCosts.subarray(set.firstCell + planCells).sort();
  const atRank = (cellsPerRow: number): number =>
    reduced[Math.min(reduced.length - 1, Math.ceil(share * cellsPerRow * openRows))] ?? 0;
  const [violation, reach] = [-atRank(MOST_VIOLATORS), atRank(MOST_VIOLATORS + RIVALS)];
  const noise = SLIVER * kernels.largestPotential(pointer);
  const isNear = violation <= noise && drift <= reach + noise;
  kernels.truncateCells(pointer, isNear ? planCells : 0);
  if (!isNear) {
    set.potentials().fill(0);
    return undefined;
  }
  const temperature = Math.max(reach, noise, Number.MIN_VALUE);
  set.admitBelow(temperature, RIVALS);
  return { basis, temperature };
}

/**
 * Puts an earlier solution's potentials and cells into the working set, as far as they still apply. Returns the columns
 * that were strictly between their bounds, or nothing when the solution has nothing to offer.
 */
export function adopt(set: WorkingSet, { plan, potentials }: Start): number[] | undefined {
  const { rows } = set.model;
  const prices = potentials.map((price, row) => (isClosed(rows, row) ? 0 : admissible(rows, row, price)));
  if (plan.masses.length === 0 || !prices.every(Number.isFinite)) return undefined;
  set.potentials().set(prices);
  const inside: number[] = [];
  for (let cell = 0; cell < plan.masses.length; cell++) {
    const column = set.admit(indexAt(plan, cell));
    if (column >= 0) set.columns.values()[column] = plan.masses[cell];
    if (column >= 0 && plan.masses[cell] !== set.columns.uppers()[column]) inside.push(column);
  }
  return inside;
}
