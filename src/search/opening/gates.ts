import type { Job } from "../../core/job/job.js";
import type { CheckedOpening } from "../../core/model/gates.js";
import { forEachCell, isSigned, type Model } from "../../core/model/model.js";
import { openedBy } from "../../core/model/opening.js";
import { type CellWalk, type Programme, programmeOf } from "../../core/model/programme.js";
import { refuseAbove } from "../../core/model/sizes.js";
import { hasWholePenalties, slopesOf } from "../../core/model/soft.js";
import { PROOF_TOLERANCE, SAME_CHOICE_COST } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Keeper } from "../cuts/ground.js";
import { branchAndCut } from "../cuts/search.js";
import { type Choices, grainOf } from "./choices.js";

const MOST_COLUMNS = 2 ** 20;
/** So many take a while to set up, so the choice that the charges have no say in comes first. */
const MANY_GATES = 2e4;
const CELLS_A_CHECK = 4096;

/** Whether the best plan of every choice costs a whole number. */
function costsWholeNumbers(
  model: Model,
  { entries, lots }: CheckedOpening,
  { costs, uppers, lines }: Programme,
): boolean {
  const isWhole = (figure: number): boolean => figure === Math.floor(figure);
  const isNetwork =
    model.rows.shape.length <= 2 &&
    !model.sums?.length &&
    !isSigned(model) &&
    entries.every(({ axes }) => axes.length > 0);
  const hasWholeVertices =
    isNetwork &&
    [uppers, lots, model.rows.lower].every((own) => own.every(isWhole)) &&
    lines.every(({ min, max }) => isWhole(min) && isWhole(max));
  return model.sense === 0 || (costs.every(isWhole) && hasWholePenalties(model) && (model.integer || hasWholeVertices));
}

/** The keeper of a branch and cut on gates. Each choice that comes up is solved by the ordinary routes. */
class Gates implements Keeper {
  readonly lots: Float64Array;
  private readonly job: Job;
  private readonly choices: Choices;
  private readonly grain: number;
  private readonly isStepped: boolean;

  constructor(job: Job, choices: Choices, programme: Programme) {
    const [{ model }, { opening }, { costs, uppers, firstGate }] = [job, choices, programme];
    const usual = new Float64Array(uppers.slice(0, firstGate)).sort()[firstGate >> 1];
    const unitGrain = Math.min(grainOf(new Float64Array(costs.slice(0, firstGate))), grainOf(slopesOf(model)));
    [this.job, this.choices, this.lots] = [job, choices, opening.lots];
    this.grain = Math.min(grainOf(opening.costs), unitGrain * (usual > 0 && usual < Infinity ? usual : 1));
    this.isStepped = costsWholeNumbers(model, opening, programme);
  }

  get cutoff(): number {
    return this.job.monitor.value < Infinity
      ? this.choices.cutoffAt(this.grain, this.isStepped, 0.5 * PROOF_TOLERANCE)
      : Number.MAX_VALUE;
  }

  get isOver(): boolean {
    return this.choices.endless !== undefined;
  }

  isWorthVisit(bound: number): boolean {
    return this.choices.mayDecide(bound, this.grain, this.isStepped);
  }

  reach(bound: number): void {
    const [{ monitor }, { choices }] = [this.job, this];
    const least = this.isStepped ? Math.ceil(bound - SAME_CHOICE_COST * Math.abs(bound) - PROOF_TOLERANCE) : bound;
    monitor.offerBound(Math.min(least, choices.unsettled, monitor.value));
    choices.checkGap();
  }

  offer(values: ArrayLike<number>, used: number[]): number {
    if (this.choices.has(used) || !this.choices.isAllowed(used)) return 0;
    this.choices.attempt(used, this.cutoff);
    return 2e5 + 200 * values.length;
  }

  settle(opened: number[]): number {
    if (!this.choices.isAllowed(opened)) return Infinity;
    const { bound, effort } = this.choices.attempt(opened, this.cutoff);
    return effort < Infinity ? bound : Infinity;
  }
}

/** Afterwards the monitor holds the optimum, unless there is no plan or a choice is unbounded. Returns the last cutoff. */
export function searchGates(job: Job, choices: Choices, loosest?: Plan): number {
  const { opening } = choices;
  const first = opening.costs.length > MANY_GATES && loosest && openedBy(opening, loosest);
  if (first && choices.isAllowed(first)) choices.attempt(first, Infinity);
  let size = opening.costs.length;
  const walk: CellWalk = (model, visit) =>
    forEachCell(model, (index, cell, cost) => {
      if (++size % CELLS_A_CHECK === 0) job.monitor.clock.check();
      if (size <= MOST_COLUMNS) visit(index, cell, cost);
    });
  const programme = programmeOf({ ...job.model, opening }, walk);
  refuseAbove(MOST_COLUMNS, size, "this problem", "allowed cells and things to open", "list the cells that can matter");
  const gates = new Gates(job, choices, programme);
  if (job.warmStart) gates.offer([], openedBy(choices.opening, job.warmStart.plan));
  branchAndCut(job, programme, gates);
  return gates.cutoff;
}
