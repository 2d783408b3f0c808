import type { WorkingSet } from "../cells/working-set.js";
import type { LiftedPricer } from "../pricing/lifted.js";
import { countsAll, type LiftedCost } from "../problem/lifted.js";
import type { Rows } from "../problem/marginals.js";
import { fixedRandom } from "../problem/random.js";

/** This share of the draws on an axis follows its masses, so that the sample can carry them; the rest is even. */
const BY_MASS = 0.6;

/** `count` indices of an axis in random order, each about as often as it is due. Closed indices are never drawn. */
function shuffledDeck({ lower, upper, offsets }: Rows, axis: number, count: number, random: () => number): Int32Array {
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

/** Adds up to `count` random cells. */
export function admitSample(set: WorkingSet, count: number): void {
  const { pricer, model } = set;
  const { cost, rows } = model;
  const random = fixedRandom();
  const draws = Math.floor(count);
  if (cost.form === "lifted") {
    admitLiftedSample(set, pricer as LiftedPricer, cost, draws);
    return;
  }
  const decks = cost.form === "listed" ? [] : rows.shape.map((_, axis) => shuffledDeck(rows, axis, draws, random));
  const index = rows.shape.map(() => 0);
  for (let drawn = 0; drawn < draws; drawn++) {
    if (cost.form === "listed") {
      // Most index tuples are not in the list, so the draw is from the list itself.
      const start = Math.floor(random() * cost.values.length) * index.length;
      for (let axis = 0; axis < index.length; axis++) index[axis] = cost.indices[start + axis];
    }
    for (let axis = 0; axis < decks.length; axis++) index[axis] = decks[axis][drawn];
    set.admit(index);
    set.monitor.tick();
  }
}

/** Draws each axis of the tensor by its marginal, or evenly when it has none. */
function admitLiftedSample(set: WorkingSet, pricer: LiftedPricer, { shape, axes }: LiftedCost, draws: number): void {
  const random = fixedRandom();
  const decks = shape.map((_, own) => {
    const axis = axes.findIndex(({ sum }) => sum.axes.length === 1 && sum.axes[0] === own && countsAll(sum));
    return axis < 0 ? undefined : shuffledDeck(set.model.rows, axis, draws, random);
  });
  const before = set.columnCount;
  for (let drawn = 0; drawn < draws; drawn++) {
    let cell = 0;
    for (let axis = 0; axis < shape.length; axis++)
      cell = cell * shape[axis] + (decks[axis]?.[drawn] ?? Math.floor(random() * shape[axis]));
    pricer.admitCell(cell);
    set.monitor.tick();
  }
  set.applyCapacities(before);
}
