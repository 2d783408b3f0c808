// A table of what all goods together may carry from one node to another.

import { UsageError } from "../../errors.js";
import { having, type Source, type Table } from "../reading.js";
import { namesValue, partsOfArcs, takeEnds } from "./arcs.js";
import { isForNumbers, refuseLongRows } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { askWhich, dropIndex, free, give, settle, sheetOf, tableOf, takeBounds } from "./roles.js";

export function guessLimits(source: Source, context: Guessing): Table {
  const table = tableOf(source, "limits", partsOfArcs(sheetOf(source, context)), context);
  refuseLongRows(table, true);
  if (!table.header && having(table, "from", "to").length < 2)
    throw new UsageError(`${table.name} has no header; head its columns from, to and capacity.`);
  dropIndex(table, table.columns.length > 3);
  takeBounds(table, context, namesValue);
  takeEnds(table, context);
  if (having(table, "capacity", "min").length === 0) {
    const numeric = free(table).filter(isForNumbers);
    if (numeric.length !== 1) throw askWhich(table, numeric, "capacity", ": which column holds the limits?");
    give(numeric, "capacity", "it is the only column of numbers");
  }
  return settle(table, context);
}
