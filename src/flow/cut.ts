import { ExactSum } from "../problem/exact-sum.js";
import { type CheckedNetwork, mostOf } from "../problem/network.js";
import type { Flow, Shortfall } from "../problem/network-types.js";
import type { LoadedNetwork } from "./loaded.js";

const MOST_NAMED = 10;

type Cut = Required<Pick<Flow, "cut" | "infeasibility">>;

function shortfallOf(network: CheckedNetwork, isInside: Int32Array, side: Shortfall["side"]): Cut {
  const { from, to, min, lower, upper } = network;
  const cut = [...lower.keys()].filter((node) => isInside[node]);
  const needed = cut.reduce((sum, node) => sum.add(side === "out" ? lower[node] : -upper[node]), new ExactSum()).value;
  const room = new ExactSum();
  for (let arc = 0; arc < from.length; arc++) {
    if (isInside[from[arc]] === isInside[to[arc]]) continue;
    room.add(isInside[side === "out" ? from[arc] : to[arc]] ? mostOf(network, arc) : -(min?.[arc] ?? 0));
  }
  const allowed = room.value;
  const more = cut.length > MOST_NAMED ? ` and ${cut.length - MOST_NAMED} more` : "";
  const named = `${cut.length > 1 ? "Nodes" : "Node"} ${cut.slice(0, MOST_NAMED).join(", ")}${more}`;
  const message = `${named} must ${side === "out" ? "send" : "receive"} at least ${needed}, but the arcs allow at most ${allowed}.`;
  return { cut, infeasibility: { side, needed, allowed, message } };
}

/**
 * From amounts that have routed all that they can: the nodes that what is left can reach, or those that can reach what is
 * lacking, whichever are fewer. Returns nothing when the shortfall is only rounding.
 */
export function findCut({ kernels, workspace, pointer, network, nodes, dust }: LoadedNetwork): Cut | undefined {
  const cuts = (["in", "out"] as const).flatMap((side) => {
    const isInside = workspace.copyIntegers(kernels.markStranded(pointer, side === "out" ? 1 : -1), nodes);
    // The hub is no node of the caller's, so the other side must serve.
    return isInside[network.lower.length] ? [] : [shortfallOf(network, isInside, side)];
  });
  return cuts
    .filter(({ infeasibility: { needed, allowed } }) => needed - allowed > dust)
    .sort((a, b) => a.cut.length - b.cut.length)[0];
}
