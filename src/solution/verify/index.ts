import { InputError, isArrayLike, isRecord, toNumber } from "../../problem/errors.js";
import { ExactSum } from "../../problem/exact-sum.js";
import { type Model, readModel } from "../../problem/model.js";
import { isNetwork, readNetwork } from "../../problem/network.js";
import type { Flow, Network } from "../../problem/network-types.js";
import { readPlan } from "../../problem/options.js";
import { HUGE_COST, MOST_SCALE_OVER_MEAN, PROOF_TOLERANCE, SHRINK } from "../../problem/tolerances.js";
import type { Plan, Problem, Solution } from "../../problem/types.js";
import { entries, marginalsOf } from "../plan.js";
import { verifyBottleneck } from "./bottleneck.js";
import { type Cells, cellsOf } from "./cells.js";
import { verifyFlow } from "./flow.js";
import { verifyOpening } from "./opening.js";
import { missOfSums, readSumPrices, searchWithSums, weightRange } from "./sums.js";
import { inRange } from "./units.js";
import { share, type Verification } from "./verification.js";

const STATUSES = ["optimal", "infeasible", "unbounded", "limit"];
const REJECTED: Audit = {
  ok: false,
  primalResidual: Infinity,
  dualResidual: Infinity,
  gap: Infinity,
};

/**
 * Checks a solution against its problem in plain TypeScript, with none of the solvers' code. A bad problem throws an
 * `InputError`; a bad solution is just not `ok`.
 */
export function verify(network: Network, solution: Flow): Verification;
export function verify(problem: Problem, solution: Solution): Verification;
export function verify(problem: Problem | Network, given: Solution | Flow): Verification {
  if (isNetwork(problem)) return verifyFlow(readNetwork(problem), given as Flow);
  const solution = given as Solution;
  const model = readModel(problem, isRecord(solution) && solution.stats?.normalized === true);
  if (!model.bottleneck) return verifyTotal(model, solution);
  return verifyBottleneck(
    model,
    solution,
    isRecord(solution) && isPlanOf(solution.plan, model.rows.shape),
    verifyTotal,
  );
}

function verifyTotal(model: Model, solution: Solution): Verification {
  return model.opening ? verifyOpening(model, model.opening, solution, verifyInRange) : verifyInRange(model, solution);
}

/** `value` may be off by `rounding`, besides the tolerance. */
function verifyInRange(model: Model, solution: Solution, rounding = 0): Verification {
  if (!isRecord(solution)) return verifyModel(model, solution);
  const ranged = inRange(model, solution, isPlanOf(solution.plan, model.rows.shape));
  const verdict = verifyModel(ranged.model, ranged.solution, rounding);
  return { ...verdict, bound: ranged.restore(verdict.bound) };
}

export function verifyModel(model: Model, solution: Solution, rounding = 0): Verification {
  const { ok, proven = ok, feasible = false, bound = -Infinity, ...residuals } = audit(model, solution, rounding);
  return { ok, proven, feasible, bound: (model.maximize ? -bound : bound) + 0, ...residuals };
}

/** With the bound for minimising. */
type Audit = Pick<Verification, "ok" | "primalResidual" | "dualResidual" | "gap"> & Partial<Verification>;

function audit(model: Model, solution: Solution, rounding: number): Audit {
  const cells = cellsOf(model);
  if (!isRecord(solution) || !STATUSES.includes(solution.status)) return { ...REJECTED };
  if (solution.status === "infeasible") return verifyInfeasible(model, cells, solution);
  if (!isPlanOf(solution.plan, model.rows.shape)) return { ...REJECTED };

  const { primalResidual, value, moved, scale, weight } = auditPlan(model, cells, solution.plan);
  const relative = (difference: number): number => share(difference, scale * moved);
  const excused = (difference: number): number => (Math.abs(difference) <= rounding ? 0 : difference);
  const misstatement = relative(Math.abs(excused(weight * toNumber(solution.value) - value)));
  const isSound = primalResidual <= (model.integer ? 0 : PROOF_TOLERANCE) && misstatement <= PROOF_TOLERANCE;
  if (solution.status === "unbounded") {
    return {
      ok: isSound && isUnboundedCell(model, cells, solution.unboundedCell),
      feasible: isSound,
      primalResidual,
      dualResidual: 0,
      gap: 0,
    };
  }
  const claimedGap = relative(excused(value - weight * (solution.bound ?? -model.sense * Infinity)));
  const dual = auditPrices(model, cells, solution, weight, PROOF_TOLERANCE * scale, moved);
  // A plan on walls would leave the bound a tolerance larger than itself.
  const isOnWalls = value - dual.bound > MOST_SCALE_OVER_MEAN * Math.abs(dual.bound) && dual.bound !== 0;
  const tolerance = PROOF_TOLERANCE * (isOnWalls ? Math.abs(dual.bound) / moved : scale);
  const finer = isOnWalls ? auditPrices(model, cells, solution, weight, tolerance, moved) : dual;
  const confirmed = { feasible: isSound, bound: confirmedBound(model, finer, tolerance) / Math.abs(weight) };
  if (model.integer) {
    const isConsistent =
      solution.status === "optimal" ? Math.abs(claimedGap) <= PROOF_TOLERANCE : claimedGap >= -PROOF_TOLERANCE;
    const ok = isSound && isConsistent;
    const doubt = PROOF_TOLERANCE * scale * moved;
    // No whole plan lies between two steps of the costs.
    const isClosed = (): boolean =>
      value - dual.bound <= doubt || value - dual.bound + 2 * doubt < Math.abs(weight) * cells.step();
    const proven = ok && share(dual.residual, scale) <= PROOF_TOLERANCE && isClosed();
    return { ok, proven, ...confirmed, primalResidual, dualResidual: 0, gap: Math.abs(claimedGap) };
  }
  const dualResidual = share(dual.residual, scale);
  const gap = Math.max(relative(Math.abs(value - dual.bound)), misstatement);
  return {
    ok: isSound && dualResidual <= PROOF_TOLERANCE && gap <= PROOF_TOLERANCE && claimedGap >= -PROOF_TOLERANCE,
    ...confirmed,
    primalResidual,
    dualResidual,
    gap,
  };
}

/** Beyond the tolerance, a reduced cost below 0 counts against all the mass that a plan can move. */
function confirmedBound({ rows }: Model, { bound, residual, wrongSign, rounding }: Dual, tolerance: number): number {
  if (wrongSign > tolerance || !(residual < Infinity)) return -Infinity;
  return residual > tolerance ? bound - residual * rows.mostMass : bound - rounding;
}

function isPlanOf(plan: unknown, shape: number[]): plan is Plan {
  try {
    return readPlan(plan, "plan").shape.join() === shape.join();
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Costs are counted times `weight`, which gives them the sign for minimising and keeps huge ones from overflowing. */
function auditPlan(
  model: Model,
  cells: Cells,
  plan: Plan,
): { primalResidual: number; value: number; moved: number; scale: number; weight: number } {
  const { lower, upper, offsets, hasTotalRow, leastMass } = model.rows;
  const loads = new Map<string, number>();
  let [miss, value, spent, dearest, moved] = [0, 0, 0, 0, 0];
  const used = entries(plan);
  const costs = used.map(({ index }) => cells.costAt(index));
  const unit = costs.some((cost) => Math.abs(cost) > HUGE_COST) ? SHRINK : 1;
  for (const [k, { index, mass }] of used.entries()) {
    const cost = unit * costs[k];
    if (!(Number.isFinite(cost) && Number.isFinite(mass) && mass >= 0) || (model.integer && !Number.isInteger(mass)))
      miss = Infinity;
    if (model.capacity !== Infinity) {
      const load = (loads.get(index.join()) ?? 0) + mass;
      loads.set(index.join(), load);
      miss = Math.max(miss, load - cells.capacityAt(index));
    }
    value += model.sense * cost * mass;
    spent += Math.abs(cost) * mass;
    moved += mass;
    if (mass > 0) dearest = Math.max(dearest, Math.abs(cost));
  }
  const checkRow = (sum: number, row: number): void => {
    miss = Math.max(miss, lower[row] - sum, sum - upper[row]);
  };
  for (const [axis, sums] of marginalsOf(plan).entries())
    for (const [i, sum] of sums.entries()) checkRow(sum, offsets[axis] + i);
  if (hasTotalRow) checkRow(moved, lower.length - 1);
  if (model.sums) miss = Math.max(miss, missOfSums(model, cells, used));
  let scale = dearest;
  if (!(MOST_SCALE_OVER_MEAN * spent > dearest * moved)) {
    const finest = unit * cells.finest();
    if (dearest > 0) scale = Math.min(dearest, MOST_SCALE_OVER_MEAN * Math.max(spent / moved, finest));
    else scale = finest < Infinity ? finest : 0;
  }
  return { primalResidual: share(miss, Math.max(moved, leastMass)), value, moved, scale, weight: unit * model.sense };
}

interface Dual {
  bound: number;
  /** The most negative reduced cost, or `wrongSign`: the worst price on a maximum that is not there. */
  residual: number;
  wrongSign: number;
  /** What the rounding of reduced costs may hide of the bound. */
  rounding: number;
}

/**
 * The bound that potentials prove on weight·cost, and how far they are from feasible. The bound is summed without
 * rounding, so that huge potentials that cancel prove no more than they should.
 */
function auditPrices(
  model: Model,
  cells: Cells,
  { potentials, totalPotential, sumPotentials }: Pick<Solution, "potentials" | "totalPotential" | "sumPotentials">,
  weight: number,
  tolerance: number,
  moved: number,
): Dual {
  const { shape, offsets, lower, upper, hasTotalRow } = model.rows;
  const sign = weight || 1;
  const fits =
    Array.isArray(potentials) &&
    potentials.length === shape.length &&
    shape.every((length, axis) => isArrayLike(potentials[axis]) && potentials[axis].length === length);
  const prices = fits ? potentials.map((axis) => Float64Array.from(axis, (price) => sign * toNumber(price))) : [];
  const total = hasTotalRow ? sign * toNumber(totalPotential ?? 0) : 0;
  const sumPrices = readSumPrices(model, sumPotentials, sign);
  if (!fits || !sumPrices || !Number.isFinite(total) || !prices.every((axis) => axis.every(Number.isFinite)))
    return { bound: -Infinity, residual: Infinity, wrongSign: Infinity, rounding: 0 };

  const bound = new ExactSum().addProduct(total, lower[lower.length - 1]);
  let [residual, size] = [0, 0];
  // A row's price is `folded` less what is `included` of the total's. `unit` is the most that the price counts in a reduced cost.
  const addRow = (included: number, folded: number, least: number, most: number, unit: number): void => {
    const mass = folded - included >= 0 ? least : most;
    const drop = (included - folded) * unit;
    // A negative price on a max that is absent, or far out of reach, is a wrong sign.
    if (drop > 0 && (mass === Infinity || (mass > 1e3 * moved * unit && drop <= 0.1 * tolerance)))
      residual = Math.max(residual, drop);
    else {
      bound.addProduct(folded, mass).addProduct(-included, mass);
      size += Math.abs(folded) * Math.min(mass, moved * unit);
    }
  };
  for (const [axis, own] of prices.entries())
    for (const [i, folded] of own.entries())
      addRow(axis === 0 ? total : 0, folded, lower[offsets[axis] + i], upper[offsets[axis] + i], 1);
  for (const [k, sum] of (model.sums ?? []).entries()) {
    const { heaviest } = weightRange(model, sum);
    for (const [row, price] of sumPrices[k].entries()) addRow(0, price, sum.lower[row], sum.upper[row], heaviest[row]);
  }
  const wrongSign = residual;
  const search = sumPrices.length > 0 ? searchWithSums(model, sumPrices) : cells.search;
  // Searches pass over ties by ignoring the last hundredth of the tolerance.
  const step = 0.01 * tolerance;
  let ceiling = -step;
  search(prices, weight, ceiling, (reduced, capacity) => {
    if (capacity === Infinity) {
      residual = Math.max(residual, -reduced);
      ceiling = reduced - step;
    } else if (reduced < -0.2 * tolerance) bound.addProduct(reduced, capacity);
    return ceiling < -tolerance || residual === 0 ? ceiling : Math.max(ceiling, -0.2 * tolerance);
  });
  return { bound: bound.value, residual, wrongSign, rounding: Number.EPSILON * size };
}

function verifyInfeasible(model: Model, cells: Cells, { infeasibility }: Solution): Audit {
  // No short certificate exists for wholeness: that verdict rests on the search, as an integer bound does.
  if (infeasibility?.reason === "wholeness" && model.integer)
    return { ok: true, proven: false, primalResidual: 0, dualResidual: 0, gap: 0 };
  const certificate = infeasibility?.certificate;
  if (!isRecord(certificate) || !Array.isArray(certificate.potentials) || !certificate.potentials.every(isArrayLike))
    return { ...REJECTED };
  const sumPrices = readSumPrices(model, certificate.sumPotentials, 1) ?? [];
  // If there is a plan, there is one that moves no more than all minima together.
  let [needed, largestOfSums] = [model.rows.shape.length * model.rows.leastMass, 0];
  for (const [k, sum] of (model.sums ?? []).entries()) {
    const { heaviest, lightest } = weightRange(model, sum);
    needed = sum.lower.reduce((mass, least, row) => mass + least / lightest[row], needed);
    largestOfSums = heaviest.reduce(
      (most, weight, row) => Math.max(most, weight * Math.abs(sumPrices[k]?.[row] ?? 0)),
      largestOfSums,
    );
  }
  const largest = certificate.potentials.reduce(
    (most, axis) => Array.from(axis).reduce((a, price) => Math.max(a, Math.abs(price)), most),
    Math.max(largestOfSums, Math.abs(certificate.totalPotential ?? 0)),
  );
  const { bound, residual } = auditPrices(
    model,
    cells,
    certificate,
    0,
    1e-3 * PROOF_TOLERANCE * largest,
    needed / model.rows.shape.length,
  );
  const doubt = Math.max(residual, 2e-4 * PROOF_TOLERANCE * largest) * Math.min(model.rows.mostMass, needed);
  const ok = bound > doubt;
  return { ok, bound: ok ? Infinity : -Infinity, primalResidual: 0, dualResidual: share(residual, largest), gap: 0 };
}

function isUnboundedCell({ rows, sense, sums = [] }: Model, cells: Cells, cell: unknown): boolean {
  if (!Array.isArray(cell) || cell.length !== rows.shape.length || rows.hasTotalRow) return false;
  const isOpen = cell.every(
    (i, axis) =>
      Number.isInteger(i) && i >= 0 && i < rows.shape[axis] && rows.upper[rows.offsets[axis] + i] === Infinity,
  );
  return (
    isOpen &&
    sums.every(
      (sum) =>
        (sum.upper[sum.rowOf(cell)] ?? Infinity) === Infinity || sum.weightOf?.(cell, cells.numberOf(cell)) === 0,
    ) &&
    cells.capacityAt(cell) === Infinity &&
    Number.isFinite(cells.costAt(cell)) &&
    sense * cells.costAt(cell) < 0
  );
}
