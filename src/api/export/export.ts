import { isRecord } from "../../core/model/errors.js";
import { isNetwork, readNetwork } from "../../core/model/network.js";
import type { Network } from "../../core/model/network-types.js";
import { readModel } from "../../core/model/read-model.js";
import type { AnyProblem as Problem } from "../../core/model/types.js";
import { writeLp, writeMps } from "./formats.js";
import { programmeOfNetwork } from "./of-network.js";
import { type AxisNames, programmeOfProblem } from "./of-problem.js";

/** What `fromRecords` returns is one of these. */
type Labelled = { problem: Problem; labels: readonly (readonly unknown[])[] };

export type Format = "lp" | "mps";

/** A network has one axis, its nodes. */
export function exported(format: Format, problem: Problem | Network, axes: AxisNames[], normalize = false): string {
  const programme = isNetwork(problem)
    ? programmeOfNetwork(readNetwork(problem), axes[0]?.labels)
    : programmeOfProblem(readModel(problem, normalize), axes);
  return (format === "lp" ? writeLp : writeMps)(programme.completed());
}

function exportedAs(format: Format, given: Problem | Network | Labelled): string {
  const isLabelled = isRecord(given) && "problem" in given && !("marginals" in given) && Array.isArray(given.labels);
  if (!isLabelled) return exported(format, given as Problem, []);
  const { problem, labels } = given as Labelled;
  return exported(
    format,
    problem,
    labels.map((own) => ({ labels: own })),
  );
}

/** A problem, a network or a model of records in CPLEX's LP format, for another solver. A model's labels give the names. */
export function toLp(problem: Problem | Network | Labelled): string {
  return exportedAs("lp", problem);
}

/** The same in free MPS. */
export function toMps(problem: Problem | Network | Labelled): string {
  return exportedAs("mps", problem);
}
