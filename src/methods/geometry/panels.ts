import { type Distances, distanceReader, exactOrigin, isBoxed } from "../../core/model/distances.js";
import type { Gauge } from "../../core/model/gauge.js";
import { MOST_RESIDENT_CELLS } from "../../core/model/sizes.js";
import type { TensorReader } from "../../core/model/tensor.js";
import { keptReader } from "../../core/wasm/kept.js";
import type { Kernels, Pointer } from "../../core/wasm/kernels.js";
import type { Workspace } from "../../core/wasm/workspace.js";

/** The kernels compute so many rows of costs at a time. */
export const PANEL = 4;

export function storeGauge(kernels: Kernels, { norm, radius, power }: Gauge): Pointer<"Gauge"> {
  return kernels.createGauge(norm, radius, power);
}

/** The length of a line of costs to so many points. */
export function paddedToPanels(count: number): number {
  return PANEL * Math.ceil(count / PANEL);
}

/** The cost as a matrix whose long runs are computed by the kernels. */
function panelReader(workspace: Workspace, distances: Distances): TensorReader {
  const { kernels } = workspace;
  const { dimension, factor } = distances;
  const plain = distanceReader(distances);
  const origin = workspace.storeFloats(exactOrigin(dimension, [distances.from, distances.to]));
  const [from, to] = [distances.from, distances.to].map((points) => {
    const all = new Int32Array(points.length / dimension).map((_, k) => k);
    return kernels.packPanels(
      workspace.storeFloats(points),
      dimension,
      workspace.storeIntegers(all),
      all.length,
      origin,
    );
  });
  const columns = distances.to.length / dimension;
  const [gauge, width] = [storeGauge(kernels, distances), paddedToPanels(columns)];
  const costs = kernels.reserveFloats(PANEL * width);
  let held = -1;
  return {
    ...plain,
    read(start, count, target, at) {
      for (let done = 0; done < count; ) {
        const [i, j] = [Math.floor((start + done) / columns), (start + done) % columns];
        const [run, panel] = [Math.min(count - done, columns - j), Math.floor(i / PANEL)];
        if (held !== panel && 8 * run < columns) plain.read(start + done, run, target, at + done);
        else {
          if (held !== panel) {
            // A limit may end the kernel.
            held = -1;
            kernels.measurePanel(gauge, from, panel, to, costs, 0);
          }
          held = panel;
          workspace.readFloats(costs, (i % PANEL) * width + j, run, target, at + done);
          for (let k = at + done; factor !== 1 && k < at + done + run; k++) target[k] *= factor;
        }
        done += run;
      }
    },
  };
}

/** The same for many sweeps. Costs are kept, unless the pricer holds them all anyway, or they are as quick to compute. */
export function sweptReader(workspace: Workspace, distances: Distances): TensorReader {
  const { dimension, from, to } = distances;
  const [reader, columns] = [panelReader(workspace, distances), to.length / dimension];
  const cells = (from.length / dimension) * columns;
  const isQuick =
    isBoxed(distances) && distances.radius === 0 && distances.power <= 2 && Number.isInteger(distances.power);
  return cells <= MOST_RESIDENT_CELLS || isQuick ? reader : keptReader(workspace, reader, cells, PANEL * columns);
}
