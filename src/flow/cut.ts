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

/** The verdict with the smaller cut around mass that the amounts leave stranded. Returns nothing when there is none, or only rounding. */
export function findCut({
  kernels,
  workspace,
  pointer,
  network,
  nodes,
  dust,
}: LoadedNetwork): Omit<Flow, "stats"> | undefined {
  const cuts = [1, -1].map((sign) => {
    const marked = workspace.copyIntegers(kernels.markStranded(pointer, sign), nodes);
    // The hub is no node of the caller's, so the same cut is then seen from its other side.
    const flip = marked[network.lower.length] ?? 0;
    return shortfallOf(
      network,
      marked.map((own) => own ^ flip),
      sign > 0 === !flip ? "out" : "in",
    );
  });
  const [smaller] = cuts
    .filter(({ infeasibility: { needed, allowed } }) => needed - allowed > dust)
    .sort((a, b) => a.cut.length - b.cut.length);
  const potentials = new Float64Array(network.lower.length);
  return (
    smaller && {
      status: "infeasible",
      value: Number.NaN,
      bound: Infinity,
      flows: new Float64Array(0),
      potentials,
      ...smaller,
    }
  );
}
