// Small measures are compared group by group. The costs between the points of two groups are computed once, as a table.

import { exactOrigin } from "../../../core/model/distances.js";
import { DUST } from "../../../core/model/tolerances.js";
import type { FloatsPointer, Pointer } from "../../../core/wasm/kernels.js";
import type { Workspace } from "../../../core/wasm/workspace.js";
import { PANEL, paddedToPanels, storeGauge } from "../../../methods/geometry/panels.js";
import type { Collection, Member } from "./collection.js";

/** A table has up to so many lines and columns: 128 MB. */
const MOST_POINTS = 4096;
/** From so many points on, a group grows only while its measures share this much of theirs. */
const FEW_POINTS = 256;
const LEAST_SHARED = 0.1;

/** Some measures, by their ascending numbers, with the points that they use and the slot of each entry among those. */
export interface Group {
  numbers: number[];
  points: number[];
  starts: number[];
  slots: number[];
  masses: number[];
}

export function groupsOf(members: Member[], numbers: number[]): Group[] {
  const groups: Group[] = [];
  const slotOf = new Map<number, number>();
  for (const number of numbers) {
    const { indices, masses } = members[number];
    let group = groups.at(-1);
    const isUnshared = ({ points, slots }: Group): boolean =>
      points.length > FEW_POINTS &&
      points.length > (1 - LEAST_SHARED) * slots.length &&
      !indices.some((point) => slotOf.has(point));
    if (!group || group.points.length + indices.length > MOST_POINTS || isUnshared(group)) {
      group = { numbers: [], points: [], starts: [0], slots: [], masses: [] };
      groups.push(group);
      slotOf.clear();
    }
    for (const [k, point] of indices.entries()) {
      if (!slotOf.has(point)) slotOf.set(point, group.points.push(point) - 1);
      group.slots.push(slotOf.get(point) as number);
      group.masses.push(masses[k]);
    }
    group.numbers.push(number);
    group.starts.push(group.slots.length);
  }
  return groups;
}

/** The kernels' side of a collection. */
export class Tiles {
  private readonly workspace: Workspace;
  private readonly dimension: number;
  private readonly gauge: Pointer<"Gauge">;
  private readonly points: FloatsPointer;
  private readonly origin: FloatsPointer;

  constructor(workspace: Workspace, { gauge, dimension, points }: Collection) {
    this.workspace = workspace;
    this.dimension = dimension;
    this.gauge = storeGauge(workspace.kernels, gauge);
    this.points = workspace.storeFloats(points);
    this.origin = workspace.storeFloats(exactOrigin(dimension, [points]));
  }

  /**
   * Gives `take` the optima from each measure of `down` to the first so many of `across`, with NaN where one is not proven.
   * Lines of the table are computed as they are first needed.
   */
  compare(
    down: Group,
    across: Group,
    countFor: (number: number) => number,
    take: (number: number, values: Float64Array) => void,
  ): void {
    const { workspace, gauge } = this;
    const { kernels } = workspace;
    const mark = kernels.arenaMark();
    const [[from, sources], [to, sinks]] = [this.store(down), this.store(across)];
    const width = paddedToPanels(across.points.length);
    const table = kernels.reserveFloats(paddedToPanels(down.points.length) * width);
    const values = kernels.reserveFloats(across.numbers.length);
    let lines = 0;
    for (const [k, number] of down.numbers.entries()) {
      const count = countFor(number);
      if (count === 0) continue;
      const last = Math.max(...down.slots.slice(down.starts[k], down.starts[k + 1]));
      for (; lines <= last; lines += PANEL) kernels.measurePanel(gauge, from, lines / PANEL, to, table, lines * width);
      kernels.transportToEach(table, width, sources, k, sinks, count, DUST, values);
      take(number, workspace.copyFloats(values, count));
    }
    kernels.arenaRelease(mark);
  }

  private store({ points, starts, slots, masses }: Group): [Pointer<"Panels">, Pointer<"Batch">] {
    const { workspace } = this;
    const { kernels } = workspace;
    return [
      kernels.packPanels(this.points, this.dimension, workspace.storeIntegers(points), points.length, this.origin),
      kernels.createBatch(
        workspace.storeIntegers(starts),
        workspace.storeIntegers(slots),
        workspace.storeFloats(masses),
      ),
    ];
  }
}
