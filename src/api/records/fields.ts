import { describe, InputError, type InputErrorCode, toNumber } from "../../core/model/errors.js";
import type { Numbering } from "./numbering.js";

export type Fields = Record<string, unknown>;

/** An array of the caller's records, as they would write it, and the code for what is wrong in it. */
export interface Source {
  name: string;
  records: Fields[];
  code: InputErrorCode;
}

/** What a value may be. */
export interface Rule {
  code: InputErrorCode;
  accepts(value: number): boolean;
  remedy: string;
  /** What `null` stands for, if it may be given. */
  none?: number;
}

/** Copies the array, so that the caller may go on to change theirs. */
export function readSource(given: unknown, name: string, code: InputErrorCode): Source {
  if (!Array.isArray(given)) throw new InputError(code, `${name} is ${describe(given)}; pass an array of objects.`);
  const records = given.slice();
  const odd = records.findIndex((record) => typeof record !== "object" || record === null);
  if (odd >= 0)
    throw new InputError(code, `${name}[${odd}] is ${describe(records[odd])}; every record must be an object.`);
  return { name, records, code };
}

/** The index of each record on one axis. */
export function readLabels({ name, records, code }: Source, field: string, numbering: Numbering): Int32Array {
  const ids = new Int32Array(records.length);
  let [last, id]: [unknown, number] = [undefined, -1];
  for (let k = 0; k < records.length; k++) {
    const label = records[k][field];
    // Records often come sorted, and a comparison is cheaper than a look-up.
    if (label !== last || id < 0) {
      if (label === undefined || (label instanceof Date && Number.isNaN(label.getTime())))
        throw new InputError(
          code,
          `${name}[${k}].${field} is ${label ? "an invalid date" : "missing"}; give it a label.`,
        );
      last = label;
      id = numbering.idOf(label);
    }
    ids[k] = id;
  }
  return ids;
}

/** The value of each record. `option` is how the caller would write the place of `given`. */
export function readValues({ name, records }: Source, given: unknown, option: string, rule: Rule): Float64Array {
  const refuse = (place: string, found: unknown, remedy = rule.remedy): never => {
    throw new InputError(rule.code, `${place} is ${describe(found)}; pass ${remedy}.`);
  };
  const values = new Float64Array(records.length);
  if (typeof given === "number") return rule.accepts(given) ? values.fill(given) : refuse(option, given);
  if (typeof given !== "string" && typeof given !== "function")
    return refuse(option, given, "the name of a field, a function of the record, or a number");
  for (let k = 0; k < records.length; k++) {
    const found = typeof given === "string" ? records[k][given] : given(records[k]);
    values[k] = found === null ? (rule.none ?? Number.NaN) : toNumber(found);
    if (!rule.accepts(values[k]))
      refuse(typeof given === "string" ? `${name}[${k}].${given}` : `${option}(${name}[${k}])`, found);
  }
  return values;
}

/** Labels as a message shows them, so that 1 and "1" look different. */
export function nameLabels(fields: readonly string[], labels: unknown[]): string {
  const shown = (label: unknown): string =>
    typeof label === "string" ? JSON.stringify(label) : label instanceof Date ? label.toISOString() : describe(label);
  return fields.map((field, k) => `${field} ${shown(labels[k])}`).join(", ");
}
