import { isRecord } from "../../core/model/errors.js";
import {
  type Flow,
  type MarginalRange,
  type Problem,
  rankPlans,
  type Solution,
  solve,
  type Verification,
  verify,
} from "../../index.js";
import { quote, UsageError } from "../tables/errors.js";
import type { InputFile } from "../tables/formats/bytes.js";
import { holdsNetwork, isJson, readNetworkJson, readProblemJson, readSolutionJson } from "../tables/formats/json.js";
import type { LabelledProblem } from "../tables/labelled.js";
import { openLegs, openPlaces, openTables, openUnsorted } from "../tables/layouts/choose-tables.js";
import type { Overview } from "../tables/output/page/page.js";
import {
  boundTable,
  formatJson,
  formatSolution,
  headline,
  openTable,
  planTable,
  rankedTable,
  summaryLines,
} from "../tables/output/report.js";
import { formatNumber, formatTable, printable } from "../tables/text.js";
import { EXIT_CODES } from "./errors.js";
import { readInput } from "./files.js";
import { type BoundFlag, type Flags, note, tableContext } from "./flags.js";
import { explained, finish, firstOf, openOutput } from "./output.js";
import { withProgress } from "./progress.js";
import { rangesOf, refuseRanges } from "./ranges.js";

type Loaded = LabelledProblem & { source?: string };

/** One limit for every route. Where a table has its own, the lower counts. */
function withCapacity({ cost, capacity }: Problem, most: number | undefined): Problem["capacity"] {
  if (most === undefined) return capacity;
  if (isRecord(cost) && "pairs" in cost)
    throw new UsageError(
      "--capacity would limit whole paths, and not their legs; give the arcs a capacity column, and use axial flow.",
    );
  if (capacity instanceof Float64Array) return capacity.map((own) => Math.min(own, most));
  if (capacity === undefined) return most;
  throw new UsageError("the problem has a capacity of its own; change that, and drop --capacity.");
}

function withFlags(problem: Problem, { maximize, integer, bottleneck, capacity }: Flags): Problem {
  return {
    ...problem,
    maximize: maximize ?? problem.maximize,
    integer: integer ?? problem.integer,
    bottleneck: bottleneck ?? problem.bottleneck,
    capacity: withCapacity(problem, capacity),
  };
}

function loadJson(file: InputFile, flags: Flags): Loaded {
  const source = file.name;
  if (flags.opening !== undefined)
    throw new UsageError(`--opening names a column of a table; give ${source} the field "opening" instead.`);
  return { ...explained(() => readProblemJson(file, flags.maximize === true, note), { axes: [], source }), source };
}

async function loadProblem(path: string | undefined, bounds: BoundFlag[], flags: Flags): Promise<Loaded> {
  if (path !== undefined && (flags.cost !== undefined || bounds.length > 0))
    throw new UsageError(
      `${path} is given along with tables; pass either one file with the whole problem or --cost, and one file after each flag.`,
    );
  if (path !== undefined) {
    const file = await readInput(path);
    return isJson(file) ? loadJson(file, flags) : openUnsorted([file], tableContext(flags));
  }
  if (flags.cost === undefined ? bounds.length !== 2 : bounds.length === 0) {
    throw new UsageError(
      "pass a JSON problem, a tableau or a workbook, or --cost with a --marginal, --at-most or --at-least table for each axis, or two such tables with coordinates; see axial solve --help.",
    );
  }
  const costs = [];
  for (const costPath of flags.cost ?? []) costs.push(await readInput(costPath));
  const files = [];
  for (const { kind, path: boundPath } of bounds) files.push({ kind, file: await readInput(boundPath) });
  const context = tableContext(flags);
  if (costs.length === 0) return openPlaces(files, context);
  return costs.length > 1 ? openLegs(costs, files, context) : openTables(costs[0], files, context);
}

export async function solveCommand(path: string | undefined, bounds: BoundFlag[], flags: Flags): Promise<number> {
  const write = await openOutput(
    [path, ...(flags.cost ?? []), ...bounds.map((bound) => bound.path)].filter((each) => each !== undefined),
    flags,
  );
  const loaded = await loadProblem(path, bounds, flags);
  const labelled = { ...loaded, problem: withFlags(loaded.problem, flags) };
  const { problem, axes } = labelled;
  const { method, normalize, timeLimit, gap, within, best } = flags;
  const options = { method, normalize, timeLimit, gap, within };
  if (best !== undefined && !problem.integer) throw new UsageError("--best counts off whole plans; add --integer.");
  explained(() => refuseRanges(problem, flags), labelled);
  const ranked = best === undefined ? [] : explained(() => firstOf(rankPlans(problem, options), best), labelled);
  if (ranked.length > 0 && ranked[0].status !== "unbounded") {
    const tables = ranked.map((solution) => planTable(axes, solution));
    const quantity = problem.maximize ? "value" : "cost";
    const text = flags.json
      ? formatJson({ ...ranked[0], ranked }, axes)
      : ranked
          .map(
            (solution, k) =>
              `Plan ${k + 1}. ${headline(solution, quantity).replace("Optimal. ", "")}\n\n${formatTable(tables[k].headings, tables[k].rows)}`,
          )
          .join("\n\n");
    await finish(ranked[0], text, { Plan: () => rankedTable(tables) }, flags, write, () =>
      overviewOf(labelled, ranked[0]),
    );
    return EXIT_CODES[ranked[ranked.length - 1].status];
  }
  const solution = explained(() => withProgress((onProgress) => solve(problem, { ...options, onProgress })), labelled);
  noteIdleMinimums(labelled);
  const ranges = rangesOf(labelled, solution, flags);
  const text = flags.json
    ? formatJson({ ...solution, ...ranges?.json() }, axes)
    : [formatSolution(labelled, solution), ...(ranges ? [ranges.text()] : [])].join("\n\n");
  const open = openTable(labelled, solution);
  const sheets = {
    Plan: () => planTable(axes, solution),
    ...(open && { Open: () => open }),
    Bounds: () => boundTable(labelled, solution),
    ...ranges?.sheets,
  };
  return finish(solution, text, sheets, flags, write, () => overviewOf(labelled, solution));
}

function noteIdleMinimums({ problem: { opening, marginals }, axes }: LabelledProblem): void {
  if (!opening) return;
  const { min = [] } = marginals[opening.axis] as MarginalRange;
  if (Array.from(min, Number).some((least) => least > 0))
    note(
      `a minimum on the axis ${quote(axes[opening.axis].name)} binds only what is open; the others may carry nothing.`,
    );
}

function overviewOf({ problem, axes }: LabelledProblem, solution: Solution): Overview {
  return { lines: summaryLines(problem, solution), plan: solution.plan, axes };
}

function checkerOf(file: InputFile, flags: Flags): (solution: Solution | Flow) => Verification {
  const words = { axes: [], source: file.name };
  if (holdsNetwork(file)) {
    const { network } = explained(() => readNetworkJson(file, note), words);
    return (solution) => explained(() => verify(network, solution as Flow), words);
  }
  const problem = withFlags(loadJson(file, flags).problem, flags);
  return (solution) => explained(() => verify(problem, solution as Solution), words);
}

export async function verifyCommand(problemPath: string, solutionPath: string, flags: Flags): Promise<number> {
  await openOutput([problemPath, solutionPath], flags);
  const check = checkerOf(await readInput(problemPath), flags);
  const solution = readSolutionJson(await readInput(solutionPath), note);
  const verdict = check(solution);
  const { ok, proven, feasible, bound, ...residuals } = verdict;
  const claim = !proven
    ? "the solution is consistent; its bound or verdict rests on the search"
    : `the ${solution.status === "limit" ? "plan is optimal" : `status "${solution.status}" is proven`}`;
  const lines = [
    ok ? `Verified: ${claim}.` : "Not verified.",
    ...(ok || !feasible
      ? []
      : [`The plan is feasible${Number.isFinite(bound) ? `, and none can beat ${formatNumber(bound)}` : ""}.`]),
    ...Object.entries(residuals).map(([name, size]) => `${name}: ${size.toPrecision(2)}`),
  ];
  process.stdout.write(`${flags.json ? JSON.stringify(verdict) : lines.map(printable).join("\n")}\n`);
  return ok ? EXIT_CODES.optimal : EXIT_CODES.failure;
}
