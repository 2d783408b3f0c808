import type { Problem } from "axial-transport";
import { blending, goods, martingale, production } from "../problems/balances.js";
import { association, budgeted, multicommodity, planar } from "../problems/large.js";
import { evenLoads, shortage, softLanes } from "../problems/planning.js";
import { type Contest, contest, contestCells, contestHeadings, leadOf } from "../support/contest.js";
import { type Section, table, times } from "../support/report.js";

const MODELS: Record<string, (seed: number) => Problem> = {
  "multicommodity 20×200×10": (seed) => multicommodity([20, 200, 10], seed),
  "budgeted 20×2000×5": (seed) => budgeted([20, 2000, 5], seed),
  "planar 30³": (seed) => planar(30, seed),
  "association 10,000": (seed) => association(1e4, 5, seed),
  "shortage 50×2,000": (seed) => shortage(50, 2000, seed),
  "even loads 1,000×300": (seed) => evenLoads(1000, 300, seed),
  "soft lanes 20×300×10": (seed) => softLanes(20, 300, 10, seed),
  "20 goods, 400 towns": (seed) => goods(400, 20, seed),
  "30 goods, 1,000 towns": (seed) => goods(1000, 30, seed),
  "production 4×100×52": (seed) => production(4, 100, 52, seed),
  "blending 100×500": (seed) => blending(100, 500, seed),
  "martingale 40³": (seed) => martingale(40, seed),
};

export const models: Section = ({ seeds: [first, ...others] }) => {
  const rows = Object.entries(MODELS).map(([label, make]) => {
    const run = contest(make(first));
    return { label, runs: [run, ...others.map((seed) => contest(make(seed), run.setting))] };
  });
  const worstOf = (runs: Contest[]): string => times(Math.min(...runs.map((run) => leadOf([run]))));
  const cells = rows.map(({ label, runs }) => [...contestCells(label, runs), worstOf(runs)]);
  return { markdown: table([...contestHeadings(rows[0].runs[0]), "Worst seed"], cells) };
};
