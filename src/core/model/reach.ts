import { addendsOf } from "./family.js";
import { capacityAt, forEachCell, type Model, numberedCells } from "./model.js";
import type { CheckedOpening } from "./opening.js";
import { loosestRows } from "./opening.js";
import { familiesOf, firstRows, rowCount } from "./rows.js";
import { WEIGHTED_ROUNDING } from "./tolerances.js";

/** Each pass carries a limit one row further. */
const MOST_PASSES = 8;

/**
 * By cell number: the most that it can carry in any plan, or Infinity if the rows do not tell. Where weights may be negative,
 * a row holds a cell to its own bound and to what the other cells can make up for.
 */
export function mostByCell(model: Model): Float64Array {
  const [families, firsts] = [familiesOf(model), firstRows(model)];
  const most = new Float64Array(numberedCells(model));
  const [lower, upper] = [0, 1].map(() => new Float64Array(rowCount(model)));
  const [cells, rows, weights]: number[][] = [[], [], []];
  for (const [k, family] of families.entries()) {
    lower.set(family.lower, firsts[k]);
    upper.set(family.upper, firsts[k]);
  }
  const addends = families.map(addendsOf);
  forEachCell(model, (index, cell) => {
    most[cell] = capacityAt(model, cell);
    for (const [k, own] of addends.entries()) {
      for (const { rowOf, weightOf } of families[k].lower.length > 0 ? own : []) {
        const [row, weight] = [rowOf(index), weightOf?.(index, cell) ?? 1];
        if (row < 0 || weight === 0) continue;
        cells.push(cell);
        rows.push(firsts[k] + row);
        weights.push(weight);
      }
    }
  });
  for (let pass = 0, isNarrower = true; pass < MOST_PASSES && isNarrower; pass++) {
    const [added, taken] = [0, 1].map(() => new Float64Array(lower.length));
    for (const [at, weight] of weights.entries())
      (weight > 0 ? added : taken)[rows[at]] += Math.abs(weight) * most[cells[at]];
    isNarrower = false;
    for (const [at, weight] of weights.entries()) {
      const [bound, others] = weight > 0 ? [upper[rows[at]], taken[rows[at]]] : [-lower[rows[at]], added[rows[at]]];
      const room = Math.max(0, bound + others + WEIGHTED_ROUNDING * (Math.abs(bound) + others)) / Math.abs(weight);
      isNarrower ||= room < most[cells[at]] / 2;
      most[cells[at]] = Math.min(most[cells[at]], model.integer ? Math.floor(room) : room);
    }
  }
  return most;
}

/** By index of the opening axis: the most that it can carry in any plan. */
export function mostBySite(model: Model, opening: CheckedOpening): Float64Array {
  const { rows } = model;
  const [most, rooms] = [mostByCell({ ...model, rows: loosestRows(rows, opening) }), opening.costs.map(() => 0)];
  forEachCell(model, (index, cell) => {
    rooms[index[opening.axis]] += most[cell];
  });
  return rooms.map((room, site) => Math.min(room, rows.upper[rows.offsets[opening.axis] + site]));
}
