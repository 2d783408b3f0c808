import { type Model, numberedCells } from "../model/model.js";
import type { Settings } from "../model/options.js";
import type { Outcome } from "../solution/outcome.js";
import type { Job, Solver } from "./job.js";
import { pieceOf, solveApart } from "./parts.js";

/** No piece gets less than this share of the time that is left. */
const LEAST_SHARE = 0.1;

/**
 * Solves independent pieces with `cells` in all, and yields each with its outcome. One that cannot finish must leave the
 * later ones their share of the time, and is tried again if they leave more.
 */
export function* solveInTurn<Piece extends { model: Model }>(
  job: Job,
  pieces: Iterable<Piece>,
  cells: number,
  solve: Solver,
): Generator<[Piece, Outcome]> {
  const { monitor } = job;
  const settings: Settings = { ...job.settings, method: "simplex" };
  const wantsWhole = job.model.wantsWhole || job.model.integer;
  const attempt = ({ model }: Piece, share: number): Outcome => {
    const piece = pieceOf(job, wantsWhole ? { ...model, wantsWhole } : model, settings);
    return monitor.clock.withinShare(share, () => solveApart(piece, solve), !model.integer && share < 1);
  };
  const stopped: { piece: Piece; outcome: Outcome; taken: number }[] = [];
  let cellsLeft = cells;
  for (const piece of pieces) {
    const [size, start] = [numberedCells(piece.model), monitor.clock.now()];
    const outcome = attempt(piece, Math.min(1, Math.max(LEAST_SHARE, size / cellsLeft)));
    cellsLeft -= size;
    if (outcome.limit !== "time" || piece.model.integer) yield [piece, outcome];
    else stopped.push({ piece, outcome, taken: monitor.clock.now() - start });
    if (monitor.clock.isOver()) break;
  }
  for (const { piece, outcome, taken } of stopped) {
    const again = monitor.clock.isOver(taken) ? outcome : attempt(piece, 1);
    yield [piece, again.limit && !((again.value ?? Infinity) < (outcome.value ?? Infinity)) ? outcome : again];
  }
}
