// From the reading to a problem with a balance, for a network with several goods, shared limits, or nodes or arcs to open.

import { picked } from "../../../../core/model/bounds.js";
import { sumOf } from "../../../../core/model/marginals.js";
import { MOST_INDICES } from "../../../../core/model/sizes.js";
import type { Charges, Marginal, Opening, Problem, Sum } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { errorAt, quote, UsageError } from "../../errors.js";
import { readNumbers } from "../../formats/numbers.js";
import { type AxisLabels, type LabelledProblem, withEntries } from "../../labelled.js";
import { having, nameOfColumn, type Role, type Table } from "../reading.js";
import { CostAxis, keysBy } from "./cost-table.js";
import { cellsOf } from "./costs.js";
import { type Arcs, readArcs, readSupplies } from "./network.js";
import { columnOfCharges, readCharges } from "./opening.js";

const [FROM, TO, GOOD] = [0, 1, 2];

/** Whether the tables ask for more than a flow of one good. */
export function needsBalance(reading: Table[], context: TableContext): boolean {
  const keyOf = keysBy(context);
  const goods = reading.flatMap((table) =>
    having(table, "good").flatMap(({ at }) => table.body.map(({ cells }) => keyOf(String(cells[at] ?? "")))),
  );
  return (
    new Set(goods).size > 1 ||
    !!context.most?.length ||
    reading.some((table) => table.kind === "limits" || having(table, "opening", "lot", "throughput").length > 0)
  );
}

/** By row: the number of its good, if the table has them. */
function goodsOf(table: Table, goods: CostAxis): number[] | undefined {
  const [column, another] = having(table, "good");
  if (another) throw new UsageError(`${table.name} can have one column of goods; join the two, or leave one out.`);
  return (
    column &&
    table.body.map(({ line, cells }) => {
      if (!cells[column.at]) throw errorAt(table.name, line, `${nameOfColumn(table, column)} is empty; fill it in.`);
      return goods.idOf(cells[column.at], line);
    })
  );
}

/** By node: the figure in a column that all its rows must agree on. Nothing if there is no such column. */
function byNode(
  table: Table,
  role: Role,
  nodes: CostAxis,
  otherwise: number,
  context: TableContext,
): Float64Array | undefined {
  const [[column], [labels]] = [having(table, role), having(table, "label")];
  if (!column) return undefined;
  const figures = new Float64Array(nodes.labels.size).fill(Number.NaN);
  const filled = table.body.filter(({ cells }) => String(cells[column.at] ?? "") !== "");
  const numbers = readNumbers(table, cellsOf({ ...table, body: filled }, column), context);
  for (const [k, { line, cells }] of filled.entries()) {
    const [node, named] = [nodes.idOf(cells[labels.at], line), nameOfColumn(table, column)];
    if (!(numbers[k] >= 0 && (numbers[k] < Infinity || otherwise === Infinity)))
      throw errorAt(
        table.name,
        line,
        `${named} is ${quote(String(cells[column.at]))}; it must be a number that is 0 or more.`,
      );
    if (numbers[k] !== figures[node] && !Number.isNaN(figures[node]))
      throw errorAt(table.name, line, `${named} differs between the rows of ${quote(cells[labels.at])}; give it once.`);
    figures[node] = numbers[k];
  }
  return figures.map((figure) => (Number.isNaN(figure) ? otherwise : figure));
}

/** Bounds on all that goes from one node to another. */
function sharedLimits(table: Table, nodes: CostAxis, arcs: Arcs, context: TableContext): Sum {
  const known = nodes.labels.size;
  const pairs = new Set(arcs.from.map((from, arc) => from * known + arcs.to[arc]));
  const { from, to, capacity, min } = readArcs(table, nodes, context);
  const lines = new Map<number, number>();
  for (const [row, { line }] of table.body.entries()) {
    const pair = from[row] * known + to[row];
    if (Math.max(from[row], to[row]) >= known || !pairs.has(pair))
      throw errorAt(table.name, line, "no arc runs that way; correct the row, or remove it.");
    if (lines.has(pair))
      throw errorAt(table.name, line, `this way is listed twice (also on line ${lines.get(pair)}); keep one row.`);
    lines.set(pair, line);
  }
  const cells = from.map((tail, row) => [tail, to[row]]);
  return { axes: [FROM, TO], min: { cells, values: min }, max: { cells, values: capacity } };
}

/** The fixed cost and the least lot of each arc, if the table has either. */
function chargesOfArcs(
  table: Table,
  axes: readonly number[],
  indexOf: (arc: number) => number[],
  context: TableContext,
): Charges[] {
  const [costs, min] = (["opening", "lot"] as const).map((role) => {
    const column = columnOfCharges(table, role);
    if (!column) return undefined;
    const rule = role === "lot" ? "nothing, or at least its" : "nothing unless it pays its";
    context.note(`${table.name}: an arc carries ${rule} ${nameOfColumn(table, column)}.`);
    return {
      cells: table.body.map((_, arc) => indexOf(arc)),
      values: readCharges(table, role, cellsOf(table, column), context),
    };
  });
  return costs || min ? [{ axes, costs: costs ?? 0, ...(min && { min }) }] : [];
}

/** By arc: how many earlier ones have the same key. */
function repeatsOf(keys: string[]): number[] {
  const counts = new Map<string, number>();
  return keys.map((key) => counts.set(key, (counts.get(key) ?? -1) + 1).get(key) as number);
}

/** A cell is the two ends of an arc, a good and, where arcs run side by side, which of those it is. */
export function buildGoods(reading: Table[], context: TableContext): LabelledProblem {
  const [arcTable, nodeTable, limitTable] = ["arcs", "nodes", "limits"].map((kind) =>
    reading.find((table) => table.kind === kind),
  ) as [Table, Table?, Table?];
  const [nodes, goods] = [0, 1].map(() => new CostAxis(undefined, keysBy(context)));
  const [arcs, carried] = [readArcs(arcTable, nodes, context), goodsOf(arcTable, goods)];
  const limits = limitTable && sharedLimits(limitTable, nodes, arcs, context);
  const wanted = nodeTable && goodsOf(nodeTable, goods);
  if (!nodeTable || (carried && !wanted))
    throw new UsageError(`${arcTable.name} needs a table of nodes${carried ? " with a column of goods" : ""}.`);
  const kinds = Math.max(1, goods.labels.size);
  const { min, max } = readSupplies(nodeTable, nodes, arcs, context, wanted, kinds);
  const count = nodes.labels.size;
  if (count * kinds > MOST_INDICES / 2)
    throw new UsageError(`${count} nodes with ${kinds} goods are too many; group some.`);
  const rank = repeatsOf(arcs.from.map((from, arc) => `${from} ${arcs.to[arc]} ${carried?.[arc]}`));
  const ranks = rank.reduce((most, own) => Math.max(most, own), 0) + 1;
  const labelsOf = ({ labels }: CostAxis): string[] => Array.from(labels.values(), ({ label }) => label);
  const headingOf = (table: Table, role: Role): string => having(table, role)[0]?.heading || role;
  const axes: AxisLabels[] = [
    ...(["from", "to"] as const).map((role) => ({ name: headingOf(arcTable, role), labels: labelsOf(nodes) })),
    ...(wanted ? [{ name: headingOf(nodeTable, "good"), labels: labelsOf(goods) }] : []),
    ...(ranks > 1 ? [{ name: "arc", labels: Array.from({ length: ranks }, (_, k) => String(k + 1)) }] : []),
  ];
  const indexOf = (arc: number, good: number[]): number[] => [
    arcs.from[arc],
    arcs.to[arc],
    ...good,
    ...(ranks > 1 ? [rank[arc]] : []),
  ];
  const uses = arcs.from.flatMap((_, arc) =>
    (carried ? [carried[arc]] : [...new Array(kinds).keys()]).map((good) => ({
      arc,
      index: indexOf(arc, wanted ? [good] : []),
    })),
  );
  // An arc that names no good has its bounds for all of them together.
  const isShared = !!wanted && !carried;
  const bounded = [...arcs.from.keys()].filter(
    (arc) => arcs.min[arc] > 0 || (isShared && arcs.capacity[arc] < Infinity),
  );
  const cells = bounded.map((arc) => indexOf(arc, carried ? [carried[arc]] : []));
  const byArc: Sum = {
    axes: [...axes.keys()].filter((axis) => !isShared || axis !== GOOD),
    min: { cells, values: picked(arcs.min, bounded) },
    max: { cells, values: picked(arcs.capacity, bounded) },
  };
  if (isShared) context.note(`${arcTable.name} names no goods, so each arc carries all, within one capacity.`);
  const others = wanted ? [GOOD] : [];
  const isExact = min.every((least, row) => least === max[row]);
  const balance = {
    axes: [FROM, ...others],
    less: { axes: [TO, ...others] },
    ...(isExact ? { exactly: min } : { min, max }),
  };
  const sums = [balance, ...(bounded.length > 0 ? [byArc] : []), ...(limits ? [limits] : [])];
  const marginals: Marginal[] = axes.map(({ labels = [] }) => ({ size: labels.length }));
  const problem: Problem = {
    cost: { cells: uses.map(({ index }) => index), values: uses.map(({ arc }) => arcs.cost[arc]) },
    capacity: isShared ? undefined : Float64Array.from(uses, ({ arc }) => arcs.capacity[arc]),
    marginals,
    sums,
  };
  const [fees, throughput] = [
    byNode(nodeTable, "opening", nodes, 0, context),
    byNode(nodeTable, "throughput", nodes, Infinity, context),
  ];
  // Where nothing gains by going round, no node need send more than all that is sent or wanted. That makes its fee a bound.
  const isDirect =
    !arcs.cost.some((cost) => cost < 0) &&
    reading.every((table) => table.kind === "nodes" || having(table, "min", "lot").length === 0);
  const needed = isDirect ? sumOf(min.map((least, row) => Math.max(0, least, -max[row]))) : Infinity;
  if (fees || throughput)
    marginals[FROM] = {
      max: (throughput ?? new Float64Array(count).fill(Infinity)).map((most, node) =>
        Math.min(most, fees?.[node] ? needed : Infinity),
      ),
    };
  const entries: (Opening | Charges)[] = chargesOfArcs(
    arcTable,
    byArc.axes,
    (arc) => indexOf(arc, carried ? [carried[arc]] : []),
    context,
  );
  if (fees) {
    entries.push({ axis: FROM, costs: fees });
    context.note(
      `${nodeTable.name}: a node sends nothing unless its ${nameOfColumn(nodeTable, having(nodeTable, "opening")[0])} is paid.`,
    );
  }
  const sumFiles = [nodeTable.name, ...(bounded.length > 0 ? [arcTable.name] : []), limitTable?.name ?? ""];
  return withEntries({ problem, axes, sumFiles }, entries);
}

/**
 * The balance as two: what each node sends, and what it receives. A repair then lowers those amounts towards 0, where it
 * would have let goods vanish at any node.
 */
export function withOwnSides({ problem, axes, sumFiles = [] }: LabelledProblem): LabelledProblem {
  const [balance, ...others] = problem.sums as Sum[];
  const [min, max] = [balance.min, balance.max].map((own) => (own ?? balance.exactly) as Float64Array);
  const side = (own: Sum["axes"], taken: Sum["axes"], least: Float64Array, most: Float64Array): Sum => ({
    axes: own,
    less: { axes: taken },
    min: least.map((amount) => (amount > 0 ? amount : -Infinity)),
    max: most.map((amount) => Math.max(0, amount)),
  });
  const [leaving, entering] = [balance.axes, balance.less?.axes ?? []];
  const [least, most] = [max, min].map((amounts) => amounts.map((amount) => 0 - amount));
  const sums = [side(leaving, entering, min, max), side(entering, leaving, least, most), ...others];
  return { problem: { ...problem, sums }, axes, sumFiles: [sumFiles[0], ...sumFiles] };
}
