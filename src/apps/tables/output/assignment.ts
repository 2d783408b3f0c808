import type { Assignment, Plan } from "../../../index.js";
import { type AxisLabels, labelOf } from "../labelled.js";
import { formatNumber, formatTable, printable } from "../text.js";
import { dearestLine, type PlanTable } from "./report.js";

/** Where columns take many rows, each match has its place among its row's choices. */
export interface Seating extends Assignment {
  ranks?: number[];
  /** How many rows got their first choice, their second, and so on. */
  choices?: number[];
}

export function matchTable(axes: AxisLabels[], { matches, ranks }: Seating): PlanTable {
  return {
    headings: [...axes.map(({ name }) => name), ...(ranks ? ["choice"] : [])],
    rows: matches.map((pair, k) => [...pair.map((i, axis) => labelOf(axes[axis], i)), ...(ranks ? [ranks[k]] : [])]),
  };
}

export function matchPlan(shape: number[], { matches }: Assignment): Plan {
  return { shape, indices: Int32Array.from(matches.flat()), masses: new Float64Array(matches.length).fill(1) };
}

const WORDS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];

function choicesLine(choices: number[], unplaced: number): string {
  const counts = choices.flatMap((count, k) =>
    count > 0 || k === 0 ? `${count} got their ${WORDS[k] ? `${WORDS[k]} choice` : `choice no. ${k + 1}`}` : [],
  );
  return `${[...counts, ...(unplaced > 0 ? [`${unplaced} got none`] : [])].join(", ")}.`;
}

/** The total, and what else is to be said of the whole. */
export function summaryOf({ value, dearest, choices, unmatchedRows }: Seating, maximize: boolean): string[] {
  return [
    `Total ${maximize ? "value" : "cost"}: ${formatNumber(value)}`,
    ...dearestLine(dearest, maximize, "match"),
    ...(choices ? [choicesLine(choices, unmatchedRows.length)] : []),
  ];
}

export function unmatchedTable(axes: AxisLabels[], { unmatchedRows, unmatchedColumns }: Assignment): PlanTable {
  const rows = [unmatchedRows, unmatchedColumns].flatMap((indices, axis) =>
    indices.map((i) => [axes[axis].name, labelOf(axes[axis], i)]),
  );
  return { headings: ["side", "label"], rows };
}

function unmatchedLines(axes: AxisLabels[], { unmatchedRows, unmatchedColumns }: Assignment): string[] {
  return [unmatchedRows, unmatchedColumns].flatMap((indices, axis) =>
    indices.length > 0
      ? [printable(`Unmatched (${axes[axis].name}): ${indices.map((i) => labelOf(axes[axis], i)).join(", ")}`)]
      : [],
  );
}

export function formatAssignment(axes: AxisLabels[], assignment: Seating, maximize: boolean): string {
  const { headings, rows } = matchTable(axes, assignment);
  return [
    summaryOf(assignment, maximize).join("\n"),
    formatTable(headings, rows),
    ...unmatchedLines(axes, assignment),
  ].join("\n\n");
}
