// The root of a branch and cut: rounds of cuts, between which the gates that no better plan can open or close are fixed.

import type { Inequality } from "../../core/model/programme.js";
import type { Ground } from "./ground.js";
import type { Linear } from "./linear.js";
import { type Box, type Root, type Row, rowOf } from "./relaxed.js";
import { risesIn } from "./rises.js";
import { Rounding } from "./rounding.js";

/** A cut leaves after so many rounds without binding. */
const MOST_IDLE = 2;
/** A round takes up to so many roundings for each row of the model that they may come from. */
const CUTS_A_ROW = 2;
/** Cuts that are more alike than this cosine add little to each other. */
const PARALLEL = 0.95;
/** The rounds end when so many of them have closed less than this share of the gap. */
const PATIENCE = 3;
const LEAST_HEADWAY = 0.1;
/** A round takes so many rows of the tableau, of those that add up no more than so many of the relaxation's. */
const MOST_OF_TABLEAU = 60;
const MOST_FACTORS = 300;
/** Longer ones only crowd out the flow covers. */
const MOST_FACTORS_BESIDE_GATES = 24;
/** A cut from the tableau with more terms slows the pivots more than it helps. */
const MOST_TERMS = 300;
const BROKEN = 1e-6;

function isBroken({ columns, weights, max }: Inequality, values: Float64Array): boolean {
  let [load, size] = [0, 0];
  for (let k = 0; k < columns.length; k++) {
    load += weights[k] * values[columns[k]];
    size += Math.abs(weights[k] * values[columns[k]]);
  }
  return load > max + BROKEN * size;
}

/** The deepest cuts that differ enough in the columns that are in use. */
function roundingCuts(ground: Ground, root: Root, most: number): Inequality[] {
  const [{ values, box }, rounding] = [root, new Rounding(ground, root)];
  const chosen: Inequality[] = [];
  /** By column: the chosen cuts that have it, each as its place and its weight at unit length. */
  const holders: number[][] = new Array(values.length);
  const cosines = new Float64Array(most);
  for (const cut of rounding.cuts().sort((a, b) => b.depth - a.depth)) {
    const { columns, weights } = cut;
    const scaled = columns.map((column, k) =>
      values[column] > 0 && box.upper[column] < Infinity ? weights[k] * box.upper[column] : 0,
    );
    const length = Math.sqrt(scaled.reduce((sum, weight) => sum + weight * weight, 0));
    cosines.fill(0, 0, chosen.length);
    let isNew = true;
    for (let k = 0; k < columns.length; k++) {
      const own = holders[columns[k]] ?? [];
      for (let at = 0; at < own.length; at += 2) cosines[own[at]] += (own[at + 1] * scaled[k]) / length;
    }
    for (let place = 0; place < chosen.length && isNew; place++) isNew = !(cosines[place] > PARALLEL);
    const whole = isNew && rounding.completed(cut);
    if (!whole || (cut.isUndivided && whole.columns.length > MOST_TERMS)) continue;
    for (const [k, column] of columns.entries()) {
      holders[column] ??= [];
      holders[column].push(chosen.length, scaled[k] / length);
    }
    if (chosen.push(whole) >= most) break;
  }
  return chosen;
}

function tableauOf({ wholes, programme }: Ground, linear: Linear, values: Float64Array): Root["tableau"] {
  const offCentre = (column: number): number => Math.abs(values[column] - Math.floor(values[column]) - 0.5);
  const fractions = wholes.filter((column) => offCentre(column) < 0.49).sort((a, b) => offCentre(a) - offCentre(b));
  const sums = fractions.slice(0, MOST_OF_TABLEAU).map((column) => linear.tableauRow(column));
  return sums.filter(
    ({ length }) => length <= (programme.cellsOf.length > 0 ? MOST_FACTORS_BESIDE_GATES : MOST_FACTORS),
  );
}

/** Solves a relaxation once, and holds the whole columns that its reduced costs decide. It leaves nothing in the kernels' memory. */
export function solveRoot(ground: Ground, rows: Row[], box: Box): Root {
  const { kernels } = ground.job.workspace;
  const mark = kernels.arenaMark();
  const linear = ground.relaxation(rows, box);
  const bound = linear.solve(ground.cutoff);
  const values = linear.values(new Float64Array(box.lower.length));
  const tableau = linear.isSolved && bound <= ground.cutoff ? tableauOf(ground, linear, values) : [];
  const root = {
    rows,
    box,
    bound,
    values,
    rises: risesIn(ground, linear)(box.lower, box.upper),
    base: linear.solvedBound,
    tableau,
  };
  linear.remember();
  for (const column of bound > ground.cutoff ? [] : ground.wholes)
    if (isDecided(ground, root, column))
      ground.hold(box, column, (root.rises[column] > 0 ? box.lower : box.upper)[column]);
  ground.work += linear.work + 100 * values.length;
  kernels.arenaRelease(mark);
  return root;
}

function isDecided(ground: Ground, { box, rises, base }: Root, column: number): boolean {
  return box.lower[column] < box.upper[column] && base + Math.abs(rises[column]) > ground.cutoff;
}

/** The share of the free whole columns that the best plan has decided since the root was solved. */
export function shareDecided(ground: Ground, root: Root): number {
  const free = ground.wholes.filter((column) => root.box.lower[column] < root.box.upper[column]);
  return free.filter((column) => isDecided(ground, root, column)).length / free.length;
}

/** Up to so many rounds of cuts. It yields the root after each. */
export function* tightened(ground: Ground, first: Root, rounds: number): Generator<Root> {
  const { monitor } = ground.job;
  const most = 10 + CUTS_A_ROW * ground.programme.lines.filter(({ kind }) => kind === "bound").length;
  const bounds = [first.bound];
  for (let root = first; bounds.length <= rounds && root.bound <= ground.cutoff; ) {
    const { rows, box, values } = root;
    for (const row of rows) if (row.idle >= 0) row.idle = row.isBasic ? row.idle + 1 : 0;
    const implied = ground.implied.filter((row) => isBroken(row, values));
    const cuts = [...implied, ...roundingCuts(ground, root, most)];
    if (cuts.length === 0) return;
    const kept = rows.filter(({ idle }) => idle < MOST_IDLE);
    root = solveRoot(ground, [...kept, ...cuts.map((cut) => rowOf(cut, true, 0))], box);
    root.bound = Math.max(root.bound, bounds[0]);
    bounds.unshift(root.bound);
    yield root;
    const gap = Math.min(monitor.value - root.bound, 0.1 * Math.abs(root.bound));
    if (!(root.bound > -Infinity) || root.bound - bounds[PATIENCE] <= LEAST_HEADWAY * gap) return;
  }
}
