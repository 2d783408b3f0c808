import { rowsCrossed } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { penaltyTerms, piecesOf } from "../../core/model/penalties.js";
import { DUST, LARGE_COST, PROOF_TOLERANCE, TIED_IN_RANGES } from "../../core/model/tolerances.js";
import type { Move } from "./sides.js";

/** 1 for more, and −1 for less. */
export type Step = 1 | -1;

/** A cell in a model without sums, whether or not it is allowed. */
export interface Column {
  index: number[];
  /** What it counts on each axis, where that is not always 1. */
  weights?: number[];
}

/** How far a mass is from its bounds. */
export interface Rooms {
  down: number;
  up: number;
}

/** A straight piece of a row's penalty that its load is in, or at an end of. */
export interface Stretch extends Rooms {
  slope: number;
}

export interface UsedCell extends Column, Rooms {
  /** For minimising, as are all costs and prices here. */
  cost: number;
  mass: number;
}

/** A proven optimum of a model without sums. */
export interface Optimum {
  model: Model;
  used: UsedCell[];
  /** By row: its load, on a bound or a bend if it is that near; and one stretch, or at a bend the one below and the one above. */
  loads: Float64Array;
  stretches: Stretch[][];
  potentials: Float64Array;
  /** The mass moved, and the largest size of a cost or a price in use. */
  moved: number;
  scale: number;
}

/** Finds the cheapest ways to leave an optimum. Only the plan decides them, so they hold however degenerate it is. */
export interface Prober {
  /** The cost at which a step on this cell breaks even; −step·∞ if no plan can take one. */
  breakEven(cell: Column | UsedCell, step: Step): number;
  /**
   * The least cost of a step in a row's sum, whatever its own bounds and prices are, and how many steps cost just
   * that. Where the opposite step on the row itself is cheaper, the cost may come as that, for an amount of 0.
   */
  move(row: number, step: Step): Move;
}

/** A mass within rounding of a bound is on it, and so is one that is within the promise and `isPriced`. */
export function roomsOf(mass: number, least: number, most: number, moved: number, isPriced: boolean): Rooms {
  const dust = (isPriced ? PROOF_TOLERANCE : TIED_IN_RANGES) * Math.max(moved, mass);
  const [down, up] = [mass - least, most - mass];
  if (least === most) return { down: 0, up: 0 };
  if (Math.min(down, up) > dust) return { down, up };
  return down < up ? { down: 0, up: most - least } : { down: most - least, up: 0 };
}

/** Σ weight·potential over the rows that a cell crosses. */
export function priceOf({ rows }: Model, { index, weights }: Column, potentials: Float64Array): number {
  let price = rows.hasTotalRow ? potentials[potentials.length - 1] : 0;
  for (let axis = 0; axis < index.length; axis++)
    price += (weights ? weights[axis] : 1) * potentials[rows.offsets[axis] + index[axis]];
  return price;
}

/** Whether a wall in use, or an offset, leaves many of the other costs within rounding of each other. */
export function isBlurred({ used, scale }: Optimum): boolean {
  if (scale <= LARGE_COST) return false;
  const costs = Float64Array.from(new Set([0, ...used.map(({ cost }) => cost)])).sort();
  const close = costs.filter((cost, k) => cost - costs[k - 1] < 100 * TIED_IN_RANGES * scale);
  return 4 * close.length >= costs.length;
}

/** Finds how far the cells in use and the rows are from their bounds. */
export function optimumOf(
  model: Model,
  cells: (Column & { cost: number; mass: number; capacity: number })[],
  potentials: Float64Array,
): Optimum {
  const { rows } = model;
  const sums = new Float64Array(rows.lower.length);
  let [moved, scale] = [0, 0];
  for (const cell of cells) {
    for (const [axis, row] of rowsCrossed(model.rows, cell.index).entries())
      sums[row] += (cell.weights?.[axis] ?? 1) * cell.mass;
    moved += cell.mass;
    scale = Math.max(scale, Math.abs(cell.cost));
  }
  for (const [price] of penaltyTerms(rows, sums, DUST * moved)) scale = Math.max(scale, price);
  const isPriced = (price: number): boolean => Math.abs(price) > PROOF_TOLERANCE * scale;
  const used = cells.map((cell) => {
    const { index, weights, cost, mass, capacity } = cell;
    const { up } = roomsOf(mass, 0, capacity, moved, isPriced(cost - priceOf(model, cell, potentials)));
    return { index, weights, cost, mass, down: mass, up };
  });
  const pieces = Array.from(sums, (_, row) => piecesOf(rows, row));
  const loads = sums.map((sum, row) => {
    const piece = pieces[row].find(({ to }) => sum <= to) ?? pieces[row].at(-1);
    if (!piece) return rows.lower[row];
    const { down, up } = roomsOf(sum, piece.from, piece.to, moved, isPriced(potentials[row] + piece.slope));
    return down === 0 ? piece.from : up === 0 ? piece.to : sum;
  });
  const stretches = Array.from(loads, (load, row) => {
    const near = pieces[row].filter(({ from, to }) => from <= load && load <= to);
    return near.length > 0
      ? near.map(({ from, to, slope }) => ({ down: load - from, up: to - load, slope }))
      : [{ down: 0, up: 0, slope: 0 }];
  });
  return { model, used, loads, stretches, potentials, moved, scale };
}
