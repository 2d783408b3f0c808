import { addendsOf, hasWeights, placeRow } from "./family.js";
import type { CheckedOpening } from "./gates.js";
import { sumOf } from "./marginals.js";
import { capacityAt, forEachCell, isSigned, type Model, numberedCells } from "./model.js";
import { lastBend, lastSlope, softBounds } from "./penalties.js";
import { familiesOf } from "./rows.js";
import { WEIGHTED_ROUNDING } from "./tolerances.js";

/**
 * Where the only negative coefficients are those of one balance, and no cell gains, an optimum is made of paths and cycles that
 * some bound or lot needs. Each crosses a cell once, so none carries more than all those amounts.
 */
function neededInNetwork(model: Model, { lots }: CheckedOpening): number {
  const families = familiesOf(model);
  const [balance, another] = families.filter(({ less }) => less);
  if (!balance?.less || another || families.some(hasWeights)) return Infinity;
  let [gains, isClosed] = [
    false,
    !balance.penalties && balance.lower.every((least, row) => least === balance.upper[row]),
  ];
  forEachCell(model, (index, _, cost) => {
    gains ||= model.sense * cost < 0;
    isClosed &&= addendsOf(balance).every(({ rowOf }) => rowOf(index) >= 0);
  });
  if (gains) return Infinity;
  let needed = sumOf(lots);
  for (const family of families) {
    const { lower, upper } = softBounds(family);
    const [sent, received] = [lower, upper.map((most) => -most)].map((own) =>
      sumOf(own.map((amount) => Math.max(0, amount))),
    );
    // In an exact balance that has a row for every node, what is sent is what is received.
    needed += family === balance && isClosed ? sent : sent + received;
  }
  return needed * (1 + WEIGHTED_ROUNDING);
}

/**
 * By cell number: the most that it need carry in some optimum, whatever is open. A cell that gains nothing needs no more than
 * the most that any of its rows or lots asks of it.
 */
export function neededByCell(model: Model, opening: CheckedOpening): Float64Array {
  const whole = (amount: number): number => (model.integer ? Math.ceil(amount) : amount);
  const figures = new Float64Array(numberedCells(model));
  if (isSigned(model)) return figures.fill(whole(neededInNetwork(model, opening)));
  const families = [...familiesOf(model), ...opening.entries].filter(({ lower }) => lower.length > 0);
  forEachCell(model, (index, cell, cost) => {
    let [most, needed, last] = [capacityAt(model, cell), 0, model.sense * cost];
    for (const family of families) {
      const [row, weight] = [family.rowOf(index), family.weightOf?.(index, cell) ?? 1];
      if (row < 0 || weight === 0) continue;
      const play = weight === 1 ? 1 : 1 + WEIGHTED_ROUNDING;
      most = Math.min(most, (play * family.upper[row]) / weight);
      needed = Math.max(needed, (play * lastBend(family, row)) / weight);
      last += weight * lastSlope(family, row);
    }
    figures[cell] = last < 0 ? most : Math.min(most, whole(needed));
  });
  return figures;
}

/** The same by gate, from the `sums` of their cells' figures and the rows that hold all cells of one. */
export function neededByGate(model: Model, { entries }: CheckedOpening, sums: number[]): Float64Array {
  const [rooms, index] = [Float64Array.from(sums), model.rows.shape.map(() => 0)];
  const plain = familiesOf(model).filter(
    (family) => family.lower.length > 0 && !family.isSigned && !hasWeights(family),
  );
  for (const entry of entries) {
    for (const { upper, rowOf } of plain.filter((family) => family.axes.every((axis) => entry.axes.includes(axis)))) {
      for (let row = 0; row < entry.lower.length; row++) {
        const most = upper[rowOf(placeRow(entry, model.rows.shape, row, index))] ?? Infinity;
        rooms[entry.first + row] = Math.min(rooms[entry.first + row], most);
      }
    }
  }
  return rooms;
}
