import { ExactSum } from "../../core/model/exact-sum.js";
import { type CheckedNetwork, mostOf } from "../../core/model/network.js";
import type { Flow, Shortfall } from "../../core/model/network-types.js";
import type { LoadedNetwork } from "./loaded.js";

const MOST_NAMED = 10;

export type Finding = Omit<Flow, "stats">;
type Refutation = Finding & Required<Pick<Flow, "cut" | "infeasibility">>;

/** The verdict that these nodes, in ascending order, cannot be served. */
export function infeasibleAt(network: CheckedNetwork, cut: number[], side: Shortfall["side"]): Refutation {
  const { from, to, min, lower, upper } = network;
  const isInside = new Uint8Array(lower.length);
  for (const node of cut) isInside[node] = 1;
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
  return {
    status: "infeasible",
    value: Number.NaN,
    bound: Infinity,
    flows: new Float64Array(0),
    potentials: new Float64Array(lower.length),
    cut,
    infeasibility: { side, needed, allowed, message },
  };
}

/** The verdict with the smaller cut around mass that the amounts leave stranded. Returns nothing when there is none, or only rounding. */
export function findCut({ kernels, workspace, pointer, network, nodes, dust }: LoadedNetwork): Finding | undefined {
  const cuts = [1, -1].map((sign) => {
    const marked = workspace.copyIntegers(kernels.markStranded(pointer, sign), nodes);
    // The hub is no node of the caller's, so the same cut is then seen from its other side.
    const flip = marked[network.lower.length] ?? 0;
    const cut = [...network.lower.keys()].filter((node) => marked[node] !== flip);
    return infeasibleAt(network, cut, sign > 0 === !flip ? "out" : "in");
  });
  return cuts
    .filter(({ infeasibility: { needed, allowed } }) => needed - allowed > dust)
    .sort((a, b) => a.cut.length - b.cut.length)[0];
}
