import type { Monitor } from "../../core/limits/monitor.js";
import { drafting } from "../../core/limits/stopping.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import type { Finding } from "./cut.js";
import { LoadedNetwork } from "./loaded.js";
import { FlowMethod } from "./method.js";

/** Solves a network, perhaps from an `earlier` answer. A limit is thrown, once the monitor has the last draft. */
export function findFlow(
  workspace: Workspace,
  network: CheckedNetwork,
  monitor: Monitor,
  earlier?: Pick<Finding, "flows" | "potentials">,
): Finding {
  const loaded = new LoadedNetwork(workspace, network, monitor);
  if (earlier) loaded.adopt(earlier.flows, earlier.potentials);
  const method = new FlowMethod(loaded);
  const run = (): Finding => method.run(!!earlier?.flows.length);
  return monitor.wantsDrafts ? drafting(monitor, method, run) : run();
}
