import type { Pointer } from "../../core/wasm/kernels.js";
import { isRayDecisive } from "../../relaxation/cells/infeasibility.js";
import { FOUND_PER_SWEEP, type Relaxation, type Verdict } from "../../relaxation/cells/relaxation.js";
import { prepareStart } from "../../relaxation/smoothing/start.js";
import { mostFilled, runFlow } from "./flow.js";
import { plantScaled } from "./scaled.js";
import { isTotalWorthPricing, seekTotalPrice } from "./total.js";

/** The first penalty on unrouted mass, in temperatures. */
const FIRST_PENALTY = 8;

function plant(relaxation: Relaxation, axes: Pointer<"TwoAxes">): void {
  const { set, temperature, warmColumns } = relaxation;
  const { kernels, model } = set;
  if (relaxation.isLeftToScaling) {
    set.monitor.tally.note("scaling");
    relaxation.temperature = plantScaled(set, kernels.twoAxisFlow(axes), set.rowCount, set.firstCell) || 1;
    return;
  }
  const isPriced = isTotalWorthPricing(relaxation);
  kernels.plantTwoAxes(axes, mostFilled(model.rows), !!warmColumns, isPriced);
  if (isPriced) seekTotalPrice(relaxation, axes, FIRST_PENALTY * temperature);
}

/** Returns nothing when it finds neither an optimum nor a proof that there is no plan. The general simplex then does. */
export function solveTwoAxes(relaxation: Relaxation): Verdict | undefined {
  prepareStart(relaxation, "network");
  const { set } = relaxation;
  const { kernels, pointer, monitor, model } = set;
  const axes = kernels.createTwoAxisFlow(pointer);
  plant(relaxation, axes);
  relaxation.publish = () => kernels.publishTwoAxisFlow(axes);
  const anchors = set.potentials().slice();
  let isInfeasible = false;
  const tolerances = runFlow(kernels, monitor, {
    flow: kernels.twoAxisFlow(axes),
    nodes: set.rowCount,
    firstPenalty: FIRST_PENALTY * relaxation.temperature,
    firstSize: kernels.largestPotential(pointer),
    review() {
      const unrouted = kernels.publishTwoAxisFlow(axes);
      const massTolerance = kernels.massTolerance(pointer, 1);
      return { unrouted, massTolerance, costTolerance: kernels.costTolerance(pointer, massTolerance, 4) };
    },
    admit(tolerance) {
      const found = set.admitBelow(-tolerance, FOUND_PER_SWEEP);
      kernels.addNewCells(axes);
      return found;
    },
    isRefuted(penalty) {
      // Mass that cannot be routed moves each potential by a whole number of penalties, and those numbers are a ray.
      relaxation.ray ||= kernels.reserveFloats(set.rowCount + 2);
      const ray = set.potentials().map((price, row) => Math.round((price - anchors[row]) / penalty) + 0);
      set.workspace
        .floats(relaxation.ray, set.rowCount + 2)
        .fill(0)
        .set(ray);
      isInfeasible = isRayDecisive(relaxation) && set.admitBelow(-0.5, 1, relaxation.ray, 0) === 0;
      kernels.addNewCells(axes);
      return isInfeasible;
    },
  });
  if (isInfeasible) return "infeasible";
  if (tolerances) relaxation.tolerances = tolerances;
  if (tolerances && relaxation.isSharp()) return "optimal";
  relaxation.publish = undefined;
  // Potentials of the wrong sign would mislead the next method.
  if (!model.rows.exact) set.potentials().fill(0);
  return undefined;
}
