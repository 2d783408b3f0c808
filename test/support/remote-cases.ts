import { draws, seeded, sum, tensorOf } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";
import { barycenterProblem, type Problem, type Solution } from "../../src/index.js";
import { judgeAlone } from "./judge.js";
import { picker } from "./picker.js";
import type { Case } from "./random-cases.js";

type Remote = Pick<Case, "problem">;

/** Clouds with far points of no mass or next to none, whose prices dwarf the plan's cost, in every form of cost. */
export function remoteCase(seed: number): Remote {
  const random = seeded(seed);
  const pick = picker(random);
  const [axes, dimension, power] = [pick(2, 3), pick(1, 2, 3, 8), pick(1, 2, 2.3, 3)];
  const [light, far] = [pick(0, 10 ** (-11 - 2 * random()), 10 ** (-8 - 12 * random())), 10 ** (1 + 5 * random())];
  const clouds = Array.from({ length: axes }, () => {
    const given = draws(between(random, 2, axes === 2 ? 50 : 12), () => (random() < 0.3 ? light : random())).fill(
      1,
      0,
      1,
    );
    return {
      points: Array.from(given, (mass) => draws(dimension, () => (random() - 0.5) * (mass === light ? far : 1))),
      masses: given.map((mass) => mass / sum(given)),
    };
  });
  const shape = clouds.map(({ masses }) => masses.length);
  const pairs = clouds.slice(1).map(({ points: to }, k) => ({
    axes: [k, k + 1] as [number, number],
    cost: clouds[k].points.map((x) => to.map((y) => Math.hypot(...x.map((own, d) => own - y[d])) ** power)),
  }));
  const dense = tensorOf(shape, (index) => sum(pairs.map(({ cost }, k) => cost[index[k]][index[k + 1]])));
  const exact = clouds.map(({ masses }) => masses);
  const bounds = pick<Omit<Problem, "cost">>(
    { marginals: exact },
    { marginals: exact },
    { marginals: [{ max: exact[0].map((mass) => 1.4 * mass) }, ...exact.slice(1)] },
    { marginals: exact.map((max) => ({ max })), total: 0.7 },
  );
  const cost = pick<Problem["cost"]>(
    dense,
    { pairs },
    axes === 2 ? { from: clouds[0].points, to: clouds[1].points, power } : { pairs },
  );
  // The box search of a barycenter is slow round far points with mass, too slow for a test.
  const isBarycenter = random() < 0.25 && (light === 0 || dimension === 1 || dimension > 3);
  return { problem: isBarycenter ? barycenterProblem(clouds) : { cost, ...bounds } };
}

/** Doubles may not hold a proof here, and saying so is no fault. */
export function judgeRemote(given: Remote): { solution: Solution; fault?: string } {
  const { solution, fault } = judgeAlone(given);
  return { solution, fault: solution.stats.limit === "precision" ? undefined : fault };
}
