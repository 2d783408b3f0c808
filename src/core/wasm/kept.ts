import { MOST_KEPT_CELLS } from "../model/sizes.js";
import type { TensorReader } from "../model/tensor.js";
import type { FloatsPointer } from "./kernels.js";
import type { Workspace } from "./workspace.js";

const wholes = /* @__PURE__ */ new WeakMap<TensorReader, FloatsPointer>();

/** Where a reader keeps its whole tensor, if it does. Each cell is there once it has been read. */
export function keptAt(reader: TensorReader): FloatsPointer | undefined {
  return wholes.get(reader);
}

/**
 * The same tensor, each `piece` of which is computed once, when it is first read, as far as there is room to keep them.
 * They are kept in the kernels' memory, which the next solve finds warm, so the reader is good for this one alone.
 */
export function keptReader(workspace: Workspace, reader: TensorReader, cells: number, piece: number): TensorReader {
  const room = cells <= MOST_KEPT_CELLS ? cells : piece * Math.floor(MOST_KEPT_CELLS / piece);
  const [kept, isKnown] = [workspace.kernels.reserveFloats(room), new Uint8Array(Math.ceil(room / piece))];
  const compute = (start: number, end: number): void => {
    for (let first = Math.floor(start / piece), last = first; first * piece < end; first = ++last) {
      while (last * piece < end && !isKnown[last]) last++;
      if (last === first) continue;
      workspace.loadFloats(kept, first * piece, reader, first * piece, Math.min(last * piece, room) - first * piece);
      isKnown.fill(1, first, last);
    }
  };
  const own: TensorReader = {
    read(start, count, target, at) {
      const end = Math.max(start, Math.min(start + count, room));
      if (end > start) {
        compute(start, end);
        workspace.readFloats(kept, start, end - start, target, at);
      }
      if (end < start + count) reader.read(end, start + count - end, target, at + end - start);
    },
    at(cell) {
      const known = isKnown[Math.floor(cell / piece)] ? workspace.floatAt(kept, cell) : Number.NaN;
      // What is no number is asked for again, so that a message can show it.
      return Number.isNaN(known) ? reader.at(cell) : known;
    },
    place: reader.place,
  };
  if (room === cells) wholes.set(own, kept);
  return own;
}
