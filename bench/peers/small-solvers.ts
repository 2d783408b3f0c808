import loadGlpk from "glpk.js/node";
import { solve as solveByYalps } from "yalps";
import { type FlatProblem, toLinearProgram } from "./linear-program.js";

const glpk = await loadGlpk();

// Each builds its solver's model of a problem with exact marginals, and returns the function that finds its value.

export function prepareGlpk(problem: FlatProblem): () => number {
  const { width, rows, costs, rowLower } = toLinearProgram(problem);
  const subjectTo = rowLower.map((mass, row) => ({
    name: `r${row}`,
    vars: [] as { name: string; coef: number }[],
    bnds: { type: glpk.GLP_FX, lb: mass, ub: mass },
  }));
  for (const [k, row] of rows.entries()) subjectTo[row].vars.push({ name: `x${Math.floor(k / width)}`, coef: 1 });
  const objective = {
    direction: glpk.GLP_MIN,
    name: "cost",
    vars: Array.from(costs, (coef, column) => ({ name: `x${column}`, coef })),
  };
  return () =>
    glpk.solve({ name: "transport", objective, subjectTo }, { msglev: glpk.GLP_MSG_OFF, presol: false }).result.z;
}

export function prepareYalps(problem: FlatProblem): () => number {
  const { width, rows, costs, rowLower } = toLinearProgram(problem);
  const entriesOf = (column: number): [number, number][] => [
    [-1, costs[column]],
    ...Array.from(rows.subarray(column * width, (column + 1) * width), (row): [number, number] => [row, 1]),
  ];
  const model = {
    direction: "minimize" as const,
    objective: -1,
    constraints: rowLower.map((mass, row) => [row, { equal: mass }] as const),
    variables: Array.from(costs, (_, column) => [column, entriesOf(column)] as const),
  };
  return () => solveByYalps(model, { maxPivots: Infinity, timeout: 60_000 }).result;
}
