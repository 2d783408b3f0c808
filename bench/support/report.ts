export interface Context {
  /** The folder of the public instances, when there is one. */
  data: string | undefined;
  seeds: number[];
  /** The folder of a built earlier version to compare with, when there is one. */
  baseline: string | undefined;
  /** The sections that are compared with it. Default: all. */
  only?: string[];
}

export interface Report {
  markdown: string;
  /** For the chart: how many times faster than each peer. */
  bars?: { label: string; ratio: number }[];
  /** Pictures for docs/, by file name. */
  pictures?: Record<string, string>;
}

export type Section = (context: Context) => Report | Promise<Report>;

export const NO_DATA = "The public instances were not found, so their rows are missing; pass --data <folder>.";

export function figure(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${figure(milliseconds / 1000)} s`;
  return milliseconds >= 0.1 ? `${figure(milliseconds)} ms` : `${figure(1000 * milliseconds)} µs`;
}

export function times(ratio: number): string {
  return `${figure(ratio)}×`;
}

export function megabytes(bytes: number): string {
  return `${figure(bytes / 1e6)} MB`;
}

export function shapeName(shape: readonly number[]): string {
  const isCube = shape.length > 2 && shape.every((length) => length === shape[0]);
  return isCube
    ? `${shape[0]}${[...String(shape.length)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]).join("")}`
    : shape.join("×");
}

/** A Markdown table, padded so that it also reads well on a terminal. */
export function table(headings: string[], rows: string[][]): string {
  const widths = headings.map((heading, k) => Math.max(3, heading.length, ...rows.map((row) => row[k].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, k) => (k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]))).join(" | ")} |`;
  const rule = widths.map((width, k) => (k === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  return [headings, rule, ...rows].map(line).join("\n");
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}
