import { largestMagnitude } from "../../core/model/magnitude.js";
import type { Workspace } from "../../core/wasm/workspace.js";

/** How many earlier steps take part. */
const MEMORY = 14;
/** Keeps the system definite, as a share of its diagonal. */
const DAMPING = 1e-6;
/** No coordinate leaps further than this from its image. */
const LONGEST_LEAP = 4;

/**
 * Anderson's acceleration of a slow iteration x ← G(x): the next point mixes the last images so that the same mix of
 * their steps is shortest.
 */
export class Anderson {
  private readonly workspace: Workspace;
  private readonly weights: Float64Array;
  private past: { image: Float64Array; step: Float64Array }[] = [];

  /** Steps are measured by Σ weight·step². */
  constructor(workspace: Workspace, weights: Float64Array) {
    this.workspace = workspace;
    this.weights = weights.map(Math.sqrt);
  }

  forget(): void {
    this.past = [];
  }

  next(point: Float64Array, image: Float64Array): Float64Array {
    const { workspace, weights } = this;
    const { kernels } = workspace;
    const size = point.length;
    const step = image.map((value, k) => (value - point[k]) * weights[k]);
    const past = this.past.slice(-MEMORY);
    this.past = [...past, { image, step }];
    const count = past.length;
    const mark = kernels.arenaMark();
    const own = workspace.storeFloats(step);
    const changes = past.map((earlier) => workspace.storeFloats(step.map((value, k) => value - earlier.step[k])));
    const products = changes.flatMap((a, i) =>
      changes.map((b, j) => kernels.dot(a, 0, b, 0, size) * (i === j ? 1 + DAMPING : 1)),
    );
    const stored = workspace.storeFloats(changes.map((change) => kernels.dot(change, 0, own, 0, size)));
    kernels.solveDefinite(workspace.storeFloats(products), stored, count);
    const shares = workspace.copyFloats(stored, count);
    kernels.arenaRelease(mark);
    const leap = new Float64Array(size);
    for (const [j, earlier] of past.entries())
      for (let k = 0; k < size; k++) leap[k] += shares[j] * (earlier.image[k] - image[k]);
    const longest = largestMagnitude(leap);
    return longest < Infinity ? image.map((value, k) => value + leap[k] * Math.min(1, LONGEST_LEAP / longest)) : image;
  }
}
