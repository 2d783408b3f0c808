import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import type { Amounts, Charges, Opening } from "../../core/model/types.js";
import { type Bound, combinationsOfCells, type Ground, indexOnce, labelsAt, readBound, readFields } from "./bounds.js";
import type { Combinations } from "./combinations.js";
import { type Fields, nameLabels, type Rule, readLabels, readSource, readValues } from "./fields.js";

const FEE: Rule = {
  code: "invalid-cost",
  accepts: (cost) => cost >= 0 && cost < Infinity,
  remedy: "a finite number that is 0 or more",
};
const LOT: Rule = { ...FEE, code: "invalid-problem", remedy: `${FEE.remedy}, or null for none`, none: 0 };

/** One entry of `opening`, with the way from indices to its records and their costs. */
export interface Sites {
  entry: Opening | Charges;
  by: string[];
  axes: number[];
  /** Returns nothing for what is free because it has no record. */
  find(indices: number[]): { record: Fields | undefined; cost: number } | undefined;
}

function readBy(by: unknown, name: string, fields: string[]): string[] {
  if (Array.isArray(by) && by.length > 0 && by.every((field, k) => fields.includes(field) && by.indexOf(field) === k))
    return by.slice();
  throw new InputError(
    "invalid-problem",
    `${name}.by is ${describe(by)}; name one of the axes ${fields.join(", ")} or several, as in ["${fields[0]}"].`,
  );
}

/** A limit within groups is read like a bound. */
function readGroups(most: unknown, name: string, by: string[], ground: Ground): Bound | undefined {
  if (!isRecord(most)) return undefined;
  refuseUnknown(most, ["by", "records", "fields", "max"], name, "invalid-problem");
  const bound = readBound({ ...most, max: most.max ?? Number.NaN }, name, ground);
  const stray = bound.by.find((field) => !by.includes(field));
  if (stray === undefined) return bound;
  throw new InputError(
    "invalid-problem",
    `${name}.by has ${stray}, which is not opened; name some of ${by.join(", ")}.`,
  );
}

function limitOf(groups: Bound, labels: unknown[][]): Charges["most"] {
  const { axes, upper, name } = groups;
  const cells = indexOnce(groups, `${name}.records`, upper.length, labels).tuples();
  return axes.length > 0 ? { axes, values: { cells, values: upper } } : (upper[0] ?? Infinity);
}

/** Labels that no cell has are added to their axes. Call the result once all labels are known. */
export function readSites(given: unknown, name: string, ground: Ground): (labels: unknown[][]) => Sites {
  if (!isRecord(given))
    throw new InputError("invalid-problem", `${name} is ${describe(given)}; pass { by, records, cost }.`);
  refuseUnknown(given, ["by", "records", "fields", "cost", "min", "most"], name, "invalid-problem");
  const by = readBy(given.by, name, ground.fields);
  const axes = by.map((field) => ground.fields.indexOf(field));
  const fields = readFields(given, name, by, "invalid-problem");
  const source =
    given.records === undefined ? undefined : readSource(given.records, `${name}.records`, "invalid-problem");
  const columns = source ? axes.map((axis, k) => readLabels(source, fields[k], ground.numberings[axis])) : [];
  const read = (field: string, rule: Rule): Float64Array => {
    if (!source && typeof given[field] !== "number")
      throw new InputError(
        rule.code,
        `${name}.${field} is ${describe(given[field])}; pass a number, or records to read it from.`,
      );
    return readValues(source ?? { name, records: [{}], code: rule.code }, given[field], `${name}.${field}`, rule);
  };
  const [fees, lots] = [read("cost", FEE), given.min === undefined ? undefined : read("min", LOT)];
  const groups = readGroups(given.most, `${name}.most`, by, ground);
  return (labels) => {
    const rows = source && indexOnce({ by, axes, columns }, source.name, fees.length, labels);
    // The other nodes of a balance are free, unless they would count towards `most`.
    const mayLack = axes.length === 1 && ground.balanced.has(axes[0]) && given.most === undefined;
    if (rows && !mayLack) refuseLacking(rows, name, by, axes, ground, labels);
    const placeOf = (indices: number[]): number =>
      rows?.find(
        indices.map((i) => [i]),
        0,
      ) ?? 0;
    const byIndex = (values: Float64Array): Float64Array =>
      Float64Array.from(labels[axes[0]], (_, i) => values[placeOf([i])] ?? 0);
    const amountsOf = (values: Float64Array): Amounts => (rows ? { cells: rows.tuples(), values } : values[0]);
    const most = groups ? limitOf(groups, labels) : (given.most as number | undefined);
    const entry =
      axes.length === 1 && !lots && !groups
        ? { axis: axes[0], costs: byIndex(fees) }
        : { axes, costs: amountsOf(fees), ...(lots && { min: amountsOf(lots) }) };
    return {
      entry: (most === undefined ? entry : { ...entry, most }) as Sites["entry"],
      by,
      axes,
      find(indices) {
        const place = placeOf(indices);
        return place < 0 ? undefined : { record: source?.records[place], cost: fees[place] };
      },
    };
  };
}

/** Every label of a single axis needs a record, and so does every combination of several that some cell has. */
function refuseLacking(
  rows: Combinations,
  name: string,
  by: string[],
  axes: number[],
  ground: Ground,
  labels: unknown[][],
): void {
  const columns =
    axes.length > 1 ? combinationsOfCells(axes, undefined, ground).columns : [Int32Array.from(labels[axes[0]].keys())];
  const lacking = columns[0].findIndex((_, row) => rows.find(columns, row) < 0);
  if (lacking < 0) return;
  throw new InputError(
    "invalid-problem",
    `${name}.records has none for ${nameLabels(by, labelsAt({ axes, columns }, lacking, labels))}; add one, with a cost of 0 if it is free.`,
  );
}
