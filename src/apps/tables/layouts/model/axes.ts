import { sumOf } from "../../../../core/model/marginals.js";
import { BALANCE_TOLERANCE } from "../../../../core/model/tolerances.js";
import type { Marginal } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { type AxisLabels, defaultAxisName } from "../../labelled.js";
import { formatNumber } from "../../text.js";
import { type Amounts, mergeSides, type SumTable } from "./amounts.js";
import type { CostTable } from "./cost-table.js";

/** Amounts that nobody has called exact are "at most" where they have more than the least total. */
export function balance(
  bounds: (Amounts | SumTable)[],
  { note, sensitivity }: TableContext,
  opens: (bound: Amounts) => boolean,
): void {
  // A price for going over, and none for going short, speaks of a maximum.
  for (const bound of bounds)
    if (bound.kind === "exact" && bound.table.isBalanced && bound.prices?.over && !bound.prices.under)
      bound.kind = "max";
  const exact = bounds.filter(({ kind }) => kind === "exact");
  const totals = exact.map((bound) =>
    sumOf("entries" in bound ? Array.from(bound.entries.values(), ({ amount }) => amount) : bound.amounts),
  );
  const least = Math.min(...totals);
  const scarce = exact[totals.indexOf(least)];
  for (const [k, bound] of exact.entries()) {
    if (!bound.table.isBalanced || totals[k] - least <= BALANCE_TOLERANCE * least) continue;
    if (bound.prices?.under || scarce.prices?.over) continue;
    bound.kind = "max";
    bound.isShort = bound.side === "demand" || (!bound.side && scarce.side === "supply");
    const rest = `${formatNumber(totals[k] - least)} of it ${bound.isShort ? "cannot be met" : "is left over"}`;
    note(
      `${bound.name} totals ${formatNumber(totals[k])} but ${scarce.name} only ${formatNumber(least)}, so it was taken as "at most", and ${rest}.`,
    );
  }
  // What may stay closed cannot be exact, and no exact amount could move alone in a sensitivity report. "At most" on one side allows the same plans.
  const loose = bounds.filter(
    (bound): bound is Amounts => "entries" in bound && !!bound.table.isBalanced && !bound.prices,
  );
  if (!bounds.every(({ kind }) => kind === "exact")) return;
  const opened = loose.find(opens);
  const slack =
    opened ??
    (sensitivity
      ? (loose.find(({ side }) => side === "supply") ?? loose.find(({ side }) => !side) ?? loose[0])
      : undefined);
  if (slack) slack.kind = "max";
  if (slack && !opened) note(`${slack.name} was taken as "at most", so that one amount can change alone.`);
}

/** With the key of each label. An axis without a table of its own takes its labels from the costs. */
export function labelledAxes(
  costs: Pick<CostTable, "axes">,
  byAxis: Amounts[][],
): { axes: AxisLabels[]; keys: string[][]; marginals: Marginal[] } {
  const merged = byAxis.map((own, axis) => {
    const { labels } = costs.axes[axis];
    return own.length > 0 ? mergeSides(own) : { labels, marginal: { size: labels.size } };
  });
  const axes = byAxis.map((own, axis) => ({
    name: costs.axes[axis].heading ?? own.find(({ heading }) => heading)?.heading ?? defaultAxisName(axis),
    labels: [...merged[axis].labels.values()].map(({ label }) => label),
    files: own.map(({ name }) => name),
    isShort: own.some(({ isShort }) => isShort),
  }));
  return {
    axes,
    keys: merged.map(({ labels }) => [...labels.keys()]),
    marginals: merged.map(({ marginal }) => marginal),
  };
}
