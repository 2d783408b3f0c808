import type { Monitor } from "../limits/monitor.js";
import type { Model } from "../model/model.js";
import { isSigned, isSoft } from "../model/model.js";
import { heldRows, isGateOf, lotEntries, namedGates, openedBy } from "../model/opening.js";
import type { Settings } from "../model/options.js";
import { totalOf } from "../model/penalties.js";
import { penaltiesPaid } from "../model/soft.js";
import type { Solution } from "../model/types.js";
import { explainInfeasibility } from "./conflicts.js";
import { needsNothing, type Outcome } from "./outcome.js";
import { indexAt } from "./plan.js";
import { type SplitPrices, shadowPrices, splitPrices, splitRemainders } from "./prices.js";

/** Sums may have a million rows, whose prices the audit has mostly split already. */
function callersPrices(model: Model, outcome: Outcome): SplitPrices {
  const { potentials, split } = outcome;
  if (split?.model === model && split.potentials === potentials) return split.prices;
  const prices = splitPrices(model, potentials, model.sense, true);
  if (model.sums && potentials) outcome.split = { model, potentials, prices };
  return prices;
}

export function toSolution(outcome: Outcome, given: Model, settings: Settings, monitor: Monitor): Solution {
  const { repaired } = outcome;
  const model = repaired?.model ?? given;
  const { sense, opening } = model;
  const opened = opening && (outcome.plan ? openedBy(opening, outcome.plan, outcome.direction) : []);
  const rows = opening && opened ? heldRows(model.rows, opening, opened) : model.rows;
  // Where no mass is needed, moving none is the plan of last resort.
  const isEmptyPlan = !outcome.plan && outcome.status === "limit" && !model.integer && !repaired && needsNothing(model);
  const plan = outcome.plan ?? { shape: rows.shape, indices: new Int32Array(0), masses: new Float64Array(0) };
  const held = rows === model.rows ? model : { ...model, rows };
  const idle = isEmptyPlan && isSoft(held) ? totalOf(penaltiesPaid(held, plan)) : 0;
  const value = outcome.plan ? (outcome.value as number) : isEmptyPlan ? idle : Number.NaN;
  const { potentials, totalPotential, sumPotentials } = callersPrices(held, outcome);
  const solution: Solution = {
    status: outcome.status,
    value: sense * value + 0,
    bound: sense * outcome.bound + 0,
    plan,
    potentials,
    stats: {
      method: settings.method,
      iterations: monitor.tally.iterations,
      milliseconds: monitor.clock.now(),
      sweeps: monitor.tally.sweeps,
      innerSolves: monitor.tally.innerSolves,
      nodes: monitor.tally.nodes,
      rescaled: rows.rescaled,
      normalized: settings.normalize,
      route: monitor.tally.route,
    },
  };
  if (totalPotential !== undefined) solution.totalPotential = totalPotential;
  if (sumPotentials) solution.sumPotentials = sumPotentials;
  if (outcome.remainders && outcome.potentials)
    solution.remainders = splitRemainders(model, shadowPrices(held, outcome.potentials), outcome.remainders);
  if (opening && opened) solution.opened = namedGates(opening, opened) as number[];
  if (opening && opened && lotEntries(opening).length > 0)
    solution.lotPotentials = opening.entries.map((entry) =>
      Float64Array.from(
        opened.filter((gate) => isGateOf(entry, gate)),
        (gate) => sense * (outcome.lotPrices?.[gate] ?? 0) + 0,
      ),
    );
  if (given.bottleneck) solution.dearest = sense * (outcome.dearest ?? (isEmptyPlan ? -Infinity : Number.NaN));
  if (outcome.cheaper) solution.belowDearest = explainInfeasibility(given, outcome.cheaper.ray);
  if (repaired && outcome.plan) {
    const { amount, price, proof } = repaired;
    solution.repaired = { amount, price, ...(proof && { certificate: splitPrices(model, proof, 1) }) };
  }
  if (outcome.limit) solution.stats.limit = outcome.limit;
  if (outcome.status === "infeasible")
    solution.infeasibility = explainInfeasibility(model, outcome.ray, outcome.isUnexplained);
  if (outcome.direction) solution.unboundedCell = indexAt(outcome.direction, 0);
  if (outcome.direction && isSigned(given)) solution.unboundedCycle = outcome.direction;
  return solution;
}
