import type { Note } from "../../errors.js";
import { errorAt } from "../../errors.js";
import { type Cell, isKind } from "../../formats/cell.js";
import { type Column, type Columns, hasRepeats, mostly, sayUnused } from "../columns.js";
import { namesEmail, namesLabels, namesMoment, namesPerson, namesRemarks } from "../headings.js";

/** The columns that say who has answered: a name, else an address, else whatever tells the rows apart. */
function nameColumns(others: Column[], { body }: Columns): Column[] {
  const isMoment = ({ heading, sample }: Column): boolean =>
    namesMoment(heading) || mostly(sample, (cell) => isKind(cell, "date"));
  const isFilled = ({ at }: Column): boolean => 2 * body.filter(({ cells }) => cells[at]).length > body.length;
  const filled = others.filter((column) => isFilled(column) && !isMoment(column) && !namesRemarks(column.heading));
  const texts = filled.filter(({ isNumeric }) => !isNumeric);
  const emails = texts.filter(({ heading }) => namesEmail(heading)).slice(0, 1);
  const persons = texts.filter(({ heading }) => (namesPerson(heading) || namesLabels(heading)) && !namesEmail(heading));
  const isInTwo = persons.slice(0, 2).every(({ heading }) => /name|nom/i.test(heading));
  const named = persons.slice(0, isInTwo ? 2 : 1);
  // Namesakes have different addresses, whereas one person's two answers are an error.
  if (named.length > 0) return hasRepeats(body, named) ? [...named, ...emails] : named;
  const first = filled.filter(({ at, heading, isNumeric }) => at === 0 && (heading !== "" || !isNumeric));
  const telling = texts.filter((column) => !hasRepeats(body, [column]));
  return [...emails, ...first.filter((column) => texts.includes(column)), ...telling, ...first].slice(0, 1);
}

/** One name for each row of answers, from the columns that are not `used` for those. */
export function readNames(
  name: string,
  table: Columns,
  used: Column[],
  note: Note,
): { heading: string; labels: Cell[] } {
  const others = table.columns.filter((column) => !used.includes(column));
  const chosen = nameColumns(others, table);
  const unused = others.filter((column) => !chosen.includes(column));
  if (unused.length > 0) note(`${name}: ${sayUnused(unused)}`);
  if (chosen.length === 0) note(`${name} has no names, so its rows go by their lines.`);
  const joined = (cells: Cell[] = []): string => chosen.flatMap(({ at }) => cells[at] || []).join(" ");
  const labels = table.body.map(({ line, cells }) => {
    if (chosen.length > 0 && joined(cells) === "") throw errorAt(name, line, "the answers have no name.");
    return joined(cells) || `line ${line}`;
  });
  return { heading: joined(table.header?.cells), labels };
}
