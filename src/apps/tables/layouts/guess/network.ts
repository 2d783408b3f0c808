// The tables of a network: one row for each arc, and one for each node that sends or receives.

import { oneOf, quote, UsageError } from "../../errors.js";
import { looksNumeric } from "../../formats/numbers.js";
import { filledWidth, labelKey, type Row } from "../../formats/sheet.js";
import { axesOf } from "../model/costs.js";
import { type Column, giving, having, nameOfColumn, type Role, SIDES, type Source, type Table } from "../reading.js";
import {
  findParts,
  isForNumbers,
  isNumbering,
  isText,
  type LabelTest,
  namesEachRow,
  refuseLongRows,
  tellingApart,
} from "./columns.js";
import type { Guessing } from "./corrections.js";
import {
  COORDINATE_TESTS,
  COST,
  DEMAND,
  HEAD,
  MAXIMUM,
  MINIMUM,
  NODE,
  namesDistance,
  namesGoods,
  namesLabels,
  namesLimitOfOther,
  namesMoment,
  namesRemarks,
  SUPPLY,
  sideOf,
  TAIL,
  WEIGHT,
} from "./headings.js";
import {
  askWhether,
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
import { dropTotalRow } from "./totals.js";

export const isHeaderOfArcs = (row: Row): boolean =>
  filledWidth(row) > 2 && row.cells.some(TAIL.mentions) && row.cells.some(HEAD.mentions);

/** A heading such as "cost to ship" or "max km" is about the costs. */
const namesValue = (heading: unknown): boolean => COST.mentions(String(heading)) || namesDistance(String(heading));

function takeEnds(table: Table, context: Guessing): void {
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

/** A flow is of one good, so a column that names several, or tells parallel arcs apart, cannot go in silence. */
function refuseGoods(table: Table, labels: Column[], isOfGoods: (column: Column) => boolean = () => false): void {
  const varies = ({ sample }: Column): boolean => new Set(sample.map(labelKey)).size > 1;
  const words = free(table).filter(
    (column) => isText(column) && !namesRemarks(column.heading) && !namesLabels(column.heading),
  );
  const goods = free(table).find(
    (column) =>
      (namesGoods(column.heading) || isOfGoods(column)) &&
      varies(column) &&
      !isForNumbers({ ...column, isNumeric: false }),
  );
  const column = goods ?? tellingApart(table.body, labels, words)[0];
  if (column)
    throw new UsageError(
      `${table.name}: ${nameOfColumn(table, column)} tells its rows apart. If it names goods or periods, solve each on its own, since a flow is of one good. Or does it not matter?`,
      {
        answers: [
          giving(table, column, "unused", `all rows are of one good, whatever their ${nameOfColumn(table, column)}`),
        ],
      },
    );
}

export function guessArcs(source: Source, context: Guessing): Table {
  const sheet = sheetOf(source, context);
  // The first arc may lack its cost, and must not pass for the header then.
  const parts = findParts(sheet, (row, at) => at > 0 && isHeaderOfArcs(sheet.rows[at - 1]) && !isHeaderOfArcs(row));
  const table = tableOf(source, "arcs", parts, context);
  const { name, header, columns } = table;
  refuseLongRows(table, true);
  if (header) {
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
  refuseGoods(table, having(table, "from", "to"));
  return settle(table, context);
}

/** x and y, or two headings such as px and py. */
function isPosition({ columns }: Table, { heading }: Column): boolean {
  const twin = heading.replace(/[xy]$/i, (letter) => (/x/i.test(letter) ? "y" : "x"));
  return (
    COORDINATE_TESTS.some((test) => test(heading)) ||
    (twin !== heading && columns.some((other) => labelKey(other.heading) === labelKey(twin)))
  );
}

/** The column with the most nodes of the arcs. Where numbers tie, only a heading can tell them from a position or a row's number. */
function takeNodeLabels(table: Table, isNode: LabelTest): void {
  if (having(table, "label").length > 0) return;
  const candidates = free(table).filter(
    (column) => !(column.isNumeric && sideOf(column.heading)) && (column.at === 0 || !isPosition(table, column)),
  );
  const known = ({ sample }: Column): number => new Set(sample.filter(isNode).map(labelKey)).size;
  const merit = (column: Column): number =>
    8 * known(column) +
    4 * Number(namesEachRow(table.body, column)) +
    2 * Number(!column.isNumeric) +
    Number(NODE.means(column.heading));
  const isNamed = (column: Column): boolean =>
    NODE.means(column.heading) && known(column) > 0 && column.at === 1 && isNumbering(table, table.columns[0]);
  const most = Math.max(...candidates.map(merit));
  const [best, ...tied] = candidates.some(isNamed)
    ? candidates.filter(isNamed)
    : candidates.filter((column) => merit(column) === most);
  const rivals =
    table.header && table.columns.length > 2
      ? tied.filter(({ at }) =>
          table.body.some(({ cells }) => cells[at] !== cells[best.at] && String(cells[at]) !== String(cells[best.at])),
        )
      : [];
  if (!best) throw new UsageError(`${table.name} has no column of nodes; add one.`);
  if (rivals.length > 0 && known(best) > 0)
    throw askWhich(table, [best, ...rivals], "label", ": which column names the nodes?");
  give(best, "label", "the arcs have these nodes");
}

function takeSides(table: Table, context: Guessing): void {
  const { name } = table;
  if (having(table, ...SIDES).length > 0 && free(table).every(({ heading }) => !sideOf(heading))) return;
  const numeric = free(table).filter(isForNumbers);
  if (numeric.length === 0 && having(table, ...SIDES).length === 0)
    throw new UsageError(`${name} has no amounts; give it the columns node and supply.`);
  const roleOf = ({ heading }: Column, side: string): Role =>
    `${MAXIMUM.mentions(heading) ? "max-" : MINIMUM.mentions(heading) ? "min-" : ""}${side}` as Role;
  const asked = numeric.filter((column) => isAskedFor(column, context));
  const isOpen = ({ heading }: Column): boolean =>
    !!sideOf(heading) && !having(table, ...SIDES).some(({ role }) => role?.endsWith(sideOf(heading) as string));
  const isSure = ({ heading }: Column): boolean => SUPPLY.means(heading) || DEMAND.means(heading);
  const signed = (asked.length > 0 ? asked : free(table)).filter(
    (column) => isOpen(column) && (isSure(column) || column.isNumeric),
  );
  const sure = asked.length > 0 ? signed : signed.filter(isSure);
  const doubtful = signed.find((column) => !sure.some(({ heading }) => sideOf(heading) === sideOf(column.heading)));
  if (doubtful && (sure.length > 0 || having(table, ...SIDES).length > 0))
    throw askWhether(
      table,
      doubtful,
      roleOf(doubtful, sideOf(doubtful.heading) as string),
      `a ${sideOf(doubtful.heading)}`,
    );
  if (
    (sure.length === 2 && sideOf(sure[0].heading) !== sideOf(sure[1].heading)) ||
    having(table, ...SIDES).length > 0
  ) {
    for (const column of sure)
      if (isOpen(column)) give(column, roleOf(column, sideOf(column.heading) as string), BY_HEADING);
    return;
  }
  const found =
    sure.length > 0
      ? sure
      : asked.length > 0
        ? asked
        : numeric.filter((column) => numeric.length === 1 || !isPosition(table, column));
  if (found.length !== 1) {
    const answers = found.flatMap((column) =>
      (sideOf(column.heading) ? [sideOf(column.heading) as string] : ["supply", "demand"]).map((side) =>
        giving(table, column, roleOf(column, side)),
      ),
    );
    throw new UsageError(
      `${name} has several columns of numbers: ${numeric.map((column) => nameOfColumn(table, column)).join(", ")}. Which one counts?`,
      { answers, usage: "Name it with --value or --as." },
    );
  }
  const [{ heading }] = found;
  const side = context.positive ?? sideOf(heading);
  if (!side)
    throw new UsageError(
      `${name}: is a positive ${heading ? quote(heading) : "amount"} a supply or a demand?`,
      oneOf("positive", { supply: "positive amounts are sent", demand: "positive amounts are received" }),
    );
  if (side !== (sideOf(heading) ?? side))
    table.notes.push(`${name}: ${quote(heading)} was read as a ${side}, as ${context.nameOf("positive")} says.`);
  give(found, roleOf(found[0], side), context.positive ? "as you said" : BY_HEADING);
}

export function guessNodes(source: Source, arcs: Table, context: Guessing): Table {
  const axes = axesOf(arcs, context);
  const isNode: LabelTest = (cell) => axes.some(({ labels }) => labels.has(labelKey(cell)));
  const parts = findParts(
    sheetOf(source, context),
    ({ cells }, at) => at > 0 && cells.some((cell) => !looksNumeric(cell) && isNode(cell)),
  );
  const table = tableOf(source, "nodes", parts, context);
  refuseLongRows(table, true);
  takeNodeLabels(table, isNode);
  dropIndex(table, true);
  takeSides(table, context);
  // Goods may go by numbers, under any heading that the arcs have too.
  const twinsOf = ({ heading }: Column): Column[] =>
    having(arcs, "unused").filter(
      (own) => heading !== "" && !own.isChosen && labelKey(own.heading) === labelKey(heading),
    );
  refuseGoods(
    table,
    having(table, "label"),
    (column) => tellingApart(arcs.body, having(arcs, "from", "to"), twinsOf(column)).length > 0,
  );
  dropTotalRow(table, having(table, "label")[0], having(table, ...SIDES), isNode);
  return settle(table, context);
}
