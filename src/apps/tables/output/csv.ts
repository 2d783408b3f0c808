import { stringify } from "#csv-stringify";
import type { PlanTable } from "./report.js";

/** An apostrophe keeps a spreadsheet from running a label as a formula. */
function asText(label: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(label) ? `'${label}` : label;
}

export function planCsv({ headings, rows }: PlanTable): Uint8Array {
  const records = [headings, ...rows].map((row) => row.map((cell) => (typeof cell === "string" ? asText(cell) : cell)));
  // Quoted, a label stays in one cell whichever delimiter the spreadsheet expects.
  const options = { quoted_match: /[;\t\r]/ };
  // Excel takes a file that starts with ID for a SYLK file.
  const heading = stringify(
    records.slice(0, 1),
    headings[0].startsWith("ID") ? { quoted_match: /^ID|[;\t\r]/ } : options,
  );
  const text = heading + stringify(records.slice(1), options);
  // Excel reads UTF-8 only after a byte-order mark.
  return new TextEncoder().encode(/\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text);
}
