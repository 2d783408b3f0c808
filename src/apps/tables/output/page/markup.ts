import { printable } from "../../text.js";

/** An element of HTML or SVG. Strings are only ever text or the values of attributes, so labels stay text. */
export interface Markup {
  tag: string;
  attributes: Record<string, string | number>;
  children: (Markup | string)[];
}

export function element(tag: string, attributes: Markup["attributes"], children: Markup["children"] = []): Markup {
  return { tag, attributes, children };
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function toHtml(node: Markup | string): string {
  if (typeof node === "string") return escaped(node);
  const attributes = Object.entries(node.attributes).map(([name, value]) => ` ${name}="${escaped(String(value))}"`);
  return `<${node.tag}${attributes.join("")}>${node.children.map(toHtml).join("")}</${node.tag}>`;
}

const formats = new Map<number, Intl.NumberFormat>();

/** So many digits, or else all those before the point. */
export function figure(value: number, digits = 6): string {
  const own = Math.abs(value) < 10 ** digits ? digits : 0;
  const precision = own > 0 ? { maximumSignificantDigits: own } : { maximumFractionDigits: 0 };
  if (!formats.has(own)) formats.set(own, new Intl.NumberFormat("en-US", precision));
  return formats.get(own)?.format(value) as string;
}

const COLOURS = ["#2563eb", "#ea580c", "#059669", "#c026d3", "#ca8a04", "#0891b2", "#e11d48", "#7c3aed"];

export const COLOUR_COUNT = COLOURS.length;

export function colour(index: number): string {
  return COLOURS[index % COLOURS.length];
}

/** A tenth of a pixel is all that shows. */
export function pixels(value: number): number {
  return Math.round(10 * value) / 10;
}

export const MOST_LETTERS = 28;

/** Without its middle, which says least. With `from`, the part after the gap starts there instead of near the end. */
export function shortened(label: string, most = MOST_LETTERS, from = Infinity): string {
  const letters = [...label];
  if (letters.length <= most) return label;
  const [head, tail] = [Math.floor(most / 2), Math.ceil(most / 2) - 1];
  const start = Math.max(head, Math.min(from, letters.length - tail));
  return `${letters.slice(0, head).join("")}…${letters.slice(start, start + tail).join("")}${start + tail < letters.length ? "…" : ""}`;
}

/** Short forms of some labels. Those that would look alike keep the place where they differ, or else their whole length. */
export function shortForms(labels: string[], most = MOST_LETTERS): Map<string, string> {
  const alike = new Map<string, string[]>();
  for (const label of new Set(labels))
    alike.set(shortened(label, most), [...(alike.get(shortened(label, most)) ?? []), label]);
  return new Map(
    [...alike.values()].flatMap((group) => {
      const spelt = group.map((label) => [...label]);
      const from = spelt[0].findIndex((letter, at) => spelt.some((other) => other[at] !== letter));
      const forms = group.map((label) => shortened(label, most, from < 0 ? Infinity : from));
      return group.map((label, k) => [label, new Set(forms).size === group.length ? forms[k] : label]);
    }),
  );
}
