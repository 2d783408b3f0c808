// The bounds that a table gives, for the labels of one axis or for sums over several.

import type { Numbers } from "../../../../core/model/types.js";
import type { Marginal, Sum } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { errorAt, quote, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { liftsLimit, readAmountDashes } from "../../formats/marks.js";
import { type NumberCell, noteDurations, readNumbers } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import {
  BOUNDS,
  type Column,
  giving,
  hasSizes,
  having,
  nameOfColumn,
  PRICES,
  type Role,
  type Side,
  type Table,
} from "../reading.js";
import { axisOf, type CostAxis, type CostTable, caseAdvice, keysBy } from "./cost-table.js";
import { cellsOf, labelOfRow } from "./costs.js";

export type BoundKind = "exact" | "min" | "max";

const KINDS: Partial<Record<Role, BoundKind>> = { amount: "exact", capacity: "max", min: "min" };

export interface Amount {
  label: string;
  line: number;
  amount: number;
  /** Its place in the table. A label that the table leaves out has none. */
  row?: number;
}

/** By side: the price of each row's bound. */
type Prices = Partial<Record<(typeof PRICES)[number], Float64Array>>;

export interface Bound {
  name: string;
  kind: BoundKind;
  table: Table;
  side?: Side;
  prices?: Prices;
  /** They are wanted, and have given way. */
  isShort?: boolean;
  /** For one side of a range: its table, so that both sides go to one axis. */
  range?: object;
}

/** Amounts for the labels of one axis. */
export interface Amounts extends Bound {
  heading?: string;
  /** By label key, in the file's order. */
  entries: Map<string, Amount>;
}

/** Amounts for combinations of labels on several axes. */
export interface SumTable extends Bound {
  axes: number[];
  /** For each amount, the cost table's id of its label on each of those axes. */
  ids: number[][];
  amounts: Float64Array;
}

/** A bound as its table has it, whichever the layout. */
interface Listing extends Bound {
  headings: Cell[];
  items: (NumberCell & { labels: Cell[] })[];
}

function listingsOf(table: Table, { note }: TableContext): Listing[] {
  const { name, kind: layout, header, body, foot, side } = table;
  const [labels, values] = [having(table, "label"), having(table, ...BOUNDS)];
  const common = { name, table, side, headings: labels.map(({ heading }) => heading) };
  const labelsOf = (k: number): Cell[] =>
    labels.length > 0 ? labels.map(({ at }) => body[k].cells[at] ?? "") : [labelOfRow(table, labels, body[k], k)];
  const itemsOf = ({ at }: Column): Listing["items"] =>
    body.map(({ line, cells }, k) => ({ line, at, text: cells[at] ?? "", labels: labelsOf(k) }));
  const headingOf = ({ at }: Column): Cell => header?.cells[at] ?? "";
  if (layout === "amounts across") {
    const kind = KINDS[values[0]?.role ?? "amount"] as BoundKind;
    if (values.some(({ role }) => role !== values[0].role))
      throw new UsageError(`all amounts of ${name} must be of one kind.`);
    const all = values.flatMap((column) =>
      itemsOf(column).map((item) => ({
        ...item,
        labels: [...(labels.length > 0 ? item.labels : []), headingOf(column)],
      })),
    );
    const blanks = labels.length > 0 ? all.filter(({ text }) => text === "") : [];
    if (blanks.length > 0 && kind === "exact") note(`${name}: empty cells were taken as zero.`);
    for (const item of kind === "exact" ? blanks : []) item.text = "0";
    const items = all.filter(({ text }) => text !== "" || labels.length === 0).sort((a, b) => a.line - b.line);
    return [{ ...common, kind, headings: [...common.headings, table.across ?? ""], items }];
  }
  if (foot) {
    const items = having(table, "cost", "decision").map((column) => ({
      line: foot.row.line,
      at: column.at,
      text: foot.row.cells[column.at] ?? "",
      labels: [headingOf(column)],
    }));
    const [across, down] = [values[0].heading || "the last column", foot.row.cells[labels[0].at] || "the last row"];
    return [
      {
        ...common,
        name: `${quote(across)} in ${name}`,
        kind: KINDS[values[0].role as Role] as BoundKind,
        headings: ["from"],
        items: itemsOf(values[0]),
      },
      {
        ...common,
        name: `${quote(down)} in ${name}`,
        kind: KINDS[foot.role] as BoundKind,
        side: foot.side,
        headings: ["to"],
        items,
      },
    ];
  }
  // With nothing but opening costs beside its labels, a table sets no limit.
  if (values.length === 0)
    return [{ ...common, kind: "max", items: itemsOf(labels[0]).map((item) => ({ ...item, text: "inf" })) }];
  const isRange = values.length > 1;
  const listings = values.map((column) => ({
    ...common,
    kind: KINDS[column.role as Role] as BoundKind,
    range: isRange ? table : undefined,
    items: itemsOf(column),
  }));
  listings.sort((a, b) => b.kind.localeCompare(a.kind));
  if (isRange && listings.map(({ kind }) => kind).join() !== "min,max")
    throw new UsageError(`${name} can have one column of amounts, or a min and a capacity.`);
  if (isRange && listings.some(({ items }) => items.some(({ text }) => text === "")))
    note(`${name}: an empty least or most was taken as no bound.`);
  for (const { kind, items } of listings)
    for (const item of items)
      if ((isRange || item.text !== "") && liftsLimit(item.text)) item.text = kind === "max" ? "inf" : item.text || "0";
  return listings;
}

function amountsOf({ table, kind, items }: Listing, context: TableContext): Float64Array {
  const { name } = table;
  const blank = items.find(({ text }) => text === "");
  if (blank)
    throw errorAt(
      name,
      blank.line,
      `${blank.labels.map(quote).join(", ")} has no amount; fill it in, or remove the row.`,
    );
  readAmountDashes(name, items, kind === "max", context);
  const amounts = readNumbers(table, items, context);
  noteDurations(name, items, context.note);
  const odd = items[amounts.findIndex((amount) => amount < 0 || (amount === Infinity && kind !== "max"))];
  if (odd)
    throw errorAt(name, odd.line, `the amount is ${quote(odd.text)}; it must be a finite number that is 0 or more.`);
  return amounts;
}

/** Those for the sides that a bound of this kind has. An empty cell keeps its bound hard. */
function pricesOf({ table, kind, range }: Listing, context: TableContext): Prices | undefined {
  const sides = PRICES.flatMap((side) => {
    const [column, another] = having(table, side);
    if (another) throw new UsageError(`${table.name} can have one column for ${side}; leave the other out.`);
    if (!column || kind !== (side === "under" ? "max" : "min")) return column ? [{ side, column }] : [];
    if (range) return [];
    throw new UsageError(
      `${table.name}: ${nameOfColumn(table, column)} is a price for being ${side} a bound, but the amounts are "at ${kind === "max" ? "most" : "least"}".`,
      { answers: [giving(table, column, side === "under" ? "over" : "under"), giving(table, column, "unused")] },
    );
  });
  const read = sides.map(({ side, column }) => {
    const cells = cellsOf(table, column).map((cell) => (liftsLimit(cell.text) ? { ...cell, text: "inf" } : cell));
    readAmountDashes(table.name, cells, true, context);
    const prices = readNumbers(table, cells, context);
    const odd = cells[prices.findIndex((price) => !(price >= 0))];
    if (odd)
      throw errorAt(
        table.name,
        odd.line,
        `the price is ${quote(odd.text)}; it must be 0 or more, or empty for a hard bound.`,
      );
    context.note(
      `${table.name}: ${nameOfColumn(table, column)} was taken as the price of each unit ${side === "under" ? "short" : "over"}.`,
    );
    return [side, prices];
  });
  return read.length > 0 ? Object.fromEntries(read) : undefined;
}

function refuseRepeats({ table, items }: Listing, keys: string[]): void {
  const seen = new Map<string, Listing["items"][number]>();
  for (const [k, item] of items.entries()) {
    const { line, labels } = item;
    const earlier = seen.get(keys[k]);
    if (labels.includes("")) throw errorAt(table.name, line, "the amount has no label.");
    if (earlier)
      throw errorAt(
        table.name,
        line,
        `${labels.map(quote).join(", ")} is listed twice (also on line ${earlier.line}); keep one row.`,
        caseAdvice(labels.join(), earlier.labels.join()),
      );
    seen.set(keys[k], item);
  }
}

/** Of two axes with the same labels, one that another table's heading has not `spokenFor`. */
function axisOfSum(labels: Cell[], heading: Cell, axes: CostAxis[], taken: number[], spokenFor: string[]): number {
  const best = axisOf(labels, heading, axes, taken);
  const isOpen = (axis: CostAxis): boolean =>
    !spokenFor.includes(labelKey(axis.heading ?? "")) || labelKey(heading) === labelKey(axis.heading ?? "");
  if (best < 0 || isOpen(axes[best])) return best;
  const other = axisOf(labels, heading, axes, [...taken, best]);
  return other >= 0 && isOpen(axes[other]) && labels.every((label) => axes[other].labels.has(axes[other].keyOf(label)))
    ? other
    : best;
}

function toSumTable(
  listing: Listing,
  amounts: Float64Array,
  costs: CostTable | undefined,
  spokenFor: string[],
  { note }: TableContext,
): SumTable {
  const { name, headings, items } = listing;
  if (!costs) throw new UsageError(`${name} has ${headings.length} columns of labels; keep one.`);
  const axes: number[] = [];
  const isNamed = (k: number): number => Number(costs.axes.some(({ heading }) => heading === String(headings[k])));
  for (const k of [...headings.keys()].sort((a, b) => isNamed(b) - isNamed(a)))
    axes[k] = axisOfSum(
      items.map(({ labels }) => labels[k]),
      headings[k],
      costs.axes,
      axes,
      headings.length < costs.axes.length ? spokenFor : [],
    );
  const ids = items.map(({ line, labels }) =>
    labels.map((label, k) => {
      const axis = costs.axes[axes[k]];
      const found = axis?.labels.get(axis.keyOf(label));
      if (found) return found.id;
      throw errorAt(
        name,
        line,
        `${quote(label)} is not in its column of ${costs.name}; correct the spelling, or remove it.`,
      );
    }),
  );
  const missing = axes.reduce((count, axis) => count * costs.axes[axis].labels.size, 1) - items.length;
  const over = axes.map((axis) => costs.axes[axis].heading ?? `axis ${axis + 1}`).join(" and ");
  note(
    `${name} was taken to bound sums by ${over}.${missing > 0 && !hasSizes(listing.table) ? ` The ${missing} that it does not list have no bound; write 0 to rule one out.` : ""}`,
  );
  return { ...listing, axes, ids, amounts };
}

/** A range gives its "at least" and then its "at most". Sums need the `costs`. */
export function readBounds(
  table: Table,
  context: TableContext,
  costs?: CostTable,
  spokenFor: string[] = [],
): (Amounts | SumTable)[] {
  const keyOf = keysBy(context);
  return listingsOf(table, context).map((given) => {
    const listing = { ...given, prices: pricesOf(given, context) };
    const { items, headings } = listing;
    const amounts = amountsOf(listing, context);
    const keys = items.map(({ labels }) => labels.map(keyOf).join("\n"));
    refuseRepeats(listing, keys);
    if (headings.length > 1) return toSumTable(listing, amounts, costs, spokenFor, context);
    const entries = new Map(
      items.map(({ labels, line }, k) => [keys[k], { label: String(labels[0]), line, amount: amounts[k], row: k }]),
    );
    return { ...listing, heading: String(headings[0] ?? "") || undefined, entries };
  });
}

export function toSum({ kind, axes, ids, amounts, prices }: SumTable, indexOfId: number[][]): Sum {
  const cells = ids.map((own) => own.map((id, k) => indexOfId[axes[k]][id]));
  return { axes, [kind === "exact" ? "exactly" : kind]: { cells, values: amounts }, ...prices };
}

/** One exact side, or the lower and upper sides of a range. */
export function toMarginal(sides: { kind: BoundKind; masses: Numbers; prices?: Prices }[]): Marginal {
  if (sides[0].kind === "exact" && !sides[0].prices) return sides[0].masses;
  return Object.assign(
    {},
    ...sides.map(({ kind, masses, prices }) => ({ [kind === "exact" ? "exactly" : kind]: masses, ...prices })),
  );
}

/** Whether a table can join those that an axis already has. The "at most" of a range follows its "at least". */
export function canJoin(
  { kind, range }: Pick<Amounts, "kind" | "range">,
  present: Pick<Amounts, "kind" | "range">[],
): boolean {
  if (range && kind === "max") return present[0]?.range === range;
  return present.every(
    (other) => kind !== "exact" && other.kind !== "exact" && other.kind !== kind && !range && !other.range,
  );
}

/** The labels of an axis's tables, by key, and its marginal over them. A label that one side lacks is unbounded there. */
export function mergeSides(tables: Amounts[]): { labels: Map<string, Amount>; marginal: Marginal } {
  // Upper before lower, so that the order of the flags does not change the order of the labels.
  const sides = tables.toSorted((a, b) => a.kind.localeCompare(b.kind));
  const labels = new Map<string, Amount>();
  for (const { entries } of sides) for (const [key, entry] of entries) if (!labels.has(key)) labels.set(key, entry);
  const masses = ({ kind, entries }: Amounts): number[] =>
    [...labels.keys()].map((key) => entries.get(key)?.amount ?? (kind === "max" ? Infinity : 0));
  for (const [key, least] of sides[1]?.entries ?? []) {
    const most = sides[0].entries.get(key);
    if (!most || least.amount <= most.amount) continue;
    throw errorAt(
      sides[1].name,
      least.line,
      `${quote(least.label)} needs at least ${least.amount}, but ${sides[0].name}, line ${most.line}, allows at most ${most.amount}.`,
    );
  }
  const pricesBy = ({ prices, entries }: Amounts): Prices | undefined => {
    const byLabel = (own: Float64Array): Float64Array =>
      Float64Array.from(labels.keys(), (key) => own[entries.get(key)?.row ?? -1] ?? Infinity);
    return prices && Object.fromEntries(Object.entries(prices).map(([side, own]) => [side, byLabel(own)]));
  };
  const marginal = toMarginal(sides.map((side) => ({ kind: side.kind, masses: masses(side), prices: pricesBy(side) })));
  return { labels, marginal };
}
