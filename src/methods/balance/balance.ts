import type { Job, Solver } from "../../core/job/job.js";
import { atLimit } from "../../core/limits/clock.js";
import { limitOutcome } from "../../core/limits/stopping.js";
import { isFreeRow, picked } from "../../core/model/bounds.js";
import type { Model } from "../../core/model/model.js";
import { extended } from "../../core/model/network-repair.js";
import { numberIn } from "../../core/model/order.js";
import { softBounds } from "../../core/model/penalties.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { indexAt } from "../../core/solution/plan.js";
import type { Finding } from "../flow/cut.js";
import { findFlow } from "../flow/solve.js";
import { findFlows } from "./goods.js";
import { Balance, networkAxis } from "./network.js";

/**
 * Solves the network of a balance without the other rows, which may do. If not, `solve` goes on from that flow, whose
 * trees are a basis that only those rows keep from being optimal.
 */
export function solveBalance(job: Job, solve: Solver): Outcome {
  const { model, monitor, workspace, warmStart } = job;
  const balance = new Balance(model, networkAxis(model));
  const { network, offset } = balance;
  const isAlone = model.rows.lower.every((_, row) => balance.isNode[row] || isFreeRow(model.rows, row));
  if (warmStart?.plan.masses.length && !isAlone) return solve(job);
  const planIfFit = (flows: ArrayLike<number>): Plan | undefined =>
    fits(model, balance, flows) ? balance.planOf(flows) : undefined;
  const own = monitor.forReduced({
    offset,
    factor: 1,
    plan: ({ masses }) => planIfFit(masses),
    accepts: () => true,
  });
  own.wantsDrafts &&= isAlone;
  const mark = workspace.kernels.arenaMark();
  const found = atLimit(
    () => (isAlone && monitor.wantsDrafts ? findFlow : findFlows)(workspace, network, own, earlierFlow(job, balance)),
    (limit) => limit,
  );
  workspace.kernels.arenaRelease(mark);
  if (found === "precision") return solve(job);
  if (typeof found !== "object") {
    const { plan, value } = own.best;
    const fit = plan && planIfFit(plan.masses);
    if (fit) monitor.offerStopgap({ plan: fit, value: offset + value });
    if (own.proof) monitor.offerBound(offset + own.proof.bound, balance.pricesOf(own.proof.potentials, 1));
    return limitOutcome(monitor, found);
  }
  const { status, flows, cut = [], cycle = [] } = found;
  if (status === "infeasible") {
    const side = network.lower.map(() => 0);
    for (const node of cut) side[node] = found.infeasibility?.side === "out" ? 1 : -1;
    return { status, bound: Infinity, ray: balance.pricesOf(side, 0) };
  }
  const [plan, value, isFit] = [balance.planOf(flows), offset + found.value, fits(model, balance, flows)];
  if (status === "unbounded") {
    const ones = flows.map(() => 0);
    for (const arc of cycle) ones[arc] = 1;
    return isAlone && isFit ? { status, plan, value, bound: -Infinity, direction: balance.planOf(ones) } : solve(job);
  }
  const potentials = balance.pricesOf(found.potentials, 1);
  if (isFit) return { status, plan, value, bound: value, potentials };
  monitor.offerBound(value, potentials);
  return solve({ ...job, warmStart: { plan, potentials } });
}

/** Whether flows are whole where they must be, and meet the other rows without paying for any. */
function fits({ rows, integer }: Model, balance: Balance, flows: ArrayLike<number>): boolean {
  const axes = rows.shape.length;
  const [loads, sizes] = [0, 1].map(() => new Float64Array(rows.lower.length));
  const { weights } = balance.list;
  for (let cell = 0; cell < balance.cells; cell++) {
    if (flows[cell] === 0) continue;
    if (integer && !Number.isInteger(flows[cell])) return false;
    for (let at = cell * axes; at < (cell + 1) * axes; at++) {
      loads[balance.rowAt(at)] += weights[at] * flows[cell];
      sizes[balance.rowAt(at)] += Math.abs(weights[at]) * flows[cell];
    }
    if (rows.hasTotalRow) loads[loads.length - 1] += flows[cell];
  }
  const { lower, upper } = softBounds(rows);
  return loads.every(
    (load, row) => balance.isNode[row] || Math.max(lower[row] - load, load - upper[row]) <= ROUNDING * sizes[row],
  );
}

function earlierFlow({ model, warmStart }: Job, balance: Balance): Pick<Finding, "flows" | "potentials"> | undefined {
  if (!warmStart?.plan.masses.length) return undefined;
  const flows = new Float64Array(balance.network.from.length);
  for (const [k, mass] of warmStart.plan.masses.entries()) flows[numberIn(model, indexAt(warmStart.plan, k))] = mass;
  return { flows, potentials: extended(picked(warmStart.potentials, balance.nodeRows), [0]) };
}
