// Networks of whole numbers.

import { type Random, seeded } from "./families.js";
import { between, type ListedProblem } from "./large.js";

export interface PlainNetwork {
  supply: Float64Array;
  arcs: { from: Int32Array; to: Int32Array; cost: Float64Array; capacity: Float64Array };
}

type Link = (from: number, to: number, cost: number, capacity: number) => void;

function networkOf(supply: Float64Array, count: number, linkAll: (link: Link) => void): PlainNetwork {
  const [from, to] = [new Int32Array(count), new Int32Array(count)];
  const [cost, capacity] = [new Float64Array(count), new Float64Array(count)];
  let arc = 0;
  linkAll((tail, head, price, most) => {
    from[arc] = tail;
    to[arc] = head;
    cost[arc] = price;
    capacity[arc++] = most;
  });
  return { supply, arcs: { from, to, cost, capacity } };
}

/** `count` nodes at the start send `amount` each, and as many at the end take it. */
function endToEnd(nodes: number, count: number, amount: number): Float64Array {
  return new Float64Array(nodes).fill(amount, 0, count).fill(-amount, nodes - count);
}

/** One path, along which the first node feeds all the others. */
export function pipeline(nodes: number, seed: number): PlainNetwork {
  const random = seeded(seed);
  return networkOf(new Float64Array(nodes).fill(-1).fill(nodes - 1, 0, 1), nodes - 1, (link) => {
    for (let node = 1; node < nodes; node++) link(node - 1, node, between(random, 1, 9), Infinity);
  });
}

/** Like NETGEN's: seven random arcs from each node, and a dear ring that can carry everything. */
export function randomNetwork(nodes: number, seed: number): PlainNetwork {
  const random = seeded(seed);
  const sources = Math.round(Math.sqrt(nodes));
  return networkOf(endToEnd(nodes, sources, 1000), 8 * nodes, (link) => {
    for (let node = 0; node < nodes; node++) {
      link(node, (node + 1) % nodes, 1e4, 1000 * sources);
      for (let k = 1; k < 8; k++)
        link(node, (node + between(random, 1, nodes - 1)) % nodes, between(random, 1, 1e4), between(random, 1, 1000));
    }
  });
}

function scatteredSupply(nodes: number, random: Random): Float64Array {
  const supply = new Float64Array(nodes);
  for (let trip = 0; 50 * trip < nodes; trip++) {
    const amount = between(random, 1, 20);
    for (const sign of [1, -1]) supply[between(random, 0, nodes - 1)] += sign * amount;
  }
  return supply;
}

/** A square grid of two-way streets. One crossing in fifty sends, and one receives. */
export function streets(side: number, seed: number): PlainNetwork {
  const random = seeded(seed);
  return networkOf(scatteredSupply(side * side, random), 4 * side * (side - 1), (link) => {
    for (let node = 0; node < side * side; node++) {
      for (const next of [node + 1, node + side]) {
        if (next === node + 1 ? next % side === 0 : next >= side * side) continue;
        const length = between(random, 50, 150);
        link(node, next, length, between(random, 30, 90));
        link(next, node, length, between(random, 30, 90));
      }
    }
  });
}

/** Ten vehicles start at each site of a ring. In each period they wait, move on empty, or serve a trip at a gain. */
export function fleet(sites: number, periods: number, seed: number): PlainNetwork {
  const random = seeded(seed);
  return networkOf(endToEnd(sites * periods, sites, 10), 7 * sites * (periods - 1), (link) => {
    for (let period = 1; period < periods; period++) {
      for (let site = 0; site < sites; site++) {
        const move = (by: number, cost: number, capacity: number): void =>
          link((period - 1) * sites + site, period * sites + ((site + by + sites) % sites), cost, capacity);
        for (const by of [0, -1, 1]) move(by, by === 0 ? 1 : between(random, 20, 40), 10 * sites);
        for (let trip = 0; trip < 4; trip++)
          move(between(random, -10, 10), -between(random, 50, 500), between(random, 1, 3));
      }
    }
  });
}

/** Where matches are optional, a last node takes the rows and feeds the columns that are left out. */
export function matchingNetwork({ cost: { cells, values }, marginals: [first] }: ListedProblem): PlainNetwork {
  const side = "length" in first ? first.length : (first.max?.length ?? 0);
  const spare = "max" in first ? side : 0;
  const supply = new Float64Array(2 * side + Math.sign(spare)).fill(1, 0, side).fill(-1, side, 2 * side);
  return networkOf(supply, values.length + 2 * spare, (link) => {
    for (const [k, value] of values.entries()) link(cells[2 * k], side + cells[2 * k + 1], value, 1);
    for (let i = 0; i < spare; i++) {
      link(i, 2 * side, 0, 1);
      link(2 * side, side + i, 0, 1);
    }
  });
}
