/** How a workbook shows the numbers of one style, and what they stand for. */
export interface Style {
  kind: "number" | "date" | "duration" | "error";
  /** For a date: how many days after the usual one its workbook starts to count. */
  firstDay?: number;
  show(value: number): string;
  /** The text by which it matches as a label, whatever its format. */
  identify(value: number): string;
}

const HOURS_A_DAY = 24;
const MILLISECONDS_AN_HOUR = 3.6e6;

/** A cell that is not text. A layout asks it for a number, or for its text as a label. */
export class TypedCell {
  private readonly style: Style;
  private readonly stored: number;

  constructor(style: Style, stored: number) {
    this.style = style;
    this.stored = stored;
  }

  get kind(): Style["kind"] {
    return this.style.kind;
  }

  /** A duration counts in hours. A date or an error is no number. */
  get value(): number {
    if (this.kind !== "duration") return this.kind === "number" ? this.stored : Number.NaN;
    return Math.round(this.stored * HOURS_A_DAY * MILLISECONDS_AN_HOUR) / MILLISECONDS_AN_HOUR;
  }

  get identity(): string {
    return this.style.identify(this.stored);
  }

  /** As the sheet shows it. */
  toString(): string {
    return this.style.show(this.stored);
  }
}

/** Text is a string, trimmed, and an empty cell is "". In a text file a number is text too, until its mark is known. */
export type Cell = string | TypedCell;

export const NOT_CALCULATED = "#NOT CALCULATED";
export const RECALCULATE = "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it";

export function errorCell(text: string): TypedCell {
  return new TypedCell({ kind: "error", show: () => text, identify: () => text }, Number.NaN);
}

export function isKind(cell: Cell | undefined, kind: Style["kind"]): boolean {
  return typeof cell === "object" && cell.kind === kind;
}

/** What spreadsheets write for an error, in any language, or for a number that its column is too narrow for. */
const ERROR = /^(?:#(?:N\/[ABD]|NV|Н\/Д|#{3,}|[¡¿]?\p{Lu}[\p{Lu}/0_]+[!?])|Err:\d{3})$/u;

/** An error that was saved as text is still one. */
export function isErrorText(text: string): boolean {
  return (text[0] === "#" || text[0] === "E") && ERROR.test(text);
}

export function cellOfText(text: string): Cell {
  return isErrorText(text) ? errorCell(text) : text;
}

/** Why an error cannot be read, to follow its address. */
export function explainError(cell: Cell): string {
  return String(cell) === NOT_CALCULATED
    ? `holds a formula without a value (${NOT_CALCULATED}); ${RECALCULATE}.`
    : `holds the error ${cell}; correct it, or write M to close a route.`;
}
