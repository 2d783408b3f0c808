import { draftDepth, type Job, type Solver } from "../../core/job/job.js";
import { solveInTurn } from "../../core/job/pieces.js";
import { LimitReached } from "../../core/limits/clock.js";
import { isUnbalanced, type Rows, sumOf } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import type { PairMatrices, PairMatrix } from "../../core/model/pairs.js";
import { readModel } from "../../core/model/read-model.js";
import type { Plan } from "../../core/model/types.js";
import { massesByAxis } from "../../core/solution/constructions.js";
import { extend, glue, unplaced } from "../../core/solution/glue.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { addedPlans, indexAt } from "../../core/solution/plan.js";
import { boundOf } from "../../core/solution/prices.js";
import { offerIfFeasible, pricePlan } from "../../relaxation/cells/priced.js";
import type { Relaxation, Verdict } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { offerBound } from "../../relaxation/drafts/draft.js";
import { fixedNear } from "../../relaxation/drafts/fixed.js";
import { restJob } from "../../relaxation/drafts/rest.js";
import { type PairPlans, type Standing, solveChains } from "./chains.js";

/** Of the closing time; gluing takes the rest. */
const PAIRS_SHARE = 0.7;

/** The matrices in an order in which each brings one new axis, or nothing when they close a cycle. */
function growthOrder(matrices: PairMatrix[], axes: number): { root: number; steps: PairMatrix[] }[] | undefined {
  const reached = new Set<number>();
  const waiting = new Set(matrices);
  const trees = [];
  for (let root = 0; root < axes; root++) {
    if (reached.has(root)) continue;
    const steps: PairMatrix[] = [];
    const tree = new Set([root]);
    for (const axis of tree) {
      reached.add(axis);
      for (const matrix of waiting) {
        if (matrix.first !== axis && matrix.second !== axis) continue;
        if (tree.has(matrix.first + matrix.second - axis)) return undefined;
        tree.add(matrix.first + matrix.second - axis);
        waiting.delete(matrix);
        steps.push(matrix);
      }
    }
    trees.push({ root, steps });
  }
  return trees;
}

export function isForest({ cost, rows }: Model): boolean {
  return cost.form === "pairs" && !!growthOrder(cost.matrices, rows.shape.length);
}

/** Cuts the forest into chains at the axes whose masses are fixed. Returns nothing when three pairs meet at another. */
function chainsOf({ shape, offsets, lower, upper }: Rows, matrices: PairMatrix[]): number[][] | undefined {
  const isFixed = shape.map((_, axis) =>
    lower.subarray(offsets[axis], offsets[axis + 1]).every((least, i) => least === upper[offsets[axis] + i]),
  );
  const neighbours = shape.map((_, axis) =>
    matrices
      .filter(({ first, second }) => first === axis || second === axis)
      .map(({ first, second }) => first + second - axis),
  );
  if (neighbours.some(({ length }, axis) => length > 2 && !isFixed[axis])) return undefined;
  const isEnd = (axis: number): boolean => isFixed[axis] || neighbours[axis].length < 2;
  return [...shape.keys()].filter(isEnd).flatMap((start) => {
    const chains = neighbours[start].map((next) => {
      const chain = [start, next];
      for (let axis = next; !isEnd(axis); chain.push(axis))
        axis = neighbours[axis][0] + neighbours[axis][1] - chain[chain.length - 2];
      return chain;
    });
    return chains.length === 0 ? [[start]] : chains.filter((chain) => chain[chain.length - 1] > start);
  });
}

/** With exact marginals the pairs are independent two-index problems, whose potentials add up. */
function solvePairs(
  relaxation: Relaxation,
  job: Job,
  solve: Solver,
): (PairPlans & Pick<Outcome, "limit">) | "infeasible" {
  const { workspace, model, monitor } = job;
  const { rows, maximize, sense } = model;
  const { matrices } = model.cost as PairMatrices;
  const masses = massesByAxis(rows);
  const potentials = new Float64Array(rows.lower.length + 1);
  const plans = new Map<string, Plan>();
  const pairs = matrices.map(({ first, second, values }) => ({
    first,
    second,
    model: { ...readModel({ cost: values, marginals: [masses[first], masses[second]], maximize }, false), sense },
  }));
  const cells = matrices.reduce((count, { values }) => count + values.length, 0);
  let limit: Outcome["limit"];
  for (const [{ first, second }, part] of solveInTurn(job, pairs, cells, solve)) {
    if (part.limit === "precision" || (part.limit && !(part.plan && (part.potentials || draftDepth(job)))))
      throw new LimitReached(part.limit);
    if (limit === undefined || limit === "gap") limit = part.limit ?? limit;
    const { ray } = part;
    if (ray) potentials.fill(0);
    const prices = ray ?? part.potentials ?? [];
    for (let k = 0; k < prices.length; k++)
      potentials[k < rows.shape[first] ? rows.offsets[first] + k : rows.offsets[second] + k - rows.shape[first]] +=
        prices[k];
    if (ray) {
      relaxation.ray = workspace.storeFloats(potentials);
      return "infeasible";
    }
    plans.set(`${first} ${second}`, part.plan as Plan);
    if (!limit && !monitor.clock.isOver()) monitor.report("pivoting");
  }
  if (plans.size < pairs.length) throw new LimitReached("time");
  return {
    limit,
    potentials,
    masses: rows.lower,
    planOf: (first, second) => plans.get(`${first} ${second}`) as Plan,
  };
}

/** The cells that the plans of the pairs make together, or nothing when one passes its capacity. */
function glueAll(set: WorkingSet, found: PairPlans): Plan | undefined {
  const { rows, cost, capacity } = set.model;
  const massesOf = (axis: number): Float64Array => found.masses.subarray(rows.offsets[axis], rows.offsets[axis + 1]);
  const total = sumOf(massesOf(0));
  let cells = unplaced(rows.shape, total);
  for (const { root, steps } of growthOrder((cost as PairMatrices).matrices, rows.shape.length) ?? []) {
    cells = extend(cells, massesOf(root), root, total);
    for (const { first, second } of steps) cells = glue(cells, found.planOf(first, second), [first, second], total);
  }
  const isOver = (mass: number, cell: number): boolean => mass > set.capacityOf(indexAt(cells, cell));
  return capacity !== Infinity && cells.masses.some(isOver) ? undefined : cells;
}

function offerGlued(set: WorkingSet, cells: Plan): void {
  offerIfFeasible(set, pricePlan(set, addedPlans(cells)));
}

/** `solvePairs`, but pairs that have stopped early end the solve. If their gaps add up to too much, they are solved exactly. */
function solvePairsOrStop(relaxation: Relaxation, job: Job, solve: Solver): PairPlans | "infeasible" {
  const { set } = relaxation;
  const { monitor, model, settings } = job;
  const found = solvePairs(relaxation, job, solve);
  if (found === "infeasible" || !found.limit) return found;
  const cells = glueAll(set, found);
  const potentials = found.potentials.slice(0, set.rowCount);
  if (cells) offerGlued(set, cells);
  monitor.offerBound(boundOf(model.rows, potentials), potentials);
  if (found.limit !== "gap") throw new LimitReached(found.limit);
  monitor.report("pivoting");
  return solvePairsOrStop(relaxation, { ...job, settings: { ...settings, within: 0 } }, solve);
}

/** Until a flow has routed its mass, it has no plan. But with its masses fixed, the forest falls into pairs, which are quick to solve. */
function draftChains(relaxation: Relaxation, { masses, potentials, plans }: Standing, solve: Solver): void {
  const { set, job } = relaxation;
  const { model, monitor } = job;
  const rows = fixedNear(model.rows, masses);
  const routed = plans && glueAll(set, plans());
  if (routed) offerGlued(set, routed);
  // The penalty on the rest may make the prices worse than none.
  if (!monitor.proof && !routed) offerBound(job, set, new Float64Array(set.rowCount));
  offerBound(job, set, potentials);
  if (routed || model.wantsWhole || isUnbalanced(model.rows)) return;
  const found = monitor.clock.tryWithinShare(PAIRS_SHARE, () =>
    solvePairs(relaxation, restJob(job, { ...model, rows }, Infinity), solve),
  );
  const cells = found && found !== "infeasible" && glueAll(set, found);
  if (cells) offerGlued(set, cells);
}

function solveDrafted(relaxation: Relaxation, chains: number[][], solve: Solver): PairPlans | undefined {
  const { set } = relaxation;
  const { lower } = set.model.rows;
  let read = (): Standing => ({
    masses: lower,
    potentials: new Float64Array(lower.length),
  });
  relaxation.ownDraft = (isLast) => {
    const figures = isLast || set.monitor.valuesRoughDrafts ? read() : undefined;
    if (figures && (isLast || figures.plans)) draftChains(relaxation, figures, solve);
  };
  const found = solveChains(set, chains, (own) => {
    read = own;
  });
  relaxation.ownDraft = undefined;
  return found;
}

/**
 * Solves a forest by the plans of its pairs, which glue into a plan of the whole. The pairs' own pricer then proves
 * that. Capacities are left out, so it returns nothing when one is exceeded, as it does when the proof fails.
 */
export function solveForest(relaxation: Relaxation, solve: Solver): Verdict | undefined {
  const { set } = relaxation;
  const { kernels, pointer, model } = set;
  const { rows } = model;
  const { matrices } = model.cost as PairMatrices;
  const chains = rows.exact ? undefined : chainsOf(rows, matrices);
  const found = rows.exact
    ? solvePairsOrStop(relaxation, relaxation.job, solve)
    : chains && solveDrafted(relaxation, chains, solve);
  if (!found || found === "infeasible") return found;
  const cells = glueAll(set, found);
  if (!cells) return undefined;
  if (set.monitor.wantsDrafts) offerGlued(set, cells);
  const [columns, values] = [set.monitor.clock.toTheEnd(() => set.admitEach(cells)), set.columns.values()];
  for (let cell = 0; cell < columns.length; cell++) if (columns[cell] >= 0) values[columns[cell]] += cells.masses[cell];
  set
    .potentials()
    .set(
      rows.upper.map((most, row) => (most > 0 || row >= rows.offsets[rows.shape.length] ? found.potentials[row] : 0)),
    );
  const massTolerance = kernels.massTolerance(pointer, 1);
  const costTolerance = rows.shape.length * kernels.costTolerance(pointer, massTolerance, 16);
  relaxation.tolerances = { massTolerance, costTolerance };
  set.beginSweep(-2 * costTolerance, 1);
  if (set.collect() === 0 && relaxation.isSharp()) {
    relaxation.isRefined = rows.exact;
    return "optimal";
  }
  set.potentials().fill(0);
  return undefined;
}
