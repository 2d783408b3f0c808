import { BALANCE_TOLERANCE } from "../../../core/model/tolerances.js";
import { type MarginalRange, marginalsOf, type Solution } from "../../../index.js";
import { listSome } from "../errors.js";
import { type LabelledProblem, labelOf } from "../labelled.js";
import { formatNumber, printable } from "../text.js";
import type { PlanTable } from "./report.js";

export interface Shortage {
  warning: string;
  table: PlanTable;
}

/** Where there was not enough for the demand: who gets less than they want. */
export function shortageOf({ problem, axes }: LabelledProblem, { plan }: Solution): Shortage | undefined {
  const rows = axes.flatMap((own, axis) => {
    if (!own.isShort) return [];
    const { max = [] } = problem.marginals[axis] as MarginalRange;
    return Array.from(
      marginalsOf(plan)[axis],
      (got, i) => [labelOf(own, i), Number(max[i]), got, Number(max[i]) - got] as const,
    );
  });
  const short = rows.filter(([, wanted, , lack]) => lack > BALANCE_TOLERANCE * wanted);
  if (short.length === 0) return undefined;
  const who = listSome(short.map(([label, , , lack]) => `${label} is ${formatNumber(lack)} short`));
  return {
    warning: printable(`Warning: there is not enough for the demand. ${who}.`),
    table: {
      headings: [axes.find(({ isShort }) => isShort)?.name ?? "", "wanted", "received", "short"],
      rows: short.map((row) => [...row]),
    },
  };
}
