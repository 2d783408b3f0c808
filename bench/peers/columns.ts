import { type FlatProblem, type LinearProgram, toLinearProgram } from "./linear-program.js";

/** A mixed-integer programme by columns. */
export interface Columns extends Omit<LinearProgram, "width" | "kept"> {
  starts: Int32Array;
  isWhole: Int32Array;
}

export function toColumns(problem: FlatProblem): Columns {
  if (problem.opening) return strongFormulation(problem, problem.opening);
  const program = toLinearProgram(problem);
  const { costs, width } = program;
  return {
    ...program,
    starts: new Int32Array(costs.length + 1).map((_, column) => column * width),
    isWhole: new Int32Array(costs.length).fill(Number(problem.integer === true)),
  };
}

/** A column of 0 or 1 for each site, which bounds its total and each of its cells. All cells need a finite bound. */
function strongFormulation(
  problem: FlatProblem,
  { axis, costs: fees, most = Infinity }: NonNullable<FlatProblem["opening"]>,
): Columns {
  const { marginals, cells, maximize, integer } = problem;
  const { min, max } = marginals[axis] as { min?: Float64Array; max?: Float64Array };
  const { width, kept, rows, entries, costs, capacities, rowLower, rowUpper } = toLinearProgram({
    ...problem,
    marginals: marginals.with(axis, { size: fees.length }),
  });
  const addRow = (least: number, highest: number): number => {
    rowLower.push(least);
    return rowUpper.push(highest) - 1;
  };
  const lengthOf = (own: FlatProblem["marginals"][0]): number =>
    "length" in own ? own.length : (own.size ?? (own.min ?? own.max ?? []).length);
  const stride = marginals.slice(axis + 1).reduce((product, own) => product * lengthOf(own), 1);
  const count = most < fees.length ? addRow(0, most) : -1;
  const links = Array.from(fees, (_, site) =>
    [
      (max?.[site] ?? Infinity) < Infinity ? [addRow(-Infinity, 0), -(max as Float64Array)[site]] : [],
      (min?.[site] ?? 0) > 0 ? [addRow(0, Infinity), -(min as Float64Array)[site]] : [],
    ].filter(({ length }) => length > 0),
  );
  const siteColumns = links.map((own) => [...own, ...(count < 0 ? [] : [[count, 1]])]);
  const cellColumns = Array.from(kept, (cell, column) => {
    const site = cells ? cells[cell * marginals.length + axis] : Math.floor(cell / stride) % fees.length;
    const crossed = Array.from({ length: width }, (_, k) => [rows[column * width + k], entries[column * width + k]]);
    const limits = crossed.map(([row, weight]) => (weight > 0 ? rowUpper[row] / weight : Infinity));
    const own = addRow(-Infinity, 0);
    siteColumns[site].push([own, -Math.min(capacities[column], max?.[site] ?? Infinity, ...limits)]);
    return [...crossed, ...links[site].map(([row]) => [row, 1]), [own, 1]];
  });
  const columns = [...cellColumns, ...siteColumns];
  const starts = new Int32Array(columns.length + 1);
  for (const [k, { length }] of columns.entries()) starts[k + 1] = starts[k] + length;
  const all = columns.flat();
  return {
    starts,
    rows: Int32Array.from(all, ([row]) => row),
    entries: Float64Array.from(all, ([, entry]) => entry),
    costs: Float64Array.from([...costs, ...fees.map((fee) => (maximize ? -fee : fee))]),
    capacities: Float64Array.from([...capacities, ...fees.map(() => 1)]),
    rowLower,
    rowUpper,
    isWhole: Int32Array.from(columns, (_, k) => Number(integer === true || k >= kept.length)),
  };
}
