import { pointsAsPairs } from "../problem/pairs.js";
import { DensePricer } from "./dense.js";
import { LiftedPricer } from "./lifted.js";
import { ListedPricer } from "./listed.js";
import { PairsPricer } from "./pairs.js";
import { MOST_DIMENSIONS, PointsPricer } from "./points.js";
import type { Pricer, PricerContext } from "./pricer.js";

export function choosePricer(context: PricerContext): Pricer {
  const { cost, rows, sense, integer, capacity } = context.model;
  switch (cost.form) {
    case "dense":
      return new DensePricer(context, cost);
    case "listed":
      return new ListedPricer(context, cost);
    case "lifted":
      return new LiftedPricer(context, cost);
    case "pairs":
      return new PairsPricer(context, cost);
    case "points": {
      // The geometric search sees only the nearest cell to each place, which must be free to take more mass.
      const isGeometric =
        cost.dimension <= MOST_DIMENSIONS &&
        rows.shape.length > 1 &&
        rows.exact &&
        sense === 1 &&
        !integer &&
        capacity === Infinity;
      return isGeometric ? new PointsPricer(context, cost) : new PairsPricer(context, pointsAsPairs(cost));
    }
  }
}
