import { describe, InputError, type InputErrorCode, isArrayLike, isRecord, says, toNumber } from "./errors.js";
import { ExactSum } from "./exact-sum.js";
import { type Kind, mayHaveStrays, NETWORK_FIELDS, refuseStrays, refuseUnknown } from "./fields.js";
import type { Network } from "./network-types.js";
import { readRepair } from "./options.js";
import { MOST_ARCS, MOST_INDICES, refuseAbove } from "./sizes.js";
import { BALANCE_TOLERANCE, NEGLIGIBLE_IMBALANCE } from "./tolerances.js";
import type { Side } from "./types.js";

const ARC_FIELDS = ["from", "to", "cost", "capacity", "min"] as const;

const ARC: Kind = {
  code: "invalid-problem",
  fields: ARC_FIELDS,
  elsewhere: { "write capacity": ["most"], "write it as both min and capacity": ["exactly"] },
};

type ArcField = (typeof ARC_FIELDS)[number];
/** The caller's own array where it holds plain numbers, since a large network leaves no room for a copy. */
export type Column = ArrayLike<number> & { slice(start: number, end: number): ArrayLike<number> };

export interface CheckedNetwork {
  /** By node. They are one array when the supplies are exact. */
  lower: Float64Array;
  upper: Float64Array;
  rescaled: boolean;
  from: Column;
  to: Column;
  cost: Column;
  capacity: Column | undefined;
  min: Column | undefined;
  /** The sides on which supplies give way, if no flow meets them. */
  repair?: Side[];
}

export function isNetwork(problem: unknown): problem is Network {
  return isRecord(problem) && "arcs" in problem && !("marginals" in problem);
}

function readAmounts(given: unknown, place: string, open: number): Float64Array {
  if (!isArrayLike(given))
    throw new InputError("invalid-marginal", `${place} is ${describe(given)}; pass one number for each node.`);
  refuseAbove(MOST_INDICES, given.length, place, "nodes", "split the network");
  const amounts = new Float64Array(given.length);
  for (let node = 0; node < amounts.length; node++) {
    amounts[node] = toNumber(given[node]);
    if (Number.isFinite(amounts[node]) || amounts[node] === open) continue;
    const remedy = Number.isNaN(open) ? "a finite number" : `a number, or ${open} for no bound`;
    throw new InputError("invalid-marginal", `${place}[${node}] is ${describe(given[node])}; use ${remedy}.`);
  }
  return amounts;
}

/** Scales the demands to the supplies, if they differ by no more than rounding. */
function balanced(supply: Float64Array, isRepaired: boolean): Pick<CheckedNetwork, "lower" | "upper" | "rescaled"> {
  const [sent, taken] = [1, -1].map(
    (sign) => supply.reduce((sum, amount) => sum.add(Math.max(0, sign * amount)), new ExactSum()).value,
  );
  if (!(sent < Infinity && taken < Infinity))
    throw new InputError(
      "unbalanced",
      "the supplies or the demands add up to more than a double holds; scale them down.",
    );
  const difference = Math.abs(sent - taken);
  const isWhole = sent <= Number.MAX_SAFE_INTEGER && supply.every(Number.isInteger);
  const isOff = !(difference <= (isWhole ? 0 : BALANCE_TOLERANCE * sent));
  if (isOff && isRepaired) return { lower: supply, upper: supply.slice(), rescaled: false };
  if (isOff)
    throw new InputError(
      "unbalanced",
      says`the supplies add up to ${sent} but the demands to ${taken}; correct them${{ path: ["supply"], text: ", or give supply as { min, max }" }}.`,
    );
  const rescaled = difference > NEGLIGIBLE_IMBALANCE * sent;
  const amounts = rescaled ? supply.map((amount) => (amount < 0 ? amount * (sent / taken) : amount)) : supply;
  return { lower: amounts, upper: amounts, rescaled };
}

function readSupply(supply: unknown, isRepaired: boolean): Pick<CheckedNetwork, "lower" | "upper" | "rescaled"> {
  if (!isRecord(supply)) return balanced(readAmounts(supply, "supply", Number.NaN), isRepaired);
  refuseUnknown(supply, ["min", "max"], "supply", "invalid-marginal");
  const max =
    supply.max === undefined && supply.min !== undefined ? undefined : readAmounts(supply.max, "supply.max", Infinity);
  const min = supply.min === undefined ? undefined : readAmounts(supply.min, "supply.min", -Infinity);
  const lower = min ?? new Float64Array(max?.length ?? 0).fill(-Infinity);
  const upper = max ?? new Float64Array(lower.length).fill(Infinity);
  if (lower.length !== upper.length)
    throw new InputError(
      "shape-mismatch",
      `supply.min has ${lower.length} entries but supply.max has ${upper.length}; give one for each node.`,
    );
  const node = lower.findIndex((least, k) => least > upper[k]);
  if (node < 0) return { lower, upper, rescaled: false };
  throw new InputError(
    "invalid-marginal",
    `supply.min[${node}] is ${lower[node]} but supply.max[${node}] is ${upper[node]}; a demand is negative, so its most is the min.`,
  );
}

function holdsNumbers(column: ArrayLike<unknown>): column is Column {
  if (!Array.isArray(column)) return ArrayBuffer.isView(column) && typeof column[0] === "number";
  for (let arc = 0; arc < column.length; arc++) if (typeof column[arc] !== "number") return false;
  return true;
}

type Arcs = Pick<CheckedNetwork, ArcField> & { given(field: ArcField, arc: number): string };

function readArrays(arcs: Record<string, unknown>): Arcs {
  refuseUnknown(arcs, ARC_FIELDS, "arcs", "invalid-problem");
  const [from, to, cost, capacity, min] = ARC_FIELDS.map((field) => {
    const column = arcs[field];
    if (column === undefined && (field === "capacity" || field === "min")) return undefined;
    if (!isArrayLike(column))
      throw new InputError("invalid-problem", `arcs.${field} is ${describe(column)}; pass one number for each arc.`);
    const { length } = arcs.from as ArrayLike<unknown>;
    refuseAbove(MOST_ARCS, length, "the network", "arcs", "leave out the dearest");
    if (column.length === length) return column;
    throw new InputError(
      "shape-mismatch",
      `arcs.${field} has ${column.length} entries but arcs.from has ${length}, so arc ${Math.min(length, column.length)} is incomplete; give one for each arc.`,
    );
  }).map((column) => (!column || holdsNumbers(column) ? column : Float64Array.from(column, toNumber)));
  const given: Arcs["given"] = (field, arc) => `arcs.${field}[${arc}] is ${describe((arcs[field] as unknown[])[arc])}`;
  return { from, to, cost, capacity, min, given } as Arcs;
}

/** An arc may have further fields, such as a name. */
function readRecords(arcs: ArrayLike<unknown>): Arcs {
  refuseAbove(MOST_ARCS, arcs.length, "the network", "arcs", "leave out the dearest");
  const [from, to, cost, capacity, min] = ARC_FIELDS.map(() => new Float64Array(arcs.length));
  for (let k = 0; k < arcs.length; k++) {
    const arc = arcs[k];
    if (!isRecord(arc))
      throw new InputError("invalid-problem", `arcs[${k}] is ${describe(arc)}; pass { from, to, cost }.`);
    if (mayHaveStrays(arc, ARC)) refuseStrays(arc, ARC, `arcs[${k}]`);
    from[k] = toNumber(arc.from);
    to[k] = toNumber(arc.to);
    cost[k] = toNumber(arc.cost);
    capacity[k] = arc.capacity === undefined ? Infinity : toNumber(arc.capacity);
    min[k] = arc.min === undefined ? 0 : toNumber(arc.min);
  }
  const given: Arcs["given"] = (field, arc) =>
    `arcs[${arc}].${field} is ${describe((arcs[arc] as Record<string, unknown>)[field])}`;
  return { from, to, cost, capacity, min, given };
}

function checkArcs({ from, to, cost, capacity, min, given }: Arcs, nodes: number): void {
  const refuse = (code: InputErrorCode, field: ArcField, arc: number, remedy: string): never => {
    throw new InputError(code, `${given(field, arc)}; ${remedy}.`);
  };
  const isNode = (node: number): boolean => node >>> 0 === node && node < nodes;
  const range = nodes > 0 ? `supply has the nodes 0 to ${nodes - 1}` : "supply has no nodes";
  for (let arc = 0; arc < from.length; arc++) {
    const least = min ? min[arc] : 0;
    const most = capacity ? capacity[arc] : Infinity;
    if (!isNode(from[arc])) refuse("invalid-problem", "from", arc, range);
    if (!isNode(to[arc])) refuse("invalid-problem", "to", arc, range);
    if (!(cost[arc] > -Infinity))
      refuse("invalid-cost", "cost", arc, "use a finite number, or Infinity to close the arc");
    if (!(most >= 0))
      refuse("invalid-capacity", "capacity", arc, "use a number that is 0 or more, or Infinity for no limit");
    if (!(least >= 0 && least < Infinity))
      refuse("invalid-capacity", "min", arc, "use a finite number that is 0 or more");
    if (least > most) refuse("invalid-capacity", "min", arc, `keep it within the arc's capacity of ${most}`);
    if (least > 0 && cost[arc] === Infinity)
      refuse("invalid-capacity", "min", arc, "a cost of Infinity closes that arc");
  }
}

export function readNetwork(network: unknown): CheckedNetwork {
  if (!isRecord(network))
    throw new InputError("invalid-problem", `the network is ${describe(network)}; pass { supply, arcs }.`);
  refuseUnknown(network, NETWORK_FIELDS, "network", "invalid-problem");
  if (!isRecord(network.arcs) && !isArrayLike(network.arcs))
    throw new InputError(
      "invalid-problem",
      `arcs is ${describe(network.arcs)}; pass { from, to, cost } as arrays, or an array of them.`,
    );
  const arcs = isRecord(network.arcs) ? readArrays(network.arcs) : readRecords(network.arcs);
  const repair = network.repair === undefined ? undefined : readRepair(network.repair);
  const supply = readSupply(network.supply, repair !== undefined);
  checkArcs(arcs, supply.lower.length);
  return { ...supply, ...arcs, repair };
}

/** The most that an arc can carry. */
export function mostOf({ cost, capacity }: CheckedNetwork, arc: number): number {
  return cost[arc] === Infinity ? 0 : capacity ? capacity[arc] : Infinity;
}
