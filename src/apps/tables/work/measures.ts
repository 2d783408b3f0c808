import { exported } from "../../../api/export/export.js";
import { readMeasure } from "../../../api/measures/measure.js";
import {
  barycenter,
  barycenterProblem,
  entries,
  type Grid,
  type Measure,
  type StridedTensor,
  wasserstein,
  wassersteinMatrix,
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

/** The tables in use with their measures, which have one dimension. */
function buildMeasures(reading: Table[], context: TableContext): { table: Table; measure: Measure | Grid }[] {
  const tables = reading.filter(({ source }) => source.use !== "unused");
  const measures = tables.map((table) => buildMeasure(table, context));
  const dimensions = measures.map(dimensionOf);
  const odd = dimensions.findIndex((dimension) => dimension !== dimensions[0]);
  if (odd >= 0)
    throw new UsageError(
      `${tables[odd].name} has ${dimensions[odd]} coordinates but ${tables[0].name} has ${dimensions[0]}; give all tables the same columns.`,
    );
  return tables.map((table, k) => ({ table, measure: measures[k] }));
}

const isSupport = ({ table }: { table: Table }): boolean => table.source.use === "support";

function headingsOf(dimension: number, { metric }: TableContext): string[] {
  if (metric === "haversine") return ["latitude", "longitude"];
  return Array.from({ length: dimension }, (_, d) => (dimension <= 3 ? COORDINATE_HEADINGS[d] : `x${d + 1}`));
}

export function barycenterJob(tables: Table[], context: TableContext): Job {
  const { weights, power, metric, timeLimit, within, nameOf } = context;
  const built = buildMeasures(tables, context);
  const measures = built.filter((own) => !isSupport(own)).map(({ measure }) => measure);
  const [support, another] = built.filter(isSupport).map(({ measure }) => readMeasure(measure, "support").points);
  if (another || measures.length === 0)
    throw new UsageError("a barycenter takes one table of support at most, and at least one other.");
  if (weights && weights.length !== measures.length)
    throw new UsageError(
      `${nameOf("weights")} has ${weights.length} numbers but there are ${measures.length} tables; give one for each.`,
    );
  if (!support && ((power ?? 2) !== 2 || (metric ?? "euclidean") !== "euclidean"))
    throw new UsageError(
      `with another ${nameOf((power ?? 2) !== 2 ? "power" : "metric")}, a barycenter needs ${nameOf("support")}.`,
    );
  const options = { weights, ...(support && { support, power, metric }) };
  const run: Job["run"] = ({ watch }) => {
    const result = explained(
      () => watch((onProgress) => barycenter(measures, { ...options, timeLimit, within, onProgress })),
      context,
    );
    const table = {
      headings: [...headingsOf(dimensionOf(measures[0]), context), "mass"],
      rows: result.points.map((point, k) => [...point, result.masses[k]]),
    };
    const lines = [
      headline(result, (power ?? 2) === 2 ? "weighted squared distance" : `weighted distance to the power ${power}`),
    ];
    return {
      ...verdictOf(result, context),
      lines,
      text: () =>
        `${lines[0]}\n\n${formatTable(
          table.headings,
          table.rows.filter((_, k) => result.masses[k] > 0),
        )}`,
      json: () => formatJson(result),
      sheets: { Barycenter: () => table },
    };
  };
  return {
    run,
    export: (format) => explained(() => exported(format, barycenterProblem(measures, options), []), context),
  };
}

/** The distance between every two of three tables or more. */
function matrixJob(measures: (Measure | Grid)[], names: string[], context: TableContext): Job {
  const { power, metric, timeLimit, within } = context;
  const run: Job["run"] = () => {
    const { data, shape } = explained(() => wassersteinMatrix(measures, { power, metric, timeLimit, within }), context);
    const table = {
      headings: ["", ...names],
      rows: names.map((name, k) => [
        name,
        ...Array.from(data.subarray(k * shape[1], (k + 1) * shape[1]), (own) => (Number.isNaN(own) ? "" : own)),
      ]),
    };
    const missing = data.filter(Number.isNaN).length / 2;
    const status = missing > 0 ? "limit" : "optimal";
    const lines = [
      missing > 0 ? `Stopped at a limit, with ${missing} of the distances not proven.` : "Wasserstein distances:",
    ];
    return {
      status,
      hasPlan: true,
      lines,
      text: () => `${lines[0]}\n\n${formatTable(table.headings, table.rows)}`,
      json: () => formatJson({ status, names, distances: { data, shape } }),
      sheets: { Distances: () => table },
    };
  };
  const refuseExport = (): never => {
    throw new UsageError("each pair of tables is a model of its own; export two at a time.");
  };
  return { run, export: refuseExport };
}

export function distanceJob(tables: Table[], context: TableContext): Job {
  const { power = 2, metric, timeLimit, within, nameOf } = context;
  const built = buildMeasures(tables, context);
  const measures = built.map(({ measure }) => measure);
  const [a, b] = measures;
  if (!b || built.some(isSupport)) throw new UsageError("a distance is between two tables, and has no support.");
  if ("points" in a && a.masses && dimensionOf(a) > 3)
    context.note(
      `each row was read as one point with ${dimensionOf(a)} coordinates; for an image, use ${nameOf("grid")}.`,
    );
  if (measures.length > 2)
    return matrixJob(
      measures,
      built.map(({ table }) => table.name),
      context,
    );
  const run: Job["run"] = ({ watch }) => {
    const result = explained(
      () => watch((onProgress) => wasserstein(a, b, { power, metric, timeLimit, within, onProgress })),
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
    export: (format) => explained(() => exported(format, wassersteinProblem(a, b, { power, metric }), []), context),
  };
}
