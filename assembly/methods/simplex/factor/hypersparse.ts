// Solves that cost what they change (Hall and McKinnon): only the steps that a nonzero reaches are run.
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { Agenda, createAgenda } from "./agenda";
import { solveCore, solveCoreTransposed } from "./core";
import { Elimination } from "./elimination";
import { Operations } from "./operations";
import { Updates } from "./updates";
import { Vector } from "./vector";

/** The steps of a triangular factor, grouped by the row that they read. */
@unmanaged
class Fans {
  start: I32s;
  room: i32;
  written: I32s;
  factor: F64s;
}

@unmanaged
export class Hypersparse {
  state: Elimination;
  updates: Updates;
  /** The fans belong to the present factors. */
  isIndexed: bool;
  lower: Fans;
  upper: Fans;
  lowerTransposed: Fans;
  upperTransposed: Fans;
  /** By row: when it was pivoted on, and the last solve that listed it. */
  rank: I32s;
  stamp: I32s;
  solves: i32;
  agenda: Agenda;
  /** Entries of updates visited since the factorisation. */
  spent: f64;

  /** Lists a row in the vector under solve. Returns whether it is new there. */
  @inline
  list(vector: Vector, row: i32): bool {
    if (this.stamp[row] === this.solves) return false;
    this.stamp[row] = this.solves;
    vector.place[vector.count++] = row;
    return true;
  }
}

function createFans(size: i32): Fans {
  const fans = create<Fans>();
  fans.start = I32s.unset(size + 2);
  return fans;
}

export function createHypersparse(state: Elimination, updates: Updates): Hypersparse {
  const solver = create<Hypersparse>();
  solver.state = state;
  solver.updates = updates;
  solver.lower = createFans(state.size);
  solver.upper = createFans(state.size);
  solver.lowerTransposed = createFans(state.size);
  solver.upperTransposed = createFans(state.size);
  solver.rank = I32s.unset(state.size);
  solver.stamp = I32s.zeros(state.size);
  solver.agenda = createAgenda(max(state.size, updates.most));
  return solver;
}

function fillFans(fans: Fans, size: i32, steps: Operations, read: I32s, written: I32s): void {
  const start = fans.start;
  if (steps.count > fans.room) {
    fans.room = steps.count + (steps.count >> 1);
    fans.written = I32s.unset(fans.room);
    fans.factor = F64s.unset(fans.room);
  }
  start.clear(size + 2);
  for (let k = 0; k < steps.count; k++) start[read[k] + 2] += 1;
  for (let row = 0; row < size; row++) start[row + 2] += start[row + 1];
  for (let k = 0; k < steps.count; k++) {
    const at = start[read[k] + 1];
    start[read[k] + 1] = at + 1;
    fans.written[at] = written[k];
    fans.factor[at] = steps.factor[k];
  }
}

export function indexFactors(solver: Hypersparse, upper: Operations): void {
  const size = solver.state.size;
  const lower = solver.state.lower;
  for (let rank = 0; rank < size; rank++) solver.rank[solver.state.order[rank]] = rank;
  fillFans(solver.lower, size, lower, lower.source, lower.target);
  fillFans(solver.lowerTransposed, size, lower, lower.target, lower.source);
  fillFans(solver.upper, size, upper, upper.source, upper.target);
  fillFans(solver.upperTransposed, size, upper, upper.target, upper.source);
  solver.isIndexed = true;
}

function beginSolve(solver: Hypersparse, vector: Vector): void {
  const count = vector.count;
  solver.solves++;
  vector.count = 0;
  for (let k = 0; k < count; k++) solver.list(vector, vector.place[k]);
}

/** Runs a factor's steps, through the pivots in their order or, with `flip` = size − 1, against it. */
function applyFans(solver: Hypersparse, fans: Fans, flip: i32, vector: Vector, noise: f64): void {
  const x = vector.value;
  const agenda = solver.agenda;
  const start = fans.start;
  const rank = solver.rank;
  for (let k = 0; k < vector.count; k++) {
    const row = vector.place[k];
    if (start[row] < start[row + 1]) agenda.add(abs(flip - rank[row]));
  }
  for (let turn = agenda.take(); turn >= 0; turn = agenda.take()) {
    const row = solver.state.order[abs(flip - turn)];
    const amount = x[row];
    if (abs(amount) <= noise) continue;
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      const written = fans.written[k];
      x[written] -= fans.factor[k] * amount;
      if (solver.list(vector, written)) agenda.add(abs(flip - rank[written]));
    }
  }
}

function applyCore(solver: Hypersparse, vector: Vector, isTransposed: bool, noise: f64): void {
  const core = solver.state.core;
  let isReached = false;
  for (let i = 0; i < core.size && !isReached; i++) isReached = abs(vector.value[core.row[i]]) > noise;
  if (!isReached) return;
  if (isTransposed) solveCoreTransposed(core, vector.value);
  else solveCore(core, vector.value);
  for (let i = 0; i < core.size; i++) if (vector.value[core.row[i]] !== 0) solver.list(vector, core.row[i]);
}

function divideByDiagonal(solver: Hypersparse, vector: Vector): void {
  for (let k = 0; k < vector.count; k++) vector.value[vector.place[k]] *= solver.state.reciprocal[vector.place[k]];
}

/** Schedules the updates after `done` that pivot on a row. */
function scheduleLater(solver: Hypersparse, row: i32, done: i32): void {
  const updates = solver.updates;
  for (let u = updates.lastOnRow[row]; u > done; u = updates.earlierOnRow[u]) solver.agenda.add(u);
}

/** Schedules, from the last, the updates before `done` that read a row. */
function scheduleEarlier(solver: Hypersparse, row: i32, done: i32): void {
  const updates = solver.updates;
  const last = updates.count - 1;
  for (let u = updates.lastOnRow[row]; u >= 0; u = updates.earlierOnRow[u]) if (u < done) solver.agenda.add(last - u);
  for (let k = updates.lastEntry[row]; k >= 0; k = updates.links[2 * k])
    if (updates.links[2 * k + 1] < done) solver.agenda.add(last - updates.links[2 * k + 1]);
}

/** vector ← B⁻¹·vector. Entries up to `noise` are not passed on. */
export function solveHypersparse(solver: Hypersparse, vector: Vector, noise: f64): void {
  const updates = solver.updates;
  const x = vector.value;
  beginSolve(solver, vector);
  applyFans(solver, solver.lower, 0, vector, noise);
  applyCore(solver, vector, false, noise);
  applyFans(solver, solver.upper, vector.size - 1, vector, noise);
  divideByDiagonal(solver, vector);
  for (let k = 0; k < vector.count; k++) scheduleLater(solver, vector.place[k], -1);
  for (let u = solver.agenda.take(); u >= 0; u = solver.agenda.take()) {
    const step = x[updates.position[u]] * updates.reciprocal[u];
    x[updates.position[u]] = step;
    if (abs(step) <= noise) continue;
    solver.spent += <f64>(updates.start[u + 1] - updates.start[u]);
    for (let k = updates.start[u], end = updates.start[u + 1]; k < end; k++) {
      const row = updates.index[k];
      x[row] -= step * updates.value[k];
      if (solver.list(vector, row)) scheduleLater(solver, row, u);
    }
  }
}

/** vector ← B⁻ᵀ·vector. */
export function solveHypersparseTransposed(solver: Hypersparse, vector: Vector, noise: f64): void {
  const updates = solver.updates;
  const x = vector.value;
  beginSolve(solver, vector);
  for (let k = 0; k < vector.count; k++) scheduleEarlier(solver, vector.place[k], updates.count);
  for (let turn = solver.agenda.take(); turn >= 0; turn = solver.agenda.take()) {
    const u = updates.count - 1 - turn;
    const position = updates.position[u];
    let rest = x[position];
    for (let k = updates.start[u], end = updates.start[u + 1]; k < end; k++)
      rest -= x[updates.index[k]] * updates.value[k];
    solver.spent += <f64>(updates.start[u + 1] - updates.start[u]);
    x[position] = abs(rest) <= noise ? 0 : rest * updates.reciprocal[u];
    if (x[position] !== 0 && solver.list(vector, position)) scheduleEarlier(solver, position, u);
  }
  divideByDiagonal(solver, vector);
  applyFans(solver, solver.upperTransposed, 0, vector, noise);
  applyCore(solver, vector, true, noise);
  applyFans(solver, solver.lowerTransposed, vector.size - 1, vector, noise);
}
