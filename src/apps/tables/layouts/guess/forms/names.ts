import { isKind } from "../../../formats/cell.js";
import { type Column, having, type Table } from "../../reading.js";
import { mostly, repeatsIn } from "../columns.js";
import { namesEmail, namesLabels, namesMoment, namesPerson, namesRemarks } from "../headings.js";
import { free, give } from "../roles.js";

/** The columns that say who has answered: a name, else an address, else whatever tells the rows apart. */
function nameColumns(others: Column[], { body }: Table): Column[] {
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
  if (named.length > 0) return repeatsIn(body, named) > 0 ? [...named, ...emails] : named;
  const first = filled.filter(({ at, heading, isNumeric }) => at === 0 && (heading !== "" || !isNumeric));
  const telling = texts.filter((column) => repeatsIn(body, [column]) === 0);
  return [...emails, ...first.filter((column) => texts.includes(column)), ...telling, ...first].slice(0, 1);
}

/** Call when the columns of answers have their role. */
export function takeNames(table: Table): void {
  if (having(table, "label").length === 0) give(nameColumns(free(table), table), "label", "it says who has answered");
  if (having(table, "label").length === 0)
    table.notes.push(`${table.name} has no names, so its rows go by their lines.`);
}
