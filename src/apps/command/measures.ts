import { barycenter, entries, type Grid, type Measure, type StridedTensor, wasserstein } from "../../index.js";
import { UsageError } from "../tables/errors.js";
import { openTable } from "../tables/layouts/choose-tables.js";
import { COORDINATE_HEADINGS, readGrid, readMeasure } from "../tables/layouts/points.js";
import { formatJson, headline, type PlanTable } from "../tables/output/report.js";
import { formatNumber, formatTable } from "../tables/text.js";
import { readInput } from "./files.js";
import { type Flags, note, tableContext } from "./flags.js";
import { explained, finish, openOutput } from "./output.js";
import { withProgress } from "./progress.js";

function dimensionOf(measure: Measure | Grid): number {
  return "points" in measure ? measure.points[0].length : (measure.grid as StridedTensor).shape.length;
}

async function loadMeasures(paths: string[], flags: Flags): Promise<(Measure | Grid)[]> {
  const context = tableContext(flags);
  const measures: (Measure | Grid)[] = [];
  for (const path of paths)
    measures.push((flags.grid ? readGrid : readMeasure)(await openTable(await readInput(path), context), context));
  const dimensions = measures.map(dimensionOf);
  const odd = dimensions.findIndex((dimension) => dimension !== dimensions[0]);
  if (odd >= 0)
    throw new UsageError(
      `${paths[odd]} has ${dimensions[odd]} coordinates but ${paths[0]} has ${dimensions[0]}; give all tables the same columns.`,
    );
  return measures;
}

export async function barycenterCommand(paths: string[], flags: Flags): Promise<number> {
  const write = await openOutput(paths, flags);
  const { weights, timeLimit, within } = flags;
  if (weights && weights.length !== paths.length)
    throw new UsageError(
      `--weights has ${weights.length} numbers but there are ${paths.length} tables; give one for each.`,
    );
  const measures = await loadMeasures(paths, flags);
  const result = explained(() =>
    withProgress((onProgress) => barycenter(measures, { weights, timeLimit, within, onProgress })),
  );
  const dimension = dimensionOf(measures[0]);
  const coordinates = Array.from({ length: dimension }, (_, d) =>
    dimension <= 3 ? COORDINATE_HEADINGS[d] : `x${d + 1}`,
  );
  const table = {
    headings: [...coordinates, "mass"],
    rows: result.points.map((point, k) => [...point, result.masses[k]]),
  };
  const text = flags.json
    ? formatJson(result)
    : `${headline(result, "weighted squared distance")}\n\n${formatTable(table.headings, table.rows)}`;
  return finish(result, text, { Barycenter: () => table }, flags, write);
}

export async function distanceCommand(paths: string[], flags: Flags): Promise<number> {
  const write = await openOutput(paths, flags);
  const { power = 2, timeLimit, within } = flags;
  const [a, b] = await loadMeasures(paths, flags);
  if ("points" in a && a.masses && dimensionOf(a) > 3)
    note(`each row was read as one point with ${dimensionOf(a)} coordinates; for an image, pass --grid.`);
  const result = explained(() =>
    withProgress((onProgress) => wasserstein(a, b, { power, timeLimit, within, onProgress })),
  );
  const summary = `${headline(result, `distance to the power ${power}`)}\nWasserstein distance: ${formatNumber(result.distance)}`;
  const plan = (): PlanTable => ({
    headings: ["from", "to", "mass"],
    rows: entries(result.plan).map(({ index, mass }) => [...index, mass]),
  });
  return finish(result, flags.json ? formatJson(result) : summary, { Plan: plan }, flags, write);
}
