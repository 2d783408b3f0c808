import type { Style } from "../cell.js";
import type { Parts } from "./parts.js";

/** The formats that a workbook refers to by number alone. Those of dates follow the reader's region, so ISO stands in. */
const BUILT_IN: Record<number, string> = {
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  9: "0%",
  10: "0.00%",
  11: "0.00E+00",
  12: "# ?/?",
  13: "# ??/??",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
  22: "yyyy-mm-dd h:mm",
  32: "h:mm",
  33: "h:mm:ss",
  45: "mm:ss",
  46: "[h]:mm:ss",
  47: "mm:ss.0",
};
const ISO_DATE = "yyyy-mm-dd";
/** From 14 to 58 lie the dates of East Asian regions too. */
const isBuiltInDate = (id: number): boolean => id === 14 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);

/** Days from the origin of a workbook's dates to that of JavaScript's, and to the later origin that a workbook may choose. */
const DAYS_TO_1970 = 25569;
const DAYS_TO_1904 = 1462;
const MILLISECONDS_A_DAY = 864e5;

/** Fifteen digits, as a spreadsheet keeps. */
const plainly = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));

export const GENERAL: Style = { kind: "number", show: plainly, identify: plainly };

function isoOf(days: number): string {
  const time = new Date(Math.round((days - DAYS_TO_1970) * MILLISECONDS_A_DAY));
  return time.toJSON()?.replace("T00:00:00.000Z", "") ?? plainly(days);
}

function styleOf(pattern: string, firstDay: number, { format, getFormatInfo }: typeof import("numfmt")): Style {
  let type: string;
  try {
    ({ type } = getFormatInfo(pattern));
  } catch {
    // A format that Excel would not take says nothing about its numbers.
    return GENERAL;
  }
  if (type === "general" || type === "text" || type === "error") return GENERAL;
  const shown = (value: number): string => format(pattern, value, { throws: false }).trim() || plainly(value);
  if (type === "date" || type === "datetime")
    return {
      kind: "date",
      firstDay,
      show: (days) => shown(days + firstDay),
      identify: (days) => isoOf(days + firstDay),
    };
  if (type === "time") return { kind: "duration", show: shown, identify: shown };
  // 007 and P7 are codes, whereas 1,000.00 is the number that another sheet shows as 1000.
  const isCode = (text: string): boolean => /^0\d|\p{L}|\d-\d/u.test(text);
  return { kind: "number", show: shown, identify: (value) => (isCode(shown(value)) ? shown(value) : plainly(value)) };
}

/** The styles that cells refer to by their place. */
export async function readStyles(parts: Parts, path: string, startsIn1904: boolean): Promise<Style[]> {
  const own = new Map<number, string>();
  const ids: number[] = [];
  let list = "";
  await parts.walk(path, {
    open(name, attribute) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      else if (list === "numFmts" && name === "numFmt")
        own.set(Number(attribute("numFmtId")), attribute("formatCode") ?? "");
      else if (list === "cellXfs" && name === "xf") ids.push(Number(attribute("numFmtId") ?? 0));
    },
    close(name) {
      if (name === list) list = "";
    },
  });
  const patterns = ids.map((id) => own.get(id) ?? BUILT_IN[id] ?? (isBuiltInDate(id) ? ISO_DATE : "General"));
  if (patterns.every((pattern) => pattern === "General")) return [];
  const formatter = await import("numfmt");
  const styles = new Map(
    [...new Set(patterns)].map((pattern) => [pattern, styleOf(pattern, startsIn1904 ? DAYS_TO_1904 : 0, formatter)]),
  );
  return patterns.map((pattern) => styles.get(pattern) as Style);
}

const CLOCK = /^T?(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?$/;
const PERIOD = /^P(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;

/** For a date, a time of day or a duration that is stored as text, in ISO's form. */
export function isoDate(text: string, style: Style): { style: Style; days: number } {
  const clock = CLOCK.exec(text);
  const parts = clock ? ["0", ...clock.slice(1)] : PERIOD.exec(text)?.slice(1);
  if (parts) {
    const [days, hours, minutes, seconds] = parts.map((part = "0") => Number(part));
    const own: Style = style.kind === "duration" ? style : { kind: "duration", show: () => text, identify: () => text };
    return { style: own, days: days + (1000 * (3600 * hours + 60 * minutes + seconds)) / MILLISECONDS_A_DAY };
  }
  const days = Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) / MILLISECONDS_A_DAY + DAYS_TO_1970;
  // A time may be stored on the day from which the workbook counts, whichever of the three that is.
  if (style.kind === "duration" && [0, 1, DAYS_TO_1904].includes(Math.floor(days))) return { style, days: days % 1 };
  if (style.kind === "date") return { style, days: days - (style.firstDay ?? 0) };
  return { style: { kind: "date", show: isoOf, identify: isoOf }, days };
}
