import { SLIVER } from "../../../core/model/tolerances.js";
import type { PlanEntry } from "../../../core/solution/plan.js";
import type { Pointer } from "../../../core/wasm/kernels.js";
import type { WorkingSet } from "../../../relaxation/cells/working-set.js";

const MOST_SWEEPS = 30;
const TIED_GROWTH = 3;
const MOST_TIED = 1e5;

/** The cells that the heuristics choose from, held by an annealer. */
export class Pool {
  readonly annealer: Pointer<"Annealer">;
  readonly count: number;
  /** By cell. */
  readonly reduced: Float64Array;
  /** The `width` rows of each cell in turn. */
  readonly rows: Int32Array;
  private readonly set: WorkingSet;

  /** Takes the working set's cells, and about `wanted` of the cheapest others. `start` is the first partial plan. */
  constructor(set: WorkingSet, potentials: Float64Array, wanted: number, start: PlanEntry[]) {
    const { kernels, workspace, firstCell } = set;
    const before = set.cellCount;
    this.set = set;
    const columns = start.map(({ index }) => set.admit(index));
    if (wanted > 0 && !set.isComplete) admitCheapest(set, potentials, wanted);
    this.count = set.cellCount;
    this.annealer = kernels.createAnnealer(set.pointer, set.trialPotentials(potentials));
    kernels.truncateCells(set.pointer, before);
    this.reduced = workspace.copyFloats(kernels.pooledReducedCosts(this.annealer), this.count);
    this.rows = workspace.copyIntegers(kernels.pooledRows(this.annealer), this.count * set.width);
    for (let cell = 0; cell < this.count && typeof set.model.capacity !== "number"; cell++)
      workspace.setFloat(kernels.pooledCapacities(this.annealer), cell, set.capacityOf(this.indexOf(cell)));
    for (const [k, { mass }] of start.entries())
      if (columns[k] >= 0 && mass > 0) kernels.placeUnits(this.annealer, columns[k] - firstCell, mass);
  }

  indexOf(cell: number): number[] {
    const { model, width } = this.set;
    return model.rows.shape.map((_, axis) => this.rows[cell * width + axis] - model.rows.offsets[axis]);
  }

  /** The annealer's best plan, or its present partial one. */
  cells(isBest: boolean): PlanEntry[] {
    const { kernels, workspace } = this.set;
    const masses = workspace.floats(kernels.annealedMasses(this.annealer, isBest), this.count);
    const cells: PlanEntry[] = [];
    for (let cell = 0; cell < this.count; cell++)
      if (masses[cell] > 0) cells.push({ index: this.indexOf(cell), mass: masses[cell] });
    return cells;
  }
}

/** Raises a ceiling on the reduced costs until enough cells are below it. Where too many tie, it takes a random share. */
function admitCheapest(set: WorkingSet, potentials: Float64Array, wanted: number): void {
  const { kernels, pointer, shortlist, pricer } = set;
  const known = set.cellCount;
  const scale = kernels.costScale(pointer, 0) || 1;
  const sizes = set
    .reducedCosts()
    .slice(set.firstCell)
    .filter((size) => size > SLIVER * scale)
    .sort();
  let ceiling = (sizes[sizes.length >> 3] ?? 1e-3 * scale) / 2;
  for (let sweeps = 0, share = 1, kept = known; sweeps < MOST_SWEEPS; sweeps++) {
    // Cells that tie with the cheapest cost nothing to use, and with more axes a full plan needs many more of them.
    const room =
      2 * (kept === known ? Math.max(wanted, Math.min(wanted * TIED_GROWTH ** (set.width - 2), MOST_TIED)) : wanted);
    set.beginSweep(ceiling, 0, set.trialPotentials(potentials));
    kernels.limitAdmissions(shortlist, room);
    const found = set.collect(share);
    if (found >= room && pricer.kind === "enumerator") {
      kernels.truncateCells(pointer, kept);
      share /= 4;
      continue;
    }
    kept = set.cellCount;
    if (kept - known >= Math.min(wanted, pricer.size - known) / 2) return;
    // Near the cheapest, the number of cells may grow as a high power of the ceiling.
    if (share === 1) ceiling *= Math.min(4, (wanted / (kept - known + 1)) ** (1 / 3));
  }
}
