import { CsvError, parse } from "#csv-parse";
import { errorAt, listSome, type Note, UsageError } from "../errors.js";
import { tabbed } from "./aligned.js";
import { decodeText, type InputFile } from "./bytes.js";
import { explainError, isErrorText } from "./cell.js";
import { sheetOfJson } from "./json-tables.js";
import { looksNumeric } from "./numbers.js";
import { compacted, MOST_TITLE_ROWS, type Row, type Sheet, sound } from "./sheet.js";

/** On a tie the earlier wins: "a;1,5" also splits at its comma, but "a,1" does not split at a semicolon. */
const DELIMITERS = ["\t", ";", "|", ",", "，"];
const SAMPLED_CHARACTERS = 2 ** 18;
const SAMPLED_ROWS = 200;

function split(text: string, delimiter: string): string[][] {
  return parse(text, {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    trim: delimiter !== "\t",
  });
}

function sampleOf(text: string): string {
  const end = text.indexOf("\n", SAMPLED_CHARACTERS);
  return end < 0 ? text : text.slice(0, end);
}

/** Commas are inside the cells when a tab, or unlike them a semicolon or a bar, divides every line alike. */
function outerDelimiter(lines: string[]): string | undefined {
  const dividesAlike = (delimiter: string | RegExp): boolean => {
    const counts = lines.map((line) => line.trim().split(delimiter).length);
    return counts.every((count) => count > 1 && count === counts[0]);
  };
  // A tab beside a comma only lines the columns up.
  if (dividesAlike(/(?<![,\s])\t(?![,\s])/)) return "\t";
  return dividesAlike(",") ? undefined : [";", "|"].find(dividesAlike);
}

/** The one on most lines. A list within a cell has separators too, but the header lacks those. */
function delimiterOfWords(sample: string): string {
  const lines = sample.replace(/"[^"]*"/g, "x").split("\n", SAMPLED_ROWS);
  const counts = DELIMITERS.map((delimiter) => lines.filter((line) => line.includes(delimiter)).length);
  return DELIMITERS[counts.indexOf(Math.max(...counts))];
}

/** The delimiter under which most rows end in a number of their own, or a space if there is none. */
function detectDelimiter(text: string): string {
  const sample = sampleOf(text);
  const scores = DELIMITERS.map((delimiter) => {
    if (!sample.includes(delimiter)) return -1;
    // Quotes are taken out by hand, since under the wrong delimiter the parser rejects them.
    const unquoted = sample
      .replace(/"[^"]*"/g, (quoted) => (looksNumeric(quoted.slice(1, -1).trim()) ? "0" : "x"))
      .split("\n", SAMPLED_ROWS);
    const rows = unquoted.map((line) => line.split(delimiter).map((cell) => cell.trim()));
    return rows.filter((cells) => looksNumeric(cells.slice(1).findLast((cell) => cell !== "") ?? "")).length;
  });
  const best = Math.max(...scores) > 0 ? DELIMITERS[scores.indexOf(Math.max(...scores))] : delimiterOfWords(sample);
  const lines = sample.split("\n", SAMPLED_ROWS).filter((line) => line.trim() !== "");
  const outer = best === "," && outerDelimiter(lines.map((line) => line.replace(/"[^"]*"/g, "x")));
  if (outer) return outer;
  const hasColumns = /^[^,\n]*\S {2,}\S[^,\n]*\n/.test(sample.trimStart());
  const hasOnlyDecimals = best === "," && hasColumns && !/\D,|,\D/.test(sample) && / \d+,\d/.test(sample);
  const isUndivided =
    Math.max(...scores) <= 0 && 2 * lines.filter((line) => !line.includes(best)).length > lines.length;
  return hasOnlyDecimals || isUndivided ? " " : best;
}

/** "#1 Depot" is a label. A comment has a space after its #, or is the only thing on its line. */
export const COMMENT = /^#+(?: |[^\t,;|\d]*$)/;

/** Empties the lines of comments, unless fewer than two other lines would be left. */
function withoutComments(name: string, text: string, note: Note): string {
  if (!text.includes("\n#")) return text;
  const lines = text.split("\n");
  const comments: number[] = [];
  let isQuoted = false;
  for (const [at, line] of lines.entries()) {
    if (at > 0 && !isQuoted && COMMENT.test(line) && !isErrorText(line.trim())) comments.push(at);
    else if (line.split('"').length % 2 === 0) isQuoted = !isQuoted;
  }
  const marked = lines.flatMap((line, at) => (at > 0 && /^#\p{L}/u.test(line) && !COMMENT.test(line) ? at + 1 : []));
  if (marked.length > 0 && 2 * marked.length < lines.length - 1)
    note(
      `${name}: lines that start with # and a word count as rows (${listSome(marked)}); a comment has a space after its #.`,
    );
  const others = lines.filter((line) => line !== "").length - comments.length;
  if (comments.length === 0 || others < 2) return text;
  for (const at of comments) lines[at] = "";
  note(`${name}: lines that start with # were taken as comments (${listSome(comments.map((at) => at + 1))}).`);
  return lines.join("\n");
}

/** `allowsSpaces` is for tables of numbers alone, whose columns may be set apart by spaces. */
export function readSheet(file: InputFile, note: Note, allowsSpaces = false): Sheet {
  if (file.sheet) return sound(file.sheet);
  const { name } = file;
  const listed = sheetOfJson(file, note);
  if (listed) return sound(listed);
  // A table copied from a page of Markdown may bring its fence along.
  let text = decodeText(file, note).replace(/^```\w*$/gm, "");
  // NumPy's savetxt writes its header as a comment.
  text = text.replace(/^(?:# +\S.*\n)+/, (comments) => comments.replace(/^# +/gm, ""));
  text = withoutComments(name, text, note);
  // Excel's own way to name the delimiter.
  const declared = /^"?sep=(.)"?[^\S\n]*(?=\n)/i.exec(text);
  if (declared) text = text.slice(declared[0].length);
  else if (allowsSpaces && !DELIMITERS.some((delimiter) => text.includes(delimiter)))
    text = text.replace(/ +/g, "\t").replace(/^\t/gm, "");
  let delimiter = declared?.[1] ?? detectDelimiter(text);
  if (delimiter === " " && !declared) [text, delimiter] = [tabbed(text), "\t"];
  let line = 1;
  const parsed = parseAll(name, text, delimiter).map((cells): Row => {
    const row = { line: line++, cells };
    for (let k = 0; k < cells.length; k++) {
      if (cells[k].includes("\n")) line += cells[k].split("\n").length - 1;
      cells[k] = cells[k].trim();
      if (isErrorText(cells[k])) throw errorAt(name, row.line, `column ${k + 1} ${explainError(cells[k])}`);
    }
    return row;
  });
  const sheet = { name, delimiter, ...compacted(delimiter === "|" ? withoutMarkdown(parsed) : parsed) };
  if (sheet.rows.length === 0) throw new UsageError(`${name} is empty.`);
  return sheet;
}

/** A Markdown table has a rule under its header, and may have bars round its rows and stress in its cells. */
function withoutMarkdown(rows: Row[]): Row[] {
  const isRule = ({ cells }: Row): boolean => cells.length > 1 && /^[-:]*-[-:]*$/.test(cells.join(""));
  if (!rows.slice(0, MOST_TITLE_ROWS).some(isRule)) return rows;
  const hasBars = rows.find(isRule)?.cells[0] === "";
  return rows
    .filter((row) => !isRule(row))
    .map(({ line, cells }) => ({
      line,
      cells: (hasBars && cells.length > 1 ? cells.slice(1, cells.at(-1) === "" ? -1 : undefined) : cells).map((cell) =>
        String(cell).replace(/^(\*\*|__|`)(.+)\1$/, "$2"),
      ),
    }));
}

/** With the quote closed at the very end, the last cell holds every line since it opened. */
function lineOfOpenQuote(text: string, delimiter: string): number {
  const swallowed = split(`${text}"`, delimiter).at(-1)?.at(-1) ?? "";
  return text.split("\n").length - swallowed.split("\n").length + 1;
}

function parseAll(name: string, text: string, delimiter: string): string[][] {
  try {
    return split(text, delimiter);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpen = error.code === "CSV_QUOTE_NOT_CLOSED";
    const line = isOpen ? lineOfOpenQuote(text, delimiter) : Number(error.lines);
    throw errorAt(
      name,
      line,
      isOpen
        ? "a quote opens here and never closes."
        : "a quoted cell has text after its closing quote; double the quotes inside a cell.",
    );
  }
}
