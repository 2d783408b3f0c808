// Plans for a programme that is a network with charges on its arcs, by annealing over its spanning trees.

import { Groups } from "../../core/model/groups.js";
import type { Line, Programme } from "../../core/model/programme.js";
import { DUST } from "../../core/model/tolerances.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { Ground } from "./ground.js";
import type { Root } from "./relaxed.js";

/** Runs start by turns at these shares of the usual charge, and cool to the second share of that, in so many stages. */
const HEATS = [0.35, 0.15, 0.25];
const COOLED = 0.45;
const STAGES = 30;
/** Moves of the first run for each node. Each later one is longer by the factor, up to the last figure. */
const FIRST_MOVES_A_NODE = 300;
const GROWTH = 2;
const MOST_MOVES_A_NODE = 15000;
const WORK_A_MOVE = 120;

/** The rows as nodes, with one more as the root, and by column the tail and the head of its arc. */
interface Network {
  nodes: Line[];
  /** By node: +1 if its row counts what it sends, and −1 if what it receives. */
  signs: Int8Array;
  ends: Int32Array;
}

/** Returns nothing unless each column has at most two entries, of ±1, which some signs of the rows make opposite. */
function networkOf({ lines, firstGate }: Programme): Network | undefined {
  const nodes = lines.filter(({ kind }) => kind === "bound");
  const entries = Array.from({ length: firstGate }, (): [node: number, weight: number][] => []);
  for (const [node, { columns, weights }] of nodes.entries())
    for (const [k, column] of columns.entries()) entries[column].push([node, weights[k]]);
  if (entries.some((own) => own.length > 2 || own.some(([, weight]) => Math.abs(weight) !== 1))) return undefined;
  // Item 2·node stands for the sign +1, and the next for −1.
  const alike = new Groups(2 * nodes.length);
  for (const [[a, first], [b, second]] of entries.filter(({ length }) => length === 2))
    for (const side of [0, 1]) alike.join(2 * a + side, 2 * b + (side ^ Number(first === second)));
  const signs = Int8Array.from(nodes.keys(), (node) => Math.sign(alike.rootOf(2 * node + 1) - alike.rootOf(2 * node)));
  const ends = new Int32Array(2 * firstGate).fill(nodes.length);
  for (const [column, own] of entries.entries())
    for (const [node, weight] of own) ends[2 * column + Number(weight * signs[node] < 0)] = node;
  return signs.includes(0) ? undefined : { nodes, signs, ends };
}

interface Arc {
  tail: number;
  head: number;
  cost: number;
  capacity: number;
  charge: number;
  lot: number;
  flow: number;
  /** −1 for the slack of a row. */
  column: number;
  /** Lower is likelier. */
  rank: number;
}

/** A spanning forest that prefers the arcs that lie between their bounds, and then the likely ones. */
function forestOf(count: number, arcs: Arc[]): { parents: Int32Array; arcOf: Int32Array } {
  const [joined, touching] = [new Groups(count), Array.from({ length: count }, (): number[] => [])];
  for (const isInside of [true, false]) {
    for (const [arc, { tail, head, flow, capacity }] of arcs.entries()) {
      if ((flow > 0 && flow < capacity) !== isInside || joined.rootOf(tail) === joined.rootOf(head)) continue;
      joined.join(tail, head);
      touching[tail].push(arc);
      touching[head].push(arc);
    }
  }
  const [parents, arcOf] = [new Int32Array(count).fill(-1), new Int32Array(count).fill(-1)];
  const reached = [...touching.keys()].filter((node) => joined.rootOf(node) === node);
  for (const node of reached) {
    for (const arc of touching[node].filter((own) => own !== arcOf[node])) {
      const child = arcs[arc].tail + arcs[arc].head - node;
      [parents[child], arcOf[child]] = [node, arc];
      reached.push(child);
    }
  }
  return { parents, arcOf };
}

export class ChargeAnnealing {
  private readonly ground: Ground;
  private readonly network: Network;
  private readonly dice: Pointer<"Dice">;
  private runs = 0;
  private moves = FIRST_MOVES_A_NODE;

  /** Returns nothing unless the programme is a network, some of whose gates are single arcs that no limit counts. */
  static of(ground: Ground): ChargeAnnealing | undefined {
    const network = ground.programme.isLone.includes(true) && networkOf(ground.programme);
    return network ? new ChargeAnnealing(ground, network) : undefined;
  }

  private constructor(ground: Ground, network: Network) {
    this.ground = ground;
    this.network = network;
    this.dice = ground.job.workspace.kernels.createDice();
  }

  /** One run from a point that meets the rows. Gates that are more than an arc stay as that point has them. */
  run(root: Root, start: Float64Array): void {
    const { ground, network } = this;
    const { workspace, monitor } = ground.job;
    const { kernels } = workspace;
    const arcs = this.arcsAt(root, start);
    const charges = arcs.filter(({ flow, charge }) => flow > 0 && charge > 0).map(({ charge }) => charge);
    const usual =
      charges.reduce((sum, charge) => sum + charge, 0) / charges.length || (monitor.value - root.bound) / arcs.length;
    if (!(usual > 0 && usual < Infinity)) return;
    const mark = kernels.arenaMark();
    const [cost, capacity, charge, lot, flow, best] = (
      ["cost", "capacity", "charge", "lot", "flow", "flow"] as const
    ).map((field) => workspace.storeFloats(arcs.map((arc) => arc[field])));
    const { parents, arcOf } = forestOf(network.nodes.length + 1, arcs);
    const [ends, parent, own] = [arcs.flatMap(({ tail, head }) => [tail, head]), parents, arcOf].map((figures) =>
      workspace.storeIntegers(figures),
    );
    const dust = 1e4 * DUST * arcs.reduce((most, arc) => Math.max(most, arc.flow), 0);
    const annealer = kernels.createChargedFlow(
      parents.length,
      arcs.length,
      ends,
      cost,
      capacity,
      charge,
      lot,
      flow,
      best,
      parent,
      own,
      dust,
      this.dice,
    );
    const moves = Math.ceil((this.moves * parents.length) / STAGES);
    const heat = usual * HEATS[this.runs++ % HEATS.length];
    let value = Infinity;
    const cool = (): void => {
      for (let stage = 0; stage <= STAGES; stage++)
        value = kernels.annealCharges(
          annealer,
          moves,
          stage < STAGES ? heat * COOLED ** (stage / (STAGES - 1)) : 0.01 * heat,
        );
    };
    // A run that a limit would cut short is no use, so it ends early with what it has.
    monitor.clock.tryWithinShare(0.8, cool);
    const values = new Float64Array(start.length);
    for (const [k, amount] of workspace.floats(best, arcs.length).entries())
      if (arcs[k].column >= 0) values[arcs[k].column] = amount;
    kernels.arenaRelease(mark);
    ground.work += WORK_A_MOVE * moves * STAGES + 2000 * arcs.length;
    this.moves = Math.min(MOST_MOVES_A_NODE, GROWTH * this.moves);
    if (value < Infinity) ground.offerIfBetter(values);
  }

  private arcsAt({ box, values, rises }: Root, start: Float64Array): Arc[] {
    const { programme, keeper } = this.ground;
    const { costs, uppers, cellsOf, firstGate, isLone } = programme;
    const { nodes, signs, ends } = this.network;
    const arcs = Array.from({ length: firstGate }, (_, column): Arc => {
      const flow = Math.min(uppers[column], Math.max(0, start[column]));
      const capacity = flow > 0 || box.upper[column] > 0 ? uppers[column] : 0;
      return {
        tail: ends[2 * column],
        head: ends[2 * column + 1],
        cost: costs[column],
        capacity,
        charge: 0,
        lot: 0,
        flow,
        column,
        rank: 0,
      };
    });
    const used = new Set([...this.ground.usedAt(start), ...this.ground.freeGates]);
    for (const [gate, cells] of cellsOf.entries()) {
      if (!isLone[gate]) for (const cell of used.has(gate) ? [] : cells) arcs[cell].capacity = 0;
      if (cells.length !== 1) continue;
      const arc = arcs[cells[0]];
      arc.charge += costs[firstGate + gate];
      arc.lot = Math.max(arc.lot, keeper.lots[gate]);
      arc.rank = Math.max(0, rises[firstGate + gate]) - values[firstGate + gate] * costs[firstGate + gate];
    }
    for (const [node, { min, max, columns, weights }] of nodes.entries()) {
      if (min === max) continue;
      // The slack counts from a side that has a bound.
      const load = columns.reduce((sum, column, k) => sum + weights[k] * start[column], 0);
      const [flow, sends] = max < Infinity ? [max - load, signs[node] > 0] : [load - min, signs[node] < 0];
      const [tail, head] = sends ? [node, nodes.length] : [nodes.length, node];
      arcs.push({
        tail,
        head,
        cost: 0,
        capacity: max - min,
        charge: 0,
        lot: 0,
        flow: Math.max(0, flow),
        column: -1,
        rank: 0,
      });
    }
    return arcs.filter(({ capacity }) => capacity > 0).sort((a, b) => a.rank - b.rank);
  }
}
