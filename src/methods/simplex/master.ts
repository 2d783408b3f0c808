import { LimitReached } from "../../core/limits/clock.js";
import { WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { type Ending, endingOf, type FloatsPointer, lackOf, type Pointer } from "../../core/wasm/kernels.js";
import { planInColumns } from "../../relaxation/cells/priced.js";
import type { Verdict } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";

const PIVOTS_PER_BATCH = 256;
/** Looking ahead, a sweep follows every so-manieth of a pivot a row. After so many rays it gives up. */
const ROWS_A_LEG_PIVOT = 30;
const MOST_RAYS = 20;
/** Phases that undo each other this often are fighting rounding, and get more room for it. */
const PHASES_PER_LENIENCY = 8;
/** At this leniency masses still hold to 1e-10 of the total. */
const MOST_LENIENCY = 1000;

/** Drives the revised simplex on the working set alone, in batches between which limits and progress are seen to. */
export class Master {
  readonly pointer: Pointer<"Simplex">;
  private readonly set: WorkingSet;
  private leniency = 1;

  constructor(set: WorkingSet) {
    this.set = set;
    this.pointer = set.kernels.createSimplex(set.pointer, set.model.integer ? 10 * WHOLE_TOLERANCE : Infinity);
  }

  get massTolerance(): number {
    return this.set.kernels.simplexMassTolerance(this.pointer);
  }

  get costTolerance(): number {
    return this.set.kernels.simplexCostTolerance(this.pointer);
  }

  /** After "infeasible": potentials under which only a cell with a negative price can help. */
  get ray(): FloatsPointer {
    return this.set.kernels.dualRay(this.pointer);
  }

  /** Starts from the set's potentials, and pivots once through with the costs as smoothing left them. */
  start(): void {
    this.set.kernels.startFromPotentials(this.pointer);
    this.runDual();
  }

  /**
   * Like `start`, for a long way: the potentials may travel further than the working set reaches, so the cells within
   * `margin` of paying keep joining it.
   */
  startLookingAhead(margin: number): void {
    const { set, pointer } = this;
    const { kernels, monitor } = set;
    const leg = Math.ceil(set.openRows / ROWS_A_LEG_PIVOT);
    kernels.startFromPotentials(pointer);
    for (let reach = margin, rays = 0; rays < MOST_RAYS; ) {
      const end = monitor.tally.iterations + leg;
      kernels.beginDual(pointer);
      const ending = this.inBatches(
        (limit) => kernels.dualPivots(pointer, limit, Infinity),
        () => monitor.tally.iterations >= end,
      );
      if (ending !== "unfinished" && ending !== "ray") return;
      if (ending === "ray") rays++;
      kernels.computePrices(pointer);
      const found = set.admitBelow(reach, 2);
      reach = ending === "ray" && found === 0 ? 4 * reach : margin;
      kernels.computePrices(pointer);
    }
  }

  startFrom(columns: readonly number[]): void {
    this.set.kernels.startFromColumns(this.pointer, this.set.workspace.storeIntegers(columns), columns.length);
  }

  /** Pivots until the basis is optimal on the true data, or a ray shows that none is. */
  optimize(): Verdict {
    const { kernels } = this.set;
    let pivotsAtRay = -1;
    for (let phase = 1; ; phase++) {
      const lack = lackOf(kernels.synchronize(this.pointer, pivotsAtRay >= 0 || phase > 2));
      if (lack === "nothing") return "optimal";
      const isDual = lack === "feasibility";
      const before = kernels.pivotCount(this.pointer);
      const ending = isDual ? this.runDual() : this.runPrimal();
      // A ray counts once fresh factors and the true bounds give it again.
      if (
        ending === "ray" &&
        (pivotsAtRay === before || phase > PHASES_PER_LENIENCY) &&
        (isDual || kernels.pivotCount(this.pointer) === before)
      ) {
        return isDual ? "infeasible" : "unbounded";
      }
      pivotsAtRay = ending === "ray" ? kernels.pivotCount(this.pointer) : -1;
      if (phase % PHASES_PER_LENIENCY === 0) this.loosen();
    }
  }

  /** Allows for more rounding, or gives up when the promise leaves no more room. */
  loosen(): void {
    if (this.leniency >= MOST_LENIENCY) throw new LimitReached("precision");
    this.leniency *= 10;
    this.set.kernels.setLeniency(this.pointer, this.leniency);
  }

  /** Whether the basis as it stands, perturbations removed, is a feasible plan. */
  isFeasible(): boolean {
    return lackOf(this.set.kernels.synchronize(this.pointer, true)) !== "feasibility";
  }

  /** After "unbounded": what can be added to the plan without end. It takes the place of the set's values. */
  direction(): Plan {
    this.set.kernels.publishDirection(this.pointer);
    return planInColumns(this.set, 0, 0).plan;
  }

  runDual(cutoff = Infinity): Ending {
    const { kernels } = this.set;
    kernels.beginDual(this.pointer);
    return this.inBatches((limit) => kernels.dualPivots(this.pointer, limit, cutoff));
  }

  private runPrimal(): Ending {
    const { kernels } = this.set;
    kernels.beginPrimal(this.pointer);
    return this.inBatches((limit) => kernels.primalPivots(this.pointer, limit));
  }

  private inBatches(pivot: (limit: number) => number, isEnough?: () => boolean): Ending {
    const { kernels, monitor } = this.set;
    let ending: Ending = "finished";
    do {
      if (ending === "unfinished") {
        monitor.checkIterations();
        monitor.report(monitor.isBranching ? "branching" : "pivoting");
      }
      const before = kernels.pivotCount(this.pointer);
      ending = endingOf(pivot(monitor.allowance(PIVOTS_PER_BATCH)));
      monitor.tally.iterations += (kernels.pivotCount(this.pointer) - before) >>> 0;
    } while (ending === "unfinished" && !isEnough?.());
    return ending;
  }
}
