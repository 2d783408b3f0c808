import type { Floats, Integers, Transport } from "../../src/methods/decomposition/kernels.js";
import { leastDifference } from "./fibres.js";
import { Tree } from "./tree.js";

/** The twin of assembly/methods/decomposition/transport.ts. */
export class PureTransport implements Transport {
  private readonly sources: number;
  private readonly sinks: number;
  private readonly tree: Tree;
  private cursor = 0;

  constructor(supply: Float64Array, demand: Float64Array) {
    const [sources, sinks] = [supply.length, demand.length];
    this.sources = sources;
    this.sinks = sinks;
    this.tree = new Tree(sources + sinks, sources);
    let [i, j, supplyLeft, demandLeft, addsSource] = [0, 0, supply[0], demand[0], true];
    for (let arcs = 1; arcs < sources + sinks; arcs++) {
      const isAtEdge = addsSource ? j === sinks - 1 : i === sources - 1;
      const flow = isAtEdge ? (addsSource ? supplyLeft : demandLeft) : Math.min(supplyLeft, demandLeft);
      if (addsSource) this.tree.hang(i, sources + j, i * sinks + j, -1, flow);
      else this.tree.hang(sources + j, i, i * sinks + j, 1, flow);
      addsSource = j === sinks - 1 || (demandLeft > flow && i < sources - 1);
      supplyLeft = addsSource ? supply[++i] : supplyLeft - flow;
      demandLeft = addsSource ? demandLeft - flow : demand[++j];
    }
  }

  solve({ data: cost }: Floats, tolerance: number, limit: number): number {
    const { tree, sources, sinks } = this;
    const { potential } = tree;
    tree.computePotentials(cost);
    let pivots = 0;
    let i = this.cursor;
    for (let clean = 0; clean < sources && pivots < limit; i = i + 1 === sources ? 0 : i + 1) {
      const least = leastDifference(cost, i * sinks, potential, sources, sinks);
      clean++;
      if (least + potential[i] >= -tolerance) continue;
      let j = 0;
      while (cost[i * sinks + j] - potential[sources + j] !== least) j++;
      tree.pivot(i * sinks + j, sources + j, i, least + potential[i]);
      pivots++;
      clean = 0;
    }
    this.cursor = i;
    return pivots;
  }

  read({ data: cells }: Integers, { data: masses }: Floats, { data: potentials }: Floats): number {
    const { potential, flow, arc, root } = this.tree;
    let count = 0;
    for (let node = 0; node < potential.length; node++) {
      potentials[node] = (node < this.sources ? -1 : 1) * (potential[node] - potential[root]);
      if (node === root || flow[node] <= 0) continue;
      cells[count] = arc[node];
      masses[count++] = flow[node];
    }
    return count;
  }
}
