import { solveText, TIGHT } from "../../bench/peers/highs.js";
import { flow, solve, toLp, toMps } from "../../src/index.js";
import { networkCase } from "./network-cases.js";
import { oracleCase } from "./oracle/models.js";

/** What the formats cannot state, and numbers that lie beyond a general solver's tolerances. */
const LEFT_OUT = ["bottleneck", "repair", "walls", "offsets", "scaled masses", "nearly equal weights"];

/** A model of the exact-oracle test or, for every fifth seed, a network. */
export function exportCase(seed: number) {
  if (seed % 5 === 0) {
    const { network } = networkCase(seed);
    return { model: network, ours: flow(network), features: ["network"] };
  }
  for (let own = seed; ; own += 100_003) {
    const { given, features } = oracleCase(own);
    if (!features.some((feature) => LEFT_OUT.includes(feature))) return { model: given, ours: solve(given), features };
  }
}

/** HiGHS must come to our verdict and our value from both texts. */
export function judgeExport({ model, ours }): string | undefined {
  for (const [format, write] of Object.entries({ lp: toLp, mps: toMps })) {
    let text: string;
    try {
      text = write(model);
    } catch (error) {
      if (error.code === "unsupported" && model.opening && /can carry any amount/.test(error.message)) return undefined;
      throw error;
    }
    const { status, value } = solveText(format, text, TIGHT);
    if (status !== ours.status && !(status === "unfinished" && ours.status !== "optimal"))
      return `${format}: ${status} for ${ours.status}`;
    if (status === "optimal" && Math.abs(value - ours.value) > 1e-7 * (1 + Math.abs(value)))
      return `${format}: ${value} for ${ours.value}`;
  }
  return undefined;
}
