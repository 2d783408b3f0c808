import loadHighs from "highs";
import { toColumns } from "./columns.js";
import type { FlatProblem } from "./linear-program.js";

export type HighsOptions = Record<string, string | number | boolean>;

export interface PeerAnswer {
  status: "optimal" | "infeasible" | "unbounded" | "unfinished";
  value: number;
}

/** For use as an oracle: tight enough to compare values to 1e-7. */
export const TIGHT: HighsOptions = {
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
  mip_rel_gap: 0,
  mip_abs_gap: 1e-9,
};

const highs = await loadHighs();
const { modelStatus, objectiveSense, variableType } = highs.constants;

/** Builds HiGHS's sparse arrays, and returns the function that solves from them. */
export function prepareHighs(problem: FlatProblem): (options?: HighsOptions) => PeerAnswer {
  const { starts, rows, entries, costs, capacities, rowLower, rowUpper, isWhole } = toColumns(problem);
  const [numCols, numRows] = [costs.length, rowLower.length];
  if (numCols === 0)
    return () =>
      rowLower.some((least) => least > 0)
        ? { status: "infeasible", value: Number.NaN }
        : { status: "optimal", value: 0 };
  const isMixed = isWhole.includes(1);
  const data = {
    numCols,
    numRows,
    sense: problem.maximize ? objectiveSense.maximize : objectiveSense.minimize,
    colCost: costs,
    colLower: new Float64Array(numCols),
    colUpper: capacities,
    rowLower,
    rowUpper,
    matrix: {
      format: "csc" as const,
      numRows,
      numCols,
      starts,
      indices: rows,
      values: entries,
    },
    ...(isMixed && { integrality: isWhole.map((own) => (own ? variableType.integer : variableType.continuous)) }),
  };
  return (options) =>
    highs.withModel(data, (model): PeerAnswer => {
      model.options.set({ output_flag: false, presolve: "off", ...options });
      const ending = model.run().modelStatus;
      if (ending === modelStatus.optimal) {
        model.getSolution();
        return { status: "optimal", value: model.getObjectiveValue() };
      }
      if (ending === modelStatus.unboundedOrInfeasible) {
        const isFeasible =
          prepareHighs({ ...problem, cost: problem.cost.map((cost) => 0 * cost) })(options).status === "optimal";
        return { status: isFeasible ? "unbounded" : "infeasible", value: Number.NaN };
      }
      const status =
        ending === modelStatus.infeasible
          ? "infeasible"
          : ending === modelStatus.unbounded
            ? "unbounded"
            : "unfinished";
      const hasPlan = status === "unfinished" && isMixed;
      return { status, value: hasPlan ? model.getObjectiveValue() : Number.NaN };
    });
}
