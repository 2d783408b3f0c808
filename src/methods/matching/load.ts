import { invalidCost } from "../../core/model/cost-values.js";
import { toNumber } from "../../core/model/errors.js";
import { firstDuplicate, type ListedCells } from "../../core/model/listed.js";
import type { TensorReader } from "../../core/model/tensor.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { MatchingWorkspace } from "../../core/wasm/workspace.js";

export type MatchingPointer = Pointer<"Matching">;

/** The kernels seat rows, so the side that has to be matched goes there, by turning the matrix over if need be. */
export interface Frame {
  height: number;
  width: number;
  isTurned: boolean;
}

export function createFrame(
  workspace: MatchingWorkspace,
  { height, width, isTurned }: Frame,
  edges = -1,
): MatchingPointer {
  return workspace.kernels.createMatching(isTurned ? width : height, isTurned ? height : width, edges);
}

export function loadTensor(workspace: MatchingWorkspace, frame: Frame, reader: TensorReader): MatchingPointer {
  const { kernels } = workspace;
  const { height, width, isTurned } = frame;
  const matching = createFrame(workspace, frame);
  const [costs, stride] = [kernels.matchingCosts(matching), kernels.matchingStride(matching)];
  const line = isTurned ? new Float64Array(width) : undefined;
  for (let i = 0; i < height && width > 0; i++) {
    if (line) {
      reader.read(i * width, width, line, 0);
      workspace.writeRow(costs, i, stride, line, width);
    } else workspace.loadFloats(costs, i * stride, reader, i * width, width);
    if (i % 16 === 15) workspace.checkpoint();
  }
  return matching;
}

export function loadList(workspace: MatchingWorkspace, frame: Frame, cost: ListedCells): MatchingPointer {
  const { kernels } = workspace;
  const matching = createFrame(workspace, frame, cost.values.length);
  const mark = kernels.arenaMark();
  if (
    !kernels.listEdges(
      matching,
      workspace.storeIntegers(cost.indices),
      workspace.storeFloats(cost.values),
      frame.isTurned ? 0 : 1,
    )
  )
    throw firstDuplicate(cost, 2);
  kernels.arenaRelease(mark);
  return matching;
}

/** The error for the first cost that is NaN or infinitely good, of which there must be one. */
export function firstInvalid(reader: TensorReader, { height, width }: Frame, maximize: boolean): Error {
  let cell = 0;
  while (cell < height * width - 1 && (maximize ? -1 : 1) * toNumber(reader.at(cell)) > -Infinity) cell++;
  return invalidCost(reader, cell, maximize);
}
