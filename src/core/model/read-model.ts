import { costOfDistances, readCost } from "./cost.js";
import { type Distances, isBoxed } from "./distances.js";
import { describe, InputError, isRecord, readFlag } from "./errors.js";
import { mayHaveStrays, PROBLEM, refuseStrays } from "./fields.js";
import { isIdleMetric } from "./gauge.js";
import type { Rows } from "./marginals.js";
import type { Model, Stated } from "./model.js";
import { boxedDistances } from "./model.js";
import { readRepair } from "./options.js";
import { hasPrice, readRows } from "./read-marginals.js";
import { readOpening } from "./read-opening.js";
import { readPrices } from "./read-prices.js";
import { readSums } from "./read-sums.js";
import { familiesOf } from "./rows.js";
import { cellCount, refuseUnswept } from "./sizes.js";
import { withFamilies } from "./soft.js";
import { forEachPiece, readTensor, type TensorReader } from "./tensor.js";

/** Without points, such a field is the caller's own, perhaps for a cost function to read. */
function isOwnField(problem: Record<string, unknown>, name: string): boolean {
  const costHas = (field: string): boolean => isRecord(problem.cost) && field in problem.cost;
  return name === "weights"
    ? !costHas("points")
    : name === "metric" && (!costHas("from") || isIdleMetric(problem, name));
}

/** If it `isRelaxed`, the problem is read as one with fractions. */
export function readModel(problem: unknown, normalize: boolean, isRelaxed = false): Model {
  if (!isRecord(problem))
    throw new InputError("invalid-problem", `the problem is ${describe(problem)}; pass { cost, marginals }.`);
  if (mayHaveStrays(problem, PROBLEM)) refuseStrays(problem, PROBLEM, "", (name) => isOwnField(problem, name));
  const maximize = readFlag(problem.maximize, "maximize", "invalid-problem");
  const integer = readFlag(problem.integer, "integer", "invalid-problem") && !isRelaxed;
  const { marginals, sums, total, repair } = problem;
  const isRepaired = repair !== undefined;
  const keepsFractions = isRepaired || anyHasPrice(marginals) || anyHasPrice(sums);
  const rules = { normalize, integer, total, isRepaired, keepsFractions };
  const rows = readRows(marginals, rules);
  const cost = readCost(problem.cost, rows.shape, maximize);
  const cellShape = cost.form === "listed" ? [cost.values.length] : rows.shape;
  const capacity = readCapacity(problem.capacity, cellShape);
  const model: Model = {
    rows,
    cost,
    maximize,
    sense: maximize ? -1 : 1,
    integer,
    hasTotal: total !== undefined,
    capacity,
  };
  const hasSums = Array.isArray(sums) && sums.length > 0;
  if (cost.form === "dense" && cost.distances && (hasSums || !boxedDistances(model)))
    refuseUnswept(cellCount(rows.shape));
  if (readFlag(problem.bottleneck, "bottleneck", "invalid-problem")) model.bottleneck = true;
  if (problem.opening !== undefined)
    model.opening = readOpening(problem.opening, { marginals: marginals as unknown[], shape: rows.shape, cost });
  if (isRepaired) model.repair = readRepair(repair);
  if (hasSums) {
    if (cost.form !== "dense" && cost.form !== "listed")
      throw new InputError(
        "unsupported",
        `sums do not go with a cost of ${cost.form}; pass a tensor, a function or listed cells.`,
      );
    if (normalize)
      throw new InputError(
        "invalid-option",
        "normalize would scale the marginals but not the sums; scale both yourself and drop it.",
      );
  }
  if (sums !== undefined) model.sums = readSums(sums, rows.shape, cellShape, rules);
  return keepsFractions ? withPrices(model, problem) : model;
}

/** The plain transport between two clouds. */
export function modelOfDistances(distances: Distances, rows: Rows): Model {
  if (!isBoxed(distances)) refuseUnswept(cellCount(rows.shape));
  return {
    rows,
    cost: costOfDistances(distances),
    maximize: false,
    sense: 1,
    integer: false,
    hasTotal: false,
    capacity: Infinity,
  };
}

function anyHasPrice(list: unknown): boolean {
  return Array.isArray(list) && list.some(hasPrice);
}

function readCapacity(capacity: unknown, shape: readonly number[]): number | TensorReader {
  const invalid = (place: string, value: unknown): InputError =>
    new InputError(
      "invalid-capacity",
      `${place} is ${describe(value)}; a capacity must be 0 or more, or Infinity for none.`,
    );
  if (capacity === undefined) return Infinity;
  if (typeof capacity !== "object") {
    if (typeof capacity === "number" && capacity >= 0) return capacity;
    throw invalid("capacity", capacity);
  }
  const reader = readTensor(capacity, shape, "capacity", "invalid-capacity");
  forEachPiece(reader, cellCount(shape), (piece, start) => {
    for (let k = 0; k < piece.length; k++)
      if (!(piece[k] >= 0)) throw invalid(reader.place(start + k), reader.at(start + k));
  });
  return reader;
}

/** Reads the prices of a problem, whose `model` has all its bounds as they are written. */
function withPrices(model: Model, { marginals, sums = [] }: Record<string, unknown>): Model {
  const { shape } = model.rows;
  const given = [...(marginals as unknown[]), undefined, ...(sums as unknown[])];
  const stated = familiesOf(model).map((family, k): Stated => {
    const [fields, { lower, upper, isSigned }] = [given[k], family];
    const path: ["marginals" | "sums", number] = k < shape.length ? ["marginals", k] : ["sums", k - shape.length - 1];
    const bounds =
      isRecord(fields) && hasPrice(fields) ? readPrices(path, fields, family, shape) : { lower, upper, isSigned };
    return { ...bounds, min: lower, max: upper };
  });
  return withFamilies({ ...model, stated }, stated);
}
