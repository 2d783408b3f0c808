import { errorAt, missingFrom, type Note, quote, UsageError } from "../../errors.js";
import { labelKey } from "../../formats/sheet.js";
import { giving, having, type Table } from "../reading.js";
import { type Amounts, canJoin } from "./amounts.js";
import type { CostAxis, CostTable } from "./cost-table.js";

/** With the table that they came from, a question can offer to correct its reading. */
type Costs = CostTable & { table?: Table };

/** Many axes with the same labels have very many orders, of which two are enough to know. */
const MOST_STEPS = 100_000;

function sharedLabels(table: Amounts, axis: CostAxis): number {
  return [...table.entries.keys()].filter((key) => axis.labels.has(key)).length;
}

/** The axes that a table fits best: the one that its heading names, or those whose labels are most like its own. */
function bestAxes(table: Amounts, costs: Costs): number[] {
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

function describeAxis({ axes, name }: CostTable, axis: number): string {
  const [{ label }] = axes[axis].labels.values();
  return axes[axis].heading
    ? `the ${quote(axes[axis].heading)} column of ${name}`
    : `axis ${axis + 1} of ${name} (${quote(label)}, …)`;
}

/**
 * Gives each axis of the cost table its amount tables, and checks that both sides know the same labels. An axis that is
 * `given` by other means needs none, nor does one that `mayBeFree` and has no label of any table.
 */
export function matchTables(
  tables: Amounts[],
  costs: Costs,
  note: Note,
  given: number[],
  mayBeFree: (axis: number) => boolean = () => false,
): Amounts[][] {
  const choices = tables.map((table) => bestAxes(table, costs));
  const unbounded = [...costs.axes.keys()].filter(
    (axis) =>
      !given.includes(axis) &&
      mayBeFree(axis) &&
      !choices.some((axes) => axes.includes(axis)) &&
      tables.every(
        (table) =>
          sharedLabels(table, costs.axes[axis]) === 0 ||
          labelKey(table.heading ?? "?") === labelKey(costs.axes[1 - axis]?.heading ?? ""),
      ),
  );
  const summed = new Set([...given, ...unbounded]);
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
  for (const axis of unbounded) note(`no table gives amounts for ${describeAxis(costs, axis)}, so it has no limits.`);
  if (another) {
    const pairs = byAxis.map(
      (own, axis) => `${own.map(({ name }) => name).join(" and ")} to ${describeAxis(costs, axis)}`,
    );
    note(`headers and labels do not tell the axes apart, so the order of the tables was used: ${pairs.join(", ")}.`);
  }
  return byAxis;
}

function mismatch(tables: Amounts[], choices: number[][], costs: Costs, summed: Set<number>): UsageError {
  const bare = [...costs.axes.keys()].find((axis) => !summed.has(axis) && !choices.some((axes) => axes.includes(axis)));
  if (bare !== undefined || tables.length + summed.size < costs.axes.length) {
    const axis = bare ?? costs.axes.length - 1;
    const labels = costs.table ? having(costs.table, "label") : [];
    const column = labels[Math.min(axis, labels.length - 1)];
    const answers =
      bare === undefined || !column
        ? []
        : [
            giving(costs.table as Table, column, "label", "it has no limits, so the best of it is taken"),
            ...(labels.length > 2 ? [giving(costs.table as Table, column, "unused")] : []),
          ];
    const usage = "A table goes after --marginal, --at-most or --at-least.";
    return new UsageError(`no table gives amounts for ${describeAxis(costs, axis)}; add one.`, { answers, usage });
  }
  const rivalsOf = (axis: number): Amounts[] => tables.filter((_, t) => choices[t].includes(axis));
  const crowded = [...costs.axes.keys()].reduce((most, axis) =>
    rivalsOf(axis).length > rivalsOf(most).length ? axis : most,
  );
  const names = rivalsOf(crowded).map(({ name }) => name);
  return new UsageError(
    `${names.join(" and ")} are tables for ${describeAxis(costs, crowded)}; it takes one of exact amounts, or one "at least" and one "at most".`,
    { usage: "That is, an axis takes one --marginal, or one --at-least and one --at-most." },
  );
}

function checkLabels(tables: Amounts[], costs: Costs, axis: number): void {
  const { labels } = costs.axes[axis];
  const missing = [...labels].find(([key]) => !tables.some(({ entries }) => entries.has(key)));
  for (const { name, entries } of tables) {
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
    const { label, line } = missing[1];
    const { table } = costs;
    const column =
      table?.kind === "matrix" && axis === 1 ? table.columns.find(({ heading }) => heading === label) : undefined;
    const answers = table && column ? [giving(table, column, "unused")] : [];
    throw errorAt(costs.name, line, missingFrom(tables.map(({ name }) => name).join(" or "), label), { answers });
  }
}
