// The bounds that a plan passes, at a price or by a repair.

import { readModel } from "../../../core/model/read-model.js";
import type { Breach, Flow, Solution } from "../../../index.js";
import { listSome } from "../errors.js";
import { type LabelledNetwork, type LabelledProblem, labelOf } from "../labelled.js";
import { formatNumber, printable } from "../text.js";
import { sumLabel, sumName } from "./bound-uses.js";
import type { PlanTable } from "./report.js";

export interface NamedBreach extends Breach {
  /** The axis, the axes of a sum, or "node". */
  name: string;
  label: string;
}

export function breachesOfPlan({ problem, axes }: LabelledProblem, { breaches = [], stats }: Solution): NamedBreach[] {
  const { sums = [] } = breaches.some(({ axis }) => axis < 0) ? readModel(problem, stats.normalized) : {};
  return breaches.map((breach) => {
    const { axis, sum, index } = breach;
    return sum === undefined
      ? { ...breach, name: axes[axis].name, label: labelOf(axes[axis], index) }
      : { ...breach, name: sumName(sums[sum], axes), label: sumLabel(sums[sum], index, axes) };
  });
}

export function breachesOfFlow({ labels }: LabelledNetwork, { breaches = [] }: Flow): NamedBreach[] {
  return breaches.map((breach) => ({
    ...breach,
    name: "node",
    label: labelOf({ name: "node", labels }, breach.index),
  }));
}

export function breachTable(breaches: NamedBreach[]): PlanTable {
  return {
    headings: ["bound", "label", "short", "over", "cost"],
    rows: breaches.map(({ name, label, side, amount, cost }) => [
      name,
      label,
      ...(side === "under" ? [amount, ""] : ["", amount]),
      cost,
    ]),
  };
}

function subjectOf(name: string, label: string): string {
  if (label === "") return "the whole plan";
  if (name.includes(" × ")) return `(${label})`;
  // A bare number would read as an amount.
  if (!/^\d+$/.test(label)) return label;
  return /\d$/.test(name) ? `index ${label} of ${name}` : `${name} ${label}`;
}

/** The largest first. */
export function listBreaches(breaches: NamedBreach[]): string {
  const worded = ({ name, label, side, amount }: NamedBreach): string => {
    return `${subjectOf(name, label)} is ${formatNumber(amount)} ${side === "under" ? "short" : "over"}`;
  };
  return printable(listSome(breaches.toSorted((a, b) => b.amount - a.amount).map(worded)));
}
