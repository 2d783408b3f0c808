import type { Bounds, Penalty } from "../../core/model/bounds.js";
import { freeRow, isFreeRow, joined, joinedBounds, withFreeRow } from "../../core/model/bounds.js";
import { type Family, familyOn } from "../../core/model/family.js";
import type { Model } from "../../core/model/model.js";
import { softBounds } from "../../core/model/penalties.js";
import { byFamily, familiesOf } from "../../core/model/rows.js";
import { WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";

export function hasBounds(bounds: Bounds): boolean {
  return bounds.lower.some((_, row) => !isFreeRow(bounds, row));
}

/** The families of a model, in each of which every cell has a row. One that lists its rows no longer goes by its axes. */
export function crossedFamilies(model: Model): Family[] {
  return familiesOf(model).map((family) => {
    if (!family.combinations) return family;
    const rowOf: Family["rowOf"] = (index) => {
      const row = family.rowOf(index);
      return row < 0 ? family.lower.length : row;
    };
    return { ...family, ...withFreeRow(family), axes: [], rowOf };
  });
}

/** Among families without weights, the one with most minimums, or else with most bounds, or else a row without any. */
export function chooseJobs(families: Family[]): Family {
  const meritOf = (family: Family): number => {
    const { lower, upper } = softBounds(family);
    return lower.reduce((merit, least, row) => merit + (least > 0 ? 1 : upper[row] < Infinity ? 0.5 : 0), 0);
  };
  return families
    .filter((family) => !family.weightOf)
    .reduce((best, next) => (meritOf(best) >= meritOf(next) ? best : next), familyOn([], { axes: [], ...freeRow() }));
}

/** The rows of some families end to end: the jobs first, the bins last, and between them all others with a bound. */
export class Crossings {
  readonly families: Family[];
  /** The first row of each family, then the number of rows. */
  readonly offsets = [0];
  /** Those of weighted rows allow for rounding, a little more than a plan is allowed. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly penalties?: Penalty[];
  /** After `cross`: the cell's row and weight in each family. */
  readonly rows: Int32Array;
  readonly weights: Float64Array;

  private readonly model: Model;
  /** By family: its place among those of the model, or −1. */
  private readonly places: number[];

  constructor(model: Model, all: Family[], jobs: Family, bins: Family) {
    const families = [jobs, ...all.filter((own) => own !== jobs && own !== bins && hasBounds(own)), bins];
    const loosened = (side: "lower" | "upper", sign: number): Float64Array =>
      joined(
        families.map((own) => own[side].map((bound) => bound * (own.weightOf ? 1 + 2 * sign * WEIGHTED_ROUNDING : 1))),
      );
    this.model = model;
    this.families = families;
    this.places = families.map((own) => all.indexOf(own));
    for (const [k, { lower }] of families.entries()) this.offsets.push(this.offsets[k] + lower.length);
    this.lower = loosened("lower", -1);
    this.upper = loosened("upper", 1);
    this.penalties = joinedBounds(families).penalties;
    this.rows = new Int32Array(families.length);
    this.weights = new Float64Array(families.length);
  }

  cross(index: number[], cell: number): void {
    const { families, offsets, rows, weights } = this;
    for (let k = 0; k < families.length; k++) {
      rows[k] = offsets[k] + families[k].rowOf(index);
      weights[k] = families[k].weightOf?.(index, cell) ?? 1;
    }
  }

  /** What the last cell crossed pays at these prices by row. */
  paid(prices: Float64Array): number {
    let paid = 0;
    for (let k = 0; k < this.rows.length; k++) paid += prices[this.rows[k]] * this.weights[k];
    return paid;
  }

  /** Prices by row of the model, by row here. */
  byRow(prices: Float64Array): Float64Array {
    const [own, given] = [new Float64Array(this.lower.length), byFamily(this.model, prices)];
    for (const [k, place] of this.places.entries()) own.set(given[place] ?? [], this.offsets[k]);
    return own;
  }
}
