// Plans for a programme that is a network with charges on its arcs, by annealing over its spanning trees.

import { DUST } from "../../core/model/tolerances.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { Ground } from "./ground.js";
import { arcsAt, forestOf, type Network, networkOf } from "./network.js";
import type { Root } from "./relaxed.js";

/** Runs start by turns at these shares of the usual charge, and cool to the second share of that, in so many stages. */
const HEATS = [0.3, 0.15, 0.2];
const COOLED = 0.55;
const STAGES = 30;
/** Moves of the first run for each node. Each later one is longer by the factor, up to the last figure. */
const FIRST_MOVES_A_NODE = 300;
const GROWTH = 2;
const MOST_MOVES_A_NODE = 15000;
const WORK_A_MOVE = 120;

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
    const arcs = arcsAt(ground, network, root, start);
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
    // Near a time limit the run ends early, so that its best flow can still become a plan.
    monitor.clock.tryWithinShare(0.8, cool);
    const values = new Float64Array(start.length);
    for (const [k, amount] of workspace.floats(best, arcs.length).entries())
      if (arcs[k].column >= 0) values[arcs[k].column] = amount;
    kernels.arenaRelease(mark);
    ground.work += WORK_A_MOVE * moves * STAGES + 2000 * arcs.length + 100 * start.length;
    this.moves = Math.min(MOST_MOVES_A_NODE, GROWTH * this.moves);
    if (value < Infinity) ground.offerIfBetter(values);
  }
}
