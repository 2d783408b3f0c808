import { Numbering } from "../../../api/records/numbering.js";
import type { Cell } from "../formats/cell.js";
import { labelKey } from "../formats/sheet.js";

/** The labels that one axis has in the cost table. */
export class CostAxis {
  readonly heading: string | undefined;
  /** By label key, numbered in order of appearance. */
  readonly labels = new Map<string, { id: number; label: string; line: number }>();
  /** The label of each route. */
  ids: number[] | Int32Array = [];
  private readonly keys = new Numbering<string>();
  /** Spares working out the key of a spelling that has come before. */
  private readonly spellings = new Map<string, number>();

  constructor(heading: Cell | undefined) {
    this.heading = heading ? String(heading) : undefined;
  }

  idOf(label: Cell, line: number): number {
    let id = typeof label === "string" ? this.spellings.get(label) : undefined;
    if (id !== undefined) return id;
    const key = labelKey(label);
    id = this.keys.idOf(key);
    if (id === this.labels.size) this.labels.set(key, { id, label: String(label), line });
    if (typeof label === "string") this.spellings.set(label, id);
    return id;
  }
}

/** The routes of a cost table, whichever its layout. */
export interface CostTable {
  name: string;
  axes: CostAxis[];
  costs: Float64Array;
  /** Of each route, when a column gives them. */
  capacities?: Float64Array;
  lines: ArrayLike<number>;
  /** The costs are the ranks of choices. */
  isRanked?: boolean;
}
