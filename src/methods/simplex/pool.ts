import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import { planInColumns } from "../../relaxation/cells/priced.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import type { Master } from "./master.js";

/** Cells a row that a trim leaves. It comes when there are half as many more. */
const KEPT_A_ROW = 6;
const SLACK = 1.5;
/** A degenerate plan takes many new cells at once to improve, so a trim without progress leaves this much more. */
const GROWTH = 1.25;

/** Whether cells come over many rounds, and are so wide that carrying them all would be most of a pivot's work. */
export function hasPool({ pricer, model, isComplete }: WorkingSet): boolean {
  return pricer.kind === "searcher" && pricer.isWide && !isComplete && !model.integer;
}

/** Keeps the working set small between rounds of pricing. */
export class Pool {
  private readonly set: WorkingSet;
  private readonly master: Master;
  private kept: number;
  /** The cost of the plan at the last trim. */
  private value = Infinity;

  constructor(set: WorkingSet, master: Master) {
    this.set = set;
    this.master = master;
    this.kept = KEPT_A_ROW * set.openRows;
  }

  /** At an optimum of the set: drops its dearest cells. */
  trim(): void {
    const { set, master } = this;
    if (set.cellCount <= SLACK * this.kept) return;
    const value = planInColumns(set, master.massTolerance, 0).value;
    if (!(value < this.value - PROOF_TOLERANCE * Math.abs(value))) this.kept *= GROWTH;
    this.value = value;
    const limit = set.reducedCosts().subarray(set.firstCell).sort()[Math.floor(this.kept)];
    set.kernels.dropIdleCells(master.pointer, Math.max(limit, master.costTolerance));
  }
}
