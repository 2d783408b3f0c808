import { MOST_LOCATED_DIMENSIONS, type PointClouds } from "../../core/model/points.js";
import { cellCount } from "../../core/model/sizes.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import { type Locator, type PricerContext, placeOnOffer } from "./pricer.js";

/** Prices the cost of a barycenter by a search over the place of its point, in up to three dimensions. */
export class PointsPricer implements Locator {
  readonly size: number;
  readonly kind = "locator";
  private readonly context: PricerContext;
  readonly clouds: Pointer<"Clouds">;
  private readonly search: Pointer<"BoxSearch">;

  constructor(context: PricerContext, { dimension, coordinates, weights }: PointClouds) {
    const { workspace, model, shortlist } = context;
    const { shape, offsets, lower } = model.rows;
    this.context = context;
    this.size = cellCount(shape);
    const heaviest = coordinates[weights.indexOf(Math.max(...weights))];
    const [x, y, z] = Array.from({ length: MOST_LOCATED_DIMENSIONS }, (_, d) => {
      const byRow = new Float64Array(lower.length);
      for (let axis = 0; axis < shape.length && d < dimension; axis++) {
        // Measured from one of the points, so that clouds far from the origin lose no digits.
        for (let i = 0; i < shape[axis]; i++)
          byRow[offsets[axis] + i] = coordinates[axis][i * dimension + d] - heaviest[d];
      }
      return workspace.storeFloats(byRow);
    });
    this.clouds = workspace.kernels.createClouds(shortlist, dimension, x, y, z, workspace.storeFloats(weights));
    this.search = workspace.kernels.createBoxSearch(this.clouds);
  }

  costOf(index: readonly number[]): number {
    placeOnOffer(this.context, index);
    return this.context.workspace.kernels.measureCell(this.clouds);
  }

  sweep(): void {
    this.context.workspace.kernels.sweepBoxes(this.search, true);
  }

  propose(): void {
    this.context.workspace.kernels.sweepBoxes(this.search, false);
  }

  granularity(): number {
    return 0;
  }
}
