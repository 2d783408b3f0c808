import { countsAll } from "../../core/model/lifted.js";
import type { Rows } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { softBounds } from "../../core/model/penalties.js";
import { fixedRandom } from "../../core/model/random.js";
import { cellOfIndex } from "../../core/model/tensor.js";
import type { WorkingSet } from "../cells/working-set.js";

/** This share of the draws on an axis follows its masses, so that the sample can carry them; the rest is even. */
const BY_MASS = 0.6;

/** `count` indices of an axis in random order, each about as often as it is due. Closed indices are never drawn. */
function shuffledDeck(rows: Rows, axis: number, count: number, random: () => number): Int32Array {
  const [{ upper, offsets }, { lower }] = [rows, softBounds(rows)];
  const [first, end] = [offsets[axis], offsets[axis + 1]];
  let open = 0;
  let mass = 0;
  for (let row = first; row < end; row++) {
    open += Number(upper[row] > 0);
    mass += lower[row];
  }
  const byMass = mass > 0 ? BY_MASS : 0;
  const deck = new Int32Array(count);
  for (let row = first, dealt = 0, due = 0.5; row < end; row++) {
    if (upper[row] > 0) due += count * ((1 - byMass) / open + (byMass && byMass * (lower[row] / mass)));
    for (; dealt + 1 <= due && dealt < count; dealt++) {
      const place = Math.floor(random() * (dealt + 1));
      deck[dealt] = deck[place];
      deck[place] = row - first;
    }
  }
  return deck;
}

/** The axis of the rows that stands for an axis of the tensor alone, or −1. */
function marginalOf({ cost }: Model, axis: number): number {
  if (cost.form !== "lifted") return axis;
  return cost.axes.findIndex(({ sum }) => sum.axes.length === 1 && sum.axes[0] === axis && countsAll(sum));
}

/** Adds up to `count` random cells. */
export function admitSample(set: WorkingSet, count: number): void {
  const { pricer, model, monitor } = set;
  const { cost, rows } = model;
  const [random, draws, before] = [fixedRandom(), Math.floor(count), set.columnCount];
  // Most index tuples are not in a list, so the draw is from the list itself.
  const shape = cost.form === "listed" ? [pricer.size] : cost.form === "lifted" ? cost.shape : rows.shape;
  const decks = shape.map((length, axis) =>
    cost.form === "listed" || marginalOf(model, axis) < 0
      ? new Int32Array(draws).map(() => random() * length)
      : shuffledDeck(rows, marginalOf(model, axis), draws, random),
  );
  const index = shape.slice();
  for (let drawn = 0; drawn < draws; drawn++) {
    for (let axis = 0; axis < decks.length; axis++) index[axis] = decks[axis][drawn];
    if (pricer.kind === "enumerator") pricer.admitCell(cellOfIndex(index, shape));
    else set.admit(index);
    monitor.clock.tick();
  }
  set.applyCapacities(before);
}
