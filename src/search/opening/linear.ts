// The search on the sites where weights may be negative, so that a site's cells are no knapsack. Each bound is a linear
// programme, in which an undecided site charges its fee by the share of its room that is used.

import type { Job, Solver } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import { boundsOfAxis } from "../../core/model/marginals.js";
import { forEachCell, type Model, relaxationOf } from "../../core/model/model.js";
import { type CheckedOpening, costOfOpening, heldRows, loosestRows } from "../../core/model/opening.js";
import { softBounds } from "../../core/model/penalties.js";
import { mostBySite } from "../../core/model/reach.js";
import { hasEmptyRange } from "../../core/model/rows.js";
import { slopesOf } from "../../core/model/soft.js";
import { INFEASIBLE, type Outcome } from "../../core/solution/outcome.js";
import { marginalsOf } from "../../core/solution/plan.js";
import { CLOSED, OPEN, UNDECIDED } from "../../core/wasm/kernels.js";
import { type Brancher, Tree } from "../tree.js";
import type { Choices } from "./choices.js";
import { withoutOffsets } from "./levelled.js";
import { sitesIn } from "./nodes.js";
import { grainOf } from "./sites.js";

interface Node {
  states: Uint8Array;
  bound: number;
}

export class LinearNodes implements Brancher<Node> {
  private readonly job: Job;
  private readonly opening: CheckedOpening;
  private readonly choices: Choices;
  private readonly solve: Solver;
  private readonly relaxed: Model;
  private readonly rooms: Float64Array;
  private readonly grain: number;

  constructor(job: Job, opening: CheckedOpening, choices: Choices, solve: Solver) {
    const costs: number[] = [];
    forEachCell(job.model, (_index, _cell, cost) => costs.push(cost));
    this.job = job;
    this.opening = opening;
    this.choices = choices;
    this.solve = solve;
    this.relaxed = { ...relaxationOf(job.model), opening: undefined };
    this.rooms = mostBySite(job.model, opening);
    this.grain = Math.min(...[opening.costs, Float64Array.from(costs), slopesOf(job.model)].map(grainOf));
  }

  /** A node whose bound is above this holds no better plan. */
  get cutoff(): number {
    const { monitor, model } = this.job;
    return monitor.value < Infinity ? this.choices.cutoffAt(this.grain, model.sense === 0) : Number.MAX_VALUE;
  }

  /** Afterwards the monitor holds the optimum, unless there is no plan or a choice is unbounded. */
  search(): void {
    const { job, choices } = this;
    const { monitor } = job;
    const { axis, costs, most } = this.opening;
    const wanted = softBounds(boundsOfAxis(job.model.rows, axis)).lower;
    const states = Uint8Array.from(costs, (cost, site) =>
      cost === 0 && wanted[site] === 0 && most >= costs.length ? OPEN : UNDECIDED,
    );
    const tree = new Tree(this, [{ states, bound: monitor.bound }]);
    while (!choices.endless && tree.step(monitor)) {
      if (tree.bound > this.cutoff) continue;
      monitor.offerBound(Math.min(tree.bound, choices.unsettled, monitor.value));
      choices.checkGap();
    }
  }

  isOpen = ({ bound }: Node): boolean => bound <= this.cutoff;

  precedes = (a: Node, b: Node): boolean => a.bound < b.bound;

  visit(node: Node): Node[] {
    const { opening, choices, rooms } = this;
    const opened = sitesIn(node.states, OPEN);
    const undecided = opened.length < opening.most ? sitesIn(node.states, UNDECIDED) : [];
    if (undecided.length === 0) {
      const { bound, effort } = choices.attempt(opened, this.cutoff);
      return effort < Infinity ? [{ ...node, bound: Math.max(bound, node.bound) }] : [];
    }
    const { bound: own, plan, direction } = this.relax(opened, undecided);
    const bound = Math.max(node.bound, own + costOfOpening(opening, opened));
    if (bound > this.cutoff) return [];
    const [loads, endless] = [plan, direction].map((each) => each && marginalsOf(each)[opening.axis]);
    const used = undecided.filter((site) => (loads?.[site] ?? 0) > 0 || (endless?.[site] ?? 0) > 0);
    const choice = [...opened, ...used].sort((a, b) => a - b);
    if (choice.length <= opening.most && !choices.has(choice)) choices.attempt(choice, this.cutoff);
    // The site that carries most for which the bound has not paid.
    const unpaid = (site: number): number => {
      const load = loads?.[site] ?? 0;
      return load * (1 - load / rooms[site] || 0) * (opening.costs[site] + Number.MIN_VALUE);
    };
    const site = (used.length > 0 ? used : undecided).reduce((a, b) => (unpaid(b) > unpaid(a) ? b : a));
    return [CLOSED, OPEN].map((state) => ({ states: node.states.with(site, state), bound }));
  }

  private relax(opened: number[], undecided: number[]): Outcome {
    const { job, opening, relaxed, rooms } = this;
    const rows = loosestRows(heldRows(relaxed.rows, opening, [...opened, ...undecided]), opening, undecided);
    if (hasEmptyRange({ ...relaxed, rows })) return INFEASIBLE;
    const offsets = new Float64Array(rows.lower.length);
    for (const site of undecided)
      if (rooms[site] > 0) offsets[rows.offsets[opening.axis] + site] = -opening.costs[site] / rooms[site];
    const model = { ...(relaxed.sense === 0 ? relaxed : withoutOffsets(relaxed, offsets)), rows };
    const outcome = solveApart(partOf(job, model), this.solve);
    job.monitor.heed(outcome.limit);
    return outcome;
  }
}
