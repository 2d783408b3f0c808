import { worded } from "../../core/model/errors.js";
import { flow, InputError } from "../../index.js";
import { UsageError } from "../tables/errors.js";
import { readDimacs } from "../tables/formats/dimacs.js";
import { isJson, readNetworkJson } from "../tables/formats/json.js";
import type { LabelledNetwork } from "../tables/labelled.js";
import { openEach } from "../tables/layouts/choose-tables.js";
import { readNetworkTables } from "../tables/layouts/nodes.js";
import { FlowReport } from "../tables/output/network.js";
import { formatJson } from "../tables/output/report.js";
import { readInput } from "./files.js";
import { type Flags, note, tableContext } from "./flags.js";
import { finish, openOutput } from "./output.js";
import { withProgress } from "./progress.js";

async function loadNetwork([first, second]: string[], flags: Flags): Promise<LabelledNetwork> {
  const context = tableContext(flags);
  const file = await readInput(first);
  if (second === undefined) return isJson(file) ? readNetworkJson(file, note) : readDimacs(file, context);
  const [arcs, nodes] = await openEach([file, await readInput(second)], context);
  return readNetworkTables(arcs, nodes, context);
}

export async function flowCommand(paths: string[], flags: Flags): Promise<number> {
  const write = await openOutput(paths, flags);
  const { timeLimit, within } = flags;
  try {
    const labelled = await loadNetwork(paths, flags);
    const { network, labels } = labelled;
    const result = withProgress((onProgress) => flow(network, { timeLimit, within, onProgress }));
    const report = new FlowReport(labelled, result);
    const text = flags.json ? formatJson({ ...result, labels }) : report.text();
    return await finish(result, text, { Plan: () => report.arcs(), Nodes: () => report.nodes() }, flags, write, () =>
      report.overview(),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const remedy = paths.length > 1 ? ', or head the larger side "max supply" or "max demand"' : "";
    throw new UsageError(`${paths.at(-1)}: ${worded(error.parts, () => remedy)}`);
  }
}
