import { floorOf } from "../model/bounds.js";
import type { Family } from "../model/family.js";
import { heaviestIn } from "../model/family.js";
import type { Model } from "../model/model.js";
import { byFamily, familiesOf } from "../model/rows.js";
import { SAME_IN_RAY } from "../model/tolerances.js";
import type { Conflict, Infeasibility } from "../model/types.js";
import { splitPrices } from "./prices.js";

const MOST_NAMED = 10;

/** Explains why no plan exists: by a Farkas ray or, without one, by wholeness. */
export function explainInfeasibility(
  model: Model,
  ray: Float64Array | undefined,
  isUnexplained = false,
): Infeasibility {
  const { rows, sums, opening, integer } = model;
  if (!ray && isUnexplained) {
    const message = "No plan with whole masses exists. A limit ended the search for the reason.";
    return { reason: "wholeness", message, conflicts: [] };
  }
  if (!ray && opening) {
    const [{ axes, isBare }, whole] = [opening.entries[0], integer ? " with whole masses" : ""];
    const message =
      isBare && !opening.isList
        ? `No choice of indices to open on axis ${axes[0]} allows a plan${whole}; raise opening.most, lower a min of that axis, or loosen another bound.`
        : `No choice of what to open allows a plan${whole}; raise a most, lower a min, or loosen another bound.`;
    return { reason: "wholeness", message, conflicts: [] };
  }
  if (!ray) {
    const message =
      "A plan with fractions exists, but none with whole masses; drop integer, or loosen a marginal, capacity or forbidden cell.";
    return { reason: "wholeness", message, conflicts: [] };
  }
  const [families, parts, axes] = [familiesOf(model), byFamily(model, ray), rows.shape.length];
  const [total = 0] = parts[axes];
  const conflictsOn = (side: Conflict["side"], noise: number): Conflict[] =>
    families.flatMap((family, k) => {
      const place = k < axes ? { axis: k, side } : { axis: -1, sum: k - axes - 1, side };
      return k === axes ? [] : conflictOf(place, parts[k], family, noise);
    });
  const needs = conflictsOn("min", SAME_IN_RAY);
  // Something needs mass, however small its part in the ray.
  const noise = needs.length > 0 || total > SAME_IN_RAY ? SAME_IN_RAY : 0;
  const conflicts = [...(noise > 0 ? needs : conflictsOn("min", 0)), ...conflictsOn("max", noise)];
  const name = (side: Conflict["side"], sign: number): string =>
    conflicts
      .filter((conflict) => conflict.side === side)
      .map((conflict) => nameConflict(conflict, sums ?? []))
      .concat(sign * total > noise ? ["total"] : [])
      .join(" and ");
  const [wanted, limits] = [name("min", 1), name("max", -1)];
  return {
    reason: "marginals",
    message: wanted
      ? `The allowed cells cannot carry the mass needed by ${wanted}${limits && ` within the limits of ${limits}`}.`
      : `The allowed cells cannot keep within the limits of ${limits}.`,
    conflicts,
    certificate: splitPrices(sums?.length ? model : { ...model, sums: undefined }, ray, 1),
  };
}

/** The rows of one marginal or sum that take part on one side. */
function conflictOf(
  place: Pick<Conflict, "axis" | "sum" | "side">,
  ray: Float64Array,
  family: Family,
  noise: number,
): Conflict[] {
  const unit = heaviestIn(family) || 1;
  const weight = (i: number): number =>
    (place.side === "max" ? -1 : Number(family.lower[i] > floorOf(family))) * ray[i] * unit;
  const indices = [...ray.keys()].filter((i) => weight(i) > noise);
  indices.sort((a, b) => Math.round(1e6 * (weight(b) - weight(a))));
  return indices.length > 0 ? [{ ...place, indices: indices.slice(0, MOST_NAMED), count: indices.length }] : [];
}

function nameConflict({ axis, sum, indices, count }: Conflict, sums: Family[]): string {
  const places = indices.map((i) => (sum === undefined ? i : `(${sums[sum].combinationOf(i).join(", ")})`)).join(", ");
  const rest = count > indices.length ? ` and ${count - indices.length} more` : "";
  return sum === undefined
    ? `marginals[${axis}] at ${places}${rest}`
    : `sums[${sum}]${places === "()" ? "" : ` at ${places}${rest}`}`;
}
