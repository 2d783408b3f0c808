// A gate is one thing to open: a site, a lane, or any other combination of indices. Its cells carry mass only if it is open.

import type { Family } from "./family.js";

/** The gates of one entry of `opening`, as the rows of a family whose minimums are their least lots. */
export interface Gates extends Family {
  /** The number of its first gate. */
  first: number;
  /** It was written with `axis`, so its gates are named by bare indices. */
  isBare: boolean;
}

export interface CheckedOpening {
  entries: Gates[];
  /** By gate: its charge, its least lot, and which of the `limits` it counts towards, or −1. */
  costs: Float64Array;
  lots: Float64Array;
  limitOf: Int32Array;
  /** How many gates of a group may be open. */
  limits: Float64Array;
  /** It was written as an array. */
  isList: boolean;
}
