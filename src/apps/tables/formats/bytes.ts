import { errorAt, type Note, UsageError } from "../errors.js";
import type { Sheet } from "./sheet.js";

export const MEGABYTE = 1e6;
/** Parsed text takes many times its size in memory. Only a long table of plain rows may be larger. */
export const MOST_PARSED_BYTES = 100 * MEGABYTE;
export const MOST_TEXT_BYTES = 1000 * MEGABYTE;
export const MOST_BINARY_BYTES = 2000 * MEGABYTE;

export interface InputFile {
  name: string;
  bytes: Uint8Array;
  /** What followed # in its path: an array of an archive, or a sheet of a workbook. */
  part?: string;
  /** What to read it as, if it is not Unicode. */
  encoding?: string;
  /** A table that has been read already, as from a workbook. */
  sheet?: Sheet;
}

export function startsWith({ bytes }: InputFile, hex: string): boolean {
  return Array.from(bytes.subarray(0, hex.length / 2), (byte) => byte.toString(16).padStart(2, "0")).join("") === hex;
}

const NOT_TEXT: Record<string, string> = {
  "504b0304": "is a workbook or an archive, where text is needed",
  d0cf11e0: "is an old or a protected workbook; save it as .xlsx without a password, or as CSV",
  "1f8b": "is compressed; unpack it first",
  fffe0000: "is UTF-32; save it as UTF-8",
  "0000feff": "is UTF-32; save it as UTF-8",
};

/** UTF-16 by its byte-order mark, or by the zero bytes that it gives to digits and punctuation. */
export function wideEncoding(file: InputFile): string | undefined {
  if (startsWith(file, "fffe")) return "utf-16le";
  if (startsWith(file, "feff")) return "utf-16be";
  const head = file.bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  return Math.abs(even - odd) > head.length / 8 ? (odd > even ? "utf-16le" : "utf-16be") : undefined;
}

export function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, and loses the euro sign and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Enough of a file's text to tell its format by. */
export function startOf(file: InputFile): string {
  return decodeAs(wideEncoding(file) ?? "utf-8", file.bytes.subarray(0, 2 ** 14)).replace(/^[\s\uFEFF]+/, "");
}

// A comment can end in one place only, or a row such as "* * * *" would be split in every possible way.
const MODEL_FORMATS = {
  "an MPS": /^(?:\*.*[\r\n]\s*)*(?:NAME\b.*[\r\n]\s*(?:\*.*[\r\n]\s*)*)?(?:OBJSENSE\s+\w+\s+)?ROWS\s+[NLGE]\s/,
  "an LP":
    /^(?:(?:\\.*[\r\n]|\/\*(?:(?!\*\/).)*\*\/)\s*)*(?:(?:min|max)(?:imi[sz]e|imum)?\s*:|(?:min|max)(?:imi[sz]e|imum)?\s+[^,;\t|]*?\n\s*(?:subject to|such that|s\.?t\.?)\s|(?:min|max)imi[sz]e\s*\n\s*[\w.]+\s*:)/i,
};

/** Fails for a file that is meant for a general solver. */
export function refuseModelFile(file: InputFile): void {
  const ending = /\.(lp|mps)(?:\.gz)?$/i.exec(file.name)?.[1].toUpperCase();
  const start = startOf(file);
  const [format] = Object.entries(MODEL_FORMATS).find(([, pattern]) => pattern.test(start)) ?? [];
  if (format || (ending && /^\s*(?:ENDATA|end)\s*$|\.gz$/im.test(`${start}\n${file.name}`)))
    throw new UsageError(
      `${file.name} is ${format ?? `an ${ending}`} file, a general linear programme, which is not read. Give the costs and the amounts as tables, or as a JSON problem.`,
    );
}

/** The file's text, with \n for every line ending. */
export function decodeText(file: InputFile, note: Note): string {
  const { name, bytes } = file;
  for (const [magic, cause] of Object.entries(NOT_TEXT))
    if (startsWith(file, magic)) throw new UsageError(`${name} ${cause}.`);
  if (bytes.length > MOST_PARSED_BYTES)
    throw new UsageError(
      `${name} is larger than the limit of ${MOST_PARSED_BYTES / MEGABYTE} MB; use a long UTF-8 table of plain rows, or .npy.`,
    );
  const wide = wideEncoding(file);
  let text: string;
  try {
    text = new TextDecoder(wide ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    if (wide || startsWith(file, "efbbbf"))
      throw new UsageError(`${name} is not valid ${wide ?? "utf-8"}; save it again as UTF-8.`);
    text = decodeAs(file.encoding ?? "windows-1252", bytes);
    // No text holds these controls, which stand where a code page has no character.
    const wrong = file.encoding ? text.search(/[\ufffd\x80-\x9f]/) : -1;
    if (wrong >= 0)
      throw errorAt(
        name,
        text.slice(0, wrong).split(/\r\n?|\n/).length,
        `the text is not ${file.encoding}; name the code page that it was saved in.`,
      );
    if (!file.encoding)
      note(`${name} is not UTF-8, so it was read as Windows-1252. If its labels look wrong, name its code page.`, {
        usage: "That is what --encoding takes.",
      });
  }
  if (text.includes("\0")) throw new UsageError(`${name} is not a text file; pass CSV, JSON or .npy.`);
  // Old Windows tools end a file with Ctrl-Z.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/^\uFEFF+/, "").replace(/\r+\n?/g, "\n");
}
