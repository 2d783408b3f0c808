import { type Distances, distanceReader, exactOrigin } from "../../core/model/distances.js";
import type { TensorReader } from "../../core/model/tensor.js";
import type { Workspace } from "../../core/wasm/workspace.js";

/** The layout of assembly/methods/geometry/panels.ts. */
function inPanels(points: Float64Array, origin: Float64Array): Float64Array {
  const dimension = origin.length;
  const count = points.length / dimension;
  const size = 4 * (dimension + 1);
  const panels = new Float64Array(Math.ceil(count / 4) * size);
  for (let k = 0; k < count; k++) {
    const at = (k >> 2) * size + (k & 3);
    for (let d = 0; d < dimension; d++) {
      const coordinate = points[k * dimension + d] - origin[d];
      panels[at + 4 * d] = coordinate;
      panels[at + 4 * dimension] += coordinate * coordinate;
    }
  }
  return panels;
}

/** The cost as a matrix whose long runs are computed by the kernels, four rows at a time. */
export function panelReader(workspace: Workspace, distances: Distances): TensorReader {
  const { dimension, power, factor } = distances;
  const plain = distanceReader(distances);
  const origin = exactOrigin(dimension, [distances.from, distances.to]);
  const [from, to] = [distances.from, distances.to].map((points) => workspace.storeFloats(inPanels(points, origin)));
  const columns = distances.to.length / dimension;
  const panels = Math.ceil(columns / 4);
  const costs = workspace.kernels.reserveFloats(16 * panels);
  let held = -1;
  return {
    ...plain,
    read(start, count, target, at) {
      for (let done = 0; done < count; ) {
        const [i, j] = [Math.floor((start + done) / columns), (start + done) % columns];
        const run = Math.min(count - done, columns - j);
        if (held !== i >> 2 && 8 * run < columns) plain.read(start + done, run, target, at + done);
        else {
          if (held !== i >> 2) workspace.kernels.measurePanel(from, i >> 2, to, panels, dimension, power, costs);
          held = i >> 2;
          const first = (i & 3) * 4 * panels + j;
          target.set(workspace.floats(costs, first + run).subarray(first), at + done);
          for (let k = at + done; factor !== 1 && k < at + done + run; k++) target[k] *= factor;
        }
        done += run;
      }
    },
  };
}
