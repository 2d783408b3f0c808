// Fixed costs and least lots from columns of tables: of sites, of routes, or of any other combination of labels.

import type { Charges, Opening } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { type Answer, errorAt, quote, UsageError } from "../../errors.js";
import { readAmountDashes } from "../../formats/marks.js";
import { type NumberCell, readNumbers } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import { type AxisLabels, axesNamed, type LabelledProblem, withEntries } from "../../labelled.js";
import { type Column, hasSizes, having, nameOfColumn, type Table } from "../reading.js";
import { keysBy } from "./cost-table.js";
import { cellsOf, labelOfRow } from "./costs.js";

const WHAT = { opening: "opening cost", lot: "least lot" } as const;

export function hasOpening(table: Table): boolean {
  return having(table, "opening", "lot").length > 0;
}

/** By key: the cell of a column. Nothing if two rows with one key differ. */
function cellsByKey(table: Table, column: Column, keys: string[]): Map<string, NumberCell> | undefined {
  const found = new Map<string, NumberCell>();
  for (const [k, cell] of cellsOf(table, column).entries()) {
    const earlier = found.get(keys[k])?.text ?? "";
    if (earlier === "") found.set(keys[k], cell);
    else if (cell.text !== "" && labelKey(cell.text) !== labelKey(earlier)) return undefined;
  }
  return found;
}

/** An empty lot is none. */
export function readCharges(
  table: Table,
  role: keyof typeof WHAT,
  given: NumberCell[],
  context: TableContext,
): Float64Array {
  const cells = given.map((cell) => (role === "lot" && cell.text === "" ? { ...cell, text: "0" } : cell));
  const blank = cells.find(({ text }) => text === "");
  if (blank) throw errorAt(table.name, blank.line, "the opening cost is empty; write 0 if there is none.");
  readAmountDashes(table.name, cells, false, context);
  const figures = readNumbers(table, cells, context);
  const odd = cells[figures.findIndex((figure) => !(figure >= 0 && figure < Infinity))];
  if (!odd) return figures;
  throw errorAt(
    table.name,
    odd.line,
    `the ${WHAT[role]} is ${quote(odd.text)}; it must be a finite number that is 0 or more.`,
  );
}

export function columnOfCharges(table: Table, role: keyof typeof WHAT): Column | undefined {
  const [column, another] = having(table, role);
  if (another) throw new UsageError(`${table.name} has two columns of ${WHAT[role]}s; leave one out.`);
  return column;
}

/** The one axis for each of whose labels a column has one figure, if there is such an axis. */
function findSites(
  table: Table,
  column: Column,
  axes: AxisLabels[],
  context: TableContext,
): { axis: number; cells: NumberCell[] } | undefined {
  const [labels, keyOf] = [having(table, "label"), keysBy(context)];
  const fits = (labels.length > 0 ? labels.map((own) => [own]) : [[]]).flatMap((own) => {
    const cells = cellsByKey(
      table,
      column,
      table.body.map((row, k) => keyOf(String(labelOfRow(table, own, row, k)))),
    );
    return axes.flatMap(({ labels: names = [], name, files = [] }, axis) => {
      const found = names.map((label) => cells?.get(keyOf(label)));
      const merit = 2 * Number(files.includes(table.name)) + Number(labelKey(name) === labelKey(own[0]?.heading ?? ""));
      return found.length > 0 && found.every((cell) => cell !== undefined) ? { axis, cells: found, merit } : [];
    });
  });
  return fits.sort((a, b) => b.merit - a.merit)[0];
}

/** By axis that a column of labels is on, in the order of those columns: the index of each row. */
function indicesOfRows(table: Table, axes: AxisLabels[], context: TableContext): Map<number, number[]> {
  const keyOf = keysBy(context);
  const places = axes.map(({ labels = [] }) => new Map(labels.map((label, i) => [keyOf(label), i])));
  const found = new Map<number, number[]>();
  for (const { at, heading } of having(table, "label")) {
    const keys = table.body.map(({ cells }) => keyOf(cells[at] ?? ""));
    const fitting = [...axes.keys()].filter((axis) => !found.has(axis) && keys.every((key) => places[axis].has(key)));
    const axis = fitting.find((own) => labelKey(axes[own].name) === labelKey(heading)) ?? fitting[0];
    if (axis !== undefined)
      found.set(
        axis,
        keys.map((key) => places[axis].get(key) as number),
      );
  }
  return found;
}

function readEntry(
  table: Table,
  axes: AxisLabels[],
  context: TableContext,
): { entry: Opening | Charges; on: number[]; answers: Answer[] } {
  const [fees, lots] = [columnOfCharges(table, "opening"), columnOfCharges(table, "lot")];
  const isRoutes = table.kind === "routes";
  const rows = isRoutes || table.kind === "amounts" ? indicesOfRows(table, axes, context) : new Map<number, number[]>();
  const [all, namesOf] = [[...rows.keys()], (own: number[]): string[] => own.map((axis) => axes[axis].name)];
  const said = context.openBy === undefined ? undefined : axesNamed(axes, context.openBy, "openBy", context);
  const asked =
    isRoutes || (all.length > 1 && !hasSizes(table) && said?.every((axis) => rows.has(axis))) ? said : undefined;
  const charging = (own: number[]): Answer => ({
    says: `charge each ${namesOf(own).join(" and ")} in use`,
    settings: { openBy: namesOf(own).join() },
  });
  const sites = fees && !lots && !asked && !hasSizes(table) && findSites(table, fees, axes, context);
  if (sites) {
    const entry = { axis: sites.axis, costs: readCharges(table, "opening", sites.cells, context) };
    return { entry, on: [sites.axis], answers: all.length > 1 ? [charging(all)] : [] };
  }
  const [first, on] = [(fees ?? lots) as Column, asked ?? all];
  const keysOn = (own: number[]): string[] => table.body.map((_, k) => own.map((axis) => rows.get(axis)?.[k]).join());
  const named = `${table.name}: ${nameOfColumn(table, first)}`;
  if (
    all.length < having(table, "label").length ||
    !on.every((axis) => rows.has(axis)) ||
    (on.length < 2 && !lots && !asked)
  )
    throw new UsageError(
      `${named} must give one opening cost for each label of one axis, and the same on all its rows.`,
    );
  // A lane's charge may be repeated for each good that goes on it.
  const fewer = isRoutes && !asked && all.length > 2 ? all.map((axis) => all.filter((own) => own !== axis)) : [];
  const fitting = fewer.filter(
    (own) => new Set(keysOn(own)).size < table.body.length && cellsByKey(table, first, keysOn(own)),
  );
  if (fitting.length > 0)
    throw new UsageError(`${named} is the same for each ${namesOf(fitting[0]).join(" and ")}. What does it go by?`, {
      answers: [...fitting, all].map(charging),
    });
  const amountsOf = (role: keyof typeof WHAT, column: Column): Charges["costs"] => {
    const cells = cellsByKey(table, column, keysOn(on));
    if (!cells)
      throw new UsageError(
        `${table.name}: ${nameOfColumn(table, column)} must be the same on all rows of one ${namesOf(on).join(" and ")}.`,
      );
    return {
      cells: [...cells.keys()].map((key) => key.split(",").map(Number)),
      values: readCharges(table, role, [...cells.values()], context),
    };
  };
  const entry = {
    axes: on,
    costs: fees ? amountsOf("opening", fees) : 0,
    ...(lots && { min: amountsOf("lot", lots) }),
  };
  return { entry, on, answers: [] };
}

/** Adds the fixed costs and lots of all tables. A table of a later group that repeats those of the same axes is passed over. */
export function withOpening(labelled: LabelledProblem, groups: Table[][], context: TableContext): LabelledProblem {
  const taken = new Map<string, { table: Table; group: Table[]; entry: Opening | Charges }>();
  for (const group of groups) {
    for (const table of group.filter(hasOpening)) {
      const { entry, on, answers } = readEntry(table, labelled.axes, context);
      const key = `${on.toSorted()} ${having(table, "opening").length}`;
      const [earlier, names] = [taken.get(key), on.map((axis) => quote(labelled.axes[axis].name))];
      if (earlier?.group === group)
        throw new UsageError(
          `${earlier.table.name} and ${table.name} both have a column of opening costs for ${names.join(" and ")}; leave one out.`,
        );
      if (earlier && (on.length === 1 || earlier.table === table)) continue;
      const sites = on.filter((_, k) => !having(table, "label")[k]?.isOfSizes);
      taken.set(earlier ? table.name : key, {
        table,
        group,
        entry: hasSizes(table) ? { ...(entry as Charges), most: { axes: sites, values: 1 } } : entry,
      });
      for (const column of having(table, "opening", "lot"))
        context.note(
          `${table.name}: ${nameOfColumn(table, column)} was taken as the ${WHAT[column.role as keyof typeof WHAT]}s on the ax${on.length > 1 ? "e" : "i"}s ${names.join(" and ")}.`,
          { answers },
        );
    }
  }
  if (taken.size === 0 && context.openBy !== undefined)
    throw new UsageError(`${context.nameOf("openBy")} has no fixed costs to go with; name their column too.`);
  return withEntries(
    labelled,
    Array.from(taken.values(), ({ entry }) => entry),
  );
}
