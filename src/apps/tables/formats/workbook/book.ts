import { UsageError } from "../../errors.js";
import type { InputFile } from "../bytes.js";
import type { Style } from "../cell.js";
import { isTrue, openParts, type Parts, RichText, unescaped } from "./parts.js";
import { readStyles } from "./styles.js";

export interface Tab {
  title: string;
  isHidden: boolean;
  /** Absent for a chart or any other sheet without cells. */
  path: string | undefined;
}

export interface DefinedName {
  name: string;
  /** The sheet that it belongs to, if not the whole workbook. */
  tab: Tab | undefined;
  reference: string;
}

/** All of a workbook but the cells of its sheets. */
export interface Book {
  parts: Parts;
  tabs: Tab[];
  names: DefinedName[];
  strings: string[];
  styles: Style[];
  /** Its writer calculated nothing, and asks a spreadsheet to. A formula's stored 0 is then only a placeholder. */
  awaitsCalculation: boolean;
  /** Formulas are calculated only on request, so their values may be old. */
  isManual: boolean;
}

async function readStrings(parts: Parts, path: string): Promise<string[]> {
  const strings: string[] = [];
  const rich = new RichText();
  await parts.walk(path, {
    open: (name) => rich.open(name),
    close(name, text) {
      rich.close(name, text);
      if (name === "si") strings.push(rich.take());
    },
  });
  return strings;
}

export async function openBook(file: InputFile): Promise<Book> {
  const parts = await openParts(file);
  const main = [...(await parts.linksOf("")).values()].find(({ type }) => type === "officeDocument")?.path;
  if (!main || !/workbook[^/]*\.xml$/i.test(main))
    throw new UsageError(`${file.name} is an archive but no .xlsx workbook; save it as one, or as CSV.`);
  const links = await parts.linksOf(main);
  const book: Book = { parts, tabs: [], names: [], strings: [], styles: [], awaitsCalculation: false, isManual: false };
  let startsIn1904 = false;
  await parts.walk(main, {
    open(name, attribute) {
      if (name === "workbookPr") startsIn1904 ||= isTrue(attribute("date1904"));
      else if (name === "calcPr") {
        book.awaitsCalculation = isTrue(attribute("fullCalcOnLoad"));
        book.isManual = attribute("calcMode") === "manual";
      } else if (name === "definedName" && attribute("name")) {
        const tab = book.tabs[Number(attribute("localSheetId"))];
        book.names.push({ name: attribute("name") as string, tab, reference: "" });
      } else if (name === "sheet") {
        const [title, link] = [unescaped(attribute("name") ?? ""), links.get(attribute("id") ?? "")];
        if (!link) throw parts.damaged(`the sheet ${title} is missing`);
        const isHidden = (attribute("state") ?? "visible") !== "visible";
        book.tabs.push({ title, isHidden, path: link.type === "worksheet" ? link.path : undefined });
      }
    },
    close(name, text) {
      const last = book.names.at(-1);
      if (name === "definedName" && last) last.reference ||= text.trim();
    },
  });
  for (const { type, path } of links.values()) {
    if (type === "sharedStrings") book.strings = await readStrings(parts, path);
    if (type === "styles") book.styles = await readStyles(parts, path, startsIn1904);
  }
  return book;
}
