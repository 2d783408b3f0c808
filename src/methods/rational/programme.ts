import type { Step } from "../../core/model/bounds.js";
import { floorOf, isFreeRow } from "../../core/model/bounds.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import type { Family } from "../../core/model/family.js";
import { addendsOf, hasWeights } from "../../core/model/family.js";
import { capacityAt, forEachCell, isSigned, type Model, relaxationOf } from "../../core/model/model.js";
import { cheapestLoads, lastBend, piecesOf, stepsOf, totalOf } from "../../core/model/penalties.js";
import { familiesOf, firstRows, rowCount } from "../../core/model/rows.js";
import { penaltiesPaid } from "../../core/model/soft.js";
import { WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { planOf } from "../../core/solution/plan.js";
import { bitsOf, magnitude, quotient, shifted, shiftOf } from "./numbers.js";
import type { Column, RationalSimplex } from "./simplex.js";

/** Binary places beyond those of the amounts, in which bounds can give way. */
const SPARE_PLACES = 60;

interface Row {
  family: number;
  place: number;
  lower: number;
  upper: number;
  /** Those of a soft row. */
  pieces: Step[];
}

interface Cell {
  index: number[];
  /** For minimising. */
  cost: number;
  capacity: number;
  rows: number[];
  weights: number[];
}

/** A model with a tensor, a function or a list, written out for `RationalSimplex`, and the way back. */
export class Programme {
  /** Only those with a bound. */
  readonly rows: Row[] = [];
  readonly cells: Cell[] = [];
  /** One unit of mass. */
  readonly unit: bigint;
  private readonly model: Model;
  private readonly families: Family[];
  /** The powers of two that make the costs, the masses and each row's weights whole. */
  private readonly costShift: number;
  private readonly massShift: number;
  private readonly rowShifts: number[];

  constructor(model: Model) {
    const { rows, cells } = this;
    const [families, floored] = [familiesOf(model), relaxationOf(model)];
    const numbers = families.map((own, family) =>
      Array.from(own.lower, (lower, place) => {
        const pieces = stepsOf(own, place).length > 0 ? piecesOf(own, place) : [];
        return isFreeRow(own, place) ? -1 : rows.push({ family, place, lower, upper: own.upper[place], pieces }) - 1;
      }),
    );
    const shifts = rows.map(() => 0);
    const addends = families.flatMap((own, family) => addendsOf(own).map((each) => [family, each] as const));
    forEachCell(model, (index, cell, cost) => {
      const own: Cell = {
        index: index.slice(),
        cost: model.sense * cost,
        capacity: capacityAt(floored, cell),
        rows: [],
        weights: [],
      };
      for (const [family, { rowOf, weightOf }] of addends) {
        const [row, weight] = [numbers[family][rowOf(index)] ?? -1, weightOf?.(index, cell) ?? 1];
        if (row < 0 || weight === 0) continue;
        own.rows.push(row);
        own.weights.push(weight);
        shifts[row] = Math.max(shifts[row], shiftOf([weight]));
      }
      cells.push(own);
    });
    this.model = model;
    this.families = families;
    this.rowShifts = shifts;
    const stepShifts = rows.flatMap(({ pieces }, row) => pieces.map(({ slope }) => shiftOf([slope]) + shifts[row]));
    this.costShift = Math.max(shiftOf(cells.map(({ cost }) => cost)), ...stepShifts);
    const bounds = rows.flatMap(({ lower, upper, pieces }) => [lower, upper, ...pieces.map(({ to }) => to)]);
    this.massShift = SPARE_PLACES + shiftOf([...bounds, ...cells.map((own) => own.capacity)]);
    this.unit = 1n << BigInt(this.massShift);
  }

  /** The most that a cell can carry. */
  roomOf({ capacity, rows, weights }: Cell): number {
    return Math.min(capacity, ...rows.map((row, k) => this.rows[row].upper / weights[k]));
  }

  /** Whether a cell gains even at the last prices of its rows. */
  gains({ cost, rows, weights }: Cell): boolean {
    const last = (row: number): number => Math.max(0, this.rows[row].pieces.at(-1)?.slope ?? 0);
    return rows.reduce((sum, row, k) => sum.addProduct(weights[k], last(row)), new ExactSum().add(cost)).value < 0;
  }

  /**
   * The slacks, the cells and the steps, with each row's bounds giving way by the share `play`. If it `isPriced` and no weight is
   * negative, every cell has an upper bound, which no optimum reaches unless it is the capacity. If it is not priced, no cell
   * gains, no row is soft, and a ray holds for the model itself.
   */
  columns(play: number, isPriced: boolean): Column[] {
    const { rows, model, families, massShift, rowShifts } = this;
    const isBoxed = isPriced && !isSigned(model);
    const steps: Column[] = [];
    const slacks = rows.map(({ family, place, lower, upper, pieces }, row): Column => {
      const share = model.integer ? (hasWeights(families[family]) ? 0.9 * WEIGHTED_ROUNDING : 0) : play;
      const loosened = (bound: number, sign: number): bigint | undefined => {
        if (!Number.isFinite(bound)) return undefined;
        const own = shifted(bound, massShift + rowShifts[row]);
        return own + ((magnitude(own) * shifted(sign * share, SPARE_PLACES)) >> BigInt(SPARE_PLACES));
      };
      // The slack spans the loads that cost least, and each step adds to those or takes from them.
      for (const { from, to, slope } of isPriced ? pieces.filter((piece) => piece.slope !== 0) : []) {
        const [start, end] = [from, to].map((load) => loosened(load, Math.sign(slope)));
        const cost = shifted(Math.abs(slope), this.costShift - rowShifts[row]);
        const width = start === undefined || end === undefined ? undefined : end - start;
        steps.push({ rows: [row], weights: [slope < 0 ? 1n : -1n], cost, lower: 0n, upper: width });
      }
      const [least, most] = isPriced ? cheapestLoads(families[family], place) : [lower, upper];
      return { rows: [row], weights: [-1n], cost: 0n, lower: loosened(least, -1), upper: loosened(most, 1) };
    });
    const cells = this.cells.map((cell): Column => {
      const needed = Math.max(
        0,
        ...cell.rows.map((row, k) => lastBend(families[rows[row].family], rows[row].place) / cell.weights[k]),
      );
      const useful = this.gains(cell) && this.roomOf(cell) < Infinity ? this.roomOf(cell) : needed;
      const most = isBoxed ? Math.min(cell.capacity, Math.ceil(2 * useful + 1), Number.MAX_VALUE) : cell.capacity;
      return {
        rows: cell.rows,
        weights: cell.weights.map((weight, k) => shifted(weight, rowShifts[cell.rows[k]])),
        cost: shifted(isPriced ? cell.cost : Math.abs(cell.cost), this.costShift),
        lower: 0n,
        upper: most < Infinity ? shifted(most, massShift) : undefined,
      };
    });
    return [...slacks, ...cells, ...steps];
  }

  readPlan({ values, determinant }: RationalSimplex): { plan: Plan; value: number } {
    const { cells, costShift, massShift } = this;
    const masses = values.slice(this.rows.length);
    const cost = cells.reduce((sum, cell, k) => sum + shifted(cell.cost, costShift) * masses[k], 0n);
    const used = cells.map(({ index }, k) => ({ index, mass: quotient(masses[k], determinant, -massShift)[0] }));
    const plan = planOf(
      this.model.rows.shape,
      used.filter(({ mass }) => mass > 0),
    );
    return {
      plan,
      value: quotient(cost, determinant, -costShift - massShift)[0] + totalOf(penaltiesPaid(this.model, plan)),
    };
  }

  /** The potentials as doubles, and what those leave of them. */
  readPrices({ prices, determinant }: RationalSimplex): Float64Array[] {
    return this.divided(prices, determinant, -this.costShift);
  }

  /** Scaled so that no entry overflows. */
  readRay({ prices }: RationalSimplex): Float64Array {
    const orders = prices.map((price, row) => (price === 0n ? -Infinity : bitsOf(price) + this.rowShifts[row]));
    return this.divided(prices, 1n, -Math.max(...orders), true)[0];
  }

  private divided(prices: bigint[], determinant: bigint, shift: number, isRay = false): Float64Array[] {
    const firsts = firstRows(this.model);
    const parts = [0, 1].map(() => new Float64Array(rowCount(this.model)));
    for (const [row, { family, place, lower, pieces }] of this.rows.entries()) {
      if (prices[row] >= 0n && lower === floorOf(this.families[family]) && (isRay || pieces.length === 0)) continue;
      for (const [k, part] of quotient(prices[row], determinant, shift + this.rowShifts[row]).entries())
        parts[k][firsts[family] + place] = part;
    }
    return parts;
  }
}
