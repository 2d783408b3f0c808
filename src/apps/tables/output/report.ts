import { worded } from "../../../core/model/errors.js";
import type { CheckedOpening } from "../../../core/model/gates.js";
import { isSigned } from "../../../core/model/model.js";
import { isGateOf, readGates } from "../../../core/model/opening.js";
import { readModel } from "../../../core/model/read-model.js";
import { loadsOn } from "../../../core/model/rows.js";
import {
  type Conflict,
  entries,
  type Flow,
  type Infeasibility,
  type InputError,
  type MarginalRange,
  type Problem,
  type Solution,
} from "../../../index.js";
import { listSome } from "../errors.js";
import { versionOf } from "../formats/json.js";
import { type AxisLabels, axesOfEntry, entriesOf, type LabelledProblem, labelOf } from "../labelled.js";
import { type Cell, formatNumber, formatTable, printable } from "../text.js";
import { boundUses, slackOf, sumLabel, sumName } from "./bound-uses.js";

export interface PlanTable {
  headings: string[];
  rows: Cell[][];
}

export function planTable(axes: AxisLabels[], { plan }: Pick<Solution, "plan">): PlanTable {
  return {
    headings: [...axes.map(({ name }) => name), "amount"],
    rows: entries(plan).map(({ index, mass }) => [...index.map((i, axis) => labelOf(axes[axis], i)), mass]),
  };
}

const LIMITS = {
  time: "the time limit",
  iterations: "the iteration limit",
  gap: "the gap asked for",
  precision: "the limit of floating-point precision",
};

/** The distance between a plan's value and the bound, as a percentage of the value that is rounded up. */
export function formatGap(value: number, bound: number): string | undefined {
  const percent = (100 * Math.abs(value - bound)) / Math.abs(value);
  if (!Number.isFinite(percent)) return undefined;
  const step = 10 ** Math.max(-4, Math.floor(Math.log10(percent)) - 1);
  return `${formatNumber(Math.ceil(percent / step - 1e-9) * step)}%`;
}

/** The status and the total, for a solution that is not infeasible or unbounded. */
export function headline({ status, value, bound, stats }: Solution | Flow, quantity: string): string {
  if (status === "optimal") return `Optimal. Total ${quantity}: ${formatNumber(value)}`;
  const found = Number.isNaN(value)
    ? "No plan was found."
    : `Total ${quantity} of the best plan: ${formatNumber(value)}.`;
  const gap = formatGap(value, bound);
  const proven = Number.isFinite(bound) ? ` No plan can beat ${formatNumber(bound)}.` : "";
  return `Stopped at ${LIMITS[stats.limit ?? "time"]}. ${found}${proven}${gap ? ` The gap is ${gap}.` : ""}`;
}

/** With a bottleneck, and something in use: the worst of that. */
export function dearestLine(dearest: number | undefined, maximize: boolean | undefined, thing: string): string[] {
  if (dearest === undefined || !Number.isFinite(dearest)) return [];
  return [`${maximize ? "Least value of a" : "Dearest"} ${thing}: ${formatNumber(dearest)}`];
}

/** The headline, and what else is to be said of the whole plan. */
export function summaryLines({ maximize }: Problem, solution: Solution): string[] {
  const isOpen = Number.isFinite(solution.dearest) && !solution.belowDearest;
  const worst = dearestLine(solution.dearest, maximize, "route in use").map((line) =>
    isOpen ? `${line}, which may not be the best` : line,
  );
  return [headline(solution, maximize ? "value" : "cost"), ...worst];
}

export function formatSolution(labelled: LabelledProblem, solution: Solution): string {
  const { problem, axes } = labelled;
  const { status, infeasibility, unboundedCell, unboundedCycle } = solution;
  if (infeasibility) return explainInfeasibility(problem, axes, infeasibility);
  if (unboundedCycle && unboundedCycle.masses.length > 1) {
    const routes = entries(unboundedCycle).map(
      ({ index }) => `(${index.map((i, axis) => labelOf(axes[axis], i)).join(", ")})`,
    );
    return printable(
      `Unbounded. The routes ${listSome(routes)} gain together, and nothing limits them; give one a capacity.`,
    );
  }
  if (unboundedCell) {
    const route = unboundedCell.map((i, axis) => printable(labelOf(axes[axis], i))).join(", ");
    return `Unbounded. The route ${route} gains with every unit, and nothing limits it; give one of its axes an upper bound.`;
  }
  const { headings, rows } = planTable(axes, solution);
  const sections = [summaryLines(problem, solution).join("\n")];
  const open = openTable(labelled, solution);
  if (open && !Number.isNaN(solution.value)) sections.push(formatOpen(open));
  if (rows.length > 0) sections.push(formatTable(headings, rows));
  if (status === "optimal") sections.push(formatPrices(labelled, solution));
  return sections.join("\n\n");
}

/** With `opening`: what is open, at what cost, and how much it carries. */
export function openTable({ problem, axes }: LabelledProblem, solution: Solution): PlanTable | undefined {
  if (!problem.opening) return undefined;
  const model = readModel(problem, solution.stats.normalized);
  const { entries: kinds, costs, lots, limitOf } = model.opening as CheckedOpening;
  const opened = readGates(model.opening as CheckedOpening, model.rows.shape, solution.opened) ?? [];
  // Most nodes of a network have no fee, and were never in question.
  const isChosen = (gate: number): boolean =>
    costs[gate] > 0 || lots[gate] > 0 || limitOf[gate] >= 0 || !isSigned(model);
  const rows = kinds.flatMap((kind) => {
    const amounts = loadsOn(model, kind, solution.plan);
    return opened
      .filter((gate) => isGateOf(kind, gate) && isChosen(gate))
      .map((gate) => {
        const row = gate - kind.first;
        const labels = kind.combinationOf(row).map((i, k) => labelOf(axes[kind.axes[k]], i));
        return [...(kinds.length > 1 ? [sumName(kind, axes), labels.join(", ")] : labels), costs[gate], amounts[row]];
      });
  });
  const names = kinds.length > 1 ? ["axis", "label"] : kinds[0].axes.map((axis) => axes[axis].name);
  return { headings: [...names, "opening cost", "amount"], rows };
}

function formatOpen({ headings, rows }: PlanTable): string {
  const fees = rows.reduce((sum, row) => sum + Number(row.at(-2)), 0);
  return rows.length > 0
    ? `Open, for ${formatNumber(fees)} in all\n\n${formatTable(headings, rows)}\n\nPlan`
    : "Nothing is open.";
}

function formatPrices(labelled: LabelledProblem, solution: Solution): string {
  const rows = boundUses(labelled, solution, false)
    .filter(({ place, price }) => place || price !== 0)
    .map(({ name, label, used, price }) => [name, label, used, price]);
  const terms = [
    labelled.problem.integer && "fractions allowed",
    solution.opened && "the same ones open",
    labelled.problem.bottleneck && "no worse route",
    solution.repaired && `a price of ${formatNumber(solution.repaired.price)} on giving way`,
  ].filter(Boolean);
  return `Shadow prices${terms.length > 0 ? ` (with ${terms.join(", and ")})` : ""}\n\n${formatTable(["axis", "label", "amount", "price"], rows)}`;
}

/** Use, slack and shadow price of every bound. */
export function boundTable(labelled: LabelledProblem, solution: Solution): PlanTable {
  return {
    headings: ["bound", "label", "at least", "at most", "used", "slack", "shadow price"],
    rows: boundUses(labelled, solution, true).map((use) => [
      use.name,
      use.label,
      use.least > -Infinity ? use.least : "",
      use.most < Infinity ? use.most : "",
      use.used,
      slackOf(use),
      solution.status === "optimal" ? use.price : "",
    ]),
  };
}

/** Several plans in one table, the best first. */
export function rankedTable(tables: PlanTable[]): PlanTable {
  return {
    headings: ["rank", ...tables[0].headings],
    rows: tables.flatMap(({ rows }, k) => rows.map((row) => [k + 1, ...row])),
  };
}

function explainInfeasibility(
  problem: Problem,
  axes: AxisLabels[],
  { reason, conflicts, certificate }: Infeasibility,
): string {
  const choices = entriesOf(problem).map((entry) => sumName({ axes: [...axesOfEntry(entry)] }, axes));
  if (reason === "wholeness" && choices.length > 0)
    return `Infeasible. No choice of ${printable([...new Set(choices)].join(" and "))} to open allows a plan; lower a minimum, or loosen another limit.`;
  if (reason === "wholeness")
    return "Infeasible in whole units. A plan with fractions exists; allow them, or loosen an amount.";
  const { sums = [] } = problem.sums ? readModel(problem, false) : {};
  const describe = ({ axis, sum, side, indices, count }: Conflict): string => {
    const own = sums[sum ?? -1];
    const marginal = problem.marginals[axis];
    const masses = own
      ? own[side === "min" ? "lower" : "upper"]
      : "length" in marginal
        ? marginal
        : ((marginal as MarginalRange).exactly ?? (marginal as MarginalRange)[side]);
    const named = indices.map(
      (i) => `${own ? sumLabel(own, i, axes) : labelOf(axes[axis], i)} (${formatNumber(Number(masses?.[i] ?? 0))})`,
    );
    const more = count > indices.length ? ` and ${count - indices.length} more` : "";
    return printable(`  ${own ? sumName(own, axes) : axes[axis].name}: ${named.join(own ? "; " : ", ")}${more}`);
  };
  const total = Math.sign(certificate?.totalPotential ?? 0);
  const [needs, limits] = (["min", "max"] as const).map((side) => [
    ...conflicts.filter((conflict) => conflict.side === side).map(describe),
    ...(total === (side === "min" ? 1 : -1) ? [`  total: ${problem.total}`] : []),
  ]);
  return [
    "Infeasible. The allowed routes cannot carry what is needed by",
    ...needs,
    ...(limits.length > 0 ? ["within the limits of", ...limits] : []),
  ].join("\n");
}

/** The solution with plain arrays. JSON writes NaN and the infinities as null. */
export function formatJson(solution: object, axes?: AxisLabels[]): string {
  const labels = axes?.every((axis) => axis.labels)
    ? { axes: axes.map(({ name }) => name), labels: axes.map((axis) => axis.labels) }
    : {};
  return JSON.stringify({ formatVersion: versionOf(solution), ...solution, ...labels }, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
}

/** The library's message, in terms of the user's files and settings. */
export function translate(
  { parts }: InputError,
  { axes, sumFiles }: Omit<LabelledProblem, "problem">,
  nameOf: (setting: string) => string,
): string {
  const hasFiles = axes.some(({ files }) => files);
  return worded(parts, ({ path: [field, ...rest] }) => {
    const [first, index] = rest.filter((step) => typeof step === "number");
    if (field === "sums") return sumFiles?.[first];
    if (field === "max") return hasFiles ? `use ${nameOf("atMost")}` : 'write { "max": … }';
    if (field === "options") return nameOf(String(rest[0]));
    if (field === "unmatchedCost") return nameOf(field);
    if (field !== "marginals") return hasFiles || axes.length === 0 ? nameOf(String(field)) : undefined;
    const files = axes[first]?.files?.join(" and ");
    return files && (index === undefined ? files : `${labelOf(axes[first], index)} in ${files}`);
  });
}
