// A model in whole units as a programme with sparse rows, and what the searches take from that.

import type { Job } from "../../core/job/job.js";
import { forEachCell, type Model, numberedCells } from "../../core/model/model.js";
import { narrowCells, type Programme, programmeOf } from "../../core/model/programme.js";
import type { Plan } from "../../core/model/types.js";
import type { PlanEntry } from "../../core/solution/plan.js";
import { pointOf, wholeCellsAt } from "../cuts/points.js";
import { Jumps } from "../jumps.js";

const MOST_CELLS = 2 ** 17;
/** The work of a turn at finding a first plan: for each entry of the rows, and at the most. */
const JUMP_WORK_AN_ENTRY = 1000;
const MOST_JUMP_WORK = 5e7;

export function isListable(model: Model): boolean {
  return numberedCells(model) <= MOST_CELLS && (model.cost.form === "listed" || "reader" in model.cost);
}

const programmes = new WeakMap<Model, Programme>();

export function programmeOfCells(model: Model): Programme {
  let programme = programmes.get(model);
  if (programme) return programme;
  programme = programmeOf(model);
  narrowCells(programme, true);
  programmes.set(model, programme);
  return programme;
}

/** By cell number: the most that it can carry in any whole plan, or Infinity if the rows do not tell. */
export function mostByCell(model: Model): Float64Array {
  const [{ uppers }, most] = [programmeOfCells(model), new Float64Array(numberedCells(model))];
  let column = 0;
  forEachCell(model, (_, cell) => {
    most[cell] = uppers[column++];
  });
  return most;
}

/**
 * Returns the function that looks for a whole plan under any rows, from `start` on. Each call takes a turn, of a length that
 * suits the model, and returns its work and any plan that it has found.
 */
export function jumpsOn({ model, monitor }: Job, start?: Plan): () => { work: number; cells?: PlanEntry[] } {
  let jumps: Jumps | undefined;
  return () => {
    if (!isListable(model)) return { work: 0 };
    const programme = programmeOfCells(model);
    const entries = programme.lines.reduce((count, { columns }) => count + columns.length, 0);
    const work = Math.min(JUMP_WORK_AN_ENTRY * entries, MOST_JUMP_WORK);
    jumps ??= new Jumps(programme, (column) => column < programme.cellCount, start ? pointOf(programme, start) : []);
    return { work, cells: jumps.run(work, monitor.clock) ? wholeCellsAt(programme, jumps.values) : undefined };
  };
}
