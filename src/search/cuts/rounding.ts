// Mixed-integer rounding of sums of rows, with each cell measured from the bounds that its gate gives it (Marchand and
// Wolsey). On one row of a transport problem that gives the flow covers, and on several those of a set of nodes.

import type { Inequality } from "../../core/model/programme.js";
import { SOLVED_NOISE } from "../../core/model/tolerances.js";
import { bestDivisor, FRACTIONAL, LEAST_DEPTH, type Rounded, rounded, type Whole } from "./divisors.js";
import type { Ground } from "./ground.js";
import type { Box, Root, Row } from "./relaxed.js";
import { loadOf, Terms } from "./terms.js";

/** A sum grows to so many rows. */
const MOST_SUMMED = 6;
/** A row that is further from its bounds than this share of its largest term is left out. */
const MOST_SLACK = 0.99;
/** The fraction must be this share of the terms, so that no plan that only just meets the rows is cut off. */
const LEAST_SHARE = 1e-7;

/** A row at the point. Its `used` form lacks the columns that are 0 behind gates that are, which cannot change a cut's depth. */
interface Source {
  row: Inequality;
  used: Inequality;
  load: number;
  /** The most that its terms can come to, where that is finite. */
  size: number;
  /** Its load is whole in every plan, and so are its bounds. */
  isWhole: boolean;
}

type Addend = [source: Source, factor: number];

export interface Cut extends Inequality {
  depth: number;
  /** What was rounded. A row of the tableau has the divisor 1, and any other sum looks for its best. */
  addends: Addend[];
  sign: number;
  isUndivided: boolean;
}

/** +1 to measure a row's load from its minimum, and −1 from its maximum. An equation takes the side that its weight favours. */
function sideOf({ row: { min, max }, load }: Source, weight: number): number {
  return min === max ? Math.sign(weight) : load - min < max - load ? 1 : -1;
}

export class Rounding {
  private readonly ground: Ground;
  private readonly root: Root;
  private readonly box: Box;
  private readonly values: Float64Array;
  private readonly sources = new Map<Inequality, Source>();
  /** The rows that sums are made of, and by column in use its weights in those. */
  private readonly starts: Source[];
  private readonly crossings: Addend[][];
  /** By column: that of the gate which bounds it most, or −1; and how far it lies from its nearer bound. */
  private readonly gateOf: Int32Array;
  private readonly inside: Float64Array;
  /** A sum of rows, and its parts: the whole columns, and a quantity that is 0 or more. */
  private readonly sum: Terms;
  private readonly wholes: Terms;
  private readonly slack: Terms;

  constructor(ground: Ground, root: Root) {
    const { box, values, rows } = root;
    const { firstGate, cellsOf } = ground.programme;
    const gateOf = new Int32Array(values.length).fill(-1);
    for (let column = firstGate; column < values.length; column++) {
      if (box.lower[column] === box.upper[column]) continue;
      for (const cell of cellsOf[column - firstGate])
        if (box.upper[cell] < Infinity && (gateOf[cell] < 0 || values[gateOf[cell]] > values[column]))
          gateOf[cell] = column;
    }
    [this.ground, this.root, this.box, this.values, this.gateOf] = [ground, root, box, values, gateOf];
    [this.sum, this.wholes, this.slack] = [0, 1, 2].map(() => new Terms(values.length));
    this.inside = values.map((value, column) => (value > 0 ? Math.min(this.above(column), this.below(column)) : 0));
    this.starts = rows.filter((row) => this.isStart(row)).map((row) => this.sourceOf(row));
    this.crossings = new Array(values.length);
    for (const source of this.starts) {
      for (const [k, column] of source.used.columns.entries()) {
        this.crossings[column] ??= [];
        this.crossings[column].push([source, source.used.weights[k]]);
      }
    }
  }

  /**
   * The cuts that the point breaks: from each row and the sums that grow from it, and from the root's rows of the tableau
   * (Gomory). They lack the columns that are not in use.
   */
  cuts(): Cut[] {
    const { sum, ground } = this;
    const cuts: Cut[] = [];
    const roundSum = (addends: Addend[], isUndivided: boolean): void => {
      ground.work += 3000 + 200 * sum.columns.length + 100 * addends.length;
      for (const sign of [1, -1]) {
        const cut = this.round(addends, sign, isUndivided, "used");
        if (cut) cuts.push(cut);
      }
    };
    for (const start of this.starts) {
      const addends: Addend[] = [];
      sum.clear();
      for (
        let next: Addend | undefined = [start, 1];
        next && addends.length < MOST_SUMMED;
        next = this.nextRow(addends)
      ) {
        addends.push(next);
        sum.addRow(next[0].used, next[1]);
        roundSum(addends, false);
      }
      ground.job.monitor.clock.check();
    }
    for (const factors of this.root.tableau) {
      const addends = factors.map(([row, factor]): Addend => [this.sourceOf(row), factor]);
      this.addUp(addends, "used");
      roundSum(addends, true);
    }
    return cuts;
  }

  /** One of those cuts with all its columns. */
  completed({ addends, sign, isUndivided }: Cut): Cut | undefined {
    this.addUp(addends, "row");
    this.ground.work += 100 * this.sum.columns.length;
    return this.round(addends, sign, isUndivided, "row");
  }

  /** Whether a row of the model is nearly tight and has a column inside its bounds or a gate ajar, and is no cell's tie to its gate. */
  private isStart(row: Row): boolean {
    const { columns, weights, min, max, idle } = row;
    const { values, inside, gateOf } = this;
    if (idle >= 0 || (columns.length <= 2 && columns[columns.length - 1] >= this.ground.programme.firstGate))
      return false;
    let largest = 0;
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      if (inside[column] > FRACTIONAL || (gateOf[column] >= 0 && inside[gateOf[column]] > FRACTIONAL))
        largest = Math.max(largest, Math.abs(weights[k]) * this.box.upper[column]);
    }
    const load = loadOf(row, values);
    return largest > 0 && Math.min(load - min, max - load) < MOST_SLACK * largest;
  }

  private addUp(addends: Addend[], form: "row" | "used"): void {
    this.sum.clear();
    for (const [source, factor] of addends) this.sum.addRow(source[form], factor);
  }

  private sourceOf(row: Inequality): Source {
    const { values, gateOf, ground, sources } = this;
    const known = sources.get(row);
    if (known) return known;
    const { min, max, columns, weights } = row;
    const used: Inequality = { min, max, columns: [], weights: [] };
    const source = { row, used, load: 0, size: 0, isWhole: min === Math.floor(min) && max === Math.floor(max) };
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      const most = this.box.upper[column];
      source.size += Math.abs(weights[k]) * (most < Infinity ? most : values[column]);
      source.isWhole &&= Number.isInteger(weights[k]) && ground.isWhole(column);
      if (!(values[column] > 0 || (gateOf[column] >= 0 && values[gateOf[column]] > 0))) continue;
      used.columns.push(column);
      used.weights.push(weights[k]);
      source.load += weights[k] * values[column];
    }
    ground.work += 200 + 20 * columns.length;
    sources.set(row, source);
    return source;
  }

  /** How far a column lies above its lower bound, with its gate as it stands. */
  private above(column: number): number {
    const gate = this.gateOf[column];
    return this.values[column] - (gate < 0 ? this.box.lower[column] : this.ground.lotOf(gate) * this.values[gate]);
  }

  private below(column: number): number {
    const gate = this.gateOf[column];
    return this.box.upper[column] * (gate < 0 ? 1 : this.values[gate]) - this.values[column];
  }

  /** The row that takes out of the sum the column that lies furthest inside its bounds. */
  private nextRow(addends: Addend[]): Addend | undefined {
    const { sum, inside, values } = this;
    let best: Addend | undefined;
    let furthest = 0;
    for (const column of sum.columns) {
      const distance = Math.abs(sum.weights[column]) * inside[column];
      if (
        column >= this.ground.programme.firstGate ||
        !(distance > furthest && inside[column] > FRACTIONAL * values[column])
      )
        continue;
      const crossing = this.crossings[column]?.find(([source]) => addends.every((addend) => addend[0] !== source));
      if (!crossing) continue;
      best = [crossing[0], -sum.weights[column] / crossing[1]];
      furthest = distance;
    }
    return best;
  }

  /**
   * Rounds sign·(Σ weight·column − Σ factor·the load of its row) ≤ 0. Each load, and each column that is not whole, is measured
   * from its nearer bound. Such a distance is dropped if its weight is positive, and else joins the slack.
   */
  private round(addends: Addend[], sign: number, isUndivided: boolean, form: "row" | "used"): Cut | undefined {
    const { values, ground, sum, wholes, slack, gateOf } = this;
    const { lower, upper } = this.box;
    let amount = 0;
    let size = 0;
    wholes.clear();
    slack.clear();
    for (const [source, factor] of addends) {
      const weight = -sign * factor;
      const side = sideOf(source, weight);
      const bound = side > 0 ? source.row.min : source.row.max;
      amount -= weight * bound;
      size += Math.abs(weight) * (Math.abs(bound) + source.size);
      if (weight * side > 0) continue;
      slack.addRow(source[form], -weight);
      slack.constant += weight * bound;
    }
    for (const column of sum.columns) {
      const weight = sign * sum.weights[column];
      const gate = gateOf[column];
      if (weight === 0 || upper[column] === 0) continue;
      if (gate < 0 && upper[column] < Infinity && ground.isWhole(column)) {
        wholes.add(column, weight);
        continue;
      }
      const lead = this.below(column) - this.above(column);
      const side = Math.abs(lead) <= FRACTIONAL * values[column] ? Math.sign(weight) : Math.sign(lead);
      const bound = side < 0 ? upper[column] : gate < 0 ? lower[column] : ground.lotOf(gate);
      if (gate < 0) amount -= weight * bound;
      else if (bound > 0) wholes.add(gate, weight * bound);
      size += Math.abs(weight * bound);
      if (weight * side > 0) continue;
      slack.add(column, -weight);
      if (gate < 0) slack.constant += weight * bound;
      else slack.add(gate, weight * bound);
    }
    const terms = wholes.columns.map((column): Whole => {
      const weight = wholes.weights[column];
      amount -= weight * lower[column];
      size += Math.abs(weight * upper[column]);
      return {
        column,
        weight,
        at: values[column] - lower[column],
        span: upper[column] - lower[column],
        isTurned: false,
      };
    });
    const best = size < Infinity && bestDivisor(terms, amount, slack.valueAt(values), LEAST_SHARE * size, isUndivided);
    if (!best) return undefined;
    this.countWholeSlacks(addends, sign, form, best);
    const cut = this.cutOf(terms, best, size);
    return cut.depth > LEAST_DEPTH ? Object.assign(cut, { addends: addends.slice(), sign, isUndivided }) : undefined;
  }

  /** A row's distance from its bound that is whole can be rounded too, which takes some of it back out of the slack. */
  private countWholeSlacks(
    addends: Addend[],
    sign: number,
    form: "row" | "used",
    { divisor, fraction }: Rounded,
  ): void {
    for (const [source, factor] of addends) {
      const { min, max } = source.row;
      if (!source.isWhole || min === max) continue;
      const side = sideOf(source, -sign * factor);
      const weight = -sign * factor * side;
      const back = rounded(weight / divisor, fraction) * divisor * (1 - fraction) - Math.min(0, weight);
      this.slack.addRow(source[form], -back * side);
      this.slack.constant += back * side * (side > 0 ? min : max);
    }
  }

  private cutOf(terms: Whole[], { whole, fraction, divisor }: Rounded, size: number): Inequality & { depth: number } {
    const { values, slack, wholes: left } = this;
    const { lower, upper } = this.box;
    const scale = 1 / (divisor * (1 - fraction));
    let max = whole + scale * (slack.constant + 0.01 * SOLVED_NOISE * size);
    left.clear();
    for (const { column, weight, isTurned } of terms) {
      const own = (isTurned ? -1 : 1) * rounded(weight / divisor, fraction);
      left.add(column, own);
      max += own * (isTurned ? upper : lower)[column];
    }
    for (const column of slack.columns) left.add(column, -scale * slack.weights[column]);
    const cut = { min: -Infinity, max, columns: [] as number[], weights: [] as number[], depth: 0 };
    let squares = 0;
    for (const column of left.columns) {
      const weight = left.weights[column];
      const reach = weight && Math.abs(weight) * (upper[column] - lower[column]);
      // A term that can hardly matter is taken at its least.
      if (reach < LEAST_SHARE) cut.max -= weight && weight * (weight > 0 ? lower : upper)[column];
      else {
        cut.columns.push(column);
        cut.weights.push(weight);
        if (values[column] > 0 && reach < Infinity) squares += reach * reach;
      }
    }
    cut.depth = (loadOf(cut, values) - cut.max) / Math.sqrt(squares || 1);
    return cut;
  }
}
