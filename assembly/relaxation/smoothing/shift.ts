import { Rows } from "../cells/rows";

// Doubling from one temperature, this passes any price that doubles can tell from the costs.
const MOST_DOUBLINGS = 50;

/** The load that an axis asks for at least, or takes at most, with its potentials raised by `shift`. */
function loadOf(rows: Rows, axis: i32, shift: f64, isMost: bool): f64 {
  let load: f64 = 0;
  for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++)
    load += rows.penalties.bestLoad(row, rows.potential[row] + shift, max(0, rows.lower[row]), rows.upper[row], isMost);
  return load;
}

function isShort(rows: Rows, needy: i32, scarce: i32, shift: f64): bool {
  return loadOf(rows, needy, shift, false) > (1 + 1e-9) * loadOf(rows, scarce, -shift, true);
}

/**
 * Where one axis asks for more than another takes, their prices must part until ranges or soft rows give way. Scaling would creep
 * there a few temperatures a round. A shift from one axis to the other changes no reduced cost, so it can go all the way.
 */
export function shiftToBalance(rows: Rows, temperature: f64): void {
  let needy = 0;
  let scarce = 0;
  let asked: f64 = 0;
  let taken: f64 = Infinity;
  for (let axis = 0; axis < rows.width; axis++) {
    if (rows.isWeighted(axis)) continue;
    const least = loadOf(rows, axis, 0, false);
    const most = loadOf(rows, axis, 0, true);
    if (least > asked) needy = axis;
    if (most < taken) scarce = axis;
    asked = max(asked, least);
    taken = min(taken, most);
  }
  if (!(asked > taken) || !isShort(rows, needy, scarce, temperature)) return;
  let shift = temperature;
  for (let doublings = 0; isShort(rows, needy, scarce, 2 * shift); doublings++, shift *= 2)
    if (doublings === MOST_DOUBLINGS) return;
  for (let step = shift / 2; step >= temperature; step /= 2)
    if (isShort(rows, needy, scarce, shift + step)) shift += step;
  for (let row = rows.offset[needy]; row < rows.offset[needy + 1]; row++)
    rows.potential[row] = rows.admissible(row, rows.potential[row] + shift);
  for (let row = rows.offset[scarce]; row < rows.offset[scarce + 1]; row++)
    rows.potential[row] = rows.admissible(row, rows.potential[row] - shift);
}
