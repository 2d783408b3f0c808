import { MOST_SCALE_OVER_MEAN, PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import { balanceOf } from "../../core/verify/balance.js";
import type { FloatsPointer } from "../../core/wasm/kernels.js";
import type { LoadedNetwork } from "./loaded.js";

/** Offers the amounts to the monitor, as the masses of a plan, if they are a feasible flow. */
export function offerFlows(loaded: LoadedNetwork): void {
  if (!loaded.checkBalance()) return;
  const { flows, value } = loaded.readFlows();
  if (balanceOf(loaded.network, flows).primalResidual > PROOF_TOLERANCE) return;
  loaded.monitor.offerPlan({ plan: { shape: [flows.length], indices: new Int32Array(0), masses: flows }, value });
}

/**
 * Offers the bound of the sum of some arrays of prices. An arc that gains at them counts with its whole capacity, so they
 * are first lowered to suit the arcs without one, and then also the wide ones.
 */
export function offerBound(loaded: LoadedNetwork, levels: FloatsPointer[]): void {
  const { kernels, workspace, pointer, monitor, nodes, sizes } = loaded;
  const { cost, min } = loaded.network;
  let forced = 0;
  for (let arc = 0; min && arc < min.length; arc++) if (min[arc] > 0) forced += cost[arc] * min[arc];
  const sum = new Float64Array(nodes);
  for (const level of levels) for (const [node, price] of workspace.floats(level, nodes).entries()) sum[node] += price;
  const mark = kernels.arenaMark();
  const prices = workspace.storeFloats(sum);
  const largest = loaded.largestAmount();
  const scale = loaded.costScale();
  for (const wide of [Infinity, largest / 2]) {
    kernels.lowerPrices(pointer, prices, wide);
    const bound = forced + kernels.boundOfPrices(pointer, prices) / sizes.unit;
    const isSharp = kernels.largestMagnitude(prices, nodes) <= MOST_SCALE_OVER_MEAN * scale;
    if (bound > monitor.bound && isSharp) monitor.offerBound(bound, loaded.readPotentials([prices]));
  }
  kernels.arenaRelease(mark);
}
