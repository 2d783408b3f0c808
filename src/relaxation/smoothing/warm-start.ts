import { isClosed } from "../../core/model/bounds.js";
import { sumOf } from "../../core/model/marginals.js";
import { admissible } from "../../core/model/penalties.js";
import { SLIVER } from "../../core/model/tolerances.js";
import type { Start } from "../../core/solution/start.js";
import type { WorkingSet } from "../cells/working-set.js";

/** Cells a row that a first skim reads, to learn how far off the potentials are and how close the rivals. */
const SKIMMED = 60;
/** Cells a row that join the earlier plan's. */
const RIVALS = 4;
/** With more cells a row than this priced below zero, smoothing afresh is faster than pivoting from here. */
const MOST_VIOLATORS = 4;
/** A change is small while it unsettles so many cells. Potentials are then taken to be off by this share of the costs. */
const FEW_UNSETTLED = 10;
const NEAR_TEMPERATURE = 0.01;
const NEAR_RIVALS = 2;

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
  const few = ifFewPivotsAway(set, basis);
  if (few) return few;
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
  const prices = new Float64Array(potentials.length);
  for (let row = 0; row < prices.length; row++)
    if (potentials[row] !== 0 && !isClosed(rows, row)) prices[row] = admissible(rows, row, potentials[row]);
  if (plan.masses.length === 0 || !Number.isFinite(sumOf(prices))) return undefined;
  set.potentials().set(prices);
  const admitted = set.admitEach(plan);
  const [values, uppers, inside] = [set.columns.values(), set.columns.uppers(), [] as number[]];
  for (let cell = 0; cell < admitted.length; cell++) {
    const column = admitted[cell];
    if (column < 0) continue;
    values[column] = plan.masses[cell];
    if (values[column] !== uppers[column]) inside.push(column);
  }
  return inside;
}

/** After a small change, the adopted cells and their nearest rivals are all that the first pivots need. */
export function ifFewPivotsAway(set: WorkingSet, basis: number[]): WarmStart | undefined {
  const { kernels, pointer } = set;
  const scale = kernels.costScale(pointer, 0);
  const noise = SLIVER * Math.max(scale, kernels.largestPotential(pointer));
  if (!(scale > 0 && kernels.countUnsettled(pointer, noise) <= FEW_UNSETTLED)) return undefined;
  set.admitBelow(NEAR_TEMPERATURE * scale, NEAR_RIVALS);
  return { basis, temperature: NEAR_TEMPERATURE * scale };
}
