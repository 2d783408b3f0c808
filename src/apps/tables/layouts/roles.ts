import { UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { looksNumeric } from "../formats/numbers.js";
import { type Sheet, widthOf } from "../formats/sheet.js";
import type { GivenBound } from "./amounts.js";
import { columnsOf } from "./columns.js";
import { demandsNumbers, namesAmount, namesCost, namesLength, namesLimit, namesMinimum } from "./headings.js";
import { isNamedRange } from "./ranges.js";

// What each of several tables is for, by what it is called.

export function listed(tables: InputFile[]): string {
  return tables.map(({ name }) => name).join(", ");
}

/** What a table is called: by the headings of its numbers, by its titles, and by its sheet or file. */
function namesOf({ sheet, part, name }: InputFile): string[] {
  const { titles, columns } = columnsOf(sheet as Sheet);
  const headings = columns.filter(({ isNumeric }) => isNumeric).map(({ heading }) => heading);
  return [headings.join(" "), [...titles.map(({ cells }) => cells[0]), columns[0]?.heading].join(" "), part ?? name];
}

/** Costs with a capacity beside them are still costs. */
function hasPricedRoutes({ sheet }: InputFile): boolean {
  const { columns } = columnsOf(sheet as Sheet);
  const [numeric, texts] = [true, false].map((kind) => columns.filter(({ isNumeric }) => isNumeric === kind));
  return (
    texts.length > 1 &&
    numeric.some(({ heading }) => namesCost(heading)) &&
    !numeric.some(({ heading }) => namesAmount(heading))
  );
}

/** Beside the costs, these are no amounts. */
export function holdsLengths(table: InputFile): boolean {
  return widthOf((table.sheet as Sheet).rows) > 2 && namesOf(table).some(namesLength) && !isCalledBound(table);
}

export function findCosts(tables: InputFile[], remedy: string): InputFile {
  if (tables.length === 1) return tables[0];
  const wide = tables.filter(({ sheet }) => widthOf((sheet as Sheet).rows) > 2);
  const called = (test: (text: string) => boolean): InputFile[] => wide.filter((table) => namesOf(table).some(test));
  const amounts = called(namesBound).filter((table) => !hasPricedRoutes(table));
  const isOthers = (table: InputFile): boolean => !amounts.includes(table);
  const found = [wide, wide.filter(isOthers), called(namesCost), called(namesCost).filter(isOthers)].find(
    ({ length }) => length === 1,
  );
  if (found) return found[0];
  throw new UsageError(`found the tables ${listed(tables)}. Which holds the costs? ${remedy}.`);
}

function namesBound(text: string): boolean {
  return namesAmount(text) || namesLimit(text) || namesMinimum(text);
}

export function kindOf(table: InputFile): GivenBound["kind"] {
  if (isNamedRange(table.sheet as Sheet)) return "range";
  const name = namesOf(table).find(namesBound) ?? "";
  return namesMinimum(name) ? "min" : namesLimit(name) ? "max" : "exact";
}

export function isCalledBound(table: InputFile): boolean {
  return namesOf(table).some(namesBound);
}

/** A title between the rows of a wide table cuts it in two. Each part could pass for a table, so that is a question. */
export function refuseHalves(tables: InputFile[]): void {
  const tabOf = ({ name }: InputFile): string => name.slice(0, name.lastIndexOf("!") + 1);
  const lastOfKind = new Map<string, InputFile>();
  for (const table of tables.filter(tabOf)) {
    const sheet = table.sheet as Sheet;
    const kind = tabOf(table) + widthOf(sheet.rows);
    const above = lastOfKind.get(kind);
    lastOfKind.set(kind, table);
    if (!above || widthOf(sheet.rows) <= 2 || sheet.rows[0].line < ((above.sheet as Sheet).rows.at(-1)?.line ?? 0))
      continue;
    const { header, titles } = columnsOf(sheet);
    const isNamed = titles.some(({ cells }) => namesBound(String(cells[0])) || namesCost(cells[0]));
    // A matrix whose labels are numbers has a header that looks like a row, but for its corner.
    const hasCorner =
      sheet.rows[titles.length].cells[0] === "" && looksNumeric(sheet.rows[titles.length].cells[1] ?? "");
    if (!header && !isNamed && !hasCorner && columnsOf(above.sheet as Sheet).header)
      throw new UsageError(
        `is ${table.name} the rest of ${above.name}? Then remove the rows between them; or else give it a header.`,
      );
  }
}

/** No other table stands in for one that is headed as the costs, but has none. */
export function refuseStandIn(costs: InputFile, remnants: InputFile[]): void {
  const isCostHeading = (cell: Cell | undefined): boolean => namesCost(cell) && demandsNumbers(cell);
  const empty = remnants.find(({ sheet, part }) => {
    const { rows } = sheet as Sheet;
    return widthOf(rows) > 2 && [part, ...rows[0].cells].some(isCostHeading);
  });
  if (empty && !namesOf(costs).some(namesCost))
    throw new UsageError(
      `${empty.name} is headed as the costs, but has no numbers; fill them in, or pass the costs with --cost.`,
    );
}
