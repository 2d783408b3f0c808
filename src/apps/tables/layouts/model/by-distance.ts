// Two tables with coordinates, and no table of costs: a unit costs its distance.

import { EARTH_RADIUS } from "../../../../core/model/gauge.js";
import type { Cost } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { quote, UsageError } from "../../errors.js";
import { labelKey } from "../../formats/sheet.js";
import type { LabelledProblem } from "../../labelled.js";
import { COORDINATES, having, type Table } from "../reading.js";
import { type Amounts, mergeSides, readBounds } from "./amounts.js";
import { balance } from "./axes.js";
import { hasOpening } from "./opening.js";
import { coordinatesOf, readPlaces } from "./places.js";

function distancesBetween(from: number[][], to: number[][], isOnGlobe: boolean): Cost {
  if (!isOnGlobe) return { from, to, power: 1 };
  const latitudesFirst = (places: number[][]): number[][] => places.map((place) => place.toReversed());
  return { from: latitudesFirst(from), to: latitudesFirst(to), power: 1, metric: "haversine" };
}

/** By the headings of their labels or, if those are alike, by their sheets or files. */
function axisNames(tables: Table[]): string[] {
  const candidates = [
    tables.map((table) => having(table, "label")[0]?.heading.replace(/^(?:name|id|label)$/i, "") ?? ""),
    tables.map(({ source, name }) => source.part ?? /([^\\/]*)\.\w+$/.exec(name)?.[1] ?? ""),
  ];
  return candidates.find(([a, b]) => a !== "" && b !== "" && labelKey(a) !== labelKey(b)) ?? ["from", "to"];
}

export function buildByDistance(tables: Table[], context: TableContext): LabelledProblem {
  const bare = tables.find((table) => coordinatesOf(table).length === 0);
  if (bare || tables.length !== 2)
    throw new UsageError(
      `${bare ? `${bare.name} has no columns latitude and longitude, or x and y` : "there is no table of costs"}; two tables with those have distances as their costs.`,
      { usage: "Add them, or pass --cost." },
    );
  const [first, second] = tables.map((table) =>
    having(table, ...COORDINATES)
      .map(({ heading, at }) => quote(heading || at + 1))
      .join(", "),
  );
  if (
    new Set(
      tables.map((table) =>
        coordinatesOf(table)
          .map(({ role }) => role)
          .join(),
      ),
    ).size > 1
  )
    throw new UsageError(
      `${tables[0].name} has ${first} but ${tables[1].name} has ${second}; give both the same coordinates.`,
    );
  const [from, to] = tables.map((table) => readPlaces(table, context));
  const byAxis = tables.map((table) => readBounds(table, context) as Amounts[]);
  balance(byAxis.flat(), context, ({ table }) => hasOpening(table));
  const [merged, names] = [byAxis.map(mergeSides), axisNames(tables)];
  const axes = merged.map(({ labels }, axis) => ({
    name: names[axis],
    labels: Array.from(labels.values(), ({ label }) => label),
    files: [tables[axis].name],
    places: axis === 0 ? from : to,
    isShort: byAxis[axis][0].isShort,
  }));
  context.note(
    from.isOnGlobe
      ? `the cost of a unit is the distance in km, along a great circle of radius ${EARTH_RADIUS} km.`
      : `the cost of a unit is the straight distance, in the unit of ${first}.`,
  );
  const cost = distancesBetween(from.points, to.points, from.isOnGlobe);
  return { problem: { cost, marginals: merged.map(({ marginal }) => marginal) }, axes };
}
