import { looksLikeCost } from "./marks.js";
import { looksNumeric } from "./numbers.js";

const MOST_TITLES = 3;

/** The stretches of character positions that some line writes on. */
function inkedSpans(lines: string[]): number[][] {
  const inked: boolean[] = [];
  for (const line of lines) for (let at = 0; at < line.length; at++) if (line[at] !== " ") inked[at] = true;
  const spans: number[][] = [];
  for (let at = 0; at < inked.length; at++) {
    if (inked[at] && inked[at - 1]) spans[spans.length - 1][1]++;
    else if (inked[at]) spans.push([at, at + 1]);
  }
  return spans;
}

/** The second words of labels can line up by chance. They have no heading, and one space before them. */
function withWholeLabels(spans: number[][], lines: string[]): number[][] {
  const hasHeader = !lines[0].trim().split(/ +/).slice(1).some(looksLikeCost) || lines[0][0] === " ";
  const columns = [spans[0]];
  for (const [start, end] of spans.slice(1)) {
    const filled = lines.filter((line) => line.slice(start, end).trim() !== "");
    const isJoined = filled.every((line) => /\S \S/.test(line.slice(Math.max(0, start - 2), start + 1)));
    const isText = filled.every((line) => !looksLikeCost(line.slice(start, end).trim()));
    const isSecondWord = isJoined && (hasHeader ? filled[0] !== lines[0] || filled.length === 1 : isText);
    if (isSecondWord) columns[columns.length - 1][1] = end;
    else columns.push([start, end]);
  }
  return columns;
}

/** A long label can leave just one space before its first number. Its row is then short, and no other label ends so. */
function withNumbersSplitOff(rows: string[][]): string[][] {
  const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  const parts = ([label]: string[]): string[] | undefined => {
    const [, words, number] = /^(.*\S) (\S+)$/.exec(label) ?? [];
    return number !== undefined && looksLikeCost(number) && !looksNumeric(label) ? [words, number] : undefined;
  };
  if (rows.some((cells) => cells.length === width && parts(cells))) return rows;
  return rows.map((cells) => (cells.length > 1 && parts(cells)?.concat(cells.slice(1))) || cells);
}

/** Whether each row has a cell for each heading. The corner, and the last cell of a tableau, may be missing. */
function isEven(rows: string[][]): boolean {
  const [header, ...body] = rows.slice(rows.findIndex(({ length }) => length > 1)).filter((cells) => cells.join(""));
  const width = body[0]?.length ?? 0;
  return (
    !!header &&
    [width, width - 1].includes(header.length) &&
    !header.some((cell) => cell.includes("  ")) &&
    body.every(({ length }, at) => length === width || (length === width - 1 && at === body.length - 1))
  );
}

/** Puts tabs between columns that are set apart by spaces. Where they line up, a cell may be empty or hold spaces. */
export function tabbed(text: string): string {
  const lines = text
    .split("\n")
    .map((line) => (/^[-=+ ]*[-=]{3}[-=+ ]*$/.test(line) ? "" : line.replace(/[\u00a0\u3000]/g, " ").trimEnd()));
  const filled = [...lines.keys()].filter((at) => lines[at] !== "");
  let best = { first: 0, columns: [] as number[][] };
  for (let titles = 0; titles <= MOST_TITLES && titles + 1 < filled.length; titles++) {
    const body = filled.slice(titles).map((at) => lines[at]);
    const columns = withWholeLabels(inkedSpans(body), body);
    if (columns.length > best.columns.length) best = { first: filled[titles], columns };
    // A title has no columns of its own.
    if (/\S {2,}\S/.test(body[0]) || body[0][0] === " ") break;
  }
  const rows = lines.map((line, at) =>
    at < best.first || line === "" ? [line] : best.columns.map(([start, end]) => line.slice(start, end).trim()),
  );
  const holdsSeveral = (cell: string): boolean =>
    /\S {2,}\S/.test(cell) ||
    (cell.includes(" ") && !looksNumeric(cell) && cell.split(" ").slice(-2).every(looksLikeCost));
  const isAligned = best.columns.length > 1 && !rows.slice(best.first).some((cells) => cells.some(holdsSeveral));
  const gap = lines.filter((line) => /\S {2,}\S/.test(line)).length === filled.length ? / {2,}/ : / +/;
  const split = (by: RegExp): string[][] => lines.map((line) => line.trim().split(by));
  const found = isAligned ? rows : withNumbersSplitOff(split(gap));
  return (isEven(found) || !isEven(split(/ +/)) ? found : split(/ +/)).map((cells) => cells.join("\t")).join("\n");
}
