// A table with a row for each arc of a network.

import { quote, UsageError } from "../../errors.js";
import { filledWidth, labelKey, type Row, type Sheet } from "../../formats/sheet.js";
import {
  type Column,
  giving,
  having,
  nameOfColumn,
  type Parts,
  type Source,
  type Table,
  targetsOf,
} from "../reading.js";
import { findParts, isText, refuseLongRows, tellingApart } from "./columns.js";
import type { Guessing } from "./corrections.js";
import {
  COST,
  demandsNumbers,
  HEAD,
  type HeadingTest,
  namesDistance,
  namesGoods,
  namesLabels,
  namesLimitOfOther,
  namesMoment,
  namesProducts,
  namesRemarks,
  TAIL,
  WEIGHT,
} from "./headings.js";
import {
  askWhich,
  BY_HEADING,
  dropIndex,
  free,
  give,
  isAskedFor,
  settle,
  sheetOf,
  tableOf,
  takeBounds,
  takeValue,
} from "./roles.js";

export const isHeaderOfArcs = (row: Row): boolean =>
  filledWidth(row) > 2 && row.cells.some(TAIL.mentions) && row.cells.some(HEAD.mentions);

/** A heading such as "cost to ship" or "max km" is about the costs. */
export const namesValue: HeadingTest = (heading) => COST.mentions(heading) || namesDistance(heading);

export function takeEnds(table: Table, context: Guessing): void {
  const mayBeEnd = (column: Column): boolean =>
    !isAskedFor(column, context) &&
    !namesValue(column.heading) &&
    !WEIGHT.mentions(column.heading) &&
    !namesMoment(column.heading);
  const ends = [
    ["from", TAIL, HEAD, "starts"],
    ["to", HEAD, TAIL, "ends"],
  ] as const;
  for (const [role, own, other, verb] of ends.filter(([role]) => having(table, role).length === 0)) {
    const loose = free(table).filter(
      (column) => own.mentions(column.heading) && !other.mentions(column.heading) && mayBeEnd(column),
    );
    const sure = loose.filter(({ heading }) => own.means(heading));
    const found = sure.length > 0 ? sure : loose;
    if (found.length > 1)
      throw askWhich(
        table,
        found,
        role,
        `: which of ${found.map(({ heading }) => quote(heading)).join(" and ")} is where an arc ${verb}?`,
      );
    // One word of a heading is enough only where no other column could be meant.
    if (sure.length > 0 || (found.length > 0 && free(table).filter(isText).length <= 2)) give(found, role, BY_HEADING);
  }
  const lacking = ends.filter(([role]) => having(table, role).length === 0);
  if (lacking.length === 0) return;
  const named = free(table).filter(
    (column) =>
      mayBeEnd(column) && column.heading !== "" && !namesLimitOfOther(column.heading) && !namesRemarks(column.heading),
  );
  const rest =
    named.length > lacking.length &&
    named.filter(isText).length === lacking.length &&
    named.slice(0, lacking.length).every(isText)
      ? named.filter(isText)
      : named;
  if (rest.length !== lacking.length) {
    const answers = rest.slice(0, 3).flatMap((tail, k) =>
      rest.slice(k + 1, 4).map((head) => ({
        says: `from ${nameOfColumn(table, tail)} to ${nameOfColumn(table, head)}`,
        settings: {
          as: [giving(table, tail, "from"), giving(table, head, "to")].flatMap(({ settings }) => settings.as ?? []),
        },
      })),
    );
    const question = `: which columns hold the two ends of an arc? Head them from and to.`;
    throw lacking.length === 1
      ? askWhich(table, rest, lacking[0][0], question)
      : new UsageError(table.name + question, { answers });
  }
  for (const [k, [role]] of lacking.entries()) give(rest[k], role, "by its place");
  const [from, to] = ends.map(([role]) => nameOfColumn(table, having(table, role)[0]));
  table.notes.push(`${table.name}: the arcs were taken to run from ${from} to ${to}.`);
}

/** A column that names several goods, or tells parallel arcs apart, cannot go in silence. */
export function refuseGoods(
  table: Table,
  labels: Column[],
  isOfGoods: (column: Column) => boolean = () => false,
): void {
  const varies = ({ sample }: Column): boolean => new Set(sample.map(labelKey)).size > 1;
  const words = free(table).filter(
    (column) => isText(column) && !namesRemarks(column.heading) && !namesLabels(column.heading),
  );
  const goods = free(table).find(
    (column) => (namesGoods(column.heading) || isOfGoods(column)) && varies(column) && !demandsNumbers(column.heading),
  );
  const column = goods ?? tellingApart(table.body, labels, words)[0];
  if (column)
    throw new UsageError(
      `${table.name}: ${nameOfColumn(table, column)} tells its rows apart. Does it name goods, which the table of nodes must then have too, or does it not matter?`,
      {
        answers: [
          {
            says: `${nameOfColumn(table, column)} names goods`,
            settings: { as: [`${column.heading || targetsOf(table)[column.at]}=good`] },
          },
          giving(table, column, "unused", `all rows are of one good, whatever their ${nameOfColumn(table, column)}`),
        ],
      },
    );
}

/** Gives the role to the one column whose heading passes, unless the user has named another. */
export function takeGoods(table: Table, names: HeadingTest): void {
  const found = free(table).filter(({ heading }) => names(heading) && !demandsNumbers(heading));
  if (found.length === 1 && having(table, "good").length === 0) give(found, "good", BY_HEADING);
}

/** The first arc may lack its figures, and must not pass for the header then. */
export function partsOfArcs(sheet: Sheet): Parts {
  return findParts(sheet, (row, at) => at > 0 && isHeaderOfArcs(sheet.rows[at - 1]) && !isHeaderOfArcs(row));
}

/** `nodeHeadings` are those of the table of nodes. Arcs have goods if that has them too. */
export function guessArcs(source: Source, context: Guessing, nodeHeadings: string[] = []): Table {
  const table = tableOf(source, "arcs", partsOfArcs(sheetOf(source, context)), context);
  const { name, header, columns } = table;
  refuseLongRows(table, true);
  if (header) {
    const isInBoth: HeadingTest = (heading) =>
      nodeHeadings.some((own) =>
        namesProducts(heading) ? namesProducts(own) : labelKey(own) === labelKey(heading ?? ""),
      );
    takeGoods(table, (heading) => namesGoods(heading) && isInBoth(heading));
    dropIndex(table, columns.length > 3);
    takeBounds(table, context, namesValue);
    takeEnds(table, context);
  } else {
    const lacking = (["from", "to", "cost"] as const).filter((role) => having(table, role).length === 0);
    if (lacking.length > 0 && free(table).length !== lacking.length)
      throw new UsageError(
        `${name} has ${columns.length} columns and no header; head them from, to, cost and, if there is one, capacity.`,
        {
          answers:
            columns.length === 4
              ? (["capacity", "unused"] as const).flatMap((role) =>
                  [3, 2].map((at) => giving(table, columns[at], role)),
                )
              : [],
        },
      );
    for (const role of lacking) give(free(table)[0], role, "by its place");
    if (lacking.length > 0)
      table.notes.push(
        `${name} has no header, so its columns were taken as ${columns.map(({ role }) => role).join(", ")}.`,
      );
  }
  takeValue(table, "cost", [COST, WEIGHT], context);
  refuseGoods(table, having(table, "from", "to", "good"));
  return settle(table, context);
}
