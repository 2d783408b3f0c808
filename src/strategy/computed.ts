import type { Job } from "../core/job/job.js";
import type { DenseCost } from "../core/model/cost.js";
import { cellCount } from "../core/model/sizes.js";
import type { TensorReader } from "../core/model/tensor.js";
import { keptReader } from "../core/wasm/kept.js";
import { isGeometric } from "../methods/geometry/geometry.js";
import { sweptReader } from "../methods/geometry/panels.js";
import { isLopsided } from "../methods/lopsided/lopsided.js";

/** A function is asked for so many cells at a time, which is no more than a skim reads in one run. */
const ASKED = 64;
/** Fewer costs than this, times their coordinates, are computed sooner than a kernel is set up. */
const LEAST_WORK = 2000;

function quickReader({ model, workspace }: Job, { reader, distances }: DenseCost): TensorReader {
  const cells = cellCount(model.rows.shape);
  // A bottleneck's proof compares costs to the last bit, so they must be computed as `verify` does.
  if (!distances || model.bottleneck) return keptReader(workspace, reader, cells, ASKED);
  const isSwept = !isGeometric(model) || isLopsided(model) || model.opening;
  return isSwept && cells * distances.dimension >= LEAST_WORK ? sweptReader(workspace, distances) : reader;
}

/** The job with its computed costs from the kernels where they can be, and kept for all its sweeps and smaller problems. */
export function withQuickCosts(job: Job): Job {
  const cost = job.model.cost as DenseCost;
  return { ...job, model: { ...job.model, cost: { ...cost, reader: quickReader(job, cost) } } };
}
