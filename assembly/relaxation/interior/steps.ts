import { spend } from "../../core/host";
import { arenaMark, arenaRelease, create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { addScaled, dot, greater, lesser } from "../../core/memory/vectors";
import { sumOverCells } from "../cells/table";
import { dropCells, reduceCosts, WorkingSet } from "../cells/working-set";
import { Clouds } from "../pricing/clouds";
import { factorNormal, solveNormal } from "./cholesky";
import { Dissection, dissect } from "./dissection";

// In temperatures: how far a potential may run in a step while the set has no plan, and the noise that breaks ties.
const REACH: f64 = 100;
const TIE_BREAK: f64 = 1e-3;
// Even a row whose mass is in place is braked as if it lacked this share, since the rows are not independent.
const LEAST_LACK: f64 = 1e-6;
// The first slacks are measured from this many mean deviations below the mean reduced cost.
const FIRST_DEPTH: f64 = 3;
// A step aims at no less than this share of the gap, and goes this share of the way to the nearest bound.
const LEAST_TARGET: f64 = 0.1;
const STRIDE: f64 = 0.9;
// Gondzio's corrections try for longer steps, on which no product is further than this factor from the target.
const MOST_CORRECTIONS = 4;
const CENTRED: f64 = 10;
// A cell with this share of a row's mass is never dropped.
const NOTABLE: f64 = 0.01;
// Half a gigabyte.
const MOST_ENTRIES: f64 = 6.7e7;

/**
 * Mehrotra's interior-point method on a working set with exact or free rows, whose cells may come and go between steps. The set's
 * `value` holds the masses, and `reduced` the slacks. Both stay positive; the slacks become the reduced costs on the way.
 */
@unmanaged
export class Interior {
  clouds: Clouds;
  set: WorkingSet;
  temperature: f64;
  total: f64;
  /** The mean slack, weighed by mass. */
  gap: f64;
  /** Of the step under way. By row: the mass that it lacks. By column: its reduced cost less its slack. */
  tree: Dissection;
  lack: F64s;
  excess: F64s;
  /** By column: mass over slack. */
  ease: F64s;
}

@unmanaged
class Direction {
  /** By column: how mass·slack should change. */
  aim: F64s;
  mass: F64s;
  slack: F64s;
  potential: F64s;
  /** How far the masses, and the slacks, can go. */
  primal: f64;
  dual: f64;
}

/** Starts from the set's masses, and from its potentials, which are about `temperature` off. */
export function createInterior(clouds: Clouds, total: f64, temperature: f64): Interior {
  const path = create<Interior>();
  const set = clouds.list.set;
  const count = set.table.count;
  path.clouds = clouds;
  path.set = set;
  path.temperature = temperature;
  path.total = total;
  reduceCosts(set, set.rows.potential, set.reduced);
  const mean = sumOfProducts(set) / total;
  let deviation: f64 = 0;
  for (let j = set.firstCell; j < count; j++) deviation += (set.value[j] / total) * abs(set.reduced[j] - mean);
  const floor = mean - FIRST_DEPTH * deviation - temperature;
  const first = <i32>set.rows.isRange(0);
  for (let row = set.rows.offset[first]; row < set.rows.offset[first + 1]; row++) set.rows.potential[row] += floor;
  for (let j = set.firstCell; j < count; j++) set.reduced[j] = greater(set.reduced[j] - floor, temperature);
  path.gap = sumOfProducts(set) / total;
  return path;
}

export function interiorGap(path: Interior): f64 {
  return path.gap;
}

function sumOfProducts(set: WorkingSet): f64 {
  return dot(set.value, set.firstCell, set.reduced, set.firstCell, set.table.count - set.firstCell);
}

/** Gives new cells a mass and a slack, and measures what is left to repair. */
function measure(path: Interior): void {
  const set = path.set;
  const rows = set.rows;
  const count = set.table.count;
  const usual = (path.gap * path.total) / (count - set.firstCell);
  path.lack = rows.lower.grown(rows.count, rows.count + 1);
  path.lack[rows.count] = 0;
  path.excess = F64s.unset(count);
  path.ease = F64s.unset(count);
  reduceCosts(set, rows.potential, path.excess);
  for (let j = set.firstCell; j < count; j++) {
    // With ties the path would end inside a face, many pivots from any vertex.
    if (set.shift[j] === 0) set.shift[j] = TIE_BREAK * path.temperature * set.random();
    if (set.value[j] === 0) {
      set.reduced[j] = greater(abs(path.excess[j]), path.gap);
      set.value[j] = usual / set.reduced[j];
    }
    path.excess[j] += set.shift[j] - set.reduced[j];
    path.ease[j] = set.value[j] / set.reduced[j];
    set.table.addTo(j, path.lack, -set.value[j]);
  }
}

function brakesOf(path: Interior): F64s {
  const rows = path.set.rows;
  const brake = F64s.zeros(rows.count + 1);
  for (let row = 0; row < rows.count; row++)
    brake[row] = rows.isRange(row)
      ? Infinity
      : (abs(path.lack[row]) + LEAST_LACK * rows.lower[row]) / (REACH * path.temperature);
  return brake;
}

function createDirection(set: WorkingSet): Direction {
  const direction = create<Direction>();
  direction.aim = F64s.unset(set.table.count);
  direction.mass = F64s.unset(set.table.count);
  direction.slack = F64s.unset(set.table.count);
  direction.potential = F64s.unset(set.rows.count + 1);
  return direction;
}

/** Solves Newton's equations for the direction's aim. */
function complete(path: Interior, direction: Direction): void {
  const set = path.set;
  const table = set.table;
  const potential = direction.potential;
  spend(2 * table.count * table.width);
  potential.copyFrom(path.lack, set.rows.count + 1);
  for (let j = set.firstCell; j < table.count; j++)
    table.addTo(j, potential, path.ease[j] * path.excess[j] - direction.aim[j] / set.reduced[j]);
  solveNormal(path.tree, potential);
  for (let row = 0; row < set.rows.count; row++)
    if (set.rows.isRange(row)) potential[row] = 0;
    else if (path.tree.home[row] === 0) potential[row] = set.rows.isClosed(row) ? 0 : path.gap;
  sumOverCells(table, potential, direction.slack);
  let massFall: f64 = 1;
  let slackFall: f64 = 1;
  for (let j = set.firstCell; j < table.count; j++) {
    const slack = path.excess[j] - direction.slack[j];
    const mass = direction.aim[j] / set.reduced[j] - path.ease[j] * slack;
    direction.slack[j] = slack;
    direction.mass[j] = mass;
    massFall = greater(massFall, -mass / set.value[j]);
    slackFall = greater(slackFall, -slack / set.reduced[j]);
  }
  direction.primal = 1 / massFall;
  direction.dual = 1 / slackFall;
}

function productAfter(set: WorkingSet, direction: Direction, j: i32, primal: f64, dual: f64): f64 {
  return (set.value[j] + primal * direction.mass[j]) * (set.reduced[j] + dual * direction.slack[j]);
}

/** Aims at no gap at all, and then at what that shows to be within reach. Returns the product that each cell should have. */
function predict(path: Interior, direction: Direction): f64 {
  const set = path.set;
  const count = set.table.count;
  const before = sumOfProducts(set);
  for (let j = set.firstCell; j < count; j++) direction.aim[j] = -set.value[j] * set.reduced[j];
  complete(path, direction);
  let after: f64 = 0;
  for (let j = set.firstCell; j < count; j++)
    after += productAfter(set, direction, j, direction.primal, direction.dual);
  const fall = lesser(1, after / before);
  const target = (greater(LEAST_TARGET, fall * fall * fall) * before) / (count - set.firstCell);
  for (let j = set.firstCell; j < count; j++) direction.aim[j] += target - direction.mass[j] * direction.slack[j];
  complete(path, direction);
  return target;
}

function chooseDirection(path: Interior): Direction {
  const set = path.set;
  let best = createDirection(set);
  let other = createDirection(set);
  const target = predict(path, best);
  for (let round = 0; round < MOST_CORRECTIONS && lesser(best.primal, best.dual) < STRIDE; round++) {
    const primal = lesser(1, 1.5 * best.primal + 0.2);
    const dual = lesser(1, 1.5 * best.dual + 0.2);
    for (let j = set.firstCell; j < set.table.count; j++) {
      const product = productAfter(set, best, j, primal, dual);
      const centred = lesser(greater(product, target / CENTRED), CENTRED * target);
      other.aim[j] = best.aim[j] + greater(centred - product, -CENTRED * target);
    }
    complete(path, other);
    if (!(other.primal + other.dual > 1.01 * (best.primal + best.dual))) break;
    const beaten = best;
    best = other;
    other = beaten;
  }
  return best;
}

/** Takes one step. Returns false, and moves nothing, when the factor is too large or numbers overflow. */
export function stepInterior(path: Interior): bool {
  const mark = arenaMark();
  measure(path);
  path.tree = dissect(path.clouds);
  let hasMoved = false;
  if (path.tree.entries < MOST_ENTRIES) {
    factorNormal(path.tree, path.ease, brakesOf(path));
    hasMoved = advance(path, chooseDirection(path));
  }
  arenaRelease(mark);
  return hasMoved;
}

function advance(path: Interior, direction: Direction): bool {
  const set = path.set;
  const primal = STRIDE * direction.primal;
  const dual = STRIDE * direction.dual;
  let products: f64 = 0;
  for (let j = set.firstCell; j < set.table.count; j++) products += productAfter(set, direction, j, primal, dual);
  if (!(products > 0 && products < Infinity)) return false;
  addScaled(set.value, set.firstCell, primal, direction.mass, set.firstCell, set.table.count - set.firstCell);
  addScaled(set.reduced, set.firstCell, dual, direction.slack, set.firstCell, set.table.count - set.firstCell);
  addScaled(set.rows.potential, 0, dual, direction.potential, 0, set.rows.count);
  path.gap = products / path.total;
  return true;
}

/** Drops the cells whose slack is above `limit`, unless they carry a notable share of one of their rows. */
export function dropSlackCells(set: WorkingSet, limit: f64): void {
  const table = set.table;
  for (let j = set.firstCell; j < table.count; j++) {
    set.scratch[j] = set.reduced[j];
    for (let k = j * table.width, end = k + table.width; k < end && set.scratch[j] > limit; k++)
      if (set.value[j] > NOTABLE * set.rows.lower[table.rows[k]]) set.scratch[j] = 0;
  }
  dropCells(set, set.scratch, limit);
}

/** Leaves the set to the simplex. Returns by column its mass over its slack, in their usual sizes: above 1, it is in use. */
export function leaveInterior(path: Interior): F64s {
  const set = path.set;
  const usual = path.total / set.rows.count / path.temperature;
  set.scratch.clear(set.firstCell);
  for (let j = set.firstCell; j < set.table.count; j++) set.scratch[j] = set.value[j] / set.reduced[j] / usual;
  set.shift.clear(set.table.count);
  set.value.clear(set.table.count);
  return set.scratch;
}
