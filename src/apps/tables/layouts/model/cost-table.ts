import { Numbering } from "../../../../api/records/numbering.js";
import type { TableContext } from "../../context.js";
import { type Advice, errorAt, oneOf, quote } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { casedKey, labelKey } from "../../formats/sheet.js";

export type KeyOf = (label: Cell) => string;

export function keysBy({ letterCase }: Pick<TableContext, "letterCase">): KeyOf {
  return letterCase === "distinct" ? casedKey : labelKey;
}

/** For a label that is listed twice: the way out, if its two spellings differ by case. */
export function caseAdvice(one: Cell, other: Cell): Advice {
  return casedKey(one) === casedKey(other)
    ? {}
    : oneOf("letterCase", { distinct: "labels that differ by case are different" });
}

/** The labels that one axis has in the cost table. */
export class CostAxis {
  heading: string | undefined;
  readonly keyOf: KeyOf;
  /** By label key, numbered in order of appearance. */
  readonly labels = new Map<string, { id: number; label: string; line: number; cased: string }>();
  /** The label of each route. */
  ids: number[] | Int32Array = [];
  /** The first label that differs from an earlier one only by case. */
  variant: { label: string; line: number; earlier: string } | undefined;
  private readonly keys = new Numbering<string>();
  /** Spares working out the key of a spelling that has come before. */
  private readonly spellings = new Map<string, number>();

  constructor(heading: Cell | undefined, keyOf: KeyOf) {
    this.heading = heading ? String(heading) : undefined;
    this.keyOf = keyOf;
  }

  idOf(label: Cell, line: number): number {
    let id = typeof label === "string" ? this.spellings.get(label) : undefined;
    if (id !== undefined) return id;
    const [key, cased] = [this.keyOf(label), casedKey(label)];
    id = this.keys.idOf(key);
    const earlier = this.labels.get(key);
    if (!earlier) this.labels.set(key, { id, label: String(label), line, cased });
    else if (earlier.cased !== cased) this.variant ??= { label: String(label), line, earlier: earlier.label };
    if (typeof label === "string") this.spellings.set(label, id);
    return id;
  }

  /** Spellings that differ by case are one label if another table `confirms` that by listing it once. Otherwise the user must say. */
  settleCase(name: string, confirms: boolean, { letterCase, note }: TableContext): void {
    if (!this.variant || letterCase) return;
    const { label, line, earlier } = this.variant;
    if (!confirms)
      throw errorAt(
        name,
        line,
        `is ${quote(label)} the same as ${quote(earlier)}?`,
        oneOf("letterCase", {
          distinct: "labels that differ by case are different",
          same: "letter case does not matter",
        }),
      );
    note(`${name}, line ${line}: ${quote(label)} was taken as ${quote(earlier)}, which differs only by case.`);
  }
}

/** The share of the smaller axis's labels that the other has too. */
export function likeness({ labels }: CostAxis, other: CostAxis): number {
  return [...labels.keys()].filter((key) => other.labels.has(key)).length / Math.min(labels.size, other.labels.size);
}

export function areAlike(one: CostAxis, other: CostAxis): boolean {
  return likeness(one, other) > 0.5;
}

/** The axis that most of these labels are on: the one with this heading, or else the one most like them. Or −1. */
export function axisOf(labels: Cell[], heading: Cell, axes: CostAxis[], taken: number[]): number {
  const keys = [...new Set([...new Set(labels)].filter((label) => label !== "").map(axes[0].keyOf))];
  const scores = axes.map((axis, k) => {
    const shared = keys.filter((key) => axis.labels.has(key)).length;
    if (taken.includes(k) || shared === 0) return 0;
    if (heading !== "" && labelKey(heading) === labelKey(axis.heading ?? "")) return 2;
    return 2 * shared >= keys.length ? shared / (axis.labels.size + keys.length - shared) : 0;
  });
  return Math.max(...scores) > 0 ? scores.indexOf(Math.max(...scores)) : -1;
}

/** The routes of a cost table, whichever its layout. */
export interface CostTable {
  name: string;
  axes: CostAxis[];
  costs: Float64Array;
  /** Of each route, when a column gives them. */
  capacities?: Float64Array;
  minimums?: Float64Array;
  lines: ArrayLike<number>;
}
