// Drafts for a network whose cells share other rows. Both the plan and the bound are one more flow.

import { atLimit } from "../../core/limits/clock.js";
import { picked } from "../../core/model/bounds.js";
import { sumOf } from "../../core/model/marginals.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import { extended } from "../../core/model/network-repair.js";
import { admissible, softBounds, worthOf } from "../../core/model/penalties.js";
import { offerIfFeasible, pricePlan } from "../../relaxation/cells/priced.js";
import type { Relaxation } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import type { Finding } from "../flow/cut.js";
import { findFlows } from "./goods.js";
import { Balance, networkAxis } from "./network.js";

/** Of a row's spare room, this share goes to its cells by their masses, and the rest in equal parts. */
const BY_MASS = 0.5;

/** By arc: the mass of its cell in the set. */
function flowsOf(set: WorkingSet, { network }: Balance): Float64Array {
  const flows = new Float64Array(network.from.length);
  const masses = set.columns.values().slice();
  for (let column = set.firstCell; column < masses.length; column++)
    if (masses[column] > 0) flows[set.numberOf(set.indexOf(column))] = masses[column];
  return flows;
}

/** Capacities under which the cells cannot overfill a row together: each keeps its part of the load, and gets some of the rest. */
function allotted({ model }: WorkingSet, balance: Balance, flows: Float64Array): Float64Array {
  const { rows, integer } = model;
  const [axes, { weights }, wanted] = [rows.shape.length, balance.list, softBounds(rows).upper];
  const capacity = Float64Array.from(balance.network.capacity ?? []);
  const [loads, counts, spare] = [0, 1, 2].map(() => new Float64Array(rows.lower.length));
  for (const axis of balance.limiting) {
    for (let cell = 0, at = axis; cell < balance.cells; cell++, at += axes) {
      loads[balance.rowAt(at)] += weights[at] * flows[cell];
      counts[balance.rowAt(at)]++;
    }
    for (let cell = 0, at = axis; cell < balance.cells; cell++, at += axes) {
      const row = balance.rowAt(at);
      const room = Math.min(rows.upper[row], Math.max(wanted[row], loads[row]));
      if (room === Infinity) continue;
      const left = loads[row] > 0 ? (1 - BY_MASS) * Math.max(0, room - loads[row]) : room;
      const own =
        ((flows[cell] && (weights[at] * flows[cell] * (room - left)) / loads[row]) + left / counts[row] + spare[row]) /
        weights[at];
      // What rounding to whole units leaves goes to the row's next cell.
      spare[row] = integer ? (own % 1) * weights[at] : 0;
      capacity[cell] = Math.max(
        balance.network.min?.[cell] ?? 0,
        Math.min(capacity[cell], integer ? Math.floor(own) : own),
      );
    }
  }
  return capacity;
}

/** The network whose cells pay the other rows' prices, and are not held by them. */
function priced({ model }: WorkingSet, balance: Balance, prices: Float64Array): CheckedNetwork {
  const { network, list, cells, isNode } = balance;
  const [cost, axes] = [Float64Array.from(network.cost), model.rows.shape.length];
  for (let at = 0; at < list.indices.length; at++)
    if (!isNode[balance.rowAt(at)]) cost[Math.floor(at / axes)] -= list.weights[at] * prices[balance.rowAt(at)];
  for (let cell = 0; model.rows.hasTotalRow && cell < cells; cell++) cost[cell] -= prices[prices.length - 1];
  return { ...network, cost, capacity: balance.ownCapacity, min: undefined };
}

/** Returns the function that drafts from the masses and the potentials of the relaxation, as they then stand. */
export function balanceDrafter(relaxation: Relaxation): () => void {
  const { set } = relaxation;
  const { model, monitor, kernels, workspace } = set;
  let kept: Balance | undefined;
  return () => {
    kept ??= new Balance(model, networkAxis(model));
    const balance = kept;
    relaxation.publish?.();
    const flows = flowsOf(set, balance);
    const prices = set.potentials().map((price, row) => admissible(model.rows, row, price));
    const earlier = { flows, potentials: extended(picked(prices, balance.nodeRows), [0]) };
    const optimumOf = (network: CheckedNetwork): Finding | undefined => {
      const [mark, own] = [kernels.arenaMark(), monitor.forDraft(Infinity)];
      own.wantsDrafts = false;
      const found = atLimit(
        () => findFlows(workspace, network, own, earlier),
        () => undefined,
      );
      kernels.arenaRelease(mark);
      return found?.status === "optimal" ? found : undefined;
    };
    if (!prices.every(Number.isFinite)) return;
    const within = optimumOf({ ...balance.network, capacity: allotted(set, balance, flows) });
    if (within) {
      const plan = balance.planOf(within.flows);
      offerIfFeasible(set, pricePlan(set, plan));
    }
    if (monitor.isNear) return;
    const free = optimumOf(priced(set, balance, prices));
    if (!free) return;
    const paid = sumOf(prices.map((price, row) => (balance.isNode[row] ? 0 : worthOf(model.rows, row, price))));
    for (const [node, row] of balance.nodeRows.entries()) prices[row] = free.potentials[node];
    monitor.offerBound(balance.offset + free.value + paid, prices);
  };
}
