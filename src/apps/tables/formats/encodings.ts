import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import { decodeAs, type InputFile, wideEncoding } from "./bytes.js";
import { isNpy } from "./npy.js";
import { labelKey } from "./sheet.js";

/** On a tie the earlier wins. */
const CODE_PAGES = ["Windows-1252", "Windows-1250", "Windows-1251", "Shift-JIS"];
const SAMPLED_BYTES = 2 ** 20;

function accentedWords(text: string): Set<string> {
  return new Set(
    labelKey(text)
      .split(/[\s,;|"]+/)
      .filter((word) => /\P{ASCII}/u.test(word)),
  );
}

/** The start of a file's text, unless it is in a code page. */
function unicodeText(file: InputFile): string | undefined {
  if (file.sheet) return file.sheet.rows.flatMap(({ cells }) => cells).join(" ");
  if (isNpy(file)) return "";
  try {
    return new TextDecoder(wideEncoding(file) ?? "utf-8", { fatal: true }).decode(
      file.bytes.subarray(0, SAMPLED_BYTES),
      { stream: true },
    );
  } catch {
    return undefined;
  }
}

/** Gives each file that is not Unicode the stated encoding, or the code page in which it shares labels with the others. */
export function settleEncodings(files: InputFile[], { encoding, note, nameOf }: TableContext): void {
  if (encoding !== undefined) {
    const known = encoding.replace(/^(?:cp|win)?-?(125\d)$/i, "windows-$1").replace(/^cp932$/i, "shift-jis");
    try {
      decodeAs(known, new Uint8Array(0));
    } catch {
      throw new UsageError(
        `${nameOf("encoding")} ${encoding} is not known; name one such as windows-1250, windows-1251 or shift-jis.`,
      );
    }
    for (const file of files) file.encoding = known;
    return;
  }
  const texts = files.map(unicodeText);
  if (!texts.includes(undefined)) return;
  const known = accentedWords(texts.join(" "));
  for (const file of files.filter((_, k) => texts[k] === undefined)) {
    const shared = CODE_PAGES.map(
      (page) =>
        [...accentedWords(decodeAs(page, file.bytes.subarray(0, SAMPLED_BYTES)))].filter((word) => known.has(word))
          .length,
    );
    const best = shared.indexOf(Math.max(...shared));
    if (best === 0) continue;
    file.encoding = CODE_PAGES[best];
    note(`${file.name} was read as ${file.encoding}, in which its labels match those of the other files.`);
  }
}
