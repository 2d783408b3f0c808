import { wantedMass } from "../../core/model/marginals.js";
import { SLIVER } from "../../core/model/tolerances.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { Scaler, WALL_HEIGHT } from "../flow/scaling.js";
import { dearOf } from "../flow/sizes.js";
import { mostFilled } from "./flow.js";

/** Gives the flow its first tree, from cost scaling on the arcs that it has. Returns a dear cost from `firstArc` on. */
export function plantScaled(
  set: WorkingSet,
  flow: Pointer<"Flow">,
  nodes: number,
  firstArc: number,
  rounds?: number,
): number {
  const { kernels, workspace, monitor, model } = set;
  const arcs = kernels.arcCount(flow);
  const pointer = kernels.networkOf(flow, workspace.storeFloats(new Float64Array(arcs)));
  const dear = dearOf(workspace.floats(kernels.arcCosts(flow), arcs).subarray(firstArc));
  const mass = mostFilled(model.rows) || wantedMass(model.rows);
  const mark = kernels.arenaMark();
  // The tree takes up what the scaling leaves over.
  kernels.setDust(pointer, model.rows.whole ? 0 : SLIVER * wantedMass(model.rows));
  const scaler = new Scaler({ kernels, monitor, pointer, nodes, arcs: arcs - nodes }, dear, mass);
  scaler.run(false, rounds);
  kernels.arenaRelease(mark);
  // The prices of stranded mass have only run away.
  if (!scaler.hasFlow) workspace.floats(kernels.nodeAnchors(flow), nodes).fill(0);
  kernels.setDust(pointer, model.rows.whole ? 0 : Number.EPSILON * wantedMass(model.rows));
  kernels.plantTree(pointer, WALL_HEIGHT * dear, 0, 0);
  return dear;
}
