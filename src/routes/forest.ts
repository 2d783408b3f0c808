import { partOf, type Solver } from "../cells/job.js";
import type { Relaxation, Verdict } from "../cells/relaxation.js";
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
  const masses = [cells, targets].map((side) => side.map(({ mass }) => mass));
  return entries(cornerPlan(masses, total)).map(({ index: [cell, target], mass }) => {
    const index = cells[cell].index.slice();
    index[axis] = targets[target].i;
    return { index, mass };
  });
}

export function isPlainForest({ cost, rows, capacity }: Model): boolean {
  return (
    cost.form === "pairs" && rows.exact && capacity === Infinity && !!growthOrder(cost.matrices, rows.shape.length)
  );
}

/**
 * With exact marginals and no capacities, pairs that form a forest are independent two-index problems: their plans
 * glue into a vertex, and their potentials add up. The pairs' own pricer then proves the whole.
 * Returns nothing when that proof fails.
 */
export function solveForest(relaxation: Relaxation, solve: Solver): Verdict | undefined {
  const { set, job } = relaxation;
  const { workspace, kernels, model, monitor } = set;
  const { cost, rows } = model;
  const trees = growthOrder((cost as PairMatrices).matrices, rows.shape.length) ?? [];
  const masses = massesByAxis(rows);
  const potentials = new Float64Array(set.rowCount + 1);
  let cells: PlanEntry[] = [{ index: rows.shape.map(() => -1), mass: rows.leastMass }];
  for (const { root, steps } of trees) {
    cells = extend(
      cells,
      Array.from(masses[root], (mass, i) => ({ i, mass })),
      root,
      rows.leastMass,
    );
    for (const { first, second, values } of steps) {
      const mark = kernels.arenaMark();
      const pair = readModel(
        { cost: values, marginals: [masses[first], masses[second]], maximize: model.maximize },
        false,
      );
      const part = solve(partOf(job, { ...pair, sense: model.sense }));
      if (part.limit) throw new LimitReached(part.limit);
      const ray = part.infeasibility?.certificate?.potentials.flatMap((axis) => Array.from(axis));
      if (ray) potentials.fill(0);
      const prices = ray ?? (part.potentials as ArrayLike<number>);
      for (let k = 0; k < prices.length; k++)
        potentials[k < rows.shape[first] ? rows.offsets[first] + k : rows.offsets[second] + k - rows.shape[first]] +=
          prices[k];
      if (ray) {
        relaxation.ray = workspace.storeFloats(potentials);
        return "infeasible";
      }
      cells = glue(cells, entries(part.plan as Plan), first, second, rows.leastMass);
      kernels.arenaRelease(mark);
      monitor.report("pivoting");
    }
  }
  for (const { index, mass } of cells) {
    const column = set.admit(index);
    if (column >= 0) set.columns.values()[column] = mass;
  }
  set.potentials().set(potentials.subarray(0, set.rowCount));
  for (let row = 0; row < set.rowCount; row++) if (rows.upper[row] === 0) set.potentials()[row] = 0;
  const massTolerance = kernels.massTolerance(set.pointer, 1);
  const costTolerance = rows.shape.length * kernels.costTolerance(set.pointer, massTolerance, 4);
  relaxation.tolerances = { massTolerance, costTolerance };
  relaxation.isRefined = set.admitBelow(-2 * costTolerance, 1) === 0 && relaxation.isSharp();
  if (relaxation.isRefined) return "optimal";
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
