import { exported } from "../../../api/export/export.js";
import { isRecord } from "../../../core/model/errors.js";
import { type MarginalRange, type Problem, rankPlans, type Solution, solve } from "../../../index.js";
import type { TableContext } from "../context.js";
import { quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { readProblemJson } from "../formats/json.js";
import { axesOfEntry, entriesOf, type LabelledProblem } from "../labelled.js";
import { namesPeople } from "../layouts/guess/headings.js";
import { breachesOfPlan } from "../output/breaches.js";
import {
  boundTable,
  formatJson,
  formatSolution,
  headline,
  openTable,
  planTable,
  rankedTable,
  summaryLines,
} from "../output/report.js";
import { shortageOf } from "../output/shortage.js";
import { formatTable } from "../text.js";
import type { Repairer } from "./breaches.js";
import { withBreaches, withRemark, withRepairOffered } from "./breaches.js";
import { withMost } from "./most.js";
import { rangesOf, refuseRanges } from "./ranges.js";
import { explained, firstOf, type Job, type Report, verdictOf } from "./report.js";

type Loaded = LabelledProblem & { source?: string };

/** One limit for every route. Where a table has its own, the lower counts. */
function withCapacity({ cost, capacity }: Problem, { capacity: most, nameOf }: TableContext): Problem["capacity"] {
  if (most === undefined) return capacity;
  if (isRecord(cost) && "pairs" in cost)
    throw new UsageError(
      `${nameOf("capacity")} would limit whole paths, and not their legs; list the routes as arcs, with a capacity column.`,
      {
        usage: "Pass those to axial flow.",
      },
    );
  if (capacity instanceof Float64Array) return capacity.map((own) => Math.min(own, most));
  if (capacity === undefined) return most;
  throw new UsageError(`the problem has a capacity of its own; change that, and drop ${nameOf("capacity")}.`);
}

export function asSet(problem: Problem, context: TableContext): Problem {
  const { maximize, integer, bottleneck, repair } = context;
  return {
    ...problem,
    maximize: maximize ?? problem.maximize,
    integer: integer ?? problem.integer,
    bottleneck: bottleneck ?? problem.bottleneck,
    repair: repair ?? problem.repair,
    capacity: withCapacity(problem, context),
  };
}

export function loadProblem(file: InputFile, context: TableContext): Loaded {
  const source = file.name;
  if (context.opening !== undefined)
    throw new UsageError(
      `${context.nameOf("opening")} names a column of a table; give ${source} the field "opening" instead.`,
    );
  const read = (): LabelledProblem => readProblemJson(file, context.maximize === true, context.note);
  return { ...explained(read, context, { axes: [], source }), source };
}

function noteIdleMinimums({ problem, axes }: LabelledProblem, { note }: TableContext): void {
  for (const [axis] of entriesOf(problem)
    .map(axesOfEntry)
    .filter(({ length }) => length === 1)) {
    const { exactly = [], min = exactly } = problem.marginals[axis] as MarginalRange;
    if (Array.from(min, Number).some((least) => least > 0))
      note(`a minimum on the axis ${quote(axes[axis].name)} binds only what is open; the others may carry nothing.`);
  }
}

/** In a roster the amounts count people or shifts, so a pair that is used twice is seldom meant. */
function noteRepeatedPairs({ problem, axes, source }: Loaded, { plan }: Solution, { note }: TableContext): void {
  const most = plan.masses.reduce((a, b) => Math.max(a, b), 0);
  const isRoster = problem.maximize || axes.some(({ name }) => namesPeople(name));
  const couldCount = most <= Math.max(...plan.shape) && plan.masses.every(Number.isInteger);
  if (
    !source &&
    isRoster &&
    couldCount &&
    most > 1 &&
    problem.capacity === undefined &&
    !(isRecord(problem.cost) && "pairs" in problem.cost)
  )
    note(`the plan uses one ${axes.length === 2 ? "pair" : "combination"} ${most} times.`, {
      answers: [{ says: "allow each pair once", settings: { capacity: 1 } }],
    });
}

function rankedReport({ problem, axes }: LabelledProblem, ranked: Solution[], context: TableContext): Report {
  const tables = ranked.map((solution) => planTable(axes, solution));
  const titleOf = (k: number): string =>
    `Plan ${k + 1}. ${headline(ranked[k], problem.maximize ? "value" : "cost").replace("Optimal. ", "")}`;
  return {
    ...verdictOf(ranked[0], context),
    status: ranked[ranked.length - 1].status,
    lines: summaryLines(problem, ranked[0]),
    text: () => tables.map(({ headings, rows }, k) => `${titleOf(k)}\n\n${formatTable(headings, rows)}`).join("\n\n"),
    json: () => formatJson({ ...ranked[0], ranked }, axes),
    sheets: { Plan: () => rankedTable(tables) },
    drawing: () => ({ plan: ranked[0].plan, axes }),
  };
}

/** `repairable` is the same problem in the form whose repair is offered. */
export function solveJob(loaded: Loaded, context: TableContext, repairable = loaded): Job {
  const labelled = withMost({ ...loaded, problem: asSet(loaded.problem, context) }, context);
  const { problem, axes } = labelled;
  const { method, normalize, timeLimit, gap, within, best, nameOf } = context;
  const options = { method, normalize, timeLimit, gap, within };
  const worded = <Result>(work: () => Result): Result => explained(work, context, labelled);
  if (best !== undefined && !problem.integer)
    throw new UsageError(`${nameOf("best")} counts off whole plans.`, {
      answers: [{ says: "whole amounts only", settings: { integer: true } }],
    });
  worded(() => refuseRanges(problem, context));
  const repairing: Repairer = (repair, limit) => {
    const own = { ...asSet(withMost(repairable, context).problem, context), repair, bottleneck: false };
    const solution = solve(own, { normalize, timeLimit: limit });
    return { status: solution.status, breaches: breachesOfPlan({ problem: own, axes }, solution) };
  };
  const run: Job["run"] = (watcher) => {
    const ranked = best === undefined ? [] : worded(() => firstOf(rankPlans(problem, options), best, context));
    const isRanked = ranked.length > 0 && ranked[0].status !== "unbounded";
    const solution = isRanked
      ? ranked[0]
      : worded(() => watcher.watch((onProgress) => solve(problem, { ...options, onProgress }), axes));
    const { warning, table } = (!Number.isNaN(solution.value) && shortageOf(labelled, solution)) || {};
    const warned = (report: Report): Report => {
      if (solution.status === "infeasible" && !problem.repair && best === undefined)
        return withRepairOffered(report, solution, context, repairing);
      const own = warning && table ? withRemark(report, warning, true, { Shortage: () => table }) : report;
      return withBreaches(own, breachesOfPlan(labelled, solution), solution);
    };
    if (isRanked) return warned(rankedReport(labelled, ranked, context));
    noteIdleMinimums(labelled, context);
    noteRepeatedPairs(labelled, solution, context);
    const ranges = rangesOf(labelled, solution, context, watcher);
    const open = openTable(labelled, solution);
    const hasVerdict = solution.status === "infeasible" || solution.status === "unbounded";
    return warned({
      ...verdictOf(solution, context),
      lines: hasVerdict ? formatSolution(labelled, solution).split("\n") : summaryLines(problem, solution),
      text: () => [formatSolution(labelled, solution), ...(ranges ? [ranges.text()] : [])].join("\n\n"),
      json: () => formatJson({ ...solution, ...ranges?.json() }, axes),
      sheets: {
        Plan: () => planTable(axes, solution),
        ...(open && { Open: () => open }),
        Bounds: () => boundTable(labelled, solution),
        ...ranges?.sheets,
      },
      drawing: () => ({ plan: solution.plan, axes }),
    });
  };
  return { run, export: (format) => worded(() => exported(format, problem, axes, normalize)) };
}
