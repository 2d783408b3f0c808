import { WHOLE_TOLERANCE } from "../problem/tolerances.js";
import type { Master } from "../simplex/master.js";
import type { WorkingSet } from "../simplex/working-set.js";

/** The columns that get these bounds in one child of a node. */
export interface Child {
  columns: number[];
  lower: number;
  upper: number;
  /** How far the mass must move, for learning what a unit of it costs. 0 for a split row. */
  distance: number;
}

export interface Fraction {
  column: number;
  mass: number;
}

/** Chooses how to split a node, and learns from the outcomes. */
export class Branching {
  private readonly set: WorkingSet;
  private readonly master: Master;
  private readonly freeCells: Int32Array;
  /** By column and direction: the summed rises of the bound for each unit moved, and their number. */
  private gains = new Map<number, { sum: number; count: number }>();
  private readonly overall = { sum: 0, count: 0 };

  constructor(set: WorkingSet, master: Master) {
    this.set = set;
    this.master = master;
    this.freeCells = new Int32Array(set.rowCount);
  }

  /** Call when columns have been renumbered. */
  forget(): void {
    this.gains = new Map();
  }

  /** The basic cells further than `tolerance` from a whole mass. */
  fractions(tolerance = WHOLE_TOLERANCE): Fraction[] {
    const { kernels, pointer, workspace, rowCount, firstCell } = this.set;
    const { f64, i32 } = workspace;
    const basis = kernels.basisColumns(this.master.pointer) >> 2;
    const values = kernels.columnValues(pointer) >> 3;
    const lowers = kernels.columnLowerBounds(pointer) >> 3;
    const uppers = kernels.columnUpperBounds(pointer) >> 3;
    const found: Fraction[] = [];
    for (let position = 0; position < rowCount; position++) {
      const column = i32[basis + position];
      const mass = f64[values + column];
      const isInside = mass > f64[lowers + column] && mass < f64[uppers + column];
      if (column >= firstCell && isInside && Math.abs(mass - Math.round(mass)) > tolerance) found.push({ column, mass });
    }
    return found;
  }

  /** Two children, the likelier first. A dive rounds up the cell that is nearest to that. */
  split(fractions: Fraction[], isDiving: boolean): Child[] {
    if (isDiving) return roundings(fractions.reduce((best, next) => (next.mass % 1 > best.mass % 1 ? next : best)), true);
    return this.splitUnitRow(fractions) ?? this.splitCell(fractions);
  }

  learn({ columns, lower, distance }: Child, rise: number): void {
    if (distance === 0 || !(rise < Infinity)) return;
    const key = 2 * columns[0] + Number(lower > 0);
    const gain = this.gains.get(key) ?? { sum: 0, count: 0 };
    this.gains.set(key, gain);
    for (const record of [gain, this.overall]) {
      record.sum += Math.max(0, rise) / distance;
      record.count++;
    }
  }

  /** Pseudo-cost branching: the cell whose two children are expected to raise the bound most. */
  private splitCell(fractions: Fraction[]): Child[] {
    const mean = this.overall.sum / this.overall.count || 1;
    const expected = (key: number, distance: number): number => {
      const gain = this.gains.get(key);
      return distance * (1e-3 + (gain ? gain.sum / gain.count / mean : 2));
    };
    let best = fractions[0];
    let bestScore = -1;
    for (const fraction of fractions) {
      const score = expected(2 * fraction.column, fraction.mass % 1) * expected(2 * fraction.column + 1, 1 - (fraction.mass % 1));
      if (score > bestScore) [best, bestScore] = [fraction, score];
    }
    return roundings(best, best.mass % 1 >= 0.5);
  }

  /**
   * A row that holds at most one unit uses at most one cell, so its cells can be dealt into two hands, one of which
   * is empty in each child. That moves both children's bounds, where ruling out a single cell hardly moves one.
   */
  private splitUnitRow(fractions: Fraction[]): Child[] | undefined {
    const { kernels, pointer, workspace, firstCell, columnCount, width, model } = this.set;
    const { f64, i32 } = workspace;
    const rows = kernels.columnRows(pointer) >> 2;
    const uppers = kernels.columnUpperBounds(pointer) >> 3;
    const reducedCosts = kernels.nodeReducedCosts(pointer) >> 3;
    const byRow = new Map<number, Fraction[]>();
    for (const fraction of fractions) {
      for (let k = 0; k < width; k++) {
        const row = i32[rows + fraction.column * width + k];
        if (model.rows.upper[row] === 1) byRow.get(row)?.push(fraction) ?? byRow.set(row, [fraction]);
      }
    }
    if (byRow.size === 0) return undefined;
    const { freeCells } = this;
    freeCells.fill(0);
    for (let column = firstCell; column < columnCount; column++) {
      if (f64[uppers + column] > 0) for (let k = 0; k < width; k++) freeCells[i32[rows + column * width + k]]++;
    }
    let bestRow = -1;
    let bestScore = 0;
    for (const [row, shared] of byRow) {
      let largest = 0;
      for (const { mass } of shared) largest = Math.max(largest, mass);
      const score = shared.length < 2 ? 0 : Math.min(0.5, 1 - largest) ** Number(process.env.BE ?? 1) / freeCells[row];
      if (score > bestScore) [bestRow, bestScore] = [row, score];
    }
    const shared = byRow.get(bestRow);
    if (!shared) return undefined;
    const hands = [0, 1].map(() => ({ columns: [] as number[], mass: 0 }));
    for (const { column, mass } of shared.sort((a, b) => b.mass - a.mass)) {
      const hand = hands[Number(hands[1].mass < hands[0].mass)];
      hand.columns.push(column);
      hand.mass += mass;
    }
    const axis = model.rows.offsets.findLastIndex((offset) => offset <= bestRow);
    const idle: number[] = [];
    for (let column = firstCell; column < columnCount; column++) {
      if (i32[rows + column * width + axis] === bestRow && f64[uppers + column] > 0 && !shared.some((each) => each.column === column)) idle.push(column);
    }
    hands.sort((a, b) => a.mass - b.mass);
    for (const column of idle.sort((a, b) => f64[reducedCosts + a] - f64[reducedCosts + b])) {
      hands[Number(hands[1].columns.length < hands[0].columns.length)].columns.push(column);
    }
    return hands.map(({ columns }) => ({ columns, lower: 0, upper: 0, distance: 0 }));
  }
}

function roundings({ column, mass }: Fraction, upFirst: boolean): Child[] {
  const down = { columns: [column], lower: 0, upper: Math.floor(mass), distance: mass % 1 };
  const up = { columns: [column], lower: Math.ceil(mass), upper: Infinity, distance: 1 - (mass % 1) };
  return upFirst ? [up, down] : [down, up];
}
