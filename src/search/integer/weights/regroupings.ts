import { fixedRandom } from "../../../core/model/random.js";
import type { Plan } from "../../../core/model/types.js";
import type { CellList } from "../../knapsacks/list.js";
import type { Ground } from "../heuristics/heuristic.js";
import { massesOf, type Weighted } from "./cells.js";
import type { PackingNodes, Steps } from "./nodes.js";

/** Cells of the plan that are freed: at first, and as a factor after a search that was easy or too hard. */
const FIRST_FREED = 50;
const GROWTH = 1.2;
const NODES_A_SEARCH = 40;
const LEAST_BINS = 3;
/** Bins are tied to each other by so many of the cheapest cells for each job. */
const TIES_A_JOB = 2;
const IDLE_WORK = 1e6;

/** By bin: the jobs that it could take at little loss. */
function wantedJobs({ list, reduced }: Weighted): number[][] {
  const { start, rows, width, crossings } = list;
  const cheap = reduced.slice().sort()[TIES_A_JOB * crossings.offsets[1]] ?? Infinity;
  return Array.from({ length: start.length - 1 }, (_, bin) => {
    const jobs: number[] = [];
    for (let cell = start[bin]; cell < start[bin + 1]; cell++)
      if (reduced[cell] <= cheap) jobs.push(rows[cell * width]);
    return jobs;
  });
}

/** About `count` of the `used` cells, from a random bin and those that hold what the bins so far want. */
function relatedCells(
  list: CellList,
  wanted: number[][],
  used: number[],
  count: number,
  random: () => number,
): Set<number> {
  const { rows, width, crossings } = list;
  const binOf = (cell: number): number => rows[(cell + 1) * width - 1] - crossings.offsets[width - 1];
  const holders = new Map(used.map((cell) => [rows[cell * width], binOf(cell)]));
  const byBin = wanted.map((): number[] => []);
  for (const cell of used) byBin[binOf(cell)].push(cell);
  const ties = new Float64Array(wanted.length).fill(0.1);
  const cells: number[] = [];
  for (let bins = 0; bins < wanted.length && (cells.length < count || bins < LEAST_BINS); bins++) {
    const draws = ties.map((tie) => (tie > 0 ? Math.log(random()) / tie ** 2 : -Infinity));
    const bin = draws.reduce((best, draw, own) => (draw > draws[best] ? own : best), 0);
    for (const cell of byBin[bin]) cells.push(cell);
    for (const job of wanted[bin]) ties[holders.get(job) ?? bin]++;
    ties[bin] = -Infinity;
  }
  return new Set(cells.filter(() => random() * cells.length < 1.2 * count));
}

/** Frees the best plan's cells in a few related bins, and searches for the best way to place their units again. */
export function* regroupings({ set }: Ground, weighted: Weighted, tree: PackingNodes): Steps<void> {
  const { kernels, monitor } = set;
  const { node } = tree.bins;
  const [wanted, random] = [wantedJobs(weighted), fixedRandom()];
  let plan: Plan | undefined;
  let [masses, used]: [Float64Array, number[]] = [new Float64Array(0), []];
  for (let freed = FIRST_FREED; ; ) {
    while (!monitor.plan) yield IDLE_WORK;
    yield* tree.startAtRoot();
    if (plan !== monitor.plan) {
      plan = monitor.plan;
      masses = massesOf(set, weighted.list, plan);
      used = [...masses.keys()].filter((cell) => masses[cell] > 0);
    }
    const loose = relatedCells(weighted.list, wanted, used, freed, random);
    for (const cell of used) if (!loose.has(cell)) kernels.boundCell(node, cell, masses[cell], Infinity);
    const bound = yield* tree.ascendFar(2);
    const isEasy = yield* tree.search(bound, NODES_A_SEARCH);
    freed = Math.min(used.length, Math.max(4, isEasy ? freed * GROWTH : freed / GROWTH));
    yield tree.takeWork() + 300 * used.length;
  }
}
