import type { Job } from "../../core/job/job.js";
import type { Reduced } from "../../core/job/reduced.js";
import { withBounds } from "../../core/model/marginals.js";
import { isGeometric } from "../../methods/geometry/geometry.js";
import { isMatching } from "../../methods/matching/duties.js";

/** Where every index has the same mass, that mass is the unit of a matching. */
export function countInShares(job: Job): Reduced | undefined {
  const { model } = job;
  const { rows } = model;
  const share = rows.upper[0];
  if (
    rows.shape.length !== 2 ||
    model.integer ||
    isGeometric(model) ||
    share === 1 ||
    !(share > 1e-100 && share < 1e100)
  )
    return undefined;
  if (model.capacity !== Infinity || !rows.upper.every((most) => most === share)) return undefined;
  const [lower, upper] = [rows.lower, rows.upper].map((bounds) => bounds.map((bound) => bound / share));
  const units = { ...model, rows: withBounds(rows, { ...rows, lower, upper }) };
  if (!isMatching(units, job)) return undefined;
  return {
    name: "equal shares",
    model: units,
    factor: share,
    plan: (plan) => ({ ...plan, masses: plan.masses.map((mass) => mass * share) }),
    start: () => undefined,
  };
}
