import { ROLES, USES } from "../../src/apps/tables/layouts/reading.js";
import { kindLine, type TableReading } from "../../src/apps/tables/output/reading.js";
import { html } from "./dom.js";

/** Of a wide matrix, so many columns are shown at each end, and all that differ from their neighbour. */
const AT_EACH_END = 8;

function choice(
  label: string,
  options: readonly string[],
  chosen: string | undefined,
  why: string,
  onPick: (word: string) => void,
): HTMLElement {
  const words = chosen && options.includes(chosen) ? options : [chosen ?? "?", ...options];
  const select = html("select", { "aria-label": label, title: why }, ...words.map((word) => html("option", {}, word)));
  select.value = chosen ?? "?";
  select.addEventListener("change", () => onPick(select.value));
  return select;
}

function columnsOf({ name, kind, columns }: TableReading, correct: (correction: string) => void): HTMLElement {
  const shown = columns.filter(
    ({ role }, k) => k < AT_EACH_END || k >= columns.length - AT_EACH_END || role !== columns[k - 1].role,
  );
  const row = (tag: "th" | "td", cellOf: (column: (typeof columns)[number]) => Node | string): HTMLElement =>
    html(
      "tr",
      {},
      ...shown.map((column) => html(tag, { class: column.role === "unused" ? "quiet" : "" }, cellOf(column))),
    );
  const roles = row("td", ({ heading, position, role, why = "", target }) =>
    choice(`${name}: ${heading || `column ${position}`}`, [...ROLES[kind], "unused"], role, why, (word) =>
      correct(`${target}=${word}`),
    ),
  );
  const rows = [
    ...(kind === "unread" ? [] : [roles]),
    ...(shown.some(({ heading }) => heading) ? [row("th", ({ heading }) => heading)] : []),
    ...(columns[0]?.cells ?? []).map((_, k) => row("td", ({ cells }) => cells[k])),
  ];
  const more = columns.length - shown.length;
  const table = html("div", { class: "scroll", tabindex: 0 }, html("table", {}, ...rows));
  return html(
    "div",
    {},
    table,
    more > 0 ? html("p", { class: "quiet" }, `${more} more columns are read like their neighbours.`) : "",
  );
}

/** Each table with a choice of its use, and its first rows with a choice above each column. */
export function drawReading(tables: TableReading[], correct: (correction: string) => void): HTMLElement[] {
  return tables.map((table) => {
    const { name, use, why = "" } = table;
    const title = html("div", {}, html("strong", {}, name), html("div", { class: "quiet" }, kindLine(table)));
    const uses = choice(`Use of ${name}`, USES, use, why, (word) => correct(`${name}=${word}`));
    return html("div", { class: "reading" }, html("div", { class: "named" }, title, uses), columnsOf(table, correct));
  });
}
