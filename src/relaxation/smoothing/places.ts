import { boundsOfAxis, isFree } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import type { PairMatrix } from "../../core/model/pairs.js";
import { MOST_LOCATED_DIMENSIONS } from "../../core/model/points.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { WorkingSet } from "../cells/working-set.js";

/** Where the indices of a cell meet, and are independent of each other: anywhere among clouds, or at the hub of a star. */
export interface Places {
  clouds: Pointer<"Clouds">;
  star?: { graph: Pointer<"PairGraph">; hub: number };
}

/** The axis without bounds that all pairs meet at, if the others are exact: the support of a barycenter. Else −1. */
export function hubOf({ cost, rows, capacity, sense }: Model): number {
  if (cost.form !== "pairs" || capacity !== Infinity || sense === 0 || rows.hasTotalRow || rows.penalties) return -1;
  const { matrices } = cost;
  if (matrices.length < 2 || matrices.length !== rows.shape.length - 1) return -1;
  const hub = rows.shape.findIndex((_, axis) =>
    matrices.every(({ first, second }) => first === axis || second === axis),
  );
  const isExact = (axis: number): boolean => {
    const { lower, upper } = boundsOfAxis(rows, axis);
    return lower.every((least, i) => least === upper[i]);
  };
  return hub >= 0 && rows.shape.every((_, axis) => (axis === hub ? isFree(rows, axis) : isExact(axis))) ? hub : -1;
}

/**
 * Coordinates for the hub's indices, under which those with like costs lie near: each is the cost to one index of another
 * axis less that to a far one (as in Faloutsos and Lin's FastMap). They only order an elimination.
 */
function hubCoordinates({ first, second, values }: PairMatrix, shape: number[], hub: number): Float64Array[] {
  const [length, others] = [shape[hub], shape[first + second - hub]];
  const costAt = (k: number, i: number): number => {
    const cost = values[first === hub ? k * others + i : i * length + k];
    return Number.isFinite(cost) ? cost : 0;
  };
  // Each landmark is the cheapest index for the place that is worst served by those before.
  const served = new Float64Array(length).fill(Infinity);
  const landmarks = Array.from({ length: MOST_LOCATED_DIMENSIONS + 1 }, () => {
    const worst = served.indexOf(served.reduce((a, b) => Math.max(a, b)));
    let nearest = 0;
    for (let i = 0; i < others; i++) if (costAt(worst, i) < costAt(worst, nearest)) nearest = i;
    const costs = served.map((_, k) => costAt(k, nearest));
    served.set(served.map((cost, k) => Math.min(cost, costs[k] - costs[worst])));
    return costs;
  });
  return [
    [0, 1],
    [2, 3],
    [0, 2],
  ].map(([a, b]) => landmarks[a].map((cost, k) => cost - landmarks[b][k]));
}

export function placesOf({ pricer, model, workspace, kernels, shortlist, rowCount }: WorkingSet): Places | undefined {
  if (pricer.kind === "locator") return { clouds: pricer.clouds };
  const hub = hubOf(model);
  if (hub < 0 || pricer.kind !== "searcher" || model.cost.form !== "pairs") return undefined;
  const { shape, offsets } = model.rows;
  const [x, y, z] = hubCoordinates(model.cost.matrices[0], shape, hub).map((own) => {
    const byRow = new Float64Array(rowCount);
    byRow.set(own, offsets[hub]);
    return workspace.storeFloats(byRow);
  });
  const weights = workspace.storeFloats(shape.map((_, axis) => Number(axis === hub)));
  return {
    clouds: kernels.createClouds(shortlist, MOST_LOCATED_DIMENSIONS, x, y, z, weights),
    star: { graph: pricer.graph, hub },
  };
}
