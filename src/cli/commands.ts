import {
  barycenter,
  InputError,
  type Measure,
  type Method,
  type Problem,
  type Solution,
  solve,
  verify,
} from "../index.js";
import type { BoundKind, TableContext } from "../tables/amounts.js";
import { assemble } from "../tables/assemble.js";
import { UsageError } from "../tables/errors.js";
import { readProblemJson, readSolutionJson } from "../tables/json.js";
import type { AxisLabels, LabelledProblem } from "../tables/labelled.js";
import { planCsv } from "../tables/plan-csv.js";
import { COORDINATE_HEADINGS, readMeasure } from "../tables/points.js";
import { formatJson, formatSolution, headline, type PlanTable, planTable, translate } from "../tables/report.js";
import { formatTable, printable } from "../tables/text.js";
import { type Destination, openDestination } from "./destination.js";
import { EXIT_CODES } from "./errors.js";
import { locate, readInput } from "./files.js";
import { withProgress } from "./progress.js";

export interface Flags {
  cost?: string;
  maximize?: boolean;
  integer?: boolean;
  normalize?: boolean;
  method?: Method;
  /** Milliseconds. */
  timeLimit?: number;
  gap?: number;
  weights?: number[];
  decimal?: "point" | "comma";
  json?: boolean;
  out?: string;
}

export interface BoundFlag {
  kind: BoundKind;
  path: string;
}

function note(message: string): void {
  process.stderr.write(`note: ${printable(message)}\n`);
}

function tableContext({ decimal }: Flags): TableContext {
  return { note, decimal: decimal && (decimal === "point" ? "." : ",") };
}

function withFlags(problem: Problem, { maximize, integer }: Flags): Problem {
  return { ...problem, maximize: maximize ?? problem.maximize, integer: integer ?? problem.integer };
}

/** Turns the library's errors into the command's. `source` names the one file that the problem came from. */
function explained<Result>(work: () => Result, axes: AxisLabels[], source?: string): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError
      ? new UsageError(`${source ? `${source}: ` : ""}${translate(error, axes)}`)
      : error;
  }
}

async function checkPaths(inputs: string[], { out }: Flags): Promise<Destination | undefined> {
  if (inputs.filter((path) => path === "-").length > 1)
    throw new UsageError("only one file can come from standard input.");
  return out === undefined
    ? undefined
    : openDestination(out, await Promise.all(inputs.map(async (path) => (await locate(path)).path)));
}

async function loadJson(path: string, flags: Flags): Promise<LabelledProblem & { source: string }> {
  const file = await readInput(path);
  return { ...explained(() => readProblemJson(file, flags.maximize === true, note), [], file.name), source: file.name };
}

async function loadProblem(
  path: string | undefined,
  bounds: BoundFlag[],
  flags: Flags,
): Promise<LabelledProblem & { source?: string }> {
  if (path !== undefined && (flags.cost !== undefined || bounds.length > 0)) {
    throw new UsageError(
      `${path} is given along with tables; pass either a JSON problem or --cost, and one file after each flag.`,
    );
  }
  if (path !== undefined) return loadJson(path, flags);
  if (flags.cost === undefined || bounds.length === 0) {
    throw new UsageError(
      "pass a JSON problem, or --cost with a --marginal, --at-most or --at-least table for each axis; see axial solve --help.",
    );
  }
  const cost = await readInput(flags.cost);
  const files = [];
  for (const { kind, path: boundPath } of bounds) files.push({ kind, file: await readInput(boundPath) });
  return assemble(cost, files, flags.maximize === true, tableContext(flags));
}

async function finish(
  solution: Solution,
  text: string,
  table: PlanTable,
  { out }: Flags,
  write: Destination | undefined,
): Promise<number> {
  process.stdout.write(`${text}\n`);
  if (solution.stats.rescaled) note("the totals differed by rounding, and were scaled to the first one.");
  const hasPlan = !Number.isNaN(solution.value) && solution.status !== "unbounded";
  if (write && hasPlan) await write(planCsv(table));
  else if (out !== undefined) note(`there is no plan, so ${out} was not written.`);
  return EXIT_CODES[solution.status];
}

export async function solveCommand(path: string | undefined, bounds: BoundFlag[], flags: Flags): Promise<number> {
  const write = await checkPaths(
    [path, flags.cost, ...bounds.map((bound) => bound.path)].filter((each) => each !== undefined),
    flags,
  );
  const { axes, source, problem: loaded } = await loadProblem(path, bounds, flags);
  const problem = withFlags(loaded, flags);
  const { method, normalize, timeLimit, gap } = flags;
  const solution = explained(
    () => withProgress((onProgress) => solve(problem, { method, normalize, timeLimit, gap, onProgress })),
    axes,
    source,
  );
  return finish(
    solution,
    flags.json ? formatJson(solution, axes) : formatSolution({ problem, axes }, solution),
    planTable(axes, solution),
    flags,
    write,
  );
}

export async function barycenterCommand(paths: string[], flags: Flags): Promise<number> {
  const write = await checkPaths(paths, flags);
  const { weights, timeLimit } = flags;
  if (weights && weights.length !== paths.length)
    throw new UsageError(
      `--weights has ${weights.length} numbers but there are ${paths.length} tables; give one for each.`,
    );
  const measures: Measure[] = [];
  for (const path of paths) measures.push(readMeasure(await readInput(path), tableContext(flags)));
  const dimensions = measures.map(({ points }) => points[0].length);
  const odd = dimensions.findIndex((dimension) => dimension !== dimensions[0]);
  if (odd >= 0)
    throw new UsageError(
      `${paths[odd]} has ${dimensions[odd]} coordinates but ${paths[0]} has ${dimensions[0]}; give all tables the same columns.`,
    );
  const result = explained(
    () => withProgress((onProgress) => barycenter(measures, { weights, timeLimit, onProgress })),
    [],
  );
  const coordinates = Array.from({ length: dimensions[0] }, (_, d) =>
    dimensions[0] <= 3 ? COORDINATE_HEADINGS[d] : `x${d + 1}`,
  );
  const table = {
    headings: [...coordinates, "mass"],
    rows: result.points.map((point, k) => [...point, result.masses[k]]),
  };
  const text = flags.json
    ? formatJson(result)
    : `${headline(result, "weighted squared distance")}\n\n${formatTable(table.headings, table.rows)}`;
  return finish(result, text, table, flags, write);
}

export async function verifyCommand(problemPath: string, solutionPath: string, flags: Flags): Promise<number> {
  await checkPaths([problemPath, solutionPath], flags);
  const { problem, source } = await loadJson(problemPath, flags);
  const solution = readSolutionJson(await readInput(solutionPath), note);
  const flagged = withFlags(problem, flags);
  const verdict = explained(() => verify(flagged, solution), [], source);
  const { ok, proven, ...residuals } = verdict;
  const claim = !proven
    ? "the solution is consistent; an integer bound or verdict rests on the search"
    : `the ${solution.status === "limit" ? "plan is optimal" : `status "${solution.status}" is proven`}`;
  const lines = [
    ok ? `Verified: ${claim}.` : "Not verified.",
    ...Object.entries(residuals).map(([name, size]) => `${name}: ${size.toPrecision(2)}`),
  ];
  process.stdout.write(`${flags.json ? JSON.stringify(verdict) : lines.map(printable).join("\n")}\n`);
  return ok ? EXIT_CODES.optimal : EXIT_CODES.failure;
}
