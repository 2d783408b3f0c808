import type { Job, Solver } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import { atLimit, LimitReached } from "../../core/limits/clock.js";
import { limitOutcome } from "../../core/limits/stopping.js";
import type { CheckedOpening } from "../../core/model/gates.js";
import { boundsOfAxis } from "../../core/model/marginals.js";
import { isSigned, type Model, numberedCells, relaxationOf } from "../../core/model/model.js";
import { asSites, heldRows, loosestRows, openedBy, type SiteOpening } from "../../core/model/opening.js";
import { softBounds, totalOf } from "../../core/model/penalties.js";
import { hasEmptyRange } from "../../core/model/rows.js";
import { MOST_STORED_CELLS } from "../../core/model/sizes.js";
import { withoutCosts } from "../../core/model/soft.js";
import type { Plan } from "../../core/model/types.js";
import { INFEASIBLE, type Outcome } from "../../core/solution/outcome.js";
import { marginalsOf } from "../../core/solution/plan.js";
import { shadowPrices } from "../../core/solution/prices.js";
import { CLOSED, OPEN } from "../../core/wasm/kernels.js";
import { type Brancher, Tree } from "../tree.js";
import { searchApart } from "./apart.js";
import { Choices, termsOfChoice } from "./choices.js";
import { searchGates } from "./gates.js";
import { SiteHeuristics } from "./heuristics.js";
import { offsetsOf, searchLevelled } from "./levelled.js";
import { type Node, Nodes } from "./nodes.js";
import { Sites } from "./sites.js";

/** With more bytes than this in waiting nodes, the search goes depth first. */
const MOST_WAITING_BYTES = 2 ** 27;

/** Chooses the indices to open. `solve` takes the problems that are left when a choice is held. */
export function solveOpening(job: Job, solve: Solver, forced?: number, isLevel = false): Outcome {
  const { model, monitor } = job;
  const given = model.opening as CheckedOpening;
  const opening = model.sense === 0 ? { ...given, costs: given.costs.map(() => 0) } : given;
  // Only without negative weights are the cells of a site a knapsack.
  const sites = isSigned(model) ? undefined : asSites(opening);
  const loosest = solveLoosest(job, opening, solve);
  if (loosest.status === "infeasible") return loosest;
  if (loosest.status === "unbounded" && sites)
    return solveBoundless(
      job,
      opening,
      solve,
      (loosest.direction as Plan).indices[sites.axis],
      loosest.direction as Plan,
    );
  monitor.offerBound(loosest.bound);
  const isWhole = forced === undefined && !isLevel && loosest.status === "optimal";
  const apart = isWhole && searchApart(job, opening, (own) => solveOpening(own, solve), solve);
  if (apart) return apart;
  const offsets = !isLevel && loosest.potentials && offsetsOf(model, loosest.potentials);
  const levelled =
    offsets &&
    numberedCells(model) <= MOST_STORED_CELLS &&
    searchLevelled(job, offsets, (own) => solveOpening(own, solve, forced, true), solve);
  if (levelled) return levelled;
  if (!sites) monitor.tally.note("cuts");
  const choices = new Choices(job, opening, solve);
  const search = (): Outcome => {
    if (forced === undefined && sites && loosest.plan && isAllowed(model, sites, loosest.plan)) choices.offer(loosest);
    if (loosest.limit && (loosest.limit !== "precision" || !loosest.plan)) throw new LimitReached(loosest.limit);
    if (loosest.limit) choices.unsettled = loosest.bound;
    const cutoff = sites
      ? searchFrom(job, sites, loosest, choices, forced).cutoff
      : searchGates(job, choices, loosest.plan);
    if (choices.endless) return unboundedWith(model, opening, choices.endless);
    if (choices.unsettled <= cutoff) throw new LimitReached("precision");
    const [plan, { value }] = [choices.best?.plan, monitor];
    return plan ? { status: "optimal", plan, value, bound: value } : INFEASIBLE;
  };
  const outcome = monitor.tally.offRoute(() => atLimit(search, (limit) => limitOutcome(monitor, limit)));
  const { potentials, remainders, lotPrices } = choices.answer ?? {};
  return { ...outcome, potentials, remainders, lotPrices };
}

/** With fractions, and every site open for free and without its minimum. */
function solveLoosest(job: Job, opening: CheckedOpening, solve: Solver): Outcome {
  const { model } = job;
  const rows = loosestRows(model.rows, opening);
  const loosest = relaxationOf({ ...model, rows, opening: undefined });
  if (hasEmptyRange(loosest)) return INFEASIBLE;
  const outcome = solveApart(partOf(job, loosest), solve);
  const { potentials, ray } = outcome;
  return {
    ...outcome,
    potentials: potentials && shadowPrices(loosest, potentials),
    ray: ray && shadowPrices(withoutCosts(loosest), ray),
  };
}

function isAllowed({ rows, integer }: Model, { axis }: SiteOpening, plan: Plan): boolean {
  const { lower } = softBounds(boundsOfAxis(rows, axis));
  const meetsMinimums = marginalsOf(plan)[axis].every((mass, site) => mass === 0 || mass >= lower[site]);
  return meetsMinimums && !integer;
}

function searchFrom(job: Job, opening: SiteOpening, loosest: Outcome, choices: Choices, forced?: number): Nodes {
  const { warmStart } = job;
  const sites = new Sites(job, opening, loosest.plan as Plan);
  const nodes = new Nodes(job, opening, sites, choices);
  const states = sites.firstStates;
  if (forced !== undefined) states[forced] = OPEN;
  if (warmStart) choices.attempt(openedBy(choices.opening, warmStart.plan), nodes.cutoff, warmStart);
  else if (job.model.integer && opening.most >= sites.count && job.monitor.isWatched)
    nodes.attempt([...states.keys()].filter((site) => states[site] !== CLOSED));
  searchSites(nodes, states, sites.crossings.byRow(loosest.potentials ?? new Float64Array(0)));
  return nodes;
}

/** Branch and bound on the sites, the lowest bound first. Afterwards the monitor holds the optimum, if there is a plan. */
function searchSites(nodes: Nodes, states: Uint8Array, prices: Float64Array): void {
  const { job, choices } = nodes;
  const { monitor } = job;
  monitor.tally.nodes++;
  const root = monitor.bound <= nodes.cutoff && nodes.boundRoot({ states, prices, bound: monitor.bound, depth: 0 });
  if (!root) return;
  const heuristics = new SiteHeuristics(nodes, root);
  const brancher: Brancher<Node> = {
    visit(node) {
      const bounded = nodes.bound(node);
      return bounded ? nodes.split(bounded) : [];
    },
    isOpen: (node) => nodes.isWorthVisit(node),
    precedes: (a, b) => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth),
    mostWaiting: MOST_WAITING_BYTES / (200 + states.length + 4 * prices.length),
  };
  const tree = new Tree(brancher, nodes.split(root));
  while (tree.step(monitor)) {
    heuristics.takeTurn();
    if (tree.bound > nodes.cutoff) continue;
    monitor.offerBound(Math.min(tree.bound, choices.unsettled, monitor.value));
    choices.checkGap();
  }
}

function unboundedWith(model: Model, opening: CheckedOpening, { plan, direction }: Partial<Outcome>): Outcome {
  const value = totalOf(termsOfChoice(model, opening, plan as Plan, openedBy(opening, plan as Plan, direction)));
  return { status: "unbounded", plan, value, bound: -Infinity, direction };
}

/** A cell gains without end. If any plan has its site open, the problem is unbounded, and else that site stays closed. */
function solveBoundless(job: Job, opening: CheckedOpening, solve: Solver, site: number, direction: Plan): Outcome {
  const { model } = job;
  const { plan, limit } = solveApart(partOf(job, withoutCosts(model)), (own) => solveOpening(own, solve, site));
  if (plan) return unboundedWith(model, opening, { plan, direction });
  if (limit) return { status: "limit", limit, bound: -Infinity };
  const others = [...opening.costs.keys()].filter((own) => own !== site);
  const rest = solveOpening({ ...job, model: { ...model, rows: heldRows(model.rows, opening, others) } }, solve);
  // A ray for the problem without that site proves nothing about the one with it.
  return rest.status === "infeasible" ? INFEASIBLE : rest;
}
