// Limits on how many things may be in use, written as 3, depot=3 or depot/shop=1.

import type { Charges, Opening } from "../../../index.js";
import type { TableContext } from "../context.js";
import { quote, UsageError } from "../errors.js";
import { axesNamed, axesOfEntry, entriesOf, type LabelledProblem, withEntries } from "../labelled.js";

const FORM = /^(?:([^/=]+)(?:\/([^/=]+))?=)?\s*(\d+)\s*$/;

/** A limit joins the entry on its axes, unless that has one. Otherwise it gets an entry without costs. */
export function withMost(labelled: LabelledProblem, context: TableContext): LabelledProblem {
  const entries = entriesOf(labelled.problem).slice();
  const charged = entries.slice();
  for (const given of context.most ?? []) {
    const [, what, within, count] = FORM.exec(given) ?? [];
    if (!count)
      throw new UsageError(`${context.nameOf("most")} is ${quote(given)}; write it as in 3, depot=3 or depot/shop=1.`);
    if (!what && charged.length !== 1)
      throw new UsageError(
        `${context.nameOf("most")} must say what it counts, as in ${labelled.axes[0].name}=${count}.`,
      );
    const groups = within ? axesNamed(labelled.axes, within, "most", context) : [];
    const axes = [
      ...new Set([...groups, ...(what ? axesNamed(labelled.axes, what, "most", context) : axesOfEntry(charged[0]))]),
    ];
    const most = within ? { axes: groups, values: Number(count) } : Number(count);
    const isFit = (entry: Opening | Charges): boolean =>
      entry.most === undefined && `${axesOfEntry(entry).toSorted()}` === `${axes.toSorted()}`;
    const at = entries.findIndex(isFit);
    if (at < 0) entries.push({ axes, costs: 0, most });
    else entries[at] = { ...entries[at], most } as Charges;
  }
  return context.most?.length ? withEntries(labelled, entries) : labelled;
}
