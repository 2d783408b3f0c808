import { exported } from "../../../api/export/export.js";
import { worded } from "../../../core/model/errors.js";
import { flow, InputError } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { LabelledNetwork } from "../labelled.js";
import { FlowReport } from "../output/network.js";
import { formatJson } from "../output/report.js";
import { type Job, verdictOf } from "./report.js";

/** Turns the library's errors into the user's words. `source` names the file with the supplies. */
export function withSource<Result>(source: string, work: () => Result, remedy = ""): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${source}: ${worded(error.parts, () => remedy)}`) : error;
  }
}

export function flowJob(labelled: LabelledNetwork, source: string, context: TableContext, remedy?: string): Job {
  const { network, labels } = labelled;
  const { timeLimit, within } = context;
  const run: Job["run"] = ({ watch }) => {
    const result = withSource(
      source,
      () => watch((onProgress) => flow(network, { timeLimit, within, onProgress })),
      remedy,
    );
    const report = new FlowReport(labelled, result);
    return {
      ...verdictOf(result, context),
      lines: [report.verdict()],
      text: () => report.text(),
      json: () => formatJson({ ...result, labels }),
      sheets: { Plan: () => report.arcs(), Nodes: () => report.nodes() },
      drawing: () => report.drawing(),
    };
  };
  return { run, export: (format) => withSource(source, () => exported(format, network, [{ labels }]), remedy) };
}
