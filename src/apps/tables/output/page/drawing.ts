import type { Plan } from "../../../../index.js";
import type { AxisLabels } from "../../labelled.js";
import { drawMap } from "./map.js";
import type { Markup } from "./markup.js";
import { drawRibbons } from "./ribbons.js";

/** A plan that has mass: on its coordinates where two axes or more have them, and else as ribbons across the axes. */
export function drawPlan(plan: Plan, axes: AxisLabels[], width: number): Markup {
  const systems = axes.flatMap(({ places }) => places?.isOnGlobe ?? []);
  const hasMap = systems.length > 1 && systems.every((isOnGlobe) => isOnGlobe === systems[0]);
  return (hasMap ? drawMap : drawRibbons)(plan, axes, width);
}
