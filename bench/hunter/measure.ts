import { type Problem, solve, verify } from "axial-transport";
import { timeNativeHighs } from "../peers/native.js";
import { insistOnAgreement, timeOnce } from "../support/timing.js";
import { nameOf, problemOf, type Recipe } from "./recipes.js";

/** In milliseconds, for either side. */
const PATIENCE = 2000;
/** A lead is not measured beyond this, which keeps HiGHS's runs short. */
const MOST_LEAD = 3;
/** A neighbouring model may be this many times as fast before that counts as a cliff. Shorter times are noise. */
const FAIR_FACTOR = 3;
const LEAST_TIME = 5;
/** A short solve is repeated, for so many milliseconds or so many times. */
const [REPEATED, MOST_RUNS] = [150, 8];

export interface Finding {
  recipe: Recipe;
  /** Below 1, the model is a cliff. */
  lead: number;
  against: string;
  /** Infinity without a proof in time. */
  milliseconds: number;
  route: string[];
}

/** The best time of a solve whose answer verifies. */
function timeOurs(problem: Problem): { value: number; milliseconds: number; route: string[] } {
  const run = (): ReturnType<typeof solve> => solve(problem, { timeLimit: PATIENCE });
  const { result, milliseconds } = timeOnce(run);
  const { status, value, stats } = result;
  if (stats.limit === "time") return { value, milliseconds: Infinity, route: stats.route ?? [] };
  if (status !== "optimal" || !verify(problem, result).ok) throw new Error(`A ${status} answer does not verify.`);
  const times = [milliseconds];
  while (times.length < MOST_RUNS && times.length * Math.min(...times) < REPEATED)
    times.push(timeOnce(run).milliseconds);
  return { value, milliseconds: Math.min(...times), route: stats.route ?? [] };
}

/** The least of our leads: over native HiGHS, and over the plain tensor of the same recipe. */
export function measure(python: string, recipe: Recipe): Finding {
  try {
    const problem = problemOf(recipe);
    const { value, milliseconds, route } = timeOurs(problem);
    const leads = [{ lead: MOST_LEAD, against: "nothing" }];
    const own = Math.min(milliseconds, 2 * PATIENCE);
    // HiGHS cannot state a bottleneck.
    const peer = problem.bottleneck
      ? undefined
      : timeNativeHighs(python, problem, { seconds: Math.min(PATIENCE, MOST_LEAD * own) / 1000 });
    if (peer && milliseconds < Infinity) insistOnAgreement(peer.build, peer.value, value, 1e-5);
    if (peer) leads.push({ lead: peer.milliseconds / own, against: `${peer.build}, ${peer.setting}` });
    if (recipe.form !== "tensor" && own > LEAST_TIME) {
      const plain = timeOurs(problemOf({ ...recipe, form: "tensor" })).milliseconds;
      leads.push({ lead: Math.max(LEAST_TIME, FAIR_FACTOR * plain) / own, against: "the plain tensor" });
    }
    return { recipe, milliseconds, route, ...leads.reduce((a, b) => (b.lead < a.lead ? b : a)) };
  } catch (error) {
    return { recipe, milliseconds: Number.NaN, route: [], lead: 0, against: `${error} (${nameOf(recipe)})` };
  }
}
