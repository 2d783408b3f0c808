import type { Format } from "../../../api/export/export.js";
import { type Flow, InputError, type Progress, type Solution } from "../../../index.js";
import type { TableContext } from "../context.js";
import type { Advice, Answer } from "../errors.js";
import { UsageError } from "../errors.js";
import type { AxisLabels, LabelledProblem } from "../labelled.js";
import type { Overview } from "../output/page/page.js";
import { type PlanTable, translate } from "../output/report.js";

/** Tables by their names, the plan first. They are made only if needed. */
export type Sheets = Record<string, () => PlanTable>;

/** An answer in every form that a user may ask for. */
export interface Report {
  status: Solution["status"];
  hasPlan: boolean;
  /** The verdict, and what else is to be said of the whole plan. */
  lines: string[];
  /** What the plan fails to do, though it is the best. It is among the lines too. */
  warning?: string;
  text(): string;
  json(): string;
  sheets: Sheets;
  /** What to draw. */
  drawing?(): Omit<Overview, "lines">;
}

/** Where a long solve shows how far it has come. */
export interface Watcher {
  /** Runs a solve, perhaps with a listener. `axes` name the plans that it finds on the way. */
  watch<Result>(solving: (onProgress?: (progress: Progress) => void) => Result, axes?: AxisLabels[]): Result;
  /** Is told the share of a sensitivity report that is done. */
  onRanges?(share: number): void;
}

/** A model that is ready to be solved. */
export interface Job {
  run(watcher: Watcher): Report;
  /** The model as text for another solver. */
  export(format: Format): string;
}

export function adviceOn({ code }: InputError): Advice {
  const answers: Answer[] = [{ says: "move as much as can be moved", settings: { repair: "under" } }];
  return code === "unbalanced" ? { answers, usage: "" } : {};
}

/** Turns the library's errors into the user's words. `source` names the one file that the problem came from. */
export function explained<Result>(
  work: () => Result,
  context: TableContext,
  words: Omit<LabelledProblem, "problem"> & { source?: string } = { axes: [] },
): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError
      ? new UsageError(
          `${words.source ? `${words.source}: ` : ""}${translate(error, words, context.nameOf)}`,
          adviceOn(error),
        )
      : error;
  }
}

export function verdictOf(
  { status, value, stats }: Solution | Flow,
  { note }: TableContext,
): Pick<Report, "status" | "hasPlan"> {
  if (stats.rescaled) note("the totals differed by rounding, and were scaled to the first one.");
  return { status, hasPlan: !Number.isNaN(value) && status !== "unbounded" };
}

/** The first `count` of a ranking. */
export function firstOf<Item>(ranking: Iterable<Item>, count: number, { note }: TableContext): Item[] {
  const items: Item[] = [];
  for (const item of ranking) if (items.push(item) === count) return items;
  if (items.length > 0) note(`the ranking ends after ${items.length}.`);
  return items;
}
