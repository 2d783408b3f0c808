// What makes a relaxation, and what is known of one that is solved.

import type { Inequality } from "../../core/model/programme.js";

/** A row of a relaxation, which remembers its part in the last basis. */
export interface Row extends Inequality {
  isBasic: boolean;
  /** For a cut, the rounds for which it has not bound; for a row of the model, −1. */
  idle: number;
  /** The gate whose link it is, or −1. */
  gate: number;
}

export function rowOf({ min, max, columns, weights }: Inequality, isBasic: boolean, idle: number, gate = -1): Row {
  return { min, max, columns, weights, isBasic, idle, gate };
}

/** The rows without the cuts that do not bind. */
export function withoutIdleCuts(rows: Row[]): Row[] {
  return rows.filter(({ idle, isBasic }) => idle < 0 || !isBasic);
}

/** The bounds of the columns, and whether each was basic. */
export interface Box {
  lower: Float64Array;
  upper: Float64Array;
  isBasic: Uint8Array;
}

/** A relaxation that has been solved, with all that makes it. */
export interface Root {
  rows: Row[];
  box: Box;
  bound: number;
  values: Float64Array;
  /** By whole column: how far the bound rises from `base` if it leaves its lower bound or, where negative, its upper. */
  rises: Float64Array;
  base: number;
  /** For some whole columns that are fractions: the factors under which the rows add up to that column and others at their bounds. */
  tableau: [Row, number][][];
}
