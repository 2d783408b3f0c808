import { errorAt, missingFrom, type Note, quote, UsageError } from "../errors.js";
import { labelKey } from "../formats/sheet.js";
import { type Amounts, canJoin } from "./amounts.js";
import type { CostAxis, CostTable } from "./cost-table.js";

/** Many axes with the same labels have very many orders, of which two are enough to know. */
const MOST_STEPS = 100_000;

function sharedLabels(table: Amounts, axis: CostAxis): number {
  return [...table.entries.keys()].filter((key) => axis.labels.has(key)).length;
}

/** The axes that a table fits best: the one that its heading names, or those whose labels are most like its own. */
function bestAxes(table: Amounts, costs: CostTable): number[] {
  const shared = costs.axes.map((axis) => sharedLabels(table, axis));
  const heading = table.heading && labelKey(table.heading);
  const named = [...costs.axes.keys()].filter(
    (k) => shared[k] > 0 && heading !== undefined && labelKey(costs.axes[k].heading ?? "") === heading,
  );
  if (named.length > 0) return named;
  const likeness = costs.axes.map(({ labels }, k) => shared[k] / (labels.size + table.entries.size - shared[k]));
  const [{ label, line }] = table.entries.values();
  if (!shared.some((count) => count > 0))
    throw errorAt(table.name, line, `${quote(label)} is not in ${costs.name}, nor is any other label of this table.`);
  const containing = [...shared.keys()].filter((k) => shared[k] === table.entries.size);
  const best = [...likeness.keys()].filter((k) => likeness[k] === Math.max(...likeness));
  // One side of a range may list only some of its axis's labels.
  return table.kind === "exact" || likeness[best[0]] === 1 || containing.length === 0 ? best : containing;
}

/** The first two ways, in the order of the flags, to give every axis its tables. */
function arrangements(tables: Amounts[], choices: number[][], axes: number, summed: Set<number>): Amounts[][][] {
  const found: Amounts[][][] = [];
  const byAxis = Array.from({ length: axes }, (): Amounts[] => []);
  let steps = 0;
  const place = (next: number): void => {
    const bare = byAxis.filter((present, axis) => present.length === 0 && !summed.has(axis)).length;
    if (found.length === 2 || bare > tables.length - next || ++steps > MOST_STEPS) return;
    if (next === tables.length) found.push(byAxis.map((present) => present.slice()));
    for (const axis of choices[next] ?? []) {
      if (!canJoin(tables[next], byAxis[axis])) continue;
      byAxis[axis].push(tables[next]);
      place(next + 1);
      byAxis[axis].pop();
    }
  };
  place(0);
  return found;
}

/** A header such as "market,2026" reads like data, until the cost table shows that "market" is a heading. */
function recoverHeader(table: Amounts, { axes }: CostTable): void {
  const [[key, { label }]] = table.entries;
  const isHeading = axes.some(({ heading }) => heading !== undefined && labelKey(heading) === key);
  if (
    !isHeading ||
    table.heading !== undefined ||
    table.entries.size === 1 ||
    axes.some(({ labels }) => labels.has(key))
  )
    return;
  table.entries.delete(key);
  table.heading = label;
}

function describeAxis({ axes, name }: CostTable, axis: number): string {
  const [{ label }] = axes[axis].labels.values();
  return axes[axis].heading
    ? `the ${quote(axes[axis].heading)} column of ${name}`
    : `axis ${axis + 1} of ${name} (${quote(label)}, …)`;
}

/** Gives each axis of the cost table its amount tables, and checks that both sides know the same labels. An axis that is `summed` needs none. */
export function matchTables(tables: Amounts[], costs: CostTable, note: Note, summed: Set<number>): Amounts[][] {
  for (const table of tables) recoverHeader(table, costs);
  const choices = tables.map((table) => bestAxes(table, costs));
  let [byAxis, another] = arrangements(tables, choices, costs.axes.length, summed);
  if (!byAxis) {
    // A misspelt label can make a table look more like the wrong axis; the check below then names it.
    const overlapping = tables.map((table, t) =>
      [...new Set([...choices[t], ...costs.axes.keys()])].filter((k) => sharedLabels(table, costs.axes[k]) > 0),
    );
    [byAxis, another] = arrangements(tables, overlapping, costs.axes.length, summed);
  }
  if (!byAxis) throw mismatch(tables, choices, costs, summed);
  for (const [axis, own] of byAxis.entries()) if (own.length > 0) checkLabels(own, costs, axis);
  if (another) {
    const pairs = byAxis.map(
      (own, axis) => `${own.map(({ name }) => name).join(" and ")} to ${describeAxis(costs, axis)}`,
    );
    note(`headers and labels do not tell the axes apart, so the order of the flags was used: ${pairs.join(", ")}.`);
  }
  return byAxis;
}

function mismatch(tables: Amounts[], choices: number[][], costs: CostTable, summed: Set<number>): UsageError {
  const bare = [...costs.axes.keys()].find((axis) => !summed.has(axis) && !choices.some((axes) => axes.includes(axis)));
  if (bare !== undefined || tables.length + summed.size < costs.axes.length) {
    return new UsageError(
      `no table gives amounts for ${describeAxis(costs, bare ?? costs.axes.length - 1)}; add one with --marginal, --at-most or --at-least.`,
    );
  }
  const rivalsOf = (axis: number): Amounts[] => tables.filter((_, t) => choices[t].includes(axis));
  const crowded = [...costs.axes.keys()].reduce((most, axis) =>
    rivalsOf(axis).length > rivalsOf(most).length ? axis : most,
  );
  const names = rivalsOf(crowded).map(({ name }) => name);
  return new UsageError(
    `${names.join(" and ")} are tables for ${describeAxis(costs, crowded)}; an axis takes one --marginal, or one --at-least and one --at-most.`,
  );
}

function checkLabels(tables: Amounts[], costs: CostTable, axis: number): void {
  const { labels } = costs.axes[axis];
  const missing = [...labels].find(([key]) => !tables.some(({ entries }) => entries.has(key)));
  for (const { name, entries, skipped } of tables) {
    for (const [key, { line, text }] of skipped) {
      if (labels.has(key) && !entries.has(key) && key !== labelKey(costs.axes[axis].heading ?? ""))
        throw errorAt(name, line, `the amount, ${quote(text)}, is not a number.`);
    }
    for (const [key, { label, line }] of entries) {
      if (labels.has(key)) continue;
      const rival = missing ? `, which has ${quote(missing[1].label)} on line ${missing[1].line}` : "";
      throw errorAt(
        name,
        line,
        `${quote(label)} is not in ${describeAxis(costs, axis)}${rival}; correct the spelling, or remove the row.`,
      );
    }
  }
  if (missing) {
    throw errorAt(
      costs.name,
      missing[1].line,
      missingFrom(tables.map(({ name }) => name).join(" or "), missing[1].label),
    );
  }
}
