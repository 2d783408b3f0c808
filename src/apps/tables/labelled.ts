import type { Network, Problem } from "../../index.js";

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
