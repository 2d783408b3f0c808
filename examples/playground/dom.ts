import type { Markup } from "../../src/apps/tables/output/page/markup.js";

export { colour, figure } from "../../src/apps/tables/output/page/markup.js";

type Attributes = Record<string, string | number>;
type Child = Node | string;

// Strings only ever become text nodes or attribute values, so labels stay text.
function fill<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(text: string, onClick: () => void, attributes: Attributes = {}): HTMLElement {
  const made = html("button", { type: "button", class: "small", ...attributes }, text[0].toUpperCase() + text.slice(1));
  made.addEventListener("click", onClick);
  return made;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function say(status: HTMLElement, text: string, isAlarm = false): void {
  status.textContent = text;
  status.classList.toggle("alarm", isAlarm);
}

/** The same drawings and tables as a report has. */
export function toDom({ tag, attributes, children }: Markup, isDrawn = tag === "svg"): Element {
  const made = isDrawn ? svg(tag, {}) : document.createElement(tag);
  for (const child of children) made.append(typeof child === "string" ? child : toDom(child, isDrawn));
  return fill(made, attributes, []);
}

/** Says on the card of a result that it is for other input than the form now has. */
export function markStale(status: HTMLElement, isStale: boolean): void {
  const card = status.closest(".card") as HTMLElement;
  card.classList.toggle("stale", isStale);
  card.querySelector(".outdated")?.remove();
  if (isStale)
    card.prepend(html("p", { class: "outdated", role: "alert" }, "This result is out of date. Solve again."));
}

/** Scrolls to a result that is out of sight. */
export function reveal(status: HTMLElement): void {
  const { top, bottom } = status.getBoundingClientRect();
  if (top < 0 || bottom > 0.8 * innerHeight) status.closest(".card")?.scrollIntoView();
}

/** A file that can be read again, where the browser allows that after it has changed. */
export interface Picked {
  name: string;
  read(): Promise<File>;
}

function picked(file: File, entry?: FileSystemEntry | null): Picked {
  const read = (): Promise<File> =>
    new Promise((resolve, reject) =>
      entry?.isFile ? (entry as FileSystemFileEntry).file(resolve, reject) : resolve(file),
    );
  return { name: file.name, read };
}

/** Calls `take` with the files that are chosen in `input`, or dropped anywhere on its view. */
export function onFiles(input: HTMLInputElement, take: (files: Picked[]) => void): void {
  const view = input.closest("section") as HTMLElement;
  let { showOpenFilePicker } = globalThis as { showOpenFilePicker?(options: object): Promise<FileSystemFileHandle[]> };
  // What a plain file input gives cannot be read once it has changed on disk, whereas what this dialogue gives can.
  input.addEventListener("click", async (event) => {
    if (!showOpenFilePicker) return;
    event.preventDefault();
    try {
      const handles = await showOpenFilePicker({ multiple: true });
      take(handles.map((handle) => ({ name: handle.name, read: () => handle.getFile() })));
    } catch (error) {
      if ((error as Error).name === "AbortError") return;
      showOpenFilePicker = undefined;
      input.click();
    }
  });
  input.addEventListener("change", () => {
    const files = Array.from(input.files ?? [], (file) => picked(file));
    // Or else the same file could not be chosen again.
    input.value = "";
    if (files.length > 0) take(files);
  });
  view.addEventListener("dragover", (event) => event.preventDefault());
  view.addEventListener("drop", (event) => {
    const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === "file");
    if (items.length === 0) return;
    event.preventDefault();
    take(items.map((item) => picked(item.getAsFile() as File, item.webkitGetAsEntry())));
  });
}
