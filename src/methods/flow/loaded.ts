import type { Monitor } from "../../core/limits/monitor.js";
import { joined } from "../../core/model/bounds.js";
import { toNumber } from "../../core/model/errors.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { type CheckedNetwork, type Column, mostOf } from "../../core/model/network.js";
import { DUST, LEAST_NOTICED, NEGLIGIBLE_IMBALANCE, TIED } from "../../core/model/tolerances.js";
import type { FloatsPointer, Kernels, Pointer } from "../../core/wasm/kernels.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import { type CycleArcs, cancelIdleCycles } from "./cycles.js";
import { type Sizes, sizesOf } from "./sizes.js";

/** Amounts may miss a supply by so many times their dust. */
const MOST_IMBALANCE = 100;
/** Arcs pass into the kernels so many at a time. */
const BATCH = 2 ** 14;
/** An earlier flow is of no use with so many times the mass on one arc. */
const MOST_WARM_EXCESS = 16;
/** In dear costs. Beside larger potentials, as walls leave them, a step of the scaling would be lost in rounding. */
const FARTHEST_ANCHOR = 1e9;

type Arcs = Pick<CheckedNetwork, "from" | "to" | "cost" | "capacity" | "min">;

export interface PricedFlows {
  flows: Float64Array;
  value: number;
}

/** The supply nearest to 0 that a node may have. */
function baseOf({ lower, upper }: CheckedNetwork, node: number): number {
  return Math.max(lower[node], Math.min(0, upper[node]));
}

/** Each range is its base, with a free arc from a hub for what it may send more, and one to the hub for less. */
function rangeArcs(network: CheckedNetwork): Arcs {
  const { lower, upper } = network;
  const hub = lower.length;
  const arcs = { from: [] as number[], to: [] as number[], capacity: [] as number[] };
  const add = (from: number, to: number, capacity: number): void => {
    if (capacity === 0) return;
    arcs.from.push(from);
    arcs.to.push(to);
    arcs.capacity.push(capacity);
  };
  for (let node = 0; node < hub && lower !== upper; node++) {
    add(hub, node, upper[node] - baseOf(network, node));
    add(node, hub, baseOf(network, node) - lower[node]);
  }
  return { ...arcs, cost: new Float64Array(arcs.from.length), min: undefined };
}

/** A network in the kernels. There its arcs come after one artificial for each node, and before those of its ranges. */
export class LoadedNetwork {
  readonly workspace: Workspace;
  readonly kernels: Kernels;
  readonly monitor: Monitor;
  readonly network: CheckedNetwork;
  readonly sizes: Sizes;
  readonly pointer: Pointer<"Network">;
  readonly flow: Pointer<"Flow">;
  /** With the hub, which comes last, and with its arcs. */
  readonly nodes: number;
  readonly arcs: number;
  /** What must be sent in all, once the minimums have been. */
  readonly moved: number;
  /** Amounts up to this are rounding. */
  dust = 0;
  private readonly ranges: Arcs;
  /** The larger of `moved` and the largest supply or minimum. */
  private readonly mass: number;

  constructor(workspace: Workspace, network: CheckedNetwork, monitor: Monitor) {
    const { kernels } = workspace;
    const { lower, upper, from } = network;
    this.workspace = workspace;
    this.kernels = kernels;
    this.monitor = monitor;
    this.network = network;
    this.sizes = sizesOf(network);
    this.ranges = rangeArcs(network);
    this.nodes = lower.length + Number(lower !== upper);
    this.arcs = from.length + this.ranges.from.length;
    this.pointer = kernels.createNetwork(this.nodes, this.arcs);
    this.flow = kernels.networkFlow(this.pointer);
    const balances = workspace.floats(kernels.networkBalances(this.pointer), this.nodes);
    for (let node = 0; node < lower.length; node++) {
      balances[node] = baseOf(network, node);
      if (lower !== upper) balances[lower.length] -= balances[node];
    }
    this.add(network);
    this.add(this.ranges);
    kernels.listWays(this.pointer);
    this.moved = workspace
      .floats(kernels.networkBalances(this.pointer), this.nodes)
      .reduce((sum, balance) => sum + Math.max(0, balance), 0);
    this.mass = Math.max(this.sizes.needed, this.moved);
  }

  /** By arc, above the minimums. A view, good until the next kernel call. */
  amounts(): Float64Array {
    return this.workspace
      .floats(this.kernels.networkAmounts(this.pointer), this.nodes + this.arcs)
      .subarray(this.nodes);
  }

  /** The prices that the next scaling or tree starts from. A view, likewise. */
  anchors(): Float64Array {
    return this.workspace.floats(this.kernels.nodeAnchors(this.flow), this.nodes);
  }

  largestAmount(): number {
    return this.kernels.largestMagnitude(this.kernels.networkAmounts(this.pointer), this.nodes + this.arcs);
  }

  /** The size of the costs that the amounts pay. */
  costScale(): number {
    return this.kernels.meanCostInUse(this.pointer) || this.sizes.finest;
  }

  /** Measures the dust afresh, and tells whether the amounts meet the supplies up to it. */
  checkBalance(): boolean {
    this.measureDust();
    return this.imbalance() <= MOST_IMBALANCE * this.dust;
  }

  /** Sets what counts as rounding beside the amounts, or beside others up to `largest`. */
  measureDust(largest = this.largestAmount()): void {
    const size = Math.max(this.mass, largest);
    const dust = Math.min(DUST * size, Math.max(LEAST_NOTICED, 2 * NEGLIGIBLE_IMBALANCE * size));
    this.setDust(this.sizes.hasWholeAmounts && size < 2 ** 52 ? 0 : dust);
  }

  setDust(dust: number): void {
    this.dust = dust;
    this.kernels.setDust(this.pointer, dust);
  }

  /** The most by which the amounts miss a node's supply. */
  imbalance(): number {
    const { kernels } = this;
    const mark = kernels.arenaMark();
    const imbalance = kernels.largestMagnitude(kernels.excessOf(this.pointer), this.nodes);
    kernels.arenaRelease(mark);
    return imbalance;
  }

  /** Takes the amounts and anchors from an earlier answer, as far as it fits. */
  adopt(flows: ArrayLike<number>, potentials: ArrayLike<number>): void {
    const { network, ranges } = this;
    const { from, to, min, lower } = network;
    const amounts = this.amounts();
    const more = lower.map((_, node) => -baseOf(network, node));
    const within = (amount: number, most: number): number => {
      const kept = Math.min(this.sizes.hasWholeAmounts ? Math.round(amount) : amount, most);
      return kept > 0 && kept < Infinity ? kept : 0;
    };
    for (let arc = 0; arc < flows.length; arc++) {
      const least = min ? min[arc] : 0;
      amounts[arc] = within(toNumber(flows[arc]) - least, mostOf(network, arc) - least);
      more[from[arc]] += least + amounts[arc];
      more[to[arc]] -= least + amounts[arc];
    }
    for (let k = 0; k < ranges.from.length; k++)
      amounts[from.length + k] = within(more[ranges.to[k]] ?? -more[ranges.from[k]], (ranges.capacity as Column)[k]);
    // More than any optimum needs on an arc is a circulation, whose rounding would swallow the supplies.
    if (largestMagnitude(amounts) > MOST_WARM_EXCESS * (this.mass + this.sizes.gainful)) amounts.fill(0);
    const anchors = Float64Array.from(potentials, (price) => this.sizes.unit * toNumber(price));
    if (largestMagnitude(anchors) <= FARTHEST_ANCHOR * this.sizes.dear) this.anchors().set(anchors);
  }

  /** Among optima, a tree may fill a cycle that costs nothing. Only arcs that tie at the potentials can be on one. */
  dropIdleCycles(potentials: Float64Array): void {
    const amounts = this.amounts();
    const tied: CycleArcs = { from: [], to: [], cost: [], amount: [] };
    const places: number[] = [];
    const prices = joined([potentials, Float64Array.of(0)]);
    let [first, isAnyFull] = [0, false];
    for (const { from, to, cost, capacity, min } of [this.network, this.ranges]) {
      for (let arc = 0; arc < from.length; arc++) {
        if (amounts[first + arc] === 0) continue;
        const tail = prices[from[arc]];
        const head = prices[to[arc]];
        if (cost[arc] - tail + head < -TIED * (Math.abs(tail) + Math.abs(head))) continue;
        isAnyFull ||= amounts[first + arc] >= (capacity?.[arc] ?? Infinity) - (min?.[arc] ?? 0);
        places.push(first + arc);
        tied.from.push(from[arc]);
        tied.to.push(to[arc]);
        tied.cost.push(this.sizes.unit * cost[arc]);
        tied.amount.push(amounts[first + arc]);
      }
      first += from.length;
    }
    if (!isAnyFull) return;
    cancelIdleCycles(tied, this.nodes);
    for (const [k, place] of places.entries()) amounts[place] = tied.amount[k];
  }

  /** The amounts as the caller's flows. */
  readFlows(): PricedFlows {
    const { cost, min, capacity } = this.network;
    const { unit } = this.sizes;
    const flows = this.amounts().slice(0, cost.length);
    let [value, lost] = [0, 0];
    for (let arc = 0; arc < flows.length; arc++) {
      if (min) flows[arc] = capacity && flows[arc] >= capacity[arc] - min[arc] ? capacity[arc] : flows[arc] + min[arc];
      if (flows[arc] === 0) continue;
      const term = unit * cost[arc] * flows[arc];
      const sum = value + term;
      lost += Math.abs(value) < Math.abs(term) ? term - sum + value : value - sum + term;
      value = sum;
    }
    return { flows, value: (Number.isFinite(value) ? value + lost : value) / unit };
  }

  /** The sum of some arrays of prices, as the caller's potentials. With ranges the hub's is 0, so that their signs mean something. */
  readPotentials(levels: FloatsPointer[]): Float64Array {
    const potentials = new Float64Array(this.network.lower.length);
    for (const level of levels) {
      const prices = this.workspace.floats(level, this.nodes);
      const origin = prices[potentials.length] ?? 0;
      for (let node = 0; node < potentials.length; node++)
        potentials[node] += (prices[node] - origin) / this.sizes.unit;
    }
    return potentials;
  }

  private add({ from, to, cost, capacity, min }: Arcs): void {
    const { workspace, kernels } = this;
    for (let start = 0; start < from.length; start += BATCH) {
      const end = Math.min(start + BATCH, from.length);
      const mark = kernels.arenaMark();
      const [tails, heads] = [from, to].map((column) => workspace.storeIntegers(column.slice(start, end)));
      const store = (column: Column | undefined, absent = 0): FloatsPointer =>
        workspace.storeFloats(column?.slice(start, end) ?? new Float64Array(end - start).fill(absent));
      kernels.addArcs(
        this.pointer,
        end - start,
        tails,
        heads,
        store(cost),
        this.sizes.unit,
        store(min),
        store(capacity, Infinity),
      );
      kernels.arenaRelease(mark);
      this.monitor.clock.check();
    }
  }
}
