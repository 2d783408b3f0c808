// Many measures, read once, as masses on one table of points.

import { joined } from "../../../core/model/bounds.js";
import { LARGEST_COORDINATE } from "../../../core/model/distances.js";
import { describe, InputError, isArrayLike, isRecord, toNumber } from "../../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../../core/model/fields.js";
import { type Gauge, placedDimension, placedPoints, readGauge } from "../../../core/model/gauge.js";
import { countPoints } from "../../../core/model/points.js";
import type { Numbers } from "../../../core/model/types.js";
import { cloudsOf, type NamedPoints, readMeasure, readPlainPoints, scaled } from "../measure.js";

/** Masses on some of the shared `points`. */
export interface IndexedMeasure {
  /** Default: all points, in their order. An index may repeat. */
  indices?: Numbers;
  /** Scaled to total 1. Default: all equal. */
  masses?: Numbers;
}

/** The points of a measure that have mass. */
export interface Member {
  indices: Int32Array;
  masses: Float64Array;
}

export interface Collection {
  gauge: Gauge;
  dimension: number;
  /** Placed for the gauge. */
  points: Float64Array;
  members: Member[];
  /** Absent when the members are compared with each other. */
  against?: Member[];
}

/** Without `against`, a line of the matrix ends before the diagonal. */
export function lengthOfLine({ against }: Collection, line: number): number {
  return against?.length ?? line;
}

const INDEXED: Kind = {
  code: "invalid-problem",
  fields: ["indices", "masses"],
  elsewhere: { "pass it in the options": ["power", "metric"] },
};

/** The clouds of all measures, end to end. Those that are one array, or the pixels of one shape, are there once. */
class PointTable {
  readonly clouds: NamedPoints[] = [];
  private readonly starts = new Map<unknown, number>();
  private count = 0;

  startOf(key: unknown, cloud: NamedPoints): number {
    if (!this.starts.has(key)) {
      this.starts.set(key, this.count);
      this.clouds.push(cloud);
      this.count += countPoints(cloud.points);
    }
    return this.starts.get(key) as number;
  }
}

function withMass(masses: Float64Array, indexAt: (k: number) => number): Member {
  const kept = Int32Array.from(masses.keys()).filter((k) => masses[k] > 0);
  return {
    indices: kept.map(indexAt),
    masses: kept.length < masses.length ? masses.filter((mass) => mass > 0) : masses,
  };
}

function readIndexed(measure: Record<string, unknown>, place: string, shared: number): Member {
  refuseStrays(measure, INDEXED, place);
  const { indices, masses: given } = measure;
  if (indices !== undefined && !(isArrayLike(indices) && indices.length > 0))
    throw new InputError(
      "invalid-problem",
      `${place}.indices is ${describe(indices)}; pass the places of one or more of options.points.`,
    );
  const count = indices?.length ?? shared;
  for (let k = 0; indices && k < count; k++) {
    const index = toNumber(indices[k]);
    if (!(Number.isInteger(index) && index >= 0 && index < shared))
      throw new InputError(
        "invalid-problem",
        `${place}.indices[${k}] is ${describe(indices[k])}; options.points has the indices 0 to ${shared - 1}.`,
      );
  }
  const masses = scaled(given ?? new Float64Array(count).fill(1), `${place}.masses`, true);
  if (masses.length !== count)
    throw new InputError(
      "shape-mismatch",
      `${place}.masses has ${masses.length} entries but ${indices ? `${place}.indices` : "options.points"} has ${count}; give one mass for each.`,
    );
  return withMass(masses, (k) => (indices ? Number(indices[k]) : k));
}

export function readCollection(measures: unknown, options: Record<string, unknown>): Collection {
  const gauge = readGauge(options, "options");
  const table = new PointTable();
  const shared = options.points === undefined ? undefined : readPlainPoints(options.points, "options.points");
  if (shared) table.startOf(options.points, shared);
  const readMember = (measure: unknown, place: string): Member => {
    const isIndexed = isRecord(measure) && (measure.indices !== undefined || measure.masses !== undefined);
    if (isIndexed && measure.points === undefined && measure.grid === undefined) {
      if (shared) return readIndexed(measure, place, countPoints(shared.points));
      throw new InputError(
        "invalid-problem",
        `${place} has no points; give it some, or pass those of all measures as options.points.`,
      );
    }
    if (isIndexed && measure.indices !== undefined)
      throw new InputError(
        "invalid-problem",
        `${place}.indices would be ignored beside its own points; keep to one form.`,
      );
    const own = readMeasure(measure, place);
    const { points } = measure as { points?: unknown };
    // The last pixel tells the shape of a grid.
    const start = table.startOf(points ?? String((own.points as number[][]).at(-1)), own);
    return withMass(own.masses, (k) => start + k);
  };
  const readMembers = (list: unknown, place: string): Member[] => {
    if (Array.isArray(list)) return Array.from(list, (measure, k) => readMember(measure, `${place}[${k}]`));
    throw new InputError("invalid-problem", `${place} is ${describe(list)}; pass an array of measures.`);
  };
  const members = readMembers(measures, "measures");
  const against = options.against === undefined ? undefined : readMembers(options.against, "options.against");
  const clouds = cloudsOf(table.clouds, LARGEST_COORDINATE);
  const placed = clouds.map(({ coordinates, dimension, name }) => placedPoints(gauge, coordinates, dimension, name));
  const dimension = placedDimension(gauge, clouds[0]?.dimension ?? 1);
  return {
    gauge: { ...gauge, norm: dimension === 1 ? 2 : gauge.norm },
    dimension,
    points: joined(placed),
    members,
    against,
  };
}
