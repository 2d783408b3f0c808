// Plans under any rows, from dives and from short searches with most decisions held.

import { fixedRandom } from "../../core/model/random.js";
import { WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import { Jumps } from "../jumps.js";
import { Tree } from "../tree.js";
import type { Ground } from "./ground.js";
import { CutNodes, type Node } from "./nodes.js";
import type { Pseudocosts } from "./pseudocosts.js";
import { type Box, type Root, type Row, rowOf, withoutIdleCuts } from "./relaxed.js";
import { solveRoot, tightened } from "./root.js";

const PLUNGES_A_SEARCH = 30;
const ROUNDS_A_SEARCH = 1;
/** The share of the rows that a first search frees. It grows when searches end early, and shrinks when they do not. */
const FIRST_FREED = 0.3;
/** A stage of a dive raises this share of the decisions that are fractions. */
const RAISED_SHARE = 0.2;
const JUMP_WORK_A_COLUMN = 5000;

function copyOf({ rows, box }: Root): { rows: Row[]; box: Box } {
  return {
    rows: withoutIdleCuts(rows).map((row) => rowOf(row, row.isBasic, row.idle, row.gate)),
    box: { lower: box.lower.slice(), upper: box.upper.slice(), isBasic: box.isBasic.slice() },
  };
}

function crossingsOf(rows: number[][], columns: number): number[][] {
  const crossings = Array.from({ length: columns }, (): number[] => []);
  for (const [row, own] of rows.entries()) for (const column of own) crossings[column].push(row);
  return crossings;
}

export class Neighbourhoods {
  private readonly ground: Ground;
  private readonly pseudocosts: Pseudocosts;
  private readonly random = fixedRandom();
  /** The columns of the model's own rows, and by column the rows that it is in. */
  private readonly rows: number[][];
  private crossings: number[][] | undefined;
  private jumps: Jumps | undefined;
  private freed = FIRST_FREED;
  private turns: number;

  /** Unless it `divesFirst`, it dives only while there is no plan. */
  constructor(ground: Ground, pseudocosts: Pseudocosts, divesFirst: boolean) {
    const { lines } = ground.programme;
    this.ground = ground;
    this.pseudocosts = pseudocosts;
    this.turns = divesFirst ? 0 : 1;
    this.rows = lines.filter(({ kind }) => kind === "bound").map(({ columns }) => columns);
  }

  /**
   * Raises the likeliest decisions a few at a time, wide gates first, and lowers one that leaves no plan. Unless it goes
   * `toTheEnd`, it leaves all but the wide gates. Returns its last point.
   */
  dive(root: Root, toTheEnd: boolean): Float64Array | undefined {
    const { ground, random } = this;
    const { job, programme, decisions } = ground;
    const { rows, box } = copyOf(root);
    const mark = job.workspace.kernels.arenaMark();
    const [linear, values] = [ground.relaxation(rows, box), root.values.slice()];
    const [lower, upper] = [box.lower.slice(), box.upper.slice()];
    const raise = (column: number): void => linear.bound(column, Math.ceil(values[column]), upper[column]);
    const isSolved = (): boolean => linear.solve(ground.cutoff) <= ground.cutoff && linear.isSolved;
    const fractionOf = (column: number): number => values[column] - Math.floor(values[column]);
    const shake = this.turns > 1 ? 0.3 : 0;
    let isAlive = isSolved();
    for (let stages = 4 * decisions.length; isAlive; isAlive &&= stages-- > 0) {
      linear.values(values);
      const partly = decisions.filter((column) => Math.abs(fractionOf(column) - 0.5) < 0.5 - WHOLE_TOLERANCE);
      const wide = partly.filter(
        (column) => column >= programme.firstGate && !programme.isLone[column - programme.firstGate],
      );
      const ranked = (wide.length > 0 || !toTheEnd ? wide : partly).map((column) => [
        column,
        fractionOf(column) + shake * random(),
      ]);
      if (ranked.length === 0) break;
      const chosen = ranked
        .sort((a, b) => b[1] - a[1])
        .slice(0, Math.ceil(RAISED_SHARE * ranked.length))
        .map(([column]) => column);
      const [first] = chosen;
      chosen.forEach(raise);
      isAlive = isSolved();
      if (!isAlive && chosen.length > 1) {
        for (const column of chosen.splice(1)) linear.bound(column, lower[column], upper[column]);
        isAlive = isSolved();
      }
      if (isAlive) for (const column of chosen) lower[column] = Math.ceil(values[column]);
      else {
        upper[first] = Math.floor(values[first]);
        linear.bound(first, lower[first], upper[first]);
        isAlive = isSolved();
      }
    }
    ground.work += linear.work;
    job.workspace.kernels.arenaRelease(mark);
    if (isAlive) ground.offerIfBetter(values);
    return isAlive ? values : undefined;
  }

  search(root: Root): void {
    const { best } = this.ground;
    const turn = this.turns++;
    if (turn === 0 || (!best && turn % 2 === 0)) this.dive(root, true);
    else if (best) this.searchNear(best, root);
    else this.jump(root);
  }

  private jump({ values }: Root): void {
    const { ground } = this;
    this.jumps ??= new Jumps(ground.programme, (column) => ground.isWhole(column), values);
    const work = JUMP_WORK_A_COLUMN * values.length;
    ground.work += work;
    if (!this.jumps.run(work, ground.job.monitor.clock)) return;
    ground.offer(this.jumps.values);
    this.jumps = undefined;
  }

  /** Holds the best plan's decisions outside a region, and those that neither it nor the root has use for. */
  private searchNear(best: Float64Array, root: Root): void {
    const { ground } = this;
    const { job } = ground;
    const { rows, box } = copyOf(root);
    const isFreed = this.region(best, root);
    for (const column of ground.decisions)
      if (box.lower[column] < box.upper[column] && !isFreed(column)) ground.hold(box, column, best[column]);
    let own = solveRoot(ground, rows, box);
    for (own of tightened(ground, own, ROUNDS_A_SEARCH)) job.monitor.report("branching");
    const mark = job.workspace.kernels.arenaMark();
    const first = { changes: undefined, bound: own.bound, depth: 0 };
    const isComplete =
      own.bound > ground.cutoff ||
      new Tree<Node>(new CutNodes(ground, own, this.pseudocosts, false), [first]).run(job.monitor, PLUNGES_A_SEARCH);
    job.workspace.kernels.arenaRelease(mark);
    this.freed = Math.min(1, this.freed * (isComplete ? 1.2 : 0.8));
  }

  /** Tells of a decision whether it lies among some rows that hang together in the best plan or the root, and either has a use for it. */
  private region(best: Float64Array, { values, rises, bound }: Root): (column: number) => boolean {
    const { random, ground, rows, freed } = this;
    this.crossings ??= crossingsOf(rows, ground.programme.firstGate);
    const { crossings } = this;
    const [taken, waiting] = [new Set<number>(), [] as number[]];
    while (taken.size < Math.min(rows.length, 2 + freed * rows.length)) {
      const at = Math.floor(random() * waiting.length);
      const row = waiting[at] ?? Math.floor(random() * rows.length);
      waiting[at] = waiting[waiting.length - 1];
      waiting.pop();
      if (taken.has(row)) continue;
      taken.add(row);
      for (const column of rows[row])
        if (best[column] > 0 || values[column] > 0) waiting.push(...crossings[column].filter((own) => !taken.has(own)));
    }
    const usual = (ground.cutoff - bound) / Math.sqrt(1 + rows.length);
    const isInside = (cell: number): boolean =>
      2 * crossings[cell].filter((row) => taken.has(row)).length > crossings[cell].length;
    return (column) => {
      const cells = column < ground.programme.firstGate ? [column] : ground.cellsBehind(column);
      const isLane = column >= ground.programme.firstGate && cells.length === 1;
      if (!isLane && Math.abs(best[column] - values[column]) > random()) return true;
      const hasUse = best[column] > 0 || values[column] > 0 || rises[column] < usual;
      return hasUse && cells.some(isInside) && (cells.length === 1 || random() < freed);
    };
  }
}
