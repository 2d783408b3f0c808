import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { readPlan } from "../../core/model/options.js";
import type { AnyOpened, AnySolution, Conflict, Plan } from "../../core/model/types.js";
import { entries } from "../../core/solution/plan.js";
import { labelsAt } from "./bounds.js";
import type { Combinations } from "./combinations.js";
import { type Fields, nameLabels } from "./fields.js";
import type { Sites } from "./opening.js";
import type { AxisBounds, PlacedBound } from "./place.js";
import type { BoundReading, RecordsReading } from "./types.js";

/** All that it takes to find the caller's records from indices. */
export interface Ledger {
  fields: string[];
  labels: unknown[][];
  records: Fields[];
  cells: Combinations;
  bounds: PlacedBound[];
  axes: AxisBounds[];
  sites?: Sites[];
  /** `opening` was written as an array. */
  isList: boolean;
}

type Reading = RecordsReading<Fields, string, Fields, Fields>;

function notOurs(found: string): InputError {
  return new InputError("shape-mismatch", `the solution ${found}; pass one of this model's own problem.`);
}

/** The mass on each of the caller's cells. */
function massesOfCells({ cells }: Ledger, { shape, indices, masses }: Plan): Float64Array {
  if (shape.join() !== cells.shape.join())
    throw notOurs(`has the shape ${shape.join("×")} and not ${cells.shape.join("×")}`);
  const byCell = new Float64Array(cells.count);
  const tuples = Int32Array.from(indices);
  const columns = shape.map((_, axis) => tuples.subarray(axis));
  for (let k = 0; k < masses.length; k++) {
    const cell = cells.find(columns, k * shape.length);
    if (cell < 0) throw notOurs("uses a combination that is not among the cells");
    byCell[cell] += masses[k];
  }
  return byCell;
}

/** Where several bounds share a marginal, the price goes to the one that binds. */
function priceOf({ axes }: Ledger, bound: PlacedBound, row: number, solution: AnySolution, sense: number): number {
  if (bound.sum !== undefined) return solution.sumPotentials?.[bound.sum]?.[row] ?? 0;
  const [axis, i] = [bound.axes[0], bound.columns[0][row]];
  const price = solution.potentials[axis][i];
  return axes[axis].owners[sense * price > 0 ? "min" : "max"][i] === bound ? price : 0;
}

function readBound(
  ledger: Ledger,
  bound: PlacedBound,
  { used: usedCells, masses }: { used: number[]; masses: Float64Array },
  priceAt: (row: number) => number,
): BoundReading<string, Fields>[] {
  const { by, records, lower, upper, less, rows } = bound;
  const used = new Float64Array(lower.length);
  for (const [k, { axes, weights }] of (less ? [bound, less] : [bound]).entries()) {
    const columns = axes.map((axis) => ledger.cells.columns[axis]);
    for (const cell of usedCells) {
      const row = rows.find(columns, cell);
      if (row >= 0) used[row] += (k > 0 ? -1 : 1) * masses[cell] * (weights?.[cell] ?? 1);
    }
  }
  const readings: BoundReading<string, Fields>[] = [];
  for (let row = 0; row < lower.length; row++) {
    const labels = labelsAt(bound, row, ledger.labels);
    readings.push({
      by,
      labels,
      record: records?.[row],
      used: used[row],
      min: lower[row],
      max: upper[row],
      price: priceAt(row),
    });
  }
  return readings;
}

/** The bounds and rows behind a conflict's indices. */
function rowsOf(
  { axes, bounds }: Ledger,
  { axis, sum, side, indices }: Omit<Conflict, "count">,
): [PlacedBound, number][] {
  return indices.flatMap((i): [PlacedBound, number][] => {
    const bound = sum === undefined ? axes[axis].owners[side][i] : bounds.find((each) => each.sum === sum);
    return bound ? [[bound, sum === undefined ? bound.rows.find([[i]], 0) : i]] : [];
  });
}

function explain(conflicts: Reading["conflicts"], given: Conflict[]): string {
  const [needs, limits] = (["min", "max"] as const).map((side) => {
    const named = conflicts
      .filter((conflict) => conflict.side === side)
      .map((conflict) => `${nameLabels(conflict.by, conflict.labels) || "the whole plan"} (${conflict[side]})`);
    const more = given.reduce((count, each) => count + (each.side === side ? each.count - each.indices.length : 0), 0);
    return named.join("; ") + (more > 0 ? ` and ${more} more` : "");
  });
  return `The allowed cells cannot carry what is needed by ${needs}${limits && ` within the limits of ${limits}`}.`;
}

function readOpened({ labels, isList }: Ledger, sites: Sites[], opened: AnyOpened): Reading["opened"] {
  return sites.flatMap(({ by, axes, find }, k) =>
    Array.from(((isList ? opened[k] : opened) ?? []) as (number | number[])[]).flatMap((gate) => {
      const indices = [gate].flat();
      const [found, own] = [find(indices), indices.map((i, at) => labels[axes[at]][i])];
      return found ? { label: own[0], ...((isList || by.length > 1) && { by, labels: own }), ...found } : [];
    }),
  );
}

export function readSolution(ledger: Ledger, solution: AnySolution, sense: number): Reading {
  if (!isRecord(solution) || !Array.isArray(solution.potentials))
    throw new InputError("invalid-plan", `the solution is ${describe(solution)}; pass what solve returned.`);
  const masses = massesOfCells(ledger, readPlan(solution.plan, "solution.plan"));
  const used: number[] = [];
  for (let cell = 0; cell < masses.length; cell++) if (masses[cell] > 0) used.push(cell);
  const byBound = new Map(
    ledger.bounds.map((bound) => [
      bound,
      readBound(ledger, bound, { used, masses }, (row) => priceOf(ledger, bound, row, solution, sense)),
    ]),
  );
  const { infeasibility, unboundedCell, unboundedCycle } = solution;
  const readingsAt = (place: Omit<Conflict, "count">): BoundReading<string, Fields>[] =>
    rowsOf(ledger, place).map(([bound, row]) => (byBound.get(bound) as BoundReading<string, Fields>[])[row]);
  const conflicts = (infeasibility?.conflicts ?? []).flatMap((conflict) =>
    readingsAt(conflict).map((own) => ({ ...own, side: conflict.side })),
  );
  const reading: Reading = {
    shipments: used.map((cell) => ({ record: ledger.records[cell], amount: masses[cell] })),
    bounds: ([] as Reading["bounds"]).concat(...byBound.values()),
    conflicts,
  };
  if (solution.breaches)
    reading.breaches = solution.breaches.flatMap(({ axis, sum, index, side, amount, cost }) =>
      readingsAt({ axis, sum, side: side === "under" ? "min" : "max", indices: [index] }).map((own) => ({
        ...own,
        side,
        amount,
        cost,
      })),
    );
  if (ledger.sites) reading.opened = readOpened(ledger, ledger.sites, solution.opened ?? []);
  if (infeasibility)
    reading.message = conflicts.length > 0 ? explain(conflicts, infeasibility.conflicts) : infeasibility.message;
  const gaining = (
    unboundedCycle ? entries(unboundedCycle).map(({ index }) => index) : unboundedCell && [unboundedCell]
  )?.map((index) =>
    nameLabels(
      ledger.fields,
      index.map((i, axis) => ledger.labels[axis][i]),
    ),
  );
  if (gaining)
    reading.message =
      gaining.length > 1
        ? `The cells with ${gaining.join("; ")} gain together, and nothing limits them.`
        : `The cell with ${gaining[0]} gains with every unit, and nothing limits it.`;
  return reading;
}
