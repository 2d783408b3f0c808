import { exported } from "../../../api/export/export.js";
import { worded } from "../../../core/model/errors.js";
import { flow, InputError } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { LabelledNetwork, LabelledProblem } from "../labelled.js";
import { withOwnSides } from "../layouts/model/goods.js";
import { breachesOfFlow } from "../output/breaches.js";
import { FlowReport } from "../output/network.js";
import { formatJson } from "../output/report.js";
import { withBreaches, withRepairOffered } from "./breaches.js";
import { adviceOn, type Job, type Report, verdictOf } from "./report.js";
import { solveJob } from "./solve.js";

/** Turns the library's errors into the user's words. `source` names the file with the supplies. */
export function withSource<Result>(source: string, work: () => Result, remedy = ""): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError
      ? new UsageError(
          `${source}: ${worded(error.parts, ({ path, text }) => (path[0] === "supply" ? remedy : text))}`,
          adviceOn(error),
        )
      : error;
  }
}

export function flowJob(given: LabelledNetwork, source: string, context: TableContext, remedy?: string): Job {
  const [network, { labels }] = [{ ...given.network, repair: context.repair ?? given.network.repair }, given];
  const labelled = { network, labels };
  const { timeLimit, within } = context;
  const run: Job["run"] = ({ watch }) => {
    const result = withSource(
      source,
      () => watch((onProgress) => flow(network, { timeLimit, within, onProgress })),
      remedy,
    );
    const report = new FlowReport(labelled, result);
    const plain: Report = {
      ...verdictOf(result, context),
      lines: [report.verdict()],
      text: () => report.text(),
      json: () => formatJson({ ...result, labels }),
      sheets: { Plan: () => report.arcs(), Nodes: () => report.nodes() },
      drawing: () => report.drawing(),
    };
    if (result.status !== "infeasible" || network.repair)
      return withBreaches(plain, breachesOfFlow(labelled, result), result);
    return withRepairOffered(plain, result, context, (repair, limit) => {
      const repaired = flow({ ...network, repair }, { timeLimit: limit });
      return { status: repaired.status, breaches: breachesOfFlow(labelled, repaired) };
    });
  };
  return { run, export: (format) => withSource(source, () => exported(format, network, [{ labels }]), remedy) };
}

export function goodsJob(labelled: LabelledProblem, context: TableContext): Job {
  const { repair, nameOf } = context;
  if (repair && repair !== "under")
    throw new UsageError(
      `with goods, shared limits or nodes to open, nodes can only send and receive less; set ${nameOf("repair")} to under.`,
    );
  const repairable = withOwnSides(labelled);
  return solveJob(repair ? repairable : labelled, context, repairable);
}
