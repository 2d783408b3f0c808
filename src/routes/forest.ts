import { partOf, type Solver } from "../cells/job.js";
import type { Relaxation, Verdict } from "../cells/relaxation.js";
import { type PairPlans, solveChains } from "../network/chains.js";
import { type Rows, sumOf } from "../problem/marginals.js";
import { type Model, readModel } from "../problem/model.js";
import type { PairMatrices, PairMatrix } from "../problem/pairs.js";
import type { Plan } from "../problem/types.js";
import { cornerPlan, massesByAxis } from "../solution/constructions.js";
import { LimitReached } from "../solution/monitor.js";
import { entries, type PlanEntry } from "../solution/plan.js";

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

/** Extends partial cells by `axis`: those in `cells` share out the indices in `targets` by the north-west corner rule. */
function extend(cells: PlanEntry[], targets: { i: number; mass: number }[], axis: number, total: number): PlanEntry[] {
  if (cells.length === 0 || targets.length === 0) return [];
  const { indices, masses } = cornerPlan([cells.map(({ mass }) => mass), targets.map(({ mass }) => mass)], total);
  const extended: PlanEntry[] = [];
  for (let k = 0; k < masses.length; k++) {
    const index = cells[indices[2 * k]].index.slice();
    index[axis] = targets[indices[2 * k + 1]].i;
    extended.push({ index, mass: masses[k] });
  }
  return extended;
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
function solvePairs(relaxation: Relaxation, matrices: PairMatrix[], solve: Solver): PairPlans | "infeasible" {
  const { workspace, model } = relaxation.job;
  const { rows, maximize, sense } = model;
  const masses = massesByAxis(rows);
  const potentials = new Float64Array(rows.lower.length + 1);
  const plans = new Map<string, Plan>();
  for (const { first, second, values } of matrices) {
    const mark = workspace.kernels.arenaMark();
    const pair = readModel({ cost: values, marginals: [masses[first], masses[second]], maximize }, false);
    const part = solve(partOf(relaxation.job, { ...pair, sense }));
    if (part.limit) throw new LimitReached(part.limit);
    const ray = part.ray?.potentials;
    if (ray) potentials.fill(0);
    const prices = ray ?? (part.potentials as ArrayLike<number>);
    for (let k = 0; k < prices.length; k++)
      potentials[k < rows.shape[first] ? rows.offsets[first] + k : rows.offsets[second] + k - rows.shape[first]] +=
        prices[k];
    if (ray) {
      relaxation.ray = workspace.storeFloats(potentials);
      return "infeasible";
    }
    plans.set(`${first} ${second}`, part.plan as Plan);
    workspace.kernels.arenaRelease(mark);
    relaxation.job.monitor.report("pivoting");
  }
  return {
    potentials,
    masses: rows.lower,
    planOf: (first, second) => entries(plans.get(`${first} ${second}`) as Plan),
  };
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
  const found = rows.exact ? solvePairs(relaxation, matrices, solve) : chains && solveChains(set, chains);
  if (!found || found === "infeasible") return found;
  const massesOf = (axis: number): Float64Array => found.masses.subarray(rows.offsets[axis], rows.offsets[axis + 1]);
  const total = sumOf(massesOf(0));
  let cells: PlanEntry[] = [{ index: rows.shape.map(() => -1), mass: total }];
  for (const { root, steps } of growthOrder(matrices, rows.shape.length) ?? []) {
    cells = extend(
      cells,
      Array.from(massesOf(root), (mass, i) => ({ i, mass })),
      root,
      total,
    );
    for (const { first, second } of steps) cells = glue(cells, found.planOf(first, second), first, second, total);
  }
  if (cells.some(({ index, mass }) => mass > set.capacityOf(index))) return undefined;
  for (const { index, mass } of cells) {
    const column = set.admit(index);
    if (column >= 0) set.columns.values()[column] += mass;
  }
  set
    .potentials()
    .set(
      rows.upper.map((most, row) => (most > 0 || row >= rows.offsets[rows.shape.length] ? found.potentials[row] : 0)),
    );
  const massTolerance = kernels.massTolerance(pointer, 1);
  const costTolerance = rows.shape.length * kernels.costTolerance(pointer, massTolerance, 16);
  relaxation.tolerances = { massTolerance, costTolerance };
  if (set.admitBelow(-2 * costTolerance, 1) === 0 && relaxation.isSharp()) {
    relaxation.isRefined = rows.exact;
    return "optimal";
  }
  set.potentials().fill(0);
  return undefined;
}

/** Joins the plan of one pair to partial cells that already hold one of its two axes. */
function glue(cells: PlanEntry[], pairPlan: PlanEntry[], first: number, second: number, total: number): PlanEntry[] {
  const side = cells.length > 0 && cells[0].index[first] >= 0 ? 0 : 1;
  const [known, added] = side === 0 ? [first, second] : [second, first];
  const groups = new Map<number, { cells: PlanEntry[]; targets: { i: number; mass: number }[] }>();
  for (const cell of cells) {
    if (!groups.has(cell.index[known])) groups.set(cell.index[known], { cells: [], targets: [] });
    groups.get(cell.index[known])?.cells.push(cell);
  }
  for (const { index, mass } of pairPlan) groups.get(index[side])?.targets.push({ i: index[1 - side], mass });
  return [...groups.values()].flatMap((group) => extend(group.cells, group.targets, added, total));
}
