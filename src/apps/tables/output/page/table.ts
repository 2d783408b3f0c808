import type { PlanTable } from "../report.js";
import { element, figure, type Markup } from "./markup.js";

/** The first `most` rows, with numbers to the right. `rest` says where the others are. */
export function tableMarkup({ headings, rows }: PlanTable, most: number, rest: string): Markup {
  const kinds = headings.map((_, k): Markup["attributes"] =>
    rows.some((row) => typeof row[k] === "number") ? { class: "number" } : {},
  );
  const line = (tag: string, cells: PlanTable["rows"][number]): Markup =>
    element(
      "tr",
      {},
      cells.map((cell, k) => element(tag, kinds[k], [typeof cell === "number" ? figure(cell, 9) : cell])),
    );
  const body = rows.slice(0, most).map((row) => line("td", row));
  const table = element("table", {}, [element("thead", {}, [line("th", headings)]), element("tbody", {}, body)]);
  const more =
    rows.length > most
      ? [element("p", { class: "quiet" }, [`${figure(rows.length - most, 9)} more rows ${rest}.`])]
      : [];
  return element("div", {}, [element("div", { class: "scroll", tabindex: 0 }, [table]), ...more]);
}
