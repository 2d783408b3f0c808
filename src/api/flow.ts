import { atLimit } from "../core/limits/clock.js";
import { Monitor } from "../core/limits/monitor.js";
import { describe, InputError, isArrayLike, isRecord } from "../core/model/errors.js";
import { type CheckedNetwork, readNetwork } from "../core/model/network.js";
import type { Flow, FlowOptions, Network } from "../core/model/network-types.js";
import { readOptions, type Settings } from "../core/model/options.js";
import { LARGE_CELLS, LARGE_ROWS } from "../core/model/sizes.js";
import type { Stats } from "../core/model/types.js";
import { type Workspace, withWorkspace } from "../core/wasm/workspace.js";
import type { Finding } from "../methods/flow/cut.js";
import { repairFlow } from "../methods/flow/repair.js";
import { findFlow } from "../methods/flow/solve.js";

/**
 * The cheapest flow through a network: transshipment, or minimum-cost flow. Bad input throws an `InputError`; whatever a
 * well-formed network leads to is a `status`.
 */
export function flow(network: Network, options?: FlowOptions): Flow {
  const start = performance.now();
  const settings = readOptions(options);
  if (settings.method === "decomposition" || settings.normalize)
    throw new InputError(
      "unsupported",
      `a network does not take ${settings.normalize ? "normalize" : 'method "decomposition"'}; drop it.`,
    );
  const checked = readNetwork(network);
  const earlier = readEarlier(settings, checked);
  const monitor = Monitor.of(settings, 1, start);
  const plain = (): Flow => solveNetwork(checked, monitor, earlier);
  return checked.repair ? repairFlow(checked, monitor, plain, solveNetwork) : plain();
}

function solveNetwork(checked: CheckedNetwork, monitor: Monitor, earlier?: Flow): Flow {
  const work = (workspace: Workspace): Finding => {
    workspace.checkpoint = () => monitor.clock.check();
    return findFlow(workspace, checked, monitor, earlier);
  };
  const isLarge = checked.lower.length > LARGE_ROWS || checked.from.length > LARGE_CELLS;
  return atLimit(
    () =>
      withStats(
        withWorkspace(work, isLarge, () => ["the network", "leave out the dearest arcs"]),
        checked,
        monitor,
      ),
    (limit) => stoppedFlow(limit, checked, monitor),
  );
}

function readEarlier({ warmStart }: Settings, { lower, from }: CheckedNetwork): Flow | undefined {
  if (warmStart === undefined) return undefined;
  if (!isRecord(warmStart) || !isArrayLike(warmStart.flows) || !isArrayLike(warmStart.potentials))
    throw new InputError("invalid-option", `options.warmStart is ${describe(warmStart)}; pass an earlier flow.`);
  const [arcs, nodes] = [warmStart.flows.length, warmStart.potentials.length];
  // An answer without a feasible flow has no entries for the arcs.
  if (nodes === lower.length && (arcs === from.length || arcs === 0)) return warmStart as unknown as Flow;
  throw new InputError(
    "shape-mismatch",
    `options.warmStart has ${nodes} nodes and ${arcs} arcs but the network has ${lower.length} and ${from.length}; pass a flow of the same size, or none.`,
  );
}

function withStats(finding: Finding, { rescaled }: CheckedNetwork, monitor: Monitor): Flow {
  const { iterations, route } = monitor.tally;
  const counts = { iterations, milliseconds: monitor.clock.now(), sweeps: 0, innerSolves: 0, nodes: 0 };
  return { ...finding, stats: { method: "simplex", ...counts, rescaled, normalized: false, route } };
}

function stoppedFlow(limit: Stats["limit"], network: CheckedNetwork, monitor: Monitor): Flow {
  const { plan, value } = monitor.best;
  const finding = {
    status: "limit",
    value: plan ? value : Number.NaN,
    bound: Math.min(monitor.bound, value),
    flows: plan?.masses ?? new Float64Array(0),
    potentials: monitor.proof?.potentials ?? new Float64Array(network.lower.length),
  } as const;
  const stopped = withStats(finding, network, monitor);
  stopped.stats.limit = limit;
  return stopped;
}
