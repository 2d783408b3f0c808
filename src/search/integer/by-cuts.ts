import type { Job } from "../../core/job/job.js";
import { type Model, numberedCells } from "../../core/model/model.js";
import type { Keeper } from "../cuts/ground.js";
import { wholeCellsAt } from "../cuts/points.js";
import { branchAndCut } from "../cuts/search.js";
import type { WholePlans } from "./plans.js";
import { isListable, programmeOfCells } from "./programme.js";

/** With fewer cells than this for each row that has weights, neither pricing nor a knapsack saves anything. */
const CELLS_A_ROW = 4;

/** Whether a model has negative coefficients, or is more a list of rules than a tensor: its rows with weights are too many for knapsacks. */
export function wantsCuts(model: Model): boolean {
  const { isSigned, weightedAxes, offsets, shape } = model.rows;
  const weighted = offsets[shape.length] - offsets[shape.length - weightedAxes];
  return isListable(model) && (isSigned || (weightedAxes > 2 && numberedCells(model) <= CELLS_A_ROW * weighted));
}

/** Branch and cut on the cells. Returns false if doubles have left it a node that it cannot settle. */
export function searchByCuts(job: Job, incumbent: WholePlans): boolean {
  const { monitor } = job;
  const programme = programmeOfCells(job.model);
  const keeper = {
    get cutoff() {
      return incumbent.cutoff;
    },
    isOver: false as boolean,
    lots: [],
    isWorthVisit: () => true,
    reach(bound) {
      monitor.offerBound(Math.min(incumbent.roundUp(bound), monitor.value));
      incumbent.checkGap();
    },
    offer(values) {
      incumbent.keepCells(wholeCellsAt(programme, values));
      return 1e5 + 100 * values.length;
    },
    settle() {
      keeper.isOver = true;
      return Infinity;
    },
  } satisfies Keeper;
  branchAndCut(job, programme, keeper);
  return !keeper.isOver;
}
