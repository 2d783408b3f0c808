import { atLimit, LimitReached } from "../../../core/limits/clock.js";
import { finestOf } from "../../../core/model/magnitude.js";
import { readOptions } from "../../../core/model/options.js";
import { isHeld, vanishes } from "../../../core/model/units.js";
import { withWorkspace } from "../../../core/wasm/workspace.js";
import { MOST_TREE_ROWS } from "../../../methods/small/small.js";
import { solveDistance } from "../../solve.js";
import { type Collection, lengthOfLine, type Member } from "./collection.js";
import { groupsOf, Tiles } from "./tiles.js";

/** A value this large has lost nothing that matters to costs that vanish. */
const PLAIN_VALUE = 1e-60;

/** Some lines of a matrix of distances. */
export interface Comparison {
  collection: Collection;
  lines: number[];
  timeLimit: number;
  within: number;
}

function pointsOf({ points, dimension }: Collection, { indices }: Member): Float64Array {
  const own = new Float64Array(indices.length * dimension);
  for (const [k, index] of indices.entries())
    own.set(points.subarray(index * dimension, (index + 1) * dimension), k * dimension);
  return own;
}

/** The distances of each line, with NaN for those that are not proven in time. `onDone` is told how many more are. */
export function compare(
  { collection, lines, timeLimit, within }: Comparison,
  onDone: (pairs: number) => void,
): Float64Array[] {
  const { gauge, dimension, points, members, against = members } = collection;
  const deadline = performance.now() + timeLimit;
  const found = new Map(lines.map((line) => [line, new Float64Array(lengthOfLine(collection, line)).fill(Number.NaN)]));
  const timeLeft = (): number => {
    const left = deadline - performance.now();
    if (left <= 0) throw new LimitReached("time");
    return left;
  };
  const solveAlone = (line: number, column: number): void => {
    const pair = [members[line], against[column]];
    const [from, to] = pair.map((member) => pointsOf(collection, member));
    const settings = readOptions({ timeLimit: timeLeft(), within });
    const masses = pair.map((member) => member.masses);
    const { status, stats, distance } = solveDistance(
      { ...gauge, dimension, from, to, factor: 1 },
      masses,
      settings,
      performance.now(),
    );
    if (status === "optimal" || stats.limit === "gap") (found.get(line) as Float64Array)[column] = distance;
    onDone(1);
  };
  const isSmall = ({ indices }: Member): boolean => 2 * indices.length <= MOST_TREE_ROWS;
  // No two coordinates differ by less than the last bit of the finest.
  const canVanish = vanishes(Number.EPSILON * finestOf(points) || Number.MIN_VALUE, gauge.power);
  const isPlain = (value: number): boolean => (value > PLAIN_VALUE || !canVanish) && (value === 0 || isHeld(value));
  const solveSmall = (tiles: Tiles): void => {
    const columnGroups = groupsOf(
      against,
      [...against.keys()].filter((column) => isSmall(against[column])),
    );
    for (const down of groupsOf(
      members,
      lines.filter((line) => isSmall(members[line])),
    )) {
      for (const across of columnGroups) {
        const countFor = (line: number): number =>
          across.numbers.findLastIndex((column) => column < lengthOfLine(collection, line)) + 1;
        if (countFor(down.numbers[down.numbers.length - 1]) === 0) break;
        tiles.compare(down, across, countFor, (line, values) => {
          const own = found.get(line) as Float64Array;
          for (const [k, value] of values.entries())
            if (isPlain(value)) own[across.numbers[k]] = value ** (1 / gauge.root);
          onDone(values.filter(isPlain).length);
          timeLeft();
        });
      }
    }
  };
  const solveAll = (): void => {
    timeLeft();
    withWorkspace(
      (workspace) => {
        workspace.checkpoint = timeLeft;
        solveSmall(new Tiles(workspace, collection));
      },
      true,
      () => ["the table of points", "compare fewer measures at a time"],
    );
    for (const [line, own] of found)
      for (const [column, distance] of own.entries()) if (Number.isNaN(distance)) solveAlone(line, column);
  };
  atLimit(solveAll, () => undefined);
  return [...found.values()];
}
