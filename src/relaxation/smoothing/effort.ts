import { sumOf, totalRow, wantedMass } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { softBounds } from "../../core/model/penalties.js";
import type { WorkingSet } from "../cells/working-set.js";

/** The method that takes over from smoothing. */
export type Pivoting = "network" | "simplex";

export interface Effort {
  /** Cells a row: to start from, for a sweep to see, and for it to keep. */
  sampled: number;
  sought: number;
  quota: number;
  /** Sinkhorn's rounds stop at this many, or with this share of the mass out of place. */
  rounds: number;
  accuracy: number;
  /** With more than this share out of place, up to `holds` stages in a row barely cool. */
  unsettled: number;
  holds: number;
  /** The first temperature, as a share of the spread of the costs, and the factor from each to the next. */
  firstTemperature: number;
  cooling: number;
  /** The factor while every sweep fills its quota, where sweeps are only proposals. */
  slowestCooling?: number;
  /** In temperatures above the cheapest cell of a row: the cells that are active, and those that pruning keeps. */
  active: number;
  kept: number;
  /** In cells for each row: pruning starts to bite harder beyond this. */
  mostKept: number;
  /** In cells for each row off the longest axis: what pruning leaves in any case. */
  handedOn: number;
  /** Rows with slack do not count, and even a short list is pruned, since a pivot costs what its row touches. */
  isLean: boolean;
  /** In cells for each row off the longest axis: a sweep that finds fewer is the last, and so few active ones end it all. */
  worthASweep: number;
  undecided: number;
}

const BEFORE_SIMPLEX: Effort = {
  sampled: 4,
  sought: 12,
  quota: 3,
  rounds: 20,
  accuracy: 0.015,
  unsettled: 0.04,
  holds: 2,
  firstTemperature: 0.2,
  cooling: 0.5,
  active: 2,
  kept: 5.5,
  mostKept: 12,
  handedOn: 5.5,
  isLean: false,
  worthASweep: 0.3,
  undecided: 2.2,
};
/** With few rows a pivot is cheap, and a sweep of listed or stored cells finds the rest. */
const FOR_FEW_ROWS: Effort = { ...BEFORE_SIMPLEX, sampled: 3, sought: 9, quota: 2, rounds: 14, handedOn: 4 };
/** A network pivot is far cheaper than a general one, so it is worth less preparation. */
const BEFORE_NETWORK: Effort = {
  sampled: 4,
  sought: 5,
  quota: 2,
  rounds: 12,
  accuracy: 0.05,
  unsettled: 0.06,
  holds: 2,
  firstTemperature: 0.1,
  cooling: 0.5,
  active: 1,
  kept: 3.5,
  mostKept: 12,
  handedOn: 5.5,
  isLean: false,
  worthASweep: 1,
  undecided: 6,
};

/** Round a cycle of pairs, a pivot is dense and a cell that fits is rare, so it pays to cool slowly and keep many. */
const ON_CYCLES: Effort = {
  ...BEFORE_SIMPLEX,
  quota: 6,
  rounds: 300,
  accuracy: 0.001,
  unsettled: 0.01,
  cooling: 0.7,
  active: 3,
  kept: 8,
  mostKept: 30,
};

/** Walks find a few of the good cells at a time. Cooling ahead of them would fit the prices to the cells at hand, and to no others. */
const ON_WIDE_GRAPHS: Effort = {
  ...BEFORE_SIMPLEX,
  quota: 4,
  rounds: 30,
  accuracy: 0.005,
  unsettled: 0.05,
  slowestCooling: 0.9,
  active: 3,
  kept: 6,
};

/** With thousands of rows, some always lack the cells that they need, and finding that out by pivots is slow. */
const FOR_MANY_ROWS: Effort = {
  ...BEFORE_SIMPLEX,
  rounds: 200,
  accuracy: 0.0005,
  unsettled: 0.005,
  holds: 6,
  active: 3,
  kept: 8,
  worthASweep: 0.02,
};

/** Many rows with few cells each. Rounds are cheap once the set is pruned, and spare most of the dense pivots. */
const FOR_SHORT_LISTS: Effort = {
  ...BEFORE_SIMPLEX,
  rounds: 30,
  accuracy: 0.004,
  unsettled: 0.02,
  kept: 7,
  handedOn: 1,
  undecided: 0.1,
  isLean: true,
};

/** In rows off the longest axis. */
const USUAL_ROWS = 300;
const MANY_ROWS = 2000;

/** With negative coefficients: the most rows beside the longest axis, and the most weighted rows for each that wants mass. */
const MOST_SIGNED_ROWS = 1200;
const WEIGHTED_A_WANTING = 16;

/**
 * Whether a model with negative coefficients is a transport problem with some more rows, which smoothing can fit. It is
 * not where those rows are what moves the mass, or are so many that gradient steps spare more pivots.
 */
export function isSmoothable({ rows }: Model): boolean {
  if (rows.mostMass === Infinity) return false;
  const [{ shape, offsets, weightedAxes }, { lower }] = [rows, softBounds(rows)];
  const wanting = shape.slice(0, shape.length - weightedAxes).map((_, axis) => {
    let count = 0;
    for (let row = offsets[axis]; row < offsets[axis + 1]; row++) count += Number(lower[row] > 0);
    return count;
  });
  const weighted = totalRow(rows) - offsets[wanting.length];
  const isDriven = WEIGHTED_A_WANTING * sumOf(wanting) >= weighted || lower[totalRow(rows)] > 0;
  return isDriven && lower.length - Math.max(...wanting) <= MOST_SIGNED_ROWS;
}

/** Whether there are thousands of rows, and cells to sweep for, but few enough to sweep often. */
export function isLongWay({ model, freeRows, pricer, isComplete }: WorkingSet): boolean {
  return (
    freeRows > MANY_ROWS &&
    !isComplete &&
    pricer.kind === "enumerator" &&
    pricer.size < 1e3 * freeRows &&
    wantedMass(model.rows) > 0
  );
}

export function chooseEffort(set: WorkingSet, method: Pivoting): Effort {
  const { pricer, width, freeRows } = set;
  if (method === "network") return BEFORE_NETWORK;
  if (pricer.kind === "searcher" && pricer.isNarrow && width > 4) return ON_CYCLES;
  if (pricer.kind === "searcher" && pricer.isWide) return ON_WIDE_GRAPHS;
  if (isLongWay(set)) return FOR_MANY_ROWS;
  // A pivot gets dearer with the size of the basis, so a large one is worth more rounds.
  if (set.isComplete && freeRows > 2 * USUAL_ROWS) return FOR_SHORT_LISTS;
  const care = Math.sqrt(freeRows / USUAL_ROWS);
  if (set.isComplete) return BEFORE_SIMPLEX;
  if (care <= 1) return pricer.kind === "enumerator" ? FOR_FEW_ROWS : BEFORE_SIMPLEX;
  return { ...BEFORE_SIMPLEX, rounds: BEFORE_SIMPLEX.rounds * care, accuracy: BEFORE_SIMPLEX.accuracy / care };
}
