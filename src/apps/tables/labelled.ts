import type { AnyOpening, Charges, Network, Opening, Problem } from "../../index.js";
import type { TableContext } from "./context.js";
import { listSome, quote, UsageError } from "./errors.js";
import { labelKey } from "./formats/sheet.js";

/** Where the indices of an axis are: longitude and latitude in degrees, or x, y and maybe z. */
export interface Places {
  isOnGlobe: boolean;
  points: number[][];
}

export interface AxisLabels {
  name: string;
  /** One for each index. Without them, indices stand for themselves. */
  labels?: string[];
  /** The files that bound the axis. */
  files?: string[];
  places?: Places;
  /** Its amounts are wanted, but there is not enough, so they are "at most". */
  isShort?: boolean;
}

/** A problem with the words to talk about it in. */
export interface LabelledProblem {
  /** Its `opening` may have any form, and is read through `entriesOf`. */
  problem: Problem;
  axes: AxisLabels[];
  /** The file of each sum. */
  sumFiles?: string[];
}

export interface LabelledNetwork {
  network: Network;
  /** One for each node. Without them, nodes stand for themselves. */
  labels?: string[];
}

export function labelOf({ labels }: AxisLabels, index: number): string {
  return labels?.[index] ?? String(index);
}

export function defaultAxisName(axis: number): string {
  return `axis ${axis}`;
}

/** The axes that a setting names, with commas between. */
export function axesNamed(axes: AxisLabels[], names: string, setting: string, { nameOf }: TableContext): number[] {
  const found = names.split(",").map((name) => {
    const axis = axes.findIndex((own) => labelKey(own.name) === labelKey(name.trim()));
    if (axis >= 0) return axis;
    throw new UsageError(
      `${nameOf(setting)} names ${quote(name)}, but the axes are ${listSome(axes.map((own) => quote(own.name)))}.`,
    );
  });
  return [...new Set(found)];
}

export function entriesOf({ opening }: { opening?: AnyOpening }): (Opening | Charges)[] {
  return [opening ?? []].flat();
}

export function axesOfEntry(entry: Opening | Charges): readonly number[] {
  return "axes" in entry ? entry.axes : [entry.axis];
}

export function withEntries(labelled: LabelledProblem, entries: (Opening | Charges)[]): LabelledProblem {
  const opening = (entries.length > 1 ? entries : entries[0]) as Opening | undefined;
  return opening ? { ...labelled, problem: { ...labelled.problem, opening } } : labelled;
}
