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

/** Calls `take` with the files that are chosen in `input`, or dropped anywhere on its view. */
export function onFiles(input: HTMLInputElement, take: (files: File[]) => void): void {
  const view = input.closest("section") as HTMLElement;
  input.addEventListener("change", () => take([...(input.files ?? [])]));
  view.addEventListener("dragover", (event) => event.preventDefault());
  view.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  });
}
