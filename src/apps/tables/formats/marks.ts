import type { TableContext } from "../context.js";
import { errorAt, oneOf, quote } from "../errors.js";
import type { Cell } from "./cell.js";
import { looksNumeric, type NumberCell } from "./numbers.js";
import { halfWidth } from "./sheet.js";

const CLOSED = /^(?:m|x|×|n\/a|n\.a\.?|na|∞)$/i;

function isClosed(text: Cell): boolean {
  return typeof text === "string" && CLOSED.test(halfWidth(text));
}

/** A lone M or x closes a route, but may as well be a label or a heading. */
export function isSurelyCost(text: Cell): boolean {
  return looksLikeCost(text) && !(typeof text === "string" && /^[mx]$/i.test(text));
}

const UNREAD =
  /^(?:=.|[-+~≈<>]? ?\d[\d.,]*(?: \p{L}{1,5}|k[gm]|[ht]| ?%)(?:\/\p{L}+)?$|(?:tb[acd]|todo|nan|null|\?+)$)/iu;

/** Text in the place of a number that is not known yet, or that nothing has worked out: a formula, or one with a unit. */
export function looksUnread(text: Cell): boolean {
  return typeof text === "string" && UNREAD.test(text);
}

/** The same, or a date, which a spreadsheet makes of a number such as 1.5 in some regions. */
export function mayBeSpoilt(text: Cell): boolean {
  return typeof text === "string"
    ? looksUnread(text) || /^\d{1,4}([-./])\d\d?\1\d{1,4}$/.test(text)
    : text.kind === "date";
}

export function isDash(text: Cell): boolean {
  return typeof text === "string" && /^[$€£¥]?\s*[-–—−－]{1,3}\s*[$€£¥]?$/.test(text);
}

/** Whether a cell can stand where a cost does. */
export function looksLikeCost(text: Cell): boolean {
  return looksNumeric(text) || isDash(text) || isClosed(text);
}

/** Turns the marks for closed routes among the costs into the number that forbids one. */
export function readMarks(name: string, costs: NumberCell[], { dash, maximize, note }: TableContext): void {
  const marks = new Set<string>();
  for (const cell of costs) {
    const { text, line } = cell;
    if (typeof text !== "string" || (text[0] >= "0" && text[0] <= "9")) continue;
    if (isDash(text) && !dash)
      throw errorAt(
        name,
        line,
        `does ${quote(text)} mean a cost of zero or a closed route?`,
        oneOf("dash", { zero: "a dash costs nothing", closed: "a dash closes its route" }),
      );
    if (isDash(text) && dash === "zero") cell.text = "0";
    else if (isDash(text) || isClosed(text)) {
      cell.text = maximize ? "-inf" : "inf";
      if (!isDash(text)) marks.add(quote(text));
    }
  }
  if (marks.size > 0)
    note(`${name}: ${[...marks].join(" and ")} ${marks.size === 1 ? "was" : "were"} taken to close a route.`);
}

/** An empty capacity is no limit, as are these words. */
export function liftsLimit(text: Cell): boolean {
  return typeof text === "string" && /^(?:|unlimited|unbounded|no limit)$/i.test(text);
}

/** A dash for an amount is zero. For a limit it might as well mean none, so that needs the flag. */
export function readAmountDashes(
  name: string,
  amounts: NumberCell[],
  isLimit: boolean,
  { dash, note }: TableContext,
): void {
  const dashes = amounts.filter(({ text }) => isDash(text));
  if (dashes.length === 0) return;
  if (isLimit && !dash)
    throw errorAt(
      name,
      dashes[0].line,
      `does ${quote(dashes[0].text)} mean a limit of zero? For no limit, write inf.`,
      oneOf("dash", { zero: "a dash is zero" }),
    );
  if (dash !== "zero") note(`${name}: a dash for an amount was taken as zero.`);
  for (const cell of dashes) cell.text = "0";
}

/** Checks the bounds of an arc, and returns its minimum and capacity. Some programs write −1 for no bound. */
export function settleBounds(
  name: string,
  line: number,
  least: number,
  most: number,
  { negativeCapacity }: TableContext,
): [number, number] {
  const unlimited = "a negative bound is no limit";
  if (most < 0 && !negativeCapacity) {
    const advice = oneOf("negativeCapacity", { unlimited, closed: "a negative capacity closes its arc" });
    throw errorAt(name, line, `does the capacity ${most} mean no limit?`, advice);
  }
  if (least === -1 && !negativeCapacity)
    throw errorAt(name, line, "does the minimum -1 mean no limit?", oneOf("negativeCapacity", { unlimited }));
  const min = least === -1 && negativeCapacity === "unlimited" ? 0 : least;
  const capacity = most >= 0 ? most : negativeCapacity === "closed" ? 0 : Infinity;
  if (min >= 0 && min <= capacity && min < Infinity) return [min, capacity];
  throw errorAt(
    name,
    line,
    `the minimum is ${min}; it must be ${min > capacity ? `within the capacity of ${capacity}` : "finite, and 0 or more"}.`,
  );
}
