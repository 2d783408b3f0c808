// A model as a mixed-integer linear programme with sparse rows, for the export and for branch and cut.

import { floorOf } from "./bounds.js";
import { addendsOf, type Family } from "./family.js";
import type { CheckedOpening } from "./gates.js";
import { capacityAt, forEachCell, isSigned, type Model } from "./model.js";
import { siteEntries } from "./opening.js";
import { softBounds, stepsOf } from "./penalties.js";
import { neededByCell, neededByGate } from "./reach.js";
import { familiesOf } from "./rows.js";
import { WEIGHTED_ROUNDING } from "./tolerances.js";

/** Each pass carries a limit one row further. */
const MOST_PASSES = 8;

/** min ≤ Σ weight·column ≤ max. */
export interface Inequality {
  min: number;
  max: number;
  columns: number[];
  weights: number[];
}

/**
 * A "bound" is the row `index` of the family `family`. By gate, a "link" lets its cells carry mass if it is open, a "lot" then
 * makes them, and so does the minimum of a "site". A "limit" counts open gates.
 */
export interface Line extends Inequality {
  kind: "bound" | "link" | "lot" | "site" | "limit";
  family: number;
  index: number;
}

/** Every column is 0 or more. Cells come first, then the steps of soft bounds, and then the gates. */
export interface Programme {
  /** For minimising. */
  costs: number[];
  uppers: number[];
  lines: Line[];
  /** The index tuples of the cells, end to end. */
  indices: number[];
  cellCount: number;
  /** By step: its line, and its rank outwards from that bound, negative below a minimum. */
  steps: { line: Line; rank: number }[];
  firstGate: number;
  /** By gate: the columns of its cells, and the most that they need carry together. */
  cellsOf: number[][];
  rooms: Float64Array;
  /** By gate: whether it is one cell's, and no limit counts it. */
  isLone: boolean[];
}

/** Calls `visit` on each allowed cell, with the caller's sign. */
export type CellWalk = (model: Model, visit: (index: number[], cell: number, cost: number) => void) => void;

function count({ columns, weights }: Inequality, column: number, weight: number): void {
  // A cell may leave and enter one row of a balance.
  const own = weight + (columns.length > 0 && columns[columns.length - 1] === column ? (weights.pop() as number) : 0);
  if (columns.length > weights.length) columns.pop();
  if (own === 0) return;
  columns.push(column);
  weights.push(own);
}

function addLine(
  { lines }: Programme,
  kind: Line["kind"],
  family: number,
  index: number,
  min: number,
  max: number,
): Line {
  const line = { kind, family, index, min, max, columns: [], weights: [] };
  lines.push(line);
  return line;
}

/** The lines of one row: one, unless it is free, its soft bounds cross, or its minimum binds only while its site is open. */
function linesOfRow(
  programme: Programme,
  family: Family,
  k: number,
  row: number,
  soft: [number, number],
  isSite: boolean,
): Line[] {
  const [least, most] = soft;
  const hasMin = least > floorOf(family) || (least === most && !isSite);
  if (hasMin && !isSite && least <= most) return [addLine(programme, "bound", k, row, least, most)];
  return [
    ...(hasMin ? [addLine(programme, isSite ? "site" : "bound", k, row, isSite ? 0 : least, Infinity)] : []),
    ...(most < Infinity ? [addLine(programme, "bound", k, row, -Infinity, most)] : []),
  ];
}

/** A column for each step of a row, which stands in for load that is missing or takes load away. */
function addSteps(programme: Programme, family: Family, row: number, lines: Line[]): void {
  const steps = stepsOf(family, row);
  const below = steps.filter(({ slope }) => slope < 0).length;
  for (const [k, { from, to, slope }] of steps.entries()) {
    const most = slope < 0 ? to - Math.max(from, family.lower[row]) : Math.min(to, family.upper[row]) - from;
    const line = lines.find(({ min, max }) => (slope < 0 ? min > -Infinity : max < Infinity));
    if (!(most > 0 && line)) continue;
    count(line, programme.costs.push(Math.abs(slope)) - 1, -Math.sign(slope));
    programme.uppers.push(most);
    programme.steps.push({ line, rank: slope < 0 ? k - below : k - below + 1 });
  }
}

/**
 * Lowers the upper bound of each cell to the most that it can carry in any plan, as far as the rows tell. A row holds a cell
 * to its own bound and to what the other columns can make up for.
 */
export function narrowCells({ lines, uppers, cellCount }: Programme, integer: boolean): void {
  const rows = lines.filter(({ kind }) => kind === "bound");
  for (let pass = 0, isNarrower = true; pass < MOST_PASSES && isNarrower; pass++) {
    isNarrower = false;
    for (const { columns, weights, min, max } of rows) {
      let [added, taken] = [0, 0];
      for (let k = 0; k < columns.length; k++) {
        if (weights[k] > 0) added += weights[k] * uppers[columns[k]];
        else taken -= weights[k] * uppers[columns[k]];
      }
      const [above, below] = [looseSum(max, taken), looseSum(-min, added)];
      for (let k = 0; k < columns.length && columns[k] < cellCount; k++) {
        const room = (weights[k] > 0 ? above : below) / Math.abs(weights[k]);
        isNarrower ||= room < uppers[columns[k]] / 2;
        if (room < uppers[columns[k]]) uppers[columns[k]] = integer ? Math.floor(room) : room;
      }
    }
  }
}

function looseSum(bound: number, others: number): number {
  return Math.max(0, bound + others + WEIGHTED_ROUNDING * (Math.abs(bound) + others));
}

/** The cells of a gate against an amount for each unit that it is open. There may be a million, so their arrays have no spare room. */
function tieOf(kind: "link" | "lot", gate: number, cells: number[], firstGate: number, amount: number): Line {
  const columns = amount > 0 ? cells.concat(firstGate + gate) : cells;
  const weights = columns.map((column) => (column < firstGate ? 1 : -amount));
  return {
    kind,
    family: 0,
    index: gate,
    min: kind === "lot" ? 0 : -Infinity,
    max: kind === "lot" ? Infinity : 0,
    columns,
    weights,
  };
}

function addGates(programme: Programme, model: Model, opening: CheckedOpening): void {
  const { costs, uppers, cellsOf, firstGate } = programme;
  programme.rooms = neededByGate(
    model,
    opening,
    cellsOf.map((cells) => cells.reduce((room, cell) => room + uppers[cell], 0)),
  );
  const sites = programme.lines.filter(({ kind }) => kind === "site");
  const limits = new Map<number, Line>();
  for (const [gate, cells] of cellsOf.entries()) {
    const [room, lot, limit] = [programme.rooms[gate], opening.lots[gate], opening.limitOf[gate]];
    costs.push(opening.costs[gate]);
    uppers.push(cells.length > 0 ? 1 : 0);
    programme.isLone.push(cells.length === 1 && limit < 0);
    if (cells.length === 0) continue;
    if (room < Infinity) programme.lines.push(tieOf("link", gate, cells, firstGate, room));
    if (lot > 0) programme.lines.push(tieOf("lot", gate, cells, firstGate, model.integer ? Math.ceil(lot) : lot));
    if (limit < 0) continue;
    if (!limits.has(limit)) limits.set(limit, addLine(programme, "limit", 0, limit, -Infinity, opening.limits[limit]));
    count(limits.get(limit) as Line, firstGate + gate, 1);
  }
  const { lower } = softBounds(model.rows);
  for (const line of sites) {
    const { first } = siteEntries(opening).find(({ axes }) => axes[0] === line.family) ?? { first: 0 };
    count(line, firstGate + first + line.index, -lower[model.rows.offsets[line.family] + line.index]);
  }
}

/** With gates, a cell's upper bound is the most that it need carry in some optimum, which gives each link its big M. */
export function programmeOf(model: Model, walk: CellWalk = forEachCell): Programme {
  const { opening, integer, sense } = model;
  const cellsOf = new Array<number[]>(opening?.costs.length ?? 0).fill([]);
  const programme: Programme = {
    costs: [],
    uppers: [],
    lines: [],
    indices: [],
    cellCount: 0,
    steps: [],
    firstGate: 0,
    cellsOf,
    rooms: new Float64Array(0),
    isLone: [],
  };
  const { costs, uppers, indices } = programme;
  const families = familiesOf(model).map((family, k) => {
    const { lower, upper } = softBounds(family);
    const isSite = siteEntries(opening).some(({ axes }) => axes[0] === k);
    const lines = Array.from(lower, (least, row) => linesOfRow(programme, family, k, row, [least, upper[row]], isSite));
    return { family, addends: addendsOf(family), lines };
  });
  const needed = opening && neededByCell(model, opening);
  const bounded = families.filter(({ lines }) => lines.some(({ length }) => length > 0));
  walk(model, (index, cell, cost) => {
    const [column, most] = [
      costs.push(sense * cost) - 1,
      Math.min(needed?.[cell] ?? Infinity, capacityAt(model, cell)),
    ];
    uppers.push(integer ? Math.floor(most) : most);
    indices.push(...index);
    for (const { addends, lines } of bounded) {
      for (const { rowOf, weightOf } of addends) {
        const row = rowOf(index);
        if (row >= 0) for (const line of lines[row]) count(line, column, weightOf?.(index, cell) ?? 1);
      }
    }
    for (const { first, rowOf } of opening?.entries ?? []) {
      const gate = first + rowOf(index);
      if (cellsOf[gate].length > 0) cellsOf[gate].push(column);
      else cellsOf[gate] = [column];
    }
  });
  programme.cellCount = costs.length;
  for (const { family, lines } of families)
    for (let row = 0; family.penalties && row < lines.length; row++) addSteps(programme, family, row, lines[row]);
  programme.firstGate = costs.length;
  if (opening && isSigned(model)) narrowCells(programme, integer);
  if (opening) addGates(programme, model, opening);
  return programme;
}
