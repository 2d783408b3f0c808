/** Text that cannot steer a terminal: control characters and direction overrides become spaces. */
export function printable(text: string): string {
  return text.normalize("NFC").replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
}

/**
 * Twelve digits: all that a result promises, and none of its rounding. A large number keeps every digit before the
 * point, and its cents as far as a double holds them.
 */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  return String(Number(size < 1e10 ? value.toPrecision(12) : value.toFixed(size < 1e13 ? 2 : size < 1e14 ? 1 : 0)));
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
  const isNumeric = headings.map((_, k) => rows.some((row) => typeof row[k] === "number"));
  const align = (text: string, k: number): string => (isNumeric[k] ? text.padStart(widths[k]) : text.padEnd(widths[k]));
  return texts.map((row) => row.map(align).join("  ").trimEnd()).join("\n");
}
