import { isWeighted } from "../../core/model/marginals.js";
import { WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import type { Master } from "../../methods/simplex/master.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";

/** The columns that get these bounds in one child of a node. */
export interface Child {
  columns: number[];
  lower: number;
  upper: number;
  /** What the child's rise in bound is remembered under, and the mass that has to move for it. */
  key: number;
  distance: number;
}

/** A way to split a node. `children` puts the likelier one first. */
export interface Split {
  score: number;
  children(): Child[];
}

export interface Fraction {
  column: number;
  mass: number;
}

/** An untried split is expected to do this much better than the mean, so that it gets tried. */
const OPTIMISM = 2;
/** How much of the mean rise a split is credited with anyway. */
const LEAST_EXPECTED = 0.3;

/** Proposes splits of a node, ranked by the rises in bound (pseudo-costs) that like ones have brought. */
export class Branching {
  private readonly set: WorkingSet;
  private readonly master: Master;
  private readonly freeCells: Int32Array;
  /** By key: the summed rises for each unit moved, and their number. Rows have negative keys. */
  private readonly gains = new Map<number, { sum: number; count: number }>();
  private readonly overall = { sum: 0, count: 0 };

  constructor(set: WorkingSet, master: Master) {
    this.set = set;
    this.master = master;
    this.freeCells = new Int32Array(set.rowCount);
  }

  /** Call when columns have been renumbered. */
  forgetColumns(): void {
    for (const key of this.gains.keys()) if (key >= 0) this.gains.delete(key);
  }

  /** The basic cells further than `tolerance` from a whole mass. */
  fractions(tolerance = WHOLE_TOLERANCE): Fraction[] {
    const { kernels, columns, workspace, rowCount, firstCell } = this.set;
    const basis = workspace.integers(kernels.basisColumns(this.master.pointer), rowCount);
    const values = columns.values();
    const lowers = columns.lowers();
    const uppers = columns.uppers();
    const found: Fraction[] = [];
    for (let position = 0; position < rowCount; position++) {
      const column = basis[position];
      const mass = values[column];
      const isInside = mass > lowers[column] && mass < uppers[column];
      if (column >= firstCell && isInside && Math.abs(mass - Math.round(mass)) > tolerance)
        found.push({ column, mass });
    }
    return found;
  }

  /** For a node whose masses are of no help: a cell that is not yet fixed, a basic one if possible, as if it were half way. */
  anyChoice(): Fraction[] {
    const { kernels, columns, workspace, rowCount, firstCell } = this.set;
    const basis = workspace.integers(kernels.basisColumns(this.master.pointer), rowCount);
    const [values, lowers, uppers] = [columns.values(), columns.lowers(), columns.uppers()];
    const isFree = (column: number): boolean => column >= firstCell && lowers[column] < uppers[column];
    const column = basis.find(isFree) ?? lowers.findIndex((_, own) => isFree(own));
    if (column < 0) return [];
    return [
      { column, mass: Math.max(lowers[column], Math.min(Math.round(values[column]) || 0, uppers[column] - 1)) + 0.5 },
    ];
  }

  /** For a dive: rounds up the cell that is nearest to that. */
  roundUp(fractions: Fraction[]): Child[] {
    return roundings(
      fractions.reduce((best, next) => (next.mass % 1 > best.mass % 1 ? next : best)),
      true,
    );
  }

  /** The most promising first. */
  splits(fractions: Fraction[]): Split[] {
    const ofRows = this.rowSplits(fractions);
    const ofCell = (fraction: Fraction): Split => {
      const { column, mass } = fraction;
      const score = (mass % 1) * this.expected(2 * column) * (1 - (mass % 1)) * this.expected(2 * column + 1);
      return { score, children: () => roundings(fraction, mass % 1 >= 0.5) };
    };
    return (ofRows.length > 0 ? ofRows : fractions.map(ofCell)).sort((a, b) => b.score - a.score);
  }

  learn({ key, distance }: Child, rise: number): void {
    if (distance === 0 || !Number.isFinite(rise)) return;
    const gain = this.gains.get(key) ?? { sum: 0, count: 0 };
    this.gains.set(key, gain);
    for (const record of [gain, this.overall]) {
      record.sum += Math.max(0, rise) / distance;
      record.count++;
    }
  }

  /** As a multiple of the mean. */
  private expected(key: number): number {
    const gain = this.gains.get(key);
    return LEAST_EXPECTED + (gain ? gain.sum / gain.count / (this.overall.sum / this.overall.count || 1) : OPTIMISM);
  }

  /**
   * A row that holds at most one unit uses at most one cell, so its cells can be dealt into two hands, one of which
   * is empty in each child. That moves both children's bounds, where ruling out a single cell hardly moves one.
   */
  private rowSplits(fractions: Fraction[]): Split[] {
    const { columns, firstCell, columnCount, width, model } = this.set;
    const rows = columns.rows();
    const uppers = columns.uppers();
    const byRow = new Map<number, Fraction[]>();
    for (const fraction of fractions) {
      for (let k = 0; k < width; k++) {
        const row = rows[fraction.column * width + k];
        if (model.rows.upper[row] === 1 && !isWeighted(model.rows, k))
          byRow.get(row)?.push(fraction) ?? byRow.set(row, [fraction]);
      }
    }
    const { freeCells } = this;
    freeCells.fill(0);
    for (let column = firstCell; column < columnCount && byRow.size > 0; column++) {
      if (uppers[column] > 0) for (let k = 0; k < width; k++) freeCells[rows[column * width + k]]++;
    }
    const splits: Split[] = [];
    for (const [row, shared] of byRow) {
      if (shared.length < 2) continue;
      const evenness = Math.min(0.5, 1 - shared.reduce((largest, { mass }) => Math.max(largest, mass), 0));
      splits.push({
        score: (evenness * this.expected(-1 - row)) / freeCells[row],
        children: () => this.deal(row, shared),
      });
    }
    return splits;
  }

  private deal(row: number, shared: Fraction[]): Child[] {
    const { columns, firstCell, columnCount, width, model } = this.set;
    const rows = columns.rows().subarray(model.rows.offsets.findLastIndex((offset) => offset <= row));
    const uppers = columns.uppers();
    const reducedCosts = columns.nodeReducedCosts();
    const hands = [0, 1].map((): Child => ({ columns: [], lower: 0, upper: 0, key: -1 - row, distance: 0 }));
    for (const { column, mass } of shared.sort((a, b) => b.mass - a.mass)) {
      const hand = hands[Number(hands[1].distance < hands[0].distance)];
      hand.columns.push(column);
      hand.distance += mass;
    }
    const idle: number[] = [];
    for (let column = firstCell; column < columnCount; column++) {
      if (rows[column * width] === row && uppers[column] > 0 && !shared.some((each) => each.column === column))
        idle.push(column);
    }
    hands.sort((a, b) => a.distance - b.distance);
    for (const column of idle.sort((a, b) => reducedCosts[a] - reducedCosts[b])) {
      hands[Number(hands[1].columns.length < hands[0].columns.length)].columns.push(column);
    }
    return hands;
  }
}

function roundings({ column, mass }: Fraction, upFirst: boolean): Child[] {
  const down = { columns: [column], lower: 0, upper: Math.floor(mass), key: 2 * column, distance: mass % 1 };
  const up = {
    columns: [column],
    lower: Math.ceil(mass),
    upper: Infinity,
    key: 2 * column + 1,
    distance: 1 - (mass % 1),
  };
  return upFirst ? [up, down] : [down, up];
}
