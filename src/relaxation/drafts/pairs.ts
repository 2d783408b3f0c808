import { ANSWER, draftDepth, type Job, type Solver } from "../../core/job/job.js";
import { solveApart } from "../../core/job/parts.js";
import { boundsOfAxis, rowsOf, sharesRows } from "../../core/model/marginals.js";
import { type Model, pairsOf } from "../../core/model/model.js";
import type { PairMatrix } from "../../core/model/pairs.js";
import { arrayReader } from "../../core/model/tensor.js";
import { boundOf } from "../../core/solution/prices.js";
import { restJob } from "./rest.js";

/** Of the time that is left. */
const TIME_SHARE = 0.3;

/** Potentials of one pair, solved on its own. Without time for that, each index of the first axis gets its least cost. */
function pricesOfPair(job: Job, { first, second, values }: PairMatrix, solve: Solver): ArrayLike<number> {
  const { model, monitor } = job;
  const { rows, sense } = model;
  const pair: Model = {
    ...model,
    rows: rowsOf([boundsOfAxis(rows, first), boundsOfAxis(rows, second)]),
    cost: { form: "dense", reader: arrayReader(values), isComputed: false },
    capacity: Infinity,
  };
  // A rest would keep no prices.
  const own = { ...restJob(job, pair, Infinity), purpose: ANSWER };
  const solved = monitor.clock.isOver() ? undefined : monitor.clock.withinShare(1, () => solveApart(own, solve));
  if (solved?.potentials && Number.isFinite(solved.bound)) return solved.potentials;
  const width = rows.shape[second];
  return pair.rows.lower.map((_, i) => {
    const least = values.subarray(i * width, (i + 1) * width).reduce((a, b) => Math.min(a, sense * b), Infinity);
    return least < Infinity ? least : 0;
  });
}

/**
 * Offers the bound that no pair does better than its own optimum, while the search on a wide graph has none to give.
 * `classOf` has one number for the axes that can be swapped. Their pairs are solved once, and their prices averaged.
 */
export function offerPairOptima(job: Job, solve: Solver, classOf = [...job.model.rows.shape.keys()]): void {
  const { model, monitor } = job;
  const { shape, offsets, lower } = model.rows;
  if (!monitor.wantsDrafts || draftDepth(job) || sharesRows(model.rows)) return;
  const potentials = new Float64Array(lower.length);
  const alike = new Map<string, { matrix: PairMatrix; count: number }>();
  for (const matrix of pairsOf(model)?.matrices ?? []) {
    const key = [classOf[matrix.first], classOf[matrix.second]].sort().join();
    alike.set(key, { matrix, count: 1 + (alike.get(key)?.count ?? 0) });
  }
  const spread = (end: number, prices: ArrayLike<number>, start: number, count: number): void => {
    const axes = [...shape.keys()].filter((axis) => classOf[axis] === classOf[end]);
    for (const axis of axes)
      for (let i = 0; i < shape[end]; i++) potentials[offsets[axis] + i] += (prices[start + i] * count) / axes.length;
  };
  monitor.clock.withinShare(TIME_SHARE, () => {
    for (const { matrix, count } of alike.values()) {
      const prices = pricesOfPair(job, matrix, solve);
      spread(matrix.first, prices, 0, count);
      spread(matrix.second, prices, shape[matrix.first], count);
    }
  });
  monitor.offerBound(boundOf(model.rows, potentials), potentials);
}
