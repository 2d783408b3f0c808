import { type Model, numberedCells } from "../model/model.js";
import type { Outcome } from "../solution/outcome.js";
import type { Job, Solver } from "./job.js";

/** No piece gets less than this share of the time that is left. */
const LEAST_SHARE = 0.1;

/**
 * Solves independent pieces with `cells` in all, and yields each with its outcome, whose potentials last until the next.
 * One that cannot finish must leave the later ones their share of the time, and is tried again if they leave more.
 */
export function* solveInTurn<Piece extends { model: Model }>(
  job: Job,
  pieces: Iterable<Piece>,
  cells: number,
  solve: Solver,
): Generator<[Piece, Outcome]> {
  const { workspace, monitor, settings } = job;
  const mark = workspace.kernels.arenaMark();
  const attempt = ({ model }: Piece, share: number): Outcome => {
    const own = monitor.forPiece(settings.within);
    workspace.kernels.arenaRelease(mark);
    const piece: Job = {
      workspace,
      model,
      monitor: own,
      settings: { ...settings, method: "simplex" },
      wantsWhole: job.wantsWhole || job.model.integer,
      restDepth: job.restDepth,
    };
    const outcome = monitor.withinShare(share, () => solve(piece), !model.integer && share < 1);
    monitor.sweeps += own.sweeps;
    monitor.nodes += own.nodes;
    return outcome;
  };
  const stopped: { piece: Piece; outcome: Outcome; taken: number }[] = [];
  let cellsLeft = cells;
  for (const piece of pieces) {
    const [size, start] = [numberedCells(piece.model), monitor.milliseconds()];
    const outcome = attempt(piece, Math.min(1, Math.max(LEAST_SHARE, size / cellsLeft)));
    cellsLeft -= size;
    if (outcome.limit !== "time" || piece.model.integer) yield [piece, outcome];
    else stopped.push({ piece, outcome, taken: monitor.milliseconds() - start });
    if (monitor.isOver()) break;
  }
  for (const { piece, outcome, taken } of stopped) {
    const again = monitor.isOver(taken) ? outcome : attempt(piece, 1);
    yield [piece, again.limit && !((again.value ?? Infinity) < (outcome.value ?? Infinity)) ? outcome : again];
  }
  workspace.kernels.arenaRelease(mark);
}
