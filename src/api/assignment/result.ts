import { toNumber } from "../../core/model/errors.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { HUGE_COST, SHRINK } from "../../core/model/tolerances.js";
import type { Input } from "./input.js";
import type { Assignment } from "./types.js";

/** The assignment in which the kernels' row k has the column `chosen(k)`, or none when that is out of range. */
export function toAssignment(input: Input, chosen: (seat: number) => number): Assignment {
  const { height, width, isTurned } = input;
  let partners: number[] | undefined;
  if (isTurned) {
    partners = new Array(height).fill(-1);
    for (let j = 0; j < width; j++) if (chosen(j) >= 0 && chosen(j) < height) partners[chosen(j)] = j;
  }
  // Growing an array costs more than a 4×4 problem's searches.
  const matches: Assignment["matches"] = new Array(Math.min(height, width));
  const result: Assignment = { value: 0, matches, unmatchedRows: [], unmatchedColumns: [] };
  let count = 0;
  for (let i = 0; i < height; i++) {
    const j = partners ? partners[i] : chosen(i);
    if (j >= 0 && j < width) matches[count++] = [i, j];
    else result.unmatchedRows.push(i);
  }
  if (count < matches.length) matches.length = count;
  if (matches.length < width) {
    const isTaken: boolean[] = new Array(width).fill(false);
    for (const match of matches) isTaken[match[1]] = true;
    for (let j = 0; j < width; j++) if (!isTaken[j]) result.unmatchedColumns.push(j);
  }
  result.value = valueFrom(input, result);
  if (input.bottleneck) result.dearest = dearestIn(input, result);
  return result;
}

/** Folds the costs of the matches and the fees of the rest, as the caller gave them. */
function fold<Total>(
  input: Input,
  assignment: Assignment,
  total: Total,
  add: (total: Total, term: number) => void,
): Total {
  const { rows, reader, list, fees, height, width } = input;
  const { matches } = assignment;
  if (list) {
    const { indices, values } = list;
    const partners = new Int32Array(height).fill(-1);
    for (const match of matches) partners[match[0]] = match[1];
    for (let k = 0; k < values.length; k++) if (partners[indices[2 * k]] === indices[2 * k + 1]) add(total, values[k]);
  } else
    for (const match of matches)
      add(total, toNumber(rows ? rows[match[0]][match[1]] : reader?.at(match[0] * width + match[1])));
  if (fees) {
    for (const i of assignment.unmatchedRows) add(total, fees[0][i]);
    for (const j of assignment.unmatchedColumns) add(total, fees[1][j]);
  }
  return total;
}

function dearestIn(input: Input, assignment: Assignment): number {
  const sense = input.maximize ? -1 : 1;
  const keepDearest = (own: { cost: number }, term: number): void => {
    if (sense * term > sense * own.cost) own.cost = term;
  };
  return fold(input, assignment, { cost: -sense * Infinity }, keepDearest).cost;
}

function addRoughly(total: { sum: number; size: number }, term: number): void {
  total.sum += term;
  total.size += Math.abs(term);
}

function valueFrom(input: Input, assignment: Assignment): number {
  const { sum, size } = fold(input, assignment, { sum: 0, size: 0 }, addRoughly);
  if (size <= 1e3 * Math.abs(sum) && size <= Number.MAX_SAFE_INTEGER) return sum;
  // Large terms cancel, or a partial sum could overflow.
  const unit = size < HUGE_COST ? 1 : SHRINK;
  return fold(input, assignment, new ExactSum(), (exact, term) => exact.add(unit * term)).value / unit;
}
