// A programme as a network with charges on its arcs, where it is one.

import { Groups } from "../../core/model/groups.js";
import type { Line, Programme } from "../../core/model/programme.js";
import type { Ground } from "./ground.js";
import type { Root } from "./relaxed.js";
import { loadOf } from "./terms.js";

/** Beside the arcs in use, only so many of the likeliest are taken for each node. */
const ARCS_A_NODE = 30;

/** The rows as nodes, with one more as the root, and by column the tail and the head of its arc. */
export interface Network {
  nodes: Line[];
  /** By node: +1 if its row counts what it sends, and −1 if what it receives. */
  signs: Int8Array;
  ends: Int32Array;
}

/** Returns nothing unless each column has at most two entries, of ±1, which some signs of the rows make opposite. */
export function networkOf({ lines, firstGate }: Programme): Network | undefined {
  const nodes = lines.filter(({ kind }) => kind === "bound");
  // By column: its two nodes, each as ~node where its weight is −1.
  const [found, counts] = [new Int32Array(2 * firstGate), new Uint8Array(firstGate)];
  for (const [node, { columns, weights }] of nodes.entries()) {
    for (let k = 0; k < columns.length; k++) {
      if (Math.abs(weights[k]) !== 1 || counts[columns[k]] === 2) return undefined;
      found[2 * columns[k] + counts[columns[k]]++] = weights[k] > 0 ? node : ~node;
    }
  }
  // Item 2·node stands for the sign +1, and the next for −1.
  const alike = new Groups(2 * nodes.length);
  const itemOf = (entry: number): number => (entry < 0 ? 2 * ~entry + 1 : 2 * entry);
  for (let column = 0; column < firstGate; column++)
    for (let side = 0; side < 2 && counts[column] === 2; side++)
      alike.join(itemOf(found[2 * column]) ^ side, itemOf(found[2 * column + 1]) ^ side ^ 1);
  const signs = Int8Array.from(nodes.keys(), (node) => Math.sign(alike.rootOf(2 * node + 1) - alike.rootOf(2 * node)));
  const ends = new Int32Array(2 * firstGate).fill(nodes.length);
  for (let at = 0; at < found.length; at++) {
    const node = itemOf(found[at]) >> 1;
    if ((at & 1) < counts[at >> 1]) ends[(at & ~1) + Number(found[at] < 0 === signs[node] > 0)] = node;
  }
  return signs.includes(0) ? undefined : { nodes, signs, ends };
}

export interface Arc {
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
export function forestOf(count: number, arcs: Arc[]): { parents: Int32Array; arcOf: Int32Array } {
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

/** The arcs with the flows of `start`, the likeliest first. Gates that are more than an arc stay as it has them. */
export function arcsAt(
  ground: Ground,
  { nodes, signs, ends }: Network,
  { box, values, rises }: Root,
  start: Float64Array,
): Arc[] {
  const { costs, uppers, cellsOf, firstGate, isLone } = ground.programme;
  const [charges, lots, ranks] = [0, 1, 2].map(() => new Float64Array(firstGate));
  const used = new Set([...ground.usedAt(start), ...ground.freeGates]);
  for (let gate = 0, column = firstGate; gate < cellsOf.length; gate++, column++) {
    if (!isLone[gate] && !used.has(gate)) for (const cell of cellsOf[gate]) ranks[cell] = Infinity;
    if (cellsOf[gate].length !== 1) continue;
    const [cell] = cellsOf[gate];
    charges[cell] += costs[column];
    lots[cell] = Math.max(lots[cell], ground.lotOf(column));
    ranks[cell] += Math.max(0, rises[column]) - values[column] * costs[column];
  }
  const last = ranks.toSorted()[ARCS_A_NODE * nodes.length] ?? Infinity;
  const arcs: Arc[] = [];
  for (let column = 0; column < firstGate; column++) {
    const [capacity, rank] = [uppers[column], ranks[column]];
    const flow = Math.min(capacity, Math.max(0, start[column]));
    if (rank === Infinity || !(flow > 0 || (box.upper[column] > 0 && rank <= last))) continue;
    const [tail, head] = [ends[2 * column], ends[2 * column + 1]];
    arcs.push({
      tail,
      head,
      cost: costs[column],
      capacity,
      charge: charges[column],
      lot: lots[column],
      flow,
      column,
      rank,
    });
  }
  for (const [node, line] of nodes.entries()) {
    const { min, max } = line;
    if (min === max) continue;
    // The slack counts from a side that has a bound.
    const load = loadOf(line, start);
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
  return arcs.sort((a, b) => a.rank - b.rank);
}
