import { describe, InputError, isRecord, readFlag } from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import { readRepair } from "../../core/model/options.js";
import { MOST_AXES, refuseAbove } from "../../core/model/sizes.js";
import type { AnyOpening, AnyProblem, Problem } from "../../core/model/types.js";
import { indexOnce, LIMIT, numberingsOf, readBound } from "./bounds.js";
import { type Rule, readLabels, readSource, readValues } from "./fields.js";
import { readSites } from "./opening.js";
import { placeBounds } from "./place.js";
import { readSolution } from "./read.js";
import type { RecordCharges, RecordsModel, RecordsSpec } from "./types.js";

const KEYS = ["axes", "cells", "cost", "capacity", "bounds", "opening", "maximize", "integer", "bottleneck", "repair"];

/**
 * The problem of a model that is held as arrays of objects, and the way back from its solution to those objects.
 * Bad input throws an `InputError` that names the array, the record and the field.
 */
export function fromRecords<
  Cell extends object,
  Axis extends keyof Cell & string,
  Items extends readonly unknown[] | [],
  Site = unknown,
>(spec: RecordsSpec<Cell, Axis, Items, Site>): RecordsModel<Cell, Axis, Items[number], Site>;
export function fromRecords<
  Cell extends object,
  Axis extends keyof Cell & string,
  Items extends readonly unknown[] | [],
  Site,
>(
  spec: RecordsSpec<Cell, Axis, Items, Site, RecordCharges<Axis, Site>>,
): RecordsModel<Cell, Axis, Items[number], Site, AnyOpening>;
export function fromRecords<
  Cell extends object,
  Axis extends keyof Cell & string,
  Items extends readonly unknown[] | [],
  Sites extends readonly unknown[] | [],
>(
  spec: RecordsSpec<Cell, Axis, Items, unknown, { readonly [K in keyof Sites]: RecordCharges<Axis, Sites[K]> }>,
): RecordsModel<Cell, Axis, Items[number], Sites[number], AnyOpening>;
// The last signature is the one that `Parameters` and `ReturnType` see.
export function fromRecords<
  Cell extends object,
  Axis extends keyof Cell & string,
  Items extends readonly unknown[] | [],
  Site = unknown,
>(spec: RecordsSpec<Cell, Axis, Items, Site>): RecordsModel<Cell, Axis, Items[number], Site>;
export function fromRecords(spec: unknown): RecordsModel<unknown, string, unknown, unknown, AnyOpening> {
  if (!isRecord(spec))
    throw new InputError("invalid-problem", `the model is ${describe(spec)}; pass { axes, cells, cost, bounds }.`);
  refuseUnknown(spec, KEYS, "model", "invalid-problem");
  const maximize = readFlag(spec.maximize, "maximize", "invalid-problem");
  const integer = readFlag(spec.integer, "integer", "invalid-problem");
  const fields = readAxes(spec.axes);
  const source = readSource(spec.cells, "cells", "invalid-cost");
  if (source.records.length === 0) throw new InputError("invalid-cost", "cells is empty; pass one or more records.");
  const { numberings, balanced } = numberingsOf(fields, spec.bounds);
  const columns = fields.map((field, axis) => readLabels(source, field, numberings[axis]));
  const costs = readValues(source, spec.cost, "cost", costRule(maximize));
  const capacities =
    spec.capacity === undefined
      ? undefined
      : readValues(source, spec.capacity, "capacity", { ...LIMIT, code: "invalid-capacity" });
  if (!Array.isArray(spec.bounds))
    throw new InputError(
      "invalid-problem",
      `bounds is ${describe(spec.bounds)}; pass an array of { by, records, exactly, min, max }.`,
    );
  const ground = { fields, numberings, cells: source, columns, integer, balanced };
  const checked = Array.from(spec.bounds, (bound, k) => readBound(bound, `bounds[${k}]`, ground));
  const isList = Array.isArray(spec.opening);
  const findSites = isList
    ? Array.from(spec.opening as unknown[], (entry, k) => readSites(entry, `opening[${k}]`, ground))
    : spec.opening === undefined
      ? undefined
      : [readSites(spec.opening, "opening", ground)];

  // Only now are all labels known.
  const labels = numberings.map((numbering) => numbering.labels);
  const cells = indexOnce({ by: fields, axes: [...fields.keys()], columns }, "cells", costs.length, labels);
  const bounds = checked.map((bound) => ({
    ...bound,
    rows: indexOnce(bound, `${bound.name}.records`, bound.lower.length, labels),
  }));
  const sites = findSites?.map((find) => find(labels));
  const opened = sites?.flatMap((own) => (own.axes.length === 1 ? own.axes : [])) ?? [];
  const { axes, marginals, sums } = placeBounds(bounds, cells, opened);
  const problem: AnyProblem = { ...cells.toCost(costs, capacities, maximize), marginals, maximize, integer };
  // One capacity for all keeps the routes open that a tensor of them would close.
  if (typeof spec.capacity === "number") problem.capacity = spec.capacity;
  if (sums.length > 0) problem.sums = sums;
  if (readFlag(spec.bottleneck, "bottleneck", "invalid-problem")) problem.bottleneck = true;
  if (spec.repair !== undefined && readRepair(spec.repair)) problem.repair = spec.repair as Problem["repair"];
  if (sites?.length) problem.opening = isList ? sites.map(({ entry }) => entry) : sites[0].entry;
  const ledger = { fields, labels, records: source.records, cells, bounds, axes, sites, isList };
  return {
    problem,
    labels: labels.map((own) => own.slice()),
    read: (solution) => readSolution(ledger, solution, maximize ? -1 : 1),
  };
}

function readAxes(axes: unknown): string[] {
  const remedy = "name one or more fields of the cells, each once";
  if (!Array.isArray(axes) || axes.length === 0)
    throw new InputError("invalid-problem", `axes is ${describe(axes)}; ${remedy}.`);
  refuseAbove(MOST_AXES, axes.length, "axes", "entries", "merge some of them");
  const odd = axes.findIndex((field, k) => typeof field !== "string" || axes.indexOf(field) < k);
  if (odd >= 0) throw new InputError("invalid-problem", `axes[${odd}] is ${describe(axes[odd])}; ${remedy}.`);
  return axes.slice();
}

function costRule(maximize: boolean): Rule {
  return {
    code: "invalid-cost",
    accepts: maximize ? (cost) => cost < Infinity : (cost) => cost > -Infinity,
    remedy: "a finite number, or leave the record out to forbid it",
  };
}
