import { type Note, quote, UsageError } from "../../errors.js";
import type { InputFile } from "../bytes.js";
import { labelKey } from "../sheet.js";
import { type Area, readArea, splitReference, unquoted } from "./addresses.js";
import type { Book, Tab } from "./book.js";

/** The sheets to read, and the one area on them if that was asked for. */
export interface Choice {
  tabs: Tab[];
  area?: Area;
}

function findTab({ tabs }: Book, title: string): Tab | undefined {
  return tabs.find((tab) => tab.title === title) ?? tabs.find((tab) => labelKey(tab.title) === labelKey(title));
}

function shownTabs({ tabs }: Book, { name }: InputFile, note: Note): Tab[] {
  for (const { title, isHidden, path } of tabs) {
    if (!path) note(`${name}#${title} is a sheet without cells, such as a chart, and was not used.`);
    else if (isHidden) note(`${name}#${title} is hidden, and was not used; name it after # to read it.`);
  }
  return tabs.filter(({ isHidden, path }) => path && !isHidden);
}

function byDefinedName(book: Book, file: InputFile, name: string, tab: Tab | undefined): Choice | undefined {
  const named = book.names.filter((each) => labelKey(each.name) === labelKey(name));
  const found = named.find((each) => each.tab === tab) ?? (named.length === 1 ? named[0] : undefined);
  if (!found) return undefined;
  const { title, rest } = splitReference(found.reference);
  const [own, area] = [title === undefined ? found.tab : findTab(book, title), readArea(rest)];
  if (own?.path && area) return { tabs: [own], area };
  throw new UsageError(`${file.name}#${name} stands for ${quote(found.reference)}, which is not one range of cells.`);
}

/** The cells of a sheet that Excel's Solver is set to change, which hold a plan and no data. */
export function decisionAreas({ names }: Book, sheet: string): Area[] {
  return names
    .filter(({ name }) => name.toLowerCase() === "solver_adj")
    .flatMap(({ reference, tab }) =>
      (reference.match(/(?:'(?:[^']|'')*'|[^,;])+/g) ?? []).flatMap((part) => {
        const { title = tab?.title, rest } = splitReference(part);
        return (title === sheet && readArea(rest.includes(":") ? rest : `${rest}:${rest}`)) || [];
      }),
    );
}

/** What follows # is a sheet, a range or a defined name, and the last two may have a sheet in front. */
export function chooseTabs(book: Book, file: InputFile, note: Note): Choice {
  const { part } = file;
  if (!part) return { tabs: shownTabs(book, file, note) };
  const whole = findTab(book, part) ?? findTab(book, unquoted(part));
  if (whole?.path) return { tabs: [whole] };
  const { title, rest } = splitReference(part);
  const [tab, area] = [title === undefined ? undefined : findTab(book, title), readArea(rest)];
  const found = area ? { tabs: tab ? [tab] : shownTabs(book, file, note), area } : byDefinedName(book, file, rest, tab);
  if (found && (title === undefined || tab?.path)) return found;
  const names = [
    ...book.tabs.filter(({ path }) => path).map((each) => each.title),
    ...book.names.map(({ name }) => name).filter((name) => !name.startsWith("_xl")),
  ];
  const missing =
    title !== undefined && !tab?.path ? `no sheet ${quote(title)}` : `no sheet ${quote(rest)}, nor such a name`;
  throw new UsageError(`${file.name} has ${missing}; name one of ${names.map(quote).join(", ")} after #.`);
}
