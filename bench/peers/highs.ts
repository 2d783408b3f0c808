import loadHighs from "highs";
import type { Arc } from "../../src/index.js";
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
  return prepareColumns(toColumns(problem), problem.maximize);
}

/** Reads and solves a model in LP or MPS format. Where HiGHS cannot tell infeasible from unbounded, it is "unfinished". */
export function solveText(format: "lp" | "mps", data: string, options?: HighsOptions): PeerAnswer {
  return highs.withModel({ format, data }, (model): PeerAnswer => {
    model.options.set({ output_flag: false, presolve: "off", ...options });
    const ending = model.run().modelStatus;
    const status = (["optimal", "infeasible", "unbounded"] as const).find((name) => modelStatus[name] === ending);
    return { status: status ?? "unfinished", value: status === "optimal" ? model.getObjectiveValue() : Number.NaN };
  });
}

/** Like `prepareHighs` for a network, with the bounds on what each node sends. */
export function prepareHighsFlow(
  lower: number[],
  upper: number[],
  arcs: Required<Arc>[],
): (options?: HighsOptions) => PeerAnswer {
  // A last, empty arc keeps the programme from having no column.
  const open = [...arcs.filter(({ cost }) => cost < Infinity), { from: 0, to: 0, cost: 0, capacity: 0, min: 0 }];
  const ends = open.map(({ from, to }) => (from === to ? [] : [from, to]));
  const starts = new Int32Array(open.length + 1);
  for (const [k, { length }] of ends.entries()) starts[k + 1] = starts[k] + length;
  const [costs, capacities, minimums] = (["cost", "capacity", "min"] as const).map((field) =>
    Float64Array.from(open, (arc) => arc[field]),
  );
  const rows = Int32Array.from(ends.flat());
  const entries = Float64Array.from(rows, (_, k) => (k % 2 ? -1 : 1));
  return prepareColumns({
    starts,
    rows,
    entries,
    costs,
    capacities,
    minimums,
    rowLower: lower,
    rowUpper: upper,
    isWhole: new Int32Array(0),
  });
}

function prepareColumns(
  columns: ReturnType<typeof toColumns> & { minimums?: Float64Array },
  maximize = false,
): (options?: HighsOptions) => PeerAnswer {
  const { starts, rows, entries, costs, capacities, minimums, rowLower, rowUpper, isWhole } = columns;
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
    sense: maximize ? objectiveSense.maximize : objectiveSense.minimize,
    colCost: costs,
    colLower: minimums ?? new Float64Array(numCols),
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
        const isFeasible = prepareColumns({ ...columns, costs: costs.map(() => 0) })(options).status === "optimal";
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
