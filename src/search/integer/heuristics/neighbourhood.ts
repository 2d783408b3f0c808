import { rowsLess } from "../../../core/model/marginals.js";
import type { Model } from "../../../core/model/model.js";
import { partOfCells } from "../../../core/model/parts.js";
import { fixedRandom } from "../../../core/model/random.js";
import { readTensor } from "../../../core/model/tensor.js";
import { entries, type PlanEntry, planOf, rowSums } from "../../../core/solution/plan.js";
import { type Ground, type Heuristic, searchPart } from "./heuristic.js";
import type { Pool } from "./pool.js";

/** Cells of the plan that are freed: at first, and as a factor after a search that was too easy or too hard. */
const FIRST_FREED = 8;
const GROWTH = 1.1;
const PIVOTS_A_SEARCH = 3000;
const MOST_CELLS_A_FREED = 40;
const WORK_A_PIVOT = 4000;

/** Frees a few related cells of the best plan, and finds the best way to fill their rows again by the exact search. */
export function neighbourhoods(ground: Ground, poolOf: () => Pool): Heuristic {
  const { set, offer } = ground;
  const { model, monitor, width } = set;
  const { rows } = model;
  const random = fixedRandom();
  let freed = FIRST_FREED;
  return () => {
    const pool = poolOf();
    const used = monitor.plan ? entries(monitor.plan) : [];
    const overhead = 30 * (pool.count + 100 * used.length) + 1e5;
    if (used.length === 0) return overhead;
    const order = nearFirst(ground, pool, used, random);
    const [loose, held] = [order.slice(0, Math.round(freed)), order.slice(Math.round(freed))];
    const loads = rowSums(rows, planOf(rows.shape, held), set.weigh);
    const left = rowsLess(rows, loads);
    const taken = new Set([...loose, ...held].map(({ index }) => index.join()));
    const fitting = [...pool.reduced.keys()]
      .filter((cell) => pool.rows.subarray(cell * width, (cell + 1) * width).every((row) => left.upper[row] > 0))
      .sort((a, b) => pool.reduced[a] - pool.reduced[b])
      .slice(0, MOST_CELLS_A_FREED * freed)
      .map((cell) => pool.indexOf(cell));
    const cells = [...loose.map(({ index }) => index), ...fitting.filter((index) => !taken.has(index.join()))];
    const part: Model = {
      ...model,
      rows: left,
      cost: {
        form: "listed",
        indices: Int32Array.from(cells.flat()),
        values: Float64Array.from(cells, (index) => set.pricer.costOf(index)),
        weights: set.weigh && Float64Array.from(cells.flatMap((index) => Array.from(set.weigh?.(index) ?? []))),
      },
      capacity:
        typeof model.capacity === "number"
          ? model.capacity
          : readTensor(
              cells.map((index) => set.capacityOf(index)),
              [cells.length],
              "capacity",
              "invalid-capacity",
            ),
      maximize: false,
      sense: 1,
    };
    const own = partOfCells(part, [...cells.keys()], new Int32Array(loads.length).fill(-1));
    const before = monitor.tally.iterations;
    const { cells: found, limit } = searchPart(ground, own, PIVOTS_A_SEARCH);
    if (found) offer([...held, ...found]);
    freed = Math.max(2, Math.min(limit ? freed / GROWTH : freed * GROWTH, 0.8 * used.length));
    return overhead + (monitor.tally.iterations - before) * WORK_A_PIVOT;
  };
}

/** The plan's cells, from a random one on, each next to an earlier one by way of a cheap cell of the pool. */
function nearFirst({ set }: Ground, pool: Pool, used: PlanEntry[], random: () => number): PlanEntry[] {
  const { width, model } = set;
  const owner = new Int32Array(set.rowCount).fill(-1);
  for (const [k, { index }] of used.entries())
    for (const [axis, i] of index.entries())
      if (owner[model.rows.offsets[axis] + i] < 0 || random() < 0.5) owner[model.rows.offsets[axis] + i] = k;
  const links = used.map((): number[] => []);
  const cheap = pool.reduced.slice(0, 1000).sort()[Math.floor(Math.min(999, pool.count - 1) * (0.3 + 0.6 * random()))];
  for (let cell = 0; cell < pool.count; cell++) {
    const [a, b] = [owner[pool.rows[cell * width]], owner[pool.rows[cell * width + 1 + (cell % (width - 1))]]];
    if (pool.reduced[cell] > cheap || a < 0 || b < 0 || a === b) continue;
    links[a].push(b);
    links[b].push(a);
  }
  const order = new Set([Math.floor(random() * used.length)]);
  for (const k of order) for (const next of links[k]) if (random() < 3 / links[k].length) order.add(next);
  for (let k = 0, first = Math.floor(random() * used.length); k < used.length; k++)
    order.add((first + k) % used.length);
  return [...order].map((k) => used[k]);
}
