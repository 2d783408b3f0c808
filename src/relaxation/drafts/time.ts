import { type Model, numberedCells } from "../../core/model/model.js";

/** Milliseconds of a draft: for each row, and for each cell or entry of a cost. A barycenter's are all by row. */
const TIME_A_ROW = 1.5e-3;
const TIME_A_CELL = { dense: 1e-5, lifted: 2e-4, listed: 3e-4, pairs: 1.5e-5, points: 0.05 };
/** A star of many measures is worth recentring, so their drafts get more: as much again for so many axes. */
export const STAR_AXES = 12;

export function draftTime(model: Model): number {
  const { rows, cost } = model;
  // Exact pairs are solved one by one, and each keeps its own time back.
  const entries =
    cost.form === "pairs" && !rows.exact ? cost.matrices.reduce((sum, { values }) => sum + values.length, 0) : 0;
  const stars = Math.max(1, rows.shape.length / STAR_AXES);
  const cells =
    cost.form === "points" ? stars * rows.lower.length : cost.form === "pairs" ? entries : numberedCells(model);
  return TIME_A_ROW * rows.lower.length + TIME_A_CELL[cost.form] * cells;
}

/** What it takes to begin a solve or a draft, which cannot be interrupted. A list is copied and indexed. */
export function setupTime(model: Model): number {
  return (model.cost.form === "listed" ? 0.4 : 0.05) * draftTime(model);
}
