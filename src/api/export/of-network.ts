import type { CheckedNetwork } from "../../core/model/network.js";
import { distinct, indexed, namesOf } from "./names.js";
import { NamedProgramme, refuseEntries, refuseRepair } from "./programme.js";

/** A variable for each open arc, and for each node what goes out less what comes in. */
export function programmeOfNetwork(network: CheckedNetwork, labels: readonly unknown[] | undefined): NamedProgramme {
  const { lower, upper, from, to, cost, capacity, min } = network;
  if (network.repair) refuseRepair();
  refuseEntries(cost.length);
  const [programme, nodes] = [new NamedProgramme(false), namesOf(labels, lower.length)];
  const balances = nodes.map((node, k) => programme.bound(indexed("node", [node], k), lower[k], upper[k]));
  const names = distinct(Array.from(cost, (_, arc) => indexed("x", [nodes[from[arc]], nodes[to[arc]]], arc)));
  for (const [arc, name] of names.entries()) {
    if (cost[arc] === Infinity) continue;
    const variable = programme.add({
      name,
      cost: cost[arc],
      min: min?.[arc] ?? 0,
      max: capacity?.[arc] ?? Infinity,
      isWhole: false,
    });
    if (from[arc] === to[arc]) continue;
    programme.count(variable, 1, balances[from[arc]]);
    programme.count(variable, -1, balances[to[arc]]);
  }
  return programme;
}
