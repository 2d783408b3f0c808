import type { Instance } from "../problems/families.js";
import { runOnFile, type Timed } from "./native.js";

export function timePot(python: string, { shape, cost, marginals }: Instance): Timed {
  return runOnFile([python, "bench/peers/python.py", "emd"], [...marginals, cost], ...shape);
}
