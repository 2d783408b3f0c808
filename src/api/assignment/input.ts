import {
  describe,
  InputError,
  isArrayLike,
  isRecord,
  placeAt,
  readFlag,
  says,
  toNumber,
} from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import { type ListedCells, readListed } from "../../core/model/listed.js";
import { MOST_ASSIGNED_CELLS, MOST_INDICES, refuseAbove } from "../../core/model/sizes.js";
import { readTensor, type TensorReader } from "../../core/model/tensor.js";
import { HUGE_COST, SHRINK } from "../../core/model/tolerances.js";
import type { MatchingWorkspace } from "../../core/wasm/workspace.js";
import {
  createFrame,
  type Frame,
  firstInvalid,
  loadList,
  loadTensor,
  type MatchingPointer,
} from "../../methods/matching/load.js";

/** A checked assignment problem, with one of the three forms of cost. The entries of rows are checked as they load. */
export interface Input extends Frame {
  rows: ArrayLike<ArrayLike<unknown>> | undefined;
  reader: TensorReader | undefined;
  list: ListedCells | undefined;
  maximize: boolean;
  bottleneck: boolean;
  /** For rows and for columns, with the caller's sign. */
  fees: Float64Array[] | undefined;
}

function readShape(shape: unknown): number[] {
  const lengths = isArrayLike(shape) && shape.length === 2 ? Array.from(shape, toNumber) : [];
  if (lengths.length === 2 && lengths.every((length) => Number.isInteger(length) && length >= 0)) return lengths;
  const found = lengths.length === 2 ? `[${lengths.join(", ")}]` : describe(shape);
  throw new InputError("shape-mismatch", `cost.shape is ${found}; pass [rows, columns].`);
}

function badRow(row: unknown, i: number, width: number): InputError {
  const remedy =
    i > 0 ? `give every row ${width} costs, as cost[0] has` : "pass an array of rows, each an array of costs";
  return new InputError("shape-mismatch", `cost[${i}] is ${describe(row)}; ${remedy}.`);
}

function readFees(given: unknown, lengths: number[]): Float64Array[] {
  const invalid = (place: string, value: unknown, remedy: string): InputError =>
    new InputError("invalid-option", `options.unmatchedCost${place} is ${describe(value)}; pass ${remedy}.`);
  const isPair = isArrayLike(given) && given.length === 2;
  if (!isPair && !Number.isFinite(given)) throw invalid("", given, "one finite number, or [for rows, for columns]");
  return lengths.map((length, side) => {
    const own = isPair ? given[side] : given;
    const fees = new Float64Array(length);
    if (Number.isFinite(own)) return fees.fill(own as number);
    if (!isArrayLike(own) || own.length !== length)
      throw invalid(
        `[${side}]`,
        own,
        `one finite number, or one for each of the ${length} ${side ? "columns" : "rows"}`,
      );
    for (let k = 0; k < length; k++) {
      fees[k] = toNumber(own[k]);
      if (!Number.isFinite(fees[k])) throw invalid(`[${side}][${k}]`, own[k], "a finite number");
    }
    return fees;
  });
}

export function readInput(cost: unknown, options: unknown): Input {
  const input: Input = {
    height: 0,
    width: 0,
    isTurned: false,
    rows: undefined,
    reader: undefined,
    list: undefined,
    maximize: false,
    bottleneck: false,
    fees: undefined,
  };
  if (options !== undefined) {
    if (!isRecord(options))
      throw new InputError("invalid-option", `the options are ${describe(options)}; pass an object.`);
    refuseUnknown(options, ["maximize", "unmatchedCost", "bottleneck"], "options", "invalid-option");
    input.maximize = readFlag(options.maximize, "options.maximize", "invalid-option");
    input.bottleneck = readFlag(options.bottleneck, "options.bottleneck", "invalid-option");
  }
  const unmatchedCost = options?.unmatchedCost;
  if (input.bottleneck && unmatchedCost !== undefined)
    throw new InputError(
      "unsupported",
      says`with ${placeAt("unmatchedCost")}, ${placeAt("bottleneck")} would match nothing; drop one of the two.`,
    );
  if (isArrayLike(cost)) {
    if (cost.length > 0 && !isArrayLike(cost[0])) throw badRow(cost[0], 0, 0);
    input.rows = cost as ArrayLike<ArrayLike<unknown>>;
    input.height = cost.length;
    // With no rows, only their fees tell how many columns there are.
    const telling = cost.length > 0 ? cost[0] : isArrayLike(unmatchedCost) && unmatchedCost[1];
    input.width = isArrayLike(telling) ? telling.length : 0;
  } else if (isRecord(cost)) [input.height, input.width] = readShape(cost.shape);
  else
    throw new InputError(
      "invalid-cost",
      `cost is ${describe(cost)}; pass rows, { data, shape } or { shape, cells, values }.`,
    );
  const { height, width } = input;
  input.isTurned = height > width;
  refuseAbove(MOST_INDICES, height + width, "cost", "rows and columns", "split it");
  if (isRecord(cost) && !("data" in cost)) input.list = readListed(cost, [height, width], input.maximize);
  else
    refuseAbove(
      MOST_ASSIGNED_CELLS,
      height * width,
      "cost",
      "pairs",
      "list the allowed ones as { shape, cells, values }",
    );
  if (!input.rows && !input.list && height * width > 0)
    input.reader = readTensor(cost, [height, width], "cost", "invalid-cost");
  if (unmatchedCost !== undefined) input.fees = readFees(unmatchedCost, [height, width]);
  return input;
}

function invalidEntry(input: Input): Error {
  const reader = input.reader ?? readTensor(input.rows, [input.height, input.width], "cost", "invalid-cost");
  return firstInvalid(reader, input, input.maximize);
}

function loadRows(workspace: MatchingWorkspace, input: Input): MatchingPointer {
  const { kernels } = workspace;
  const { rows, height, width, isTurned } = input;
  const matching = createFrame(workspace, input);
  const costs = kernels.matchingCosts(matching);
  const stride = kernels.matchingStride(matching);
  for (let i = 0; rows && i < height; i++) {
    const row = rows[i];
    if (typeof row !== "object" || row?.length !== width) throw badRow(row, i, width);
    if (!workspace.writeRow(costs, isTurned ? i : i * stride, isTurned ? stride : 1, row, width))
      throw invalidEntry(input);
  }
  return matching;
}

/** Puts the problem into the kernels, signed for minimising, without the pairs beyond a bottleneck, and with its walls lowered. */
export function load(workspace: MatchingWorkspace, input: Input): MatchingPointer {
  const { kernels } = workspace;
  const { list, reader, fees } = input;
  const sense = input.maximize ? -1 : 1;
  let matching = list
    ? loadList(workspace, input, list)
    : reader
      ? loadTensor(workspace, input, reader)
      : loadRows(workspace, input);
  if (fees) {
    const [forRows, forColumns] = fees.map((side) => workspace.storeFloats(sense < 0 ? side.map((fee) => -fee) : side));
    kernels.setFees(matching, input.isTurned ? forColumns : forRows, input.isTurned ? forRows : forColumns);
  }
  if (Number.isNaN(kernels.measureCosts(matching, sense))) throw invalidEntry(input);
  if (input.bottleneck) {
    matching = kernels.keepUpTo(matching, kernels.leastCeiling(matching));
    kernels.measureCosts(matching, 1);
  }
  kernels.tameCosts(matching, HUGE_COST, SHRINK);
  return matching;
}

/** The same input, safe from later changes to the caller's arrays. */
export function snapshot(input: Input): Input {
  const { rows, reader, list, height, width } = input;
  if (list) return { ...input, list: { ...list, indices: list.indices.slice(), values: list.values.slice() } };
  if (!reader) return { ...input, rows: rows && Array.from(rows, (row) => Array.prototype.slice.call(row)) };
  const costs = new Float64Array(height * width);
  reader.read(0, costs.length, costs, 0);
  return { ...input, reader: readTensor(costs, [height, width], "cost", "invalid-cost") };
}
