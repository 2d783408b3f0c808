// From the reading to a network for `flow`.

import type { TableContext } from "../../context.js";
import { errorAt, listSome, quote, UsageError } from "../../errors.js";
import { readAmountDashes, settleBounds } from "../../formats/marks.js";
import { readNumbers } from "../../formats/numbers.js";
import type { LabelledNetwork } from "../../labelled.js";
import { type Column, having, SIDES, type Table } from "../reading.js";
import { CostAxis, caseAdvice, keysBy } from "./cost-table.js";
import { cellsOf, readRouteNumbers } from "./costs.js";
import { refuseMisspelt } from "./spelling.js";

export type Arcs = Record<"from" | "to", number[]> & Record<"cost" | "capacity" | "min", Float64Array>;

/** Its labels join those of `nodes`. */
export function readArcs(table: Table, nodes: CostAxis, context: TableContext): Arcs {
  const { name, body } = table;
  const [[tails, ...more], [heads, ...others]] = [having(table, "from"), having(table, "to")];
  if (more.length + others.length > 0)
    throw new UsageError(`${name}: an arc has one start and one end; leave the other column out.`);
  const [from, to]: number[][] = [[], []];
  for (const { line, cells } of body) {
    const [tail, head] = [cells[tails.at], cells[heads.at]];
    if (!tail || !head)
      throw errorAt(name, line, `the arc has no ${tail ? "end" : "start"}; fill it in, or remove the row.`);
    from.push(nodes.idOf(tail, line));
    to.push(nodes.idOf(head, line));
  }
  nodes.settleCase(name, false, context);
  const none = (): Float64Array => new Float64Array(body.length);
  const [cost = none(), capacity = none().fill(Infinity), min = none()] = readRouteNumbers(table, context);
  for (const [arc, { line }] of body.entries()) {
    [min[arc], capacity[arc]] = settleBounds(name, line, min[arc], capacity[arc], context);
    if (cost[arc] === -Infinity || (cost[arc] === Infinity && min[arc] > 0))
      throw errorAt(name, line, `the cost is ${cost[arc]}; use a finite number.`);
  }
  return { from, to, cost, capacity, min };
}

/** A column of amounts. `sign` is 1 where a positive one is sent, and −1 where it is received. */
interface Side {
  column: Column;
  sign: number;
  /** Its positive amounts are "at most", or "at least". */
  isMost: boolean;
  isLeast: boolean;
}

/** By side and row. An empty amount is zero. */
function amountsOf(table: Table, sides: Side[], context: TableContext): Float64Array[] {
  const {
    name,
    body: { length },
  } = table;
  const cells = sides.flatMap(({ column }) => cellsOf(table, column));
  for (const cell of cells) cell.text ||= "0";
  readAmountDashes(
    name,
    cells,
    sides.some(({ isMost }) => isMost),
    context,
  );
  const numbers = readNumbers(table, cells, context);
  for (const [k, { line, text }] of cells.entries()) {
    const { isMost, column } = sides[Math.floor(k / length)];
    if (!Number.isFinite(numbers[k]) && !(isMost && numbers[k] > 0))
      throw errorAt(name, line, `the amount is ${quote(text)}; it must be finite.`);
    if (numbers[k] < 0 && sides.length > 1)
      throw errorAt(
        name,
        line,
        `${quote(column.heading)} is ${quote(text)}; with a column for each side, write amounts without a sign.`,
      );
  }
  return sides.map((_, k) => numbers.subarray(k * length, (k + 1) * length));
}

/** What the nodes send or receive, by node and then by good. `goods` go by row. What the table leaves out only passes things on. */
export function readSupplies(
  table: Table,
  nodes: CostAxis,
  arcs: Arcs,
  context: TableContext,
  goods?: number[],
  kinds = 1,
): Record<"min" | "max", number[]> {
  const [{ name, body }, [labels], { note }] = [table, having(table, "label"), context];
  const sides = having(table, ...SIDES).map((column): Side => {
    const role = column.role as string;
    return {
      column,
      sign: role.endsWith("supply") ? 1 : -1,
      isMost: role.startsWith("max"),
      isLeast: role.startsWith("min"),
    };
  });
  if (sides.length > 2 || sides[0].sign === sides[1]?.sign)
    throw new UsageError(`${name} can have one column of supplies, and one of demands; leave the other out.`);
  const amounts = amountsOf(table, sides, context);
  const linked = nodes.labels.size;
  const [min, max] = [0, 1].map(() => new Array<number>(linked * kinds).fill(0));
  const [rows, listed] = [new Map<number, number>(), new Set<number>()];
  for (const [row, { line, cells }] of body.entries()) {
    const label = cells[labels.at] ?? "";
    if (label === "") throw errorAt(name, line, "the amount has no label.");
    const node = nodes.idOf(label, line);
    const place = node * kinds + (goods?.[row] ?? 0);
    const earlier = body[rows.get(place) ?? -1];
    if (earlier)
      throw errorAt(
        name,
        line,
        `${quote(label)} is listed twice (also on line ${earlier.line}); keep one row.`,
        caseAdvice(label, earlier.cells[labels.at]),
      );
    rows.set(place, row);
    listed.add(node);
    for (const own of [min, max]) while (own.length < (node + 1) * kinds) own.push(0);
    for (const [k, { sign, isMost, isLeast }] of sides.entries()) {
      const amount = amounts[k][row];
      const ends = [isMost && amount > 0 ? 0 : amount, isLeast && amount > 0 ? Infinity : amount].map(
        (end) => sign * end,
      );
      min[place] += Math.min(...ends);
      max[place] += Math.max(...ends);
    }
  }
  refuseMisspelt(name, nodes, arcs, (node) => listed.has(node));
  const all = [...nodes.labels.values()];
  const [passing, alone] = [all.filter(({ id }) => !listed.has(id)), all.slice(linked)].map((own) =>
    own.map(({ label }) => quote(label)),
  );
  if (passing.length > 0) note(`${name} does not list ${listSome(passing)}, so nothing starts or ends there.`);
  if (alone.length > 0) note(`${name}: no arc leads to or from ${listSome(alone)}.`);
  return { min, max };
}

export function buildNetwork(reading: Table[], context: TableContext): LabelledNetwork {
  const [arcTable, nodeTable] = ["arcs", "nodes"].map((kind) => reading.find((table) => table.kind === kind)) as [
    Table,
    Table?,
  ];
  const nodes = new CostAxis(undefined, keysBy(context));
  const arcs = readArcs(arcTable, nodes, context);
  if (!nodeTable && !arcs.min.some((least) => least > 0) && !arcs.cost.some((cost) => cost < 0))
    throw new UsageError(
      `${arcTable.name} has no minimum and no negative cost, so nothing would flow; it needs a table of nodes too.`,
    );
  if (!nodeTable) context.note("there is no table of nodes, so goods only go round.");
  const none = new Array<number>(nodes.labels.size).fill(0);
  const { min, max } = nodeTable ? readSupplies(nodeTable, nodes, arcs, context) : { min: none, max: none };
  const supply = min.every((least, node) => least === max[node]) ? min : { min, max };
  return { network: { supply, arcs }, labels: Array.from(nodes.labels.values(), ({ label }) => label) };
}
