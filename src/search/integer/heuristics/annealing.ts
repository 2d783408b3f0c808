import { largestMagnitude } from "../../../core/model/magnitude.js";
import { SLIVER } from "../../../core/model/tolerances.js";
import { cornerPlan, massesByAxis } from "../../../core/solution/constructions.js";
import { entries, marginalsOf, type PlanEntry, planOf } from "../../../core/solution/plan.js";
import type { WorkingSet } from "../../../relaxation/cells/working-set.js";
import type { Ground } from "./heuristic.js";
import { Pool } from "./pool.js";

/** Cells for each row at first; when they hold no plan, this many times more, up to the last figure in all. */
const POOLED_A_ROW = 100;
const POOL_GROWTH = 3;
const MOST_POOLED = 1e6;
/** What a missing unit costs, in temperatures. Turns take these in turn. */
const PENALTIES = [8, 10];
/** Among tied cells warming changes nothing, so until a first plan is met, a low penalty breaks up what is stuck. */
const FIRST_PENALTIES = [8, 10, 4, 9];
const MOVES_A_ROW = 40;
const LEAST_MOVES = 4000;
/** It cools after a turn that met full plans, and warms after one that did not. */
const COOLING = 0.94;
const WARMING = 1.01;
const FIRST_WARMING = 1.15;
/** As shares of the first temperature: where it starts over, and where it needs more cells. */
const FROZEN = 0.003;
const EXHAUSTED = 1.6;
const WORK_A_CELL = 2.5;

/** Fills up a partial plan for exact marginals by the north-west corner rule. */
export function completed({ model: { rows } }: WorkingSet, cells: PlanEntry[]): PlanEntry[] {
  if (!rows.exact) return cells;
  const placed = marginalsOf(planOf(rows.shape, cells));
  const rest = massesByAxis(rows).map((masses, axis) => masses.map((mass, i) => mass - placed[axis][i]));
  return [...cells, ...entries(cornerPlan(rest, rows.leastMass))];
}

export function floored(cells: PlanEntry[]): PlanEntry[] {
  return cells.map(({ index, mass }) => ({ index, mass: Math.floor(mass + SLIVER) })).filter(({ mass }) => mass > 0);
}

/** Keeps the annealer at about the coldest temperature at which it still meets full plans. */
export class Annealing {
  pool: Pool;
  private readonly ground: Omit<Ground, "solve">;
  private wanted: number;
  private first = 0;
  private temperature = 0;
  private turns = 0;
  private offered = Infinity;

  /** Unless it `isSweeping`, it makes do with the working set. */
  constructor(ground: Omit<Ground, "solve">, isSweeping: boolean) {
    const { set } = ground;
    this.ground = ground;
    this.wanted = isSweeping ? Math.min((POOLED_A_ROW * set.openRows) / set.width, MOST_POOLED) : 0;
    this.pool = this.gather();
  }

  turn(): number {
    const { set, offer, goal } = this.ground;
    const { kernels } = set;
    const { pool, temperature } = this;
    const before = kernels.annealingWork(pool.annealer);
    const moves = Math.max(LEAST_MOVES, Math.min(MOVES_A_ROW * set.openRows, 2 ** 17));
    const penalties = this.offered < Infinity ? PENALTIES : FIRST_PENALTIES;
    const penalty = temperature * penalties[this.turns++ % penalties.length];
    const completions = kernels.anneal(pool.annealer, moves, temperature, penalty, goal());
    const work = (kernels.annealingWork(pool.annealer) - before) * WORK_A_CELL * set.width;
    const value = kernels.annealedValue(pool.annealer);
    if (value < Math.min(this.offered, set.monitor.value)) offer(pool.cells(true));
    else if (value === Infinity) offer(completed(set, pool.cells(false)));
    this.offered = value;
    this.temperature *= completions > 0 ? COOLING : value < Infinity ? WARMING : FIRST_WARMING;
    if (this.temperature < FROZEN * this.first) this.temperature = this.first;
    if (this.temperature > EXHAUSTED * this.first) {
      this.temperature = this.first;
      if (this.wanted > 0 && this.wanted < Math.min(MOST_POOLED, set.pricer.size)) {
        this.wanted *= POOL_GROWTH;
        this.pool = this.gather();
      }
    }
    return work;
  }

  private gather(): Pool {
    const { set, potentials, relaxed } = this.ground;
    const pool = new Pool(set, potentials, Math.ceil(this.wanted), floored(entries(relaxed)));
    const step = Math.ceil(pool.count / 500);
    const sample = pool.reduced.filter((_, cell) => cell % step === 0).sort();
    const scale = largestMagnitude(potentials) || 1;
    this.first = Math.max(sample[Math.floor(0.9 * sample.length)] ?? 0, SLIVER * scale) / PENALTIES[0];
    this.temperature = this.first;
    this.offered = Infinity;
    return pool;
  }
}
