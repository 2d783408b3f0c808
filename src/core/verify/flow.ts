import { isRecord, toNumber } from "../model/errors.js";
import { ExactSum } from "../model/exact-sum.js";
import { finestOf } from "../model/magnitude.js";
import { type CheckedNetwork, mostOf } from "../model/network.js";
import type { Flow } from "../model/network-types.js";
import { HUGE_COST, PROOF_TOLERANCE, SHRINK } from "../model/tolerances.js";
import { balanceOf } from "./balance.js";
import { numbersOf, REJECTED, scaleOf, share, type Verification } from "./verification.js";

/** A flow as it was found to be. Costs count `unit` times, which keeps huge ones from overflowing. */
interface Audit {
  flows: ArrayLike<number>;
  /** By node: out less in. */
  sent: Float64Array;
  unit: number;
  value: number;
  /** The flow on all arcs with a cost together, and the size of the costs that it pays. */
  carried: number;
  scale: number;
  primalResidual: number;
}

function indicesOf(given: unknown, length: number): number[] | undefined {
  const isIndex = (k: number): boolean => Number.isInteger(k) && k >= 0 && k < length;
  return Array.isArray(given) && given.length > 0 && given.every(isIndex) ? given : undefined;
}

function auditFlows(network: CheckedNetwork, flows: ArrayLike<number>): Audit {
  const { cost } = network;
  const { used, sent, moved, primalResidual } = balanceOf(network, flows);
  let dearest = 0;
  for (let k = 0; k < used.length; k++) dearest = Math.max(dearest, Math.abs(cost[used[k]]));
  const isValid = primalResidual < Infinity && dearest < Infinity;
  const unit = dearest > HUGE_COST ? SHRINK : 1;
  const value = new ExactSum();
  let [spent, paying, free] = [0, 0, 0];
  for (let k = 0; k < used.length && isValid; k++) {
    const arc = used[k];
    value.addProduct(unit * cost[arc], flows[arc]);
    spent += Math.abs(unit * cost[arc]) * flows[arc];
    if (cost[arc] === 0) free += flows[arc];
    else paying += flows[arc];
  }
  // What circulates for free excuses nothing.
  const carried = Math.max(paying, moved) || free;
  const scale = scaleOf(unit * dearest, spent, carried, () => unit * finestOf(cost));
  return { flows, sent, unit, value: value.value, carried, scale, primalResidual: isValid ? primalResidual : Infinity };
}

/**
 * How much the potentials leave open below the flow's cost, and by how much they let something without a bound gain.
 * Each term is one price times one slack, so that huge potentials cannot cancel.
 */
function auditPrices(
  network: CheckedNetwork,
  { flows, sent, unit }: Audit,
  potentials: Float64Array,
  tolerance: number,
): { open: number; residual: number } {
  const { from, to, cost, min, lower, upper } = network;
  const found = { open: 0, residual: 0 };
  const account = (price: number, amount: number, least: number, most: number): void => {
    const slack = amount - (price > 0 ? least : most);
    if (price === 0 || slack === 0) return;
    if (Math.abs(slack) === Infinity || (Math.abs(price) <= 0.2 * tolerance && Math.abs(slack) > Math.abs(amount))) {
      found.residual = Math.max(found.residual, Math.abs(price));
      found.open += Math.abs(price * amount);
    } else found.open += price * slack;
  };
  for (let arc = 0; arc < flows.length; arc++) {
    const tail = unit * potentials[from[arc]];
    const head = unit * potentials[to[arc]];
    const rise = head - tail;
    const taken = rise - head;
    const price = unit * cost[arc] + rise + (head - (rise - taken) - (tail + taken));
    const least = min ? min[arc] : 0;
    if (!(price >= 0 && flows[arc] === least) && cost[arc] < Infinity)
      account(price, flows[arc], least, mostOf(network, arc));
  }
  for (let node = 0; node < potentials.length; node++)
    account(unit * potentials[node], sent[node], lower[node], upper[node]);
  return found;
}

/** Whether the nodes must send, or receive, more than their arcs to the others allow. */
function isCut(network: CheckedNetwork, nodes: number[]): boolean {
  const { from, to, min, lower, upper } = network;
  const isInside = new Uint8Array(lower.length);
  for (const node of nodes) isInside[node] = 1;
  return [1, -1].some((outward) => {
    const terms = [...new Set(nodes)].map((node) => (outward > 0 ? lower[node] : -upper[node]));
    for (let arc = 0; arc < from.length; arc++) {
      const crossing = outward * (isInside[from[arc]] - isInside[to[arc]]);
      if (crossing !== 0) terms.push(crossing > 0 ? -mostOf(network, arc) : (min?.[arc] ?? 0));
    }
    return !terms.includes(-Infinity) && terms.reduce((sum, term) => sum.add(term), new ExactSum()).value > 0;
  });
}

function isEndless(network: CheckedNetwork, arcs: number[]): boolean {
  const { from, to, cost, lower, upper } = network;
  const [start, end] = [from[arcs[0]], to[arcs[arcs.length - 1]]];
  const unit = arcs.some((arc) => Math.abs(cost[arc]) > HUGE_COST) ? SHRINK : 1;
  return (
    arcs.every((arc, k) => mostOf(network, arc) === Infinity && (k === 0 || from[arc] === to[arcs[k - 1]])) &&
    (start === end || (upper[start] === Infinity && lower[end] === -Infinity)) &&
    arcs.reduce((sum, arc) => sum.add(unit * cost[arc]), new ExactSum()).value < 0
  );
}

export function verifyFlow(network: CheckedNetwork, solution: Flow): Verification {
  if (!isRecord(solution)) return { ...REJECTED };
  const { status } = solution;
  const [nodes, arcs] = [network.lower.length, network.from.length];
  const verdict = (ok: boolean, rest: Partial<Verification>): Verification => ({
    ...REJECTED,
    ok,
    proven: ok,
    ...rest,
  });
  if (status === "infeasible") {
    const cut = indicesOf(solution.cut, nodes);
    return cut && isCut(network, cut)
      ? verdict(true, { bound: Infinity, primalResidual: 0, dualResidual: 0, gap: 0 })
      : { ...REJECTED };
  }
  const flows = numbersOf(solution.flows, arcs);
  if (!flows || !["optimal", "limit", "unbounded"].includes(status)) return { ...REJECTED };
  const audit = auditFlows(network, flows);
  const { unit, value, scale, carried, primalResidual } = audit;
  const relative = (difference: number): number => share(difference, scale * carried);
  const misstatement = relative(Math.abs(unit * toNumber(solution.value) - value));
  const feasible = primalResidual <= PROOF_TOLERANCE && misstatement <= PROOF_TOLERANCE;
  if (status === "unbounded") {
    const cycle = indicesOf(solution.cycle, arcs);
    return verdict(feasible && !!cycle && isEndless(network, cycle), {
      feasible,
      primalResidual,
      dualResidual: 0,
      gap: 0,
    });
  }
  const potentials = numbersOf(solution.potentials, nodes);
  if (!potentials || primalResidual === Infinity) return verdict(false, { feasible, primalResidual });
  const { open, residual } = auditPrices(network, audit, potentials, PROOF_TOLERANCE * scale);
  const dualResidual = share(residual, scale);
  const gap = Math.max(relative(Math.abs(open)), misstatement);
  const isModest = !(relative(unit * solution.bound - value) > PROOF_TOLERANCE);
  const bound = dualResidual <= PROOF_TOLERANCE && !Number.isNaN(open) ? (value - open) / unit + 0 : -Infinity;
  const ok = feasible && isModest && dualResidual <= PROOF_TOLERANCE && gap <= PROOF_TOLERANCE;
  return verdict(ok, { feasible, bound, primalResidual, dualResidual, gap });
}
