// The reading stands between the cells and the model. guess/ makes it, and model/ sees nothing else.

import { type Answer, quote } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { isNpy } from "../formats/npy.js";
import { labelKey, positionOf, type Row, type Sheet } from "../formats/sheet.js";
import type { CostTable } from "./model/cost-table.js";

export const BOUNDS = ["amount", "capacity", "min"] as const;
export const PRICES = ["under", "over"] as const;
export const COORDINATES = ["longitude", "latitude", "x", "y", "z"] as const;
export const SIDES = ["supply", "demand", "max-supply", "max-demand", "min-supply", "min-demand"] as const;

/** The kinds of table, and the roles that their columns may have, besides "unused". */
export const ROLES = {
  routes: ["label", "cost", "capacity", "min", "opening", "lot"],
  matrix: ["label", "cost", "opening"],
  tableau: ["label", "cost", ...BOUNDS, "opening"],
  amounts: ["label", ...BOUNDS, ...PRICES, "opening", "lot", ...COORDINATES],
  "amounts across": ["label", ...BOUNDS],
  decisions: ["label", "decision", ...BOUNDS, "opening"],
  arcs: ["from", "to", "good", "cost", "capacity", "min", "opening", "lot"],
  nodes: ["label", "good", ...SIDES, "throughput", "opening"],
  limits: ["from", "to", "capacity", "min"],
  choices: ["label", "choice"],
  points: ["coordinate", "latitude", "longitude", "mass"],
  pixels: [],
  array: [],
  unread: [],
} as const;

/** What a whole table may be for. */
export const USES = [
  "costs",
  "leg",
  "part",
  "exact",
  "at-most",
  "at-least",
  "range",
  "arcs",
  "nodes",
  "limits",
  "measure",
  "support",
  "unused",
] as const;

export type Kind = keyof typeof ROLES;
export type Role = (typeof ROLES)[Kind][number] | "unused";
export type Use = (typeof USES)[number];

/** A file, or one table of a workbook. */
export interface Source extends InputFile {
  use?: Use;
  /** Why it has that use, if the user has not said so. */
  guess?: string;
  /** Its sheet without the columns that the user has set aside. */
  judged?: Sheet;
  /** It is one of several, and is passed over if it has none of the costs' labels. */
  isOptional?: boolean;
}

export interface Column {
  at: number;
  heading: string;
  /** Some of its filled cells, from top to bottom. */
  sample: Cell[];
  /** By what it holds. */
  isNumeric: boolean;
  role?: Role;
  why?: string;
  /** The user has given it its role. */
  isChosen?: boolean;
  /** Of a column of labels in a leg: they are goods, and not sites. */
  isOfGoods?: boolean;
  /** Of a column of labels beside opening costs: they are the sizes of a site, which the costs do not have. */
  isOfSizes?: boolean;
  /** Of a column of choices, where that is not its place from the left. */
  rank?: number;
}

/** A sheet in its parts. */
export interface Parts {
  titles: Row[];
  header?: Row;
  body: Row[];
  columns: Column[];
}

/** A table as it was understood. Its body has no totals, and a label wherever a pivot table leaves one out. */
export interface Table extends Parts, Pick<Sheet, "name" | "delimiter"> {
  source: Source;
  sheet: Sheet;
  kind: Kind;
  /** The row of amounts under a tableau, or under Solver's decision cells. */
  foot?: { row: Row; role: Role; side?: Side };
  side?: Side;
  /** Nobody has said that its amounts are exact, so they give way to a smaller total. */
  isBalanced?: boolean;
  /** Of a matrix: what its columns are. */
  across?: Cell;
  /** The costs are the ranks of choices. */
  isRanked?: boolean;
  /** All routes of a long file, of which the body is only the start. */
  scanned?: CostTable;
  /** Remarks that are made only if this reading stands. */
  notes: string[];
  placeOf(line: number, at: number): string;
}

/** Whether amounts are sent or wanted, where a heading says so. */
export type Side = "supply" | "demand";

export const isCost = ({ use }: Source): boolean => use === "costs" || use === "leg" || use === "part";
export const isArray = (source: Source): boolean => !source.sheet && isNpy(source);

export function having({ columns }: Parts, ...roles: readonly Role[]): Column[] {
  return columns.filter(({ role }) => role && roles.includes(role));
}

export function hasSizes({ columns }: Parts): boolean {
  return columns.some(({ isOfSizes }) => isOfSizes);
}

export function nameOfColumn({ sheet }: Table, { heading, at }: Column): string {
  return heading ? quote(heading) : `column ${positionOf(sheet, at)}`;
}

/** How a correction names each column: by its heading, unless that is shared or could be a position. */
export function targetsOf({ name, sheet, columns }: Table): string[] {
  const keys = columns.map(({ heading }) => labelKey(heading));
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  const isOwn = ({ heading, at }: Column): boolean => /\D/.test(heading) && counts.get(keys[at]) === 1;
  return columns.map(
    (column) => `${name}:${isOwn(column) ? column.heading.replace(/\s+/g, " ") : positionOf(sheet, column.at)}`,
  );
}

const ROLE_WORDS: Partial<Record<Role, string>> = {
  under: "price of each unit short",
  over: "price of each unit over",
  lot: "least lot",
};

export function giving(table: Table, column: Column, role: Role, says?: string): Answer {
  const words =
    says ?? `${nameOfColumn(table, column)} is ${role === "unused" ? "not used" : `the ${ROLE_WORDS[role] ?? role}`}`;
  return { says: words, settings: { as: [`${targetsOf(table)[column.at]}=${role}`] } };
}
