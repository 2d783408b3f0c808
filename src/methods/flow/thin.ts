import type { LoadedNetwork } from "./loaded.js";

/** A network is thin if the square of its length in arcs is so many times the number of all. A square grid has 1. */
const THIN = 4;

/** Gives a thin network amounts to plant a tree from. Returns false for any other. */
export function startIfThin(loaded: LoadedNetwork): boolean {
  const { kernels, pointer, network, arcs, monitor } = loaded;
  const mark = kernels.arenaMark();
  const levels = kernels.createLevels(pointer, network.lower.length);
  const isThin = kernels.levelCount(levels) ** 2 > THIN * arcs;
  if (isThin) {
    monitor.tally.note("thin");
    loaded.measureDust();
    kernels.passDown(levels);
  }
  kernels.arenaRelease(mark);
  return isThin;
}
