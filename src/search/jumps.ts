// A first plan under any rows, by weighted local search (after Luteberget and Sartor's feasibility jump). A move sets one
// column to the value that mends a broken row. Where none gains, the broken rows come to weigh more.

import type { Clock } from "../core/limits/clock.js";
import type { Programme } from "../core/model/programme.js";
import { fixedRandom } from "../core/model/random.js";
import { SLIVER, WEIGHTED_ROUNDING } from "../core/model/tolerances.js";

/** A step looks at up to so many columns of one broken row. */
const MOST_SAMPLED = 48;
/** The usual spread of the costs weighs this much beside a row that is off by one entry, until the rows weigh more. */
const COST_WEIGHT = 0.3;
/** A column does not go back for so many steps, and for up to as many more. */
const REST = 3;
const WORK_AN_ENTRY = 12;
const STEPS_A_CHECK = 256;

export class Jumps {
  readonly values: Float64Array;
  private readonly programme: Programme;
  private readonly isWhole: (column: number) => boolean;
  private readonly random = fixedRandom();
  /** The entries by column. Each row is scaled to a largest entry of 1. */
  private readonly starts: Int32Array;
  private readonly rowOf: Int32Array;
  private readonly entries: Float64Array;
  /** By row. */
  private readonly scales: Float64Array;
  private readonly min: Float64Array;
  private readonly max: Float64Array;
  private readonly loads: Float64Array;
  private readonly weights: Float64Array;
  /** The broken rows, and the place of each among them, or −1. */
  private readonly broken: number[] = [];
  private readonly places: Int32Array;
  /** By column: its cost in the weight of rows; and the step until which it may not fall or, if that is negative, rise. */
  private readonly prices: Float64Array;
  private readonly rests: Int32Array;
  private steps = 0;
  /** In units of about a nanosecond. */
  private work = 0;

  constructor(programme: Programme, isWhole: (column: number) => boolean, start: Float64Array | number[]) {
    const { lines, costs, uppers } = programme;
    [this.programme, this.isWhole] = [programme, isWhole];
    this.starts = new Int32Array(costs.length + 2);
    for (const { columns } of lines) for (const column of columns) this.starts[column + 2]++;
    for (let column = 2; column < this.starts.length; column++) this.starts[column] += this.starts[column - 1];
    this.rowOf = new Int32Array(this.starts[costs.length + 1]);
    this.entries = new Float64Array(this.rowOf.length);
    this.scales = Float64Array.from(
      lines,
      ({ weights }) => weights.reduce((most, own) => Math.max(most, Math.abs(own)), 0) || 1,
    );
    for (const [row, { columns, weights }] of lines.entries()) {
      for (let k = 0; k < columns.length; k++) {
        const at = this.starts[columns[k] + 1]++;
        this.rowOf[at] = row;
        this.entries[at] = weights[k] / this.scales[row];
      }
    }
    const play = (bound: number): number => WEIGHTED_ROUNDING * (1 + Math.abs(bound));
    this.min = this.scales.map((scale, row) => lines[row].min / scale - play(lines[row].min / scale) / 2);
    this.max = this.scales.map((scale, row) => lines[row].max / scale + play(lines[row].max / scale) / 2);
    this.loads = new Float64Array(lines.length);
    this.weights = new Float64Array(lines.length).fill(1);
    this.places = new Int32Array(lines.length).fill(-1);
    const sorted = Float64Array.from(costs).sort();
    const middle = sorted[sorted.length >> 1];
    const spread = sorted[(3 * sorted.length) >> 2] - sorted[sorted.length >> 2] || Math.abs(middle) || 1;
    this.prices = Float64Array.from(costs, (cost) => COST_WEIGHT * Math.tanh((cost - middle) / spread));
    this.rests = new Int32Array(costs.length);
    this.values = new Float64Array(costs.length);
    for (const row of lines.keys()) this.file(row);
    for (const [column, value] of start.entries())
      if (value > 0) this.move(column, Math.min(uppers[column], isWhole(column) ? Math.round(value) : value));
  }

  /** Goes on for about so much work, and returns whether `values` meet all rows. */
  run(work: number, clock: Clock): boolean {
    for (const end = this.work + work; this.broken.length > 0 && this.work < end; this.work += 100) {
      if (++this.steps % STEPS_A_CHECK === 0) clock.check();
      this.step();
    }
    return this.broken.length === 0;
  }

  private missAt(row: number, load: number): number {
    return Math.max(0, this.min[row] - load, load - this.max[row]);
  }

  private file(row: number): void {
    const { broken, places } = this;
    const isBroken = this.missAt(row, this.loads[row]) > 0;
    if (isBroken === places[row] >= 0) return;
    if (isBroken) {
      places[row] = broken.push(row) - 1;
      return;
    }
    const last = broken.pop() as number;
    if (last !== row) broken[places[row]] = last;
    places[last] = places[row];
    places[row] = -1;
  }

  private move(column: number, change: number): void {
    this.values[column] += change;
    for (let at = this.starts[column]; at < this.starts[column + 1]; at++) {
      this.loads[this.rowOf[at]] += this.entries[at] * change;
      this.file(this.rowOf[at]);
    }
  }

  private gainOf(column: number, change: number): number {
    const { rowOf, entries, loads, weights, starts } = this;
    let gain = -this.prices[column] * change;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      const row = rowOf[at];
      gain += weights[row] * (this.missAt(row, loads[row]) - this.missAt(row, loads[row] + entries[at] * change));
    }
    this.work += WORK_AN_ENTRY * (starts[column + 1] - starts[column]);
    return gain;
  }

  private step(): void {
    const { programme, values, random, rests, broken } = this;
    const row = broken[Math.floor(random() * broken.length)];
    const { columns, weights, min, max } = programme.lines[row];
    const load = this.loads[row] * this.scales[row];
    const lack = load < min ? min - load : max - load;
    const first = Math.floor(random() * columns.length);
    let [best, bestChange, bestGain] = [-1, 0, -Infinity];
    for (let k = 0, seen = 0; k < columns.length && seen < MOST_SAMPLED; k++) {
      const at = (first + k) % columns.length;
      const column = columns[at];
      const wanted = lack / weights[at];
      const size = this.isWhole(column) ? Math.max(1, Math.ceil(Math.abs(wanted) - SLIVER)) : Math.abs(wanted);
      const change =
        wanted > 0 ? Math.min(size, programme.uppers[column] - values[column]) : -Math.min(size, values[column]);
      if (change === 0 || -Math.sign(change) * rests[column] > this.steps) continue;
      seen++;
      const gain = this.gainOf(column, change);
      if (gain <= bestGain) continue;
      best = column;
      bestChange = change;
      bestGain = gain;
    }
    this.work += 4 * columns.length;
    if (bestGain > 0) {
      this.move(best, bestChange);
      rests[best] = Math.sign(bestChange) * (this.steps + REST + Math.floor(random() * REST));
    } else this.weights[row]++;
  }
}
