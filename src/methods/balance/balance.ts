import type { Job, Solver } from "../../core/job/job.js";
import { atLimit } from "../../core/limits/clock.js";
import { limitOutcome } from "../../core/limits/stopping.js";
import { isFreeRow, picked } from "../../core/model/bounds.js";
import { addendsOf } from "../../core/model/family.js";
import type { ListedCells } from "../../core/model/listed.js";
import type { Rows } from "../../core/model/marginals.js";
import { numberedCells } from "../../core/model/model.js";
import { extended } from "../../core/model/network-repair.js";
import { numberIn, orderOfList } from "../../core/model/order.js";
import { softBounds } from "../../core/model/penalties.js";
import { rowsOfList } from "../../core/model/rows.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { indexAt } from "../../core/solution/plan.js";
import type { Finding } from "../flow/cut.js";
import { findFlow } from "../flow/solve.js";
import { findFlows } from "./goods.js";
import { Balance, networkAxis } from "./network.js";
import { type Balanced, NodeRows } from "./nodes.js";

const CELLS_A_WANTING_ROW = 3;

/**
 * Solves the network of a balance without the other rows, which may do. If not, `solve` goes on from that flow, whose
 * trees are a basis that only those rows keep from being optimal.
 */
export function solveBalance(job: Job, solve: Solver): Outcome | undefined {
  const { model, warmStart } = job;
  const axis = networkAxis(model);
  const { bounded, wanting } = countOtherRows(model.rows, axis);
  // A row with a cell of its own only bounds that arc, but a flow is no guide to many that want mass from several.
  const isMinor = 2 * wanting > model.rows.shape[axis] && CELLS_A_WANTING_ROW * wanting < numberedCells(model);
  if (isMinor || (bounded > 0 && warmStart?.plan.masses.length)) return undefined;
  return solveNetwork(job, new Balance(model, axis), solve);
}

function countOtherRows(rows: Rows, axis: number): { bounded: number; wanting: number } {
  const [{ lower }, { offsets }] = [softBounds(rows), rows];
  const counts = { bounded: 0, wanting: 0 };
  for (let row = 0; row < lower.length; row++) {
    if (row >= offsets[axis] && row < offsets[axis + 2]) continue;
    counts.bounded += Number(!isFreeRow(rows, row));
    counts.wanting += Number(lower[row] > 0);
  }
  return counts;
}

/** A list with one plain balance and no other bound needs no lifting, and the method's own audit is that of the model. */
export function solveLoneBalance(job: Job): Outcome | undefined {
  const { model } = job;
  const [{ rows, sums: [sum] = [] }, list] = [model, model.cost as ListedCells];
  if (!rows.lower.every((_, row) => isFreeRow(rows, row))) return undefined;
  // A cell that is listed twice is refused here.
  orderOfList(list, rows.shape);
  const nodes = new NodeRows(model, sum, rows.lower.length);
  const network = nodes.networkOf(addendsOf(sum).map((own) => rowsOfList(model, list, own)));
  const outcome = solveNetwork(job, Object.assign(nodes, { network, isAlone: true }), () => undefined);
  return outcome && { ...outcome, provenOn: sum.penalties ? undefined : model };
}

function solveNetwork<Else>(job: Job, balance: Balanced, solve: (job: Job) => Else): Outcome | Else {
  const { monitor, workspace } = job;
  const { network, offset, isAlone } = balance;
  const planIfFit = (flows: ArrayLike<number>): Plan | undefined =>
    balance.fits(flows) ? balance.planOf(flows) : undefined;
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
  const [plan, value, isFit] = [balance.planOf(flows), offset + found.value, balance.fits(flows)];
  if (status === "unbounded") {
    const ones = flows.map(() => 0);
    for (const arc of cycle) ones[arc] = 1;
    return isAlone && isFit ? { status, plan, value, bound: -Infinity, direction: balance.planOf(ones) } : solve(job);
  }
  const potentials = balance.pricesOf(found.potentials, 1);
  if (isFit) return { status, plan, value, bound: value, potentials };
  monitor.offerBound(value, potentials);
  // Cells that gain, and that only the other rows hold back, have all been filled. That is no start.
  const isFlooded = job.model.capacity === Infinity && plan.masses.length > 2 * potentials.length;
  return solve(isFlooded ? job : { ...job, warmStart: { plan, potentials } });
}

function earlierFlow({ model, warmStart }: Job, balance: Balanced): Pick<Finding, "flows" | "potentials"> | undefined {
  if (!warmStart?.plan.masses.length) return undefined;
  const flows = new Float64Array(balance.network.from.length);
  for (const [k, mass] of warmStart.plan.masses.entries()) flows[numberIn(model, indexAt(warmStart.plan, k))] = mass;
  return { flows, potentials: extended(picked(warmStart.potentials, balance.nodeRows), [0]) };
}
