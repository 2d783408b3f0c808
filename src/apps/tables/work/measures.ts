import { exported } from "../../../api/export/export.js";
import {
  barycenter,
  barycenterProblem,
  entries,
  type Grid,
  type Measure,
  type StridedTensor,
  wasserstein,
  wassersteinProblem,
} from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import { buildMeasure, COORDINATE_HEADINGS } from "../layouts/model/points.js";
import type { Table } from "../layouts/reading.js";
import { formatJson, headline, type PlanTable } from "../output/report.js";
import { formatNumber, formatTable } from "../text.js";
import { explained, type Job, verdictOf } from "./report.js";

function dimensionOf(measure: Measure | Grid): number {
  return "points" in measure ? measure.points[0].length : (measure.grid as StridedTensor).shape.length;
}

function buildMeasures(reading: Table[], context: TableContext): (Measure | Grid)[] {
  const tables = reading.filter(({ source }) => source.use !== "unused");
  const measures = tables.map((table) => buildMeasure(table, context));
  const dimensions = measures.map(dimensionOf);
  const odd = dimensions.findIndex((dimension) => dimension !== dimensions[0]);
  if (odd >= 0)
    throw new UsageError(
      `${tables[odd].name} has ${dimensions[odd]} coordinates but ${tables[0].name} has ${dimensions[0]}; give all tables the same columns.`,
    );
  return measures;
}

export function barycenterJob(tables: Table[], context: TableContext): Job {
  const { weights, timeLimit, within, nameOf } = context;
  const measures = buildMeasures(tables, context);
  if (weights && weights.length !== measures.length)
    throw new UsageError(
      `${nameOf("weights")} has ${weights.length} numbers but there are ${measures.length} tables; give one for each.`,
    );
  const run: Job["run"] = ({ watch }) => {
    const result = explained(
      () => watch((onProgress) => barycenter(measures, { weights, timeLimit, within, onProgress })),
      context,
    );
    const dimension = dimensionOf(measures[0]);
    const coordinates = Array.from({ length: dimension }, (_, d) =>
      dimension <= 3 ? COORDINATE_HEADINGS[d] : `x${d + 1}`,
    );
    const table = {
      headings: [...coordinates, "mass"],
      rows: result.points.map((point, k) => [...point, result.masses[k]]),
    };
    const lines = [headline(result, "weighted squared distance")];
    return {
      ...verdictOf(result, context),
      lines,
      text: () => `${lines[0]}\n\n${formatTable(table.headings, table.rows)}`,
      json: () => formatJson(result),
      sheets: { Barycenter: () => table },
    };
  };
  return {
    run,
    export: (format) => explained(() => exported(format, barycenterProblem(measures, { weights }), []), context),
  };
}

export function distanceJob(tables: Table[], context: TableContext): Job {
  const { power = 2, timeLimit, within, nameOf } = context;
  const [a, b, third] = buildMeasures(tables, context);
  if (!b || third) throw new UsageError("a distance is between two tables.");
  if ("points" in a && a.masses && dimensionOf(a) > 3)
    context.note(
      `each row was read as one point with ${dimensionOf(a)} coordinates; for an image, use ${nameOf("grid")}.`,
    );
  const run: Job["run"] = ({ watch }) => {
    const result = explained(
      () => watch((onProgress) => wasserstein(a, b, { power, timeLimit, within, onProgress })),
      context,
    );
    const lines = [
      headline(result, `distance to the power ${power}`),
      `Wasserstein distance: ${formatNumber(result.distance)}`,
    ];
    const plan = (): PlanTable => ({
      headings: ["from", "to", "mass"],
      rows: entries(result.plan).map(({ index, mass }) => [...index, mass]),
    });
    return {
      ...verdictOf(result, context),
      lines,
      text: () => lines.join("\n"),
      json: () => formatJson(result),
      sheets: { Plan: plan },
    };
  };
  return {
    run,
    export: (format) => explained(() => exported(format, wassersteinProblem(a, b, { power }), []), context),
  };
}
