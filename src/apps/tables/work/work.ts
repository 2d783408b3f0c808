// The one way from files and settings to a reading, a model and a report. The command and the playground both take it.

import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import { isArchive } from "../formats/archive.js";
import { refuseModelFile, startOf } from "../formats/bytes.js";
import { isDimacs, readDimacs } from "../formats/dimacs.js";
import { holdsModel, isJson, readDocument, readNetworkJson } from "../formats/json.js";
import { tablesOfGraph } from "../formats/json-tables.js";
import { withPlacesHint } from "../layouts/guess/assignment.js";
import { type Guessing, refuseIdleCorrections, type Task } from "../layouts/guess/corrections.js";
import { refuseIdleHeadings, tablesSoFar } from "../layouts/guess/sources.js";
import { guessTables, guessTask } from "../layouts/guess/task.js";
import { buildAssignment } from "../layouts/model/assignment.js";
import { buildGoods, needsBalance } from "../layouts/model/goods.js";
import { buildNetwork } from "../layouts/model/network.js";
import { buildProblem } from "../layouts/model/problem.js";
import type { Source, Table } from "../layouts/reading.js";
import { describeTable, type TableReading } from "../output/reading.js";
import { assignJob } from "./assign.js";
import { flowJob, goodsJob, withSource } from "./flow.js";
import { barycenterJob, distanceJob } from "./measures.js";
import type { Job } from "./report.js";
import { loadProblem, solveJob } from "./solve.js";

export interface Request {
  /** Without one, the files tell. */
  task?: Task;
  files: Source[];
}

/** Each step may end in a UsageError, which leaves the steps before it as they are. */
export interface Work {
  task: Task | undefined;
  /** As far as it goes, if there is a question. A file that holds a whole model has none. */
  reading: TableReading[];
  question?: UsageError;
  /** Builds the model from the reading, or throws the question. The job then solves it, and gives the report. */
  model(): Job;
}

const JOBS: Record<Task, (tables: Table[], context: TableContext) => Job> = {
  solve: (tables, context) => solveJob(buildProblem(tables, context), context),
  flow: (tables, context) =>
    needsBalance(tables, context)
      ? goodsJob(buildGoods(tables, context), context)
      : flowJob(
          buildNetwork(tables, context),
          tables.findLast(({ kind }) => kind !== "unread")?.name ?? "",
          context,
          ', or head the larger side "max supply" or "max demand"',
        ),
  distance: distanceJob,
  barycenter: barycenterJob,
  assign(tables, context) {
    try {
      return assignJob(buildAssignment(tables, context), tables[0].name, context);
    } catch (error) {
      throw tables.length === 1 ? withPlacesHint(error, tables[0].source) : error;
    }
  },
};

/** What a file that comes alone may hold in place of tables: a JSON model, a graph, or a DIMACS network. */
function openWhole(file: Source, task: Task | undefined, context: TableContext): Partial<Work> & { files?: Source[] } {
  if (isArchive(file) || (task && task !== "solve" && task !== "flow")) return {};
  refuseModelFile(file);
  const { name } = file;
  if (!isJson(file))
    return task !== "solve" && isDimacs(file)
      ? { task: "flow", model: () => flowJob(readDimacs(file, context), name, context) }
      : {};
  // A large model is parsed only once.
  const isNetwork = task === "flow" && !/"(?:directed|nodes|edges|links)"\s*:/.test(startOf(file));
  const kind = task === "solve" ? "problem" : isNetwork ? "network" : holdsModel(file);
  if (kind === "graph") {
    const [arcs, nodes] = tablesOfGraph(file, readDocument(file, context.note));
    return {
      task: "flow",
      files: [
        { ...arcs, use: "arcs" },
        { ...nodes, use: "nodes" },
      ],
    };
  }
  if (kind === "problem" && task !== "flow")
    return { task: "solve", model: () => solveJob(loadProblem(file, context), context) };
  if (!kind && !task) return {};
  return {
    task: "flow",
    model: () =>
      flowJob(
        withSource(name, () => readNetworkJson(file, context.note)),
        name,
        context,
      ),
  };
}

export async function work(request: Request, given: TableContext): Promise<Work> {
  const said = new Set<string>();
  // A workbook may be named several times, and its notes are given once.
  const note: TableContext["note"] = (message, advice) => {
    if (!said.has(message)) given.note(message, advice);
    said.add(message);
  };
  const context: Guessing = { ...given, note, tables: new Map() };
  let { task, files } = request;
  let question: UsageError | undefined;
  try {
    const whole = files.length === 1 ? openWhole(files[0], task, context) : {};
    [task, files] = [whole.task ?? task, whole.files ?? files];
    if (whole.model && context.as?.length)
      throw new UsageError(
        `${files[0].name} holds a whole model, and no table for ${context.nameOf("as")} to correct.`,
      );
    if (whole.model) return { task, reading: [], model: whole.model };
    task ??= await guessTask(files, context);
    await guessTables(task, files, context);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    question = error;
  }
  const tables = tablesSoFar(context);
  try {
    // A slip in what the user said is the likely cause of a question.
    const isKnown = !question || (tables.length > 0 && tables.every(({ source }) => source.sheet));
    if (isKnown) refuseIdleCorrections(tables, context);
    if (isKnown && (task === "solve" || (task === "flow" && context.opening !== undefined)))
      refuseIdleHeadings(tables, context, !!question);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    question = error;
  }
  const model = (): Job => {
    if (question) throw question;
    return JOBS[task as Task](tables, context);
  };
  return { task, reading: tables.map(describeTable), question, model };
}
