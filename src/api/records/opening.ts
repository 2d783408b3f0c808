import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import type { Opening } from "../../core/model/types.js";
import { type Ground, indexOnce, readFields } from "./bounds.js";
import { type Fields, nameLabels, type Rule, readLabels, readSource, readValues } from "./fields.js";

const FEE: Rule = {
  code: "invalid-cost",
  accepts: (cost) => cost >= 0 && cost < Infinity,
  remedy: "a finite number that is 0 or more",
};

/** Opening costs by index of their axis, with the record of each. */
export interface Sites {
  opening: Opening;
  records: (Fields | undefined)[];
}

/** Labels that no cell has are added to the axis. Call the result once all labels are known. */
export function readSites(given: unknown, { fields, numberings, balanced }: Ground): (labels: unknown[][]) => Sites {
  if (!isRecord(given))
    throw new InputError("invalid-problem", `opening is ${describe(given)}; pass { by, records, cost }.`);
  refuseUnknown(given, ["by", "records", "fields", "cost", "most"], "opening", "invalid-problem");
  const by = given.by as string[];
  const axis = Array.isArray(by) && by.length === 1 ? fields.indexOf(by[0]) : -1;
  if (axis < 0)
    throw new InputError(
      "invalid-problem",
      `opening.by is ${describe(by)}; name one of the axes ${fields.join(", ")}, as in ["${fields[0]}"].`,
    );
  const most = given.most === undefined ? {} : { most: given.most as number };
  const [field] = readFields(given, "opening", by, "invalid-problem");
  if (given.records === undefined) {
    if (typeof given.cost !== "number")
      throw new InputError(
        "invalid-cost",
        `opening.cost is ${describe(given.cost)}; pass a number, or records to read it from.`,
      );
    const [cost] = readValues({ name: "opening", records: [{}], code: FEE.code }, given.cost, "opening.cost", FEE);
    return (labels) => ({
      opening: { axis, costs: new Float64Array(labels[axis].length).fill(cost), ...most },
      records: [],
    });
  }
  const source = readSource(given.records, "opening.records", "invalid-problem");
  const indices = readLabels(source, field, numberings[axis]);
  const fees = readValues(source, given.cost, "opening.cost", FEE);
  return (labels) => {
    const rows = indexOnce({ by, axes: [axis], columns: [indices] }, source.name, indices.length, labels);
    const places = labels[axis].map((_, i) => rows.find([[i]], 0));
    // The other nodes of a balance are free, unless they would count towards `most`.
    if (places.includes(-1) && !(balanced.has(axis) && given.most === undefined))
      throw new InputError(
        "invalid-problem",
        `opening.records has none for ${nameLabels(by, [labels[axis][places.indexOf(-1)]])}; add one, with a cost of 0 if it is free.`,
      );
    const costs = Float64Array.from(places, (place) => fees[place] ?? 0);
    return { opening: { axis, costs, ...most }, records: places.map((place) => source.records[place]) };
  };
}
