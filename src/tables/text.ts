/** Text that cannot steer a terminal: control characters and direction overrides become spaces. */
export function printable(text: string): string {
  return text.normalize("NFC").replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
}

/** Twelve digits: all that a result promises, and none of its rounding. */
export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(12)));
}

export type Cell = string | number;

/** Aligned columns under a rule, with numbers to the right. */
export function formatTable(headings: string[], rows: Cell[][]): string {
  const texts = [headings, ...rows].map((row) =>
    row.map((cell) => (typeof cell === "number" ? formatNumber(cell) : printable(cell))),
  );
  const widths = headings.map((_, k) =>
    Math.min(
      60,
      texts.reduce((widest, row) => Math.max(widest, row[k].length), 0),
    ),
  );
  texts.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  const align = (text: string, k: number): string =>
    typeof rows[0]?.[k] === "number" ? text.padStart(widths[k]) : text.padEnd(widths[k]);
  return texts.map((row) => row.map(align).join("  ").trimEnd()).join("\n");
}
