import { pairsOf } from "../../core/model/model.js";
import { DensePricer } from "./dense.js";
import { LiftedPricer } from "./lifted.js";
import { ListedPricer } from "./listed.js";
import { PairsPricer } from "./pairs.js";
import { PointsPricer } from "./points.js";
import type { Pricer, PricerContext } from "./pricer.js";

export function choosePricer(context: PricerContext): Pricer {
  const { cost } = context.model;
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
      const pairs = pairsOf(context.model);
      return pairs ? new PairsPricer(context, pairs) : new PointsPricer(context, cost);
    }
  }
}
