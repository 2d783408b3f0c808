// A table of what the nodes of a network send or receive.

import { oneOf, quote, UsageError } from "../../errors.js";
import { looksNumeric } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import { axesOf } from "../model/costs.js";
import { type Column, giving, having, nameOfColumn, type Role, SIDES, type Source, type Table } from "../reading.js";
import { refuseGoods, takeGoods } from "./arcs.js";
import { findParts, isForNumbers, type LabelTest, namesEachRow, refuseLongRows, tellingApart } from "./columns.js";
import type { Guessing } from "./corrections.js";
import {
  COORDINATE_TESTS,
  DEMAND,
  FIXED_COST,
  MAXIMUM,
  MINIMUM,
  NODE,
  namesGoods,
  namesProducts,
  SUPPLY,
  sideOf,
  THROUGHPUT,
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
} from "./roles.js";
import { dropTotalRow } from "./totals.js";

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
  // Other numbers may be nodes by chance, so words and a heading for nodes come first.
  const isSure = (column: Column): boolean => known(column) > 0 && (!column.isNumeric || NODE.means(column.heading));
  const merit = (column: Column): number =>
    8 * (known(column) + (isSure(column) ? table.body.length : 0)) +
    4 * Number(namesEachRow(table.body, column)) +
    2 * Number(!column.isNumeric) +
    Number(NODE.means(column.heading));
  const most = Math.max(...candidates.map(merit));
  const [best, ...tied] = candidates.filter((column) => merit(column) === most);
  const rivals =
    table.header && table.columns.length > 2
      ? tied.filter(({ at }) => table.body.some(({ cells }) => String(cells[at]) !== String(cells[best.at])))
      : [];
  if (!best) throw new UsageError(`${table.name} has no column of nodes; add one.`);
  if (rivals.length > 0 && known(best) > 0)
    throw askWhich(table, [best, ...rivals], "label", ": which column names the nodes?");
  give(best, "label", "the arcs have these nodes");
}

/** Beside goods: what a positive amount is, if all nodes with one sign have only arcs that leave, and all with the other only arcs that enter. */
function sideByArcs(table: Table, amounts: Column, arcs: Table): string | undefined {
  if (having(table, "good").length === 0) return undefined;
  const [label] = having(table, "label");
  const [tails, heads] = (["from", "to"] as const).map(
    (role) => new Set(arcs.body.map(({ cells }) => labelKey(cells[having(arcs, role)[0].at] ?? ""))),
  );
  const sides = table.body
    .filter(({ cells }) => /[1-9]/.test(String(cells[amounts.at] ?? "")))
    .map(({ cells }) => {
      const [key, isNegative] = [labelKey(cells[label.at] ?? ""), /^\s*[-−(]/.test(String(cells[amounts.at]))];
      return tails.has(key) === heads.has(key) ? undefined : tails.has(key) === isNegative ? "demand" : "supply";
    });
  return new Set(sides).size === 1 ? sides[0] : undefined;
}

function takeSides(table: Table, arcs: Table, context: Guessing): void {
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
        : numeric.filter(
            (column) => numeric.length === 1 || !(isPosition(table, column) || FIXED_COST.mentions(column.heading)),
          );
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
  const side = context.positive ?? sideOf(heading) ?? sideByArcs(table, found[0], arcs);
  if (!side)
    throw new UsageError(
      `${name}: is a positive ${heading ? quote(heading) : "amount"} a supply or a demand?`,
      oneOf("positive", { supply: "positive amounts are sent", demand: "positive amounts are received" }),
    );
  if (side !== (sideOf(heading) ?? side))
    table.notes.push(`${name}: ${quote(heading)} was read as a ${side}, as ${context.nameOf("positive")} says.`);
  give(
    found,
    roleOf(found[0], side),
    context.positive ? "as you said" : sideOf(heading) ? BY_HEADING : "no other side fits the arcs",
  );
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
  takeGoods(table, having(arcs, "good").length > 0 ? namesGoods : namesProducts);
  give(free(table).filter(({ heading }) => THROUGHPUT.means(heading))[0], "throughput", BY_HEADING);
  takeNodeLabels(table, isNode);
  dropIndex(table, true);
  takeSides(table, arcs, context);
  // Goods may go by numbers, under any heading that the arcs have too.
  const twinsOf = ({ heading }: Column): Column[] =>
    having(arcs, "unused").filter(
      (own) => heading !== "" && !own.isChosen && labelKey(own.heading) === labelKey(heading),
    );
  refuseGoods(
    table,
    having(table, "label", "good"),
    (column) => tellingApart(arcs.body, having(arcs, "from", "to", "good"), twinsOf(column)).length > 0,
  );
  dropTotalRow(table, having(table, "label")[0], having(table, ...SIDES), isNode);
  return settle(table, context);
}
