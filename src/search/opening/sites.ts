import type { Job } from "../../core/job/job.js";
import type { Family } from "../../core/model/family.js";
import { sumOf } from "../../core/model/marginals.js";
import { capacityAt, type Model } from "../../core/model/model.js";
import type { SiteOpening } from "../../core/model/opening.js";
import { numberIn } from "../../core/model/order.js";
import { penaltyAt, softBounds } from "../../core/model/penalties.js";
import { slopesOf } from "../../core/model/soft.js";
import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { entries } from "../../core/solution/plan.js";
import { CLOSED, OPEN, type Pointer, UNDECIDED } from "../../core/wasm/kernels.js";
import { storeBins } from "../knapsacks/bins.js";
import { Crossings, chooseJobs, crossedFamilies } from "../knapsacks/crossings.js";
import { type CellList, dearestPlan, listCells } from "../knapsacks/list.js";
import { PricedBins } from "../knapsacks/prices.js";
import { grainOf } from "./choices.js";

/** Of the families with one row for each site, the one that a plan fills most. */
function chooseBins(model: Model, families: Family[], plan: Plan): Family {
  const cells = entries(plan);
  const fullness = ({ weightOf, upper }: Family): number =>
    cells.reduce((load, { index, mass }) => load + mass * (weightOf?.(index, numberIn(model, index)) ?? 1), 0) /
    upper.reduce((room, most) => room + (most < Infinity ? most : 0), Number.MIN_VALUE) /
    (upper.every((most) => most === Infinity || most === 0) ? Infinity : 1);
  return families.reduce((best, next) => (fullness(next) > (fullness(best) || 0) ? next : best));
}

/** By row: the site whose cells alone cross it, or −1. A sum's row that pays for staying empty does so even if its site is closed. */
function ownersOf({ crossings, start, rows, width }: CellList, marginal: Family): Int32Array {
  const [axis] = marginal.axes;
  const owners = new Int32Array(crossings.lower.length).fill(-1);
  for (const [k, family] of crossings.families.entries()) {
    const { axes, penalties = [] } = family;
    for (let site = 0; site < start.length - 1 && axes.includes(axis); site++) {
      if (axes.length === 1) owners[crossings.offsets[k] + site] = site;
      else for (let cell = start[site]; cell < start[site + 1]; cell++) owners[rows[cell * width + k]] = site;
    }
    for (const [row, steps] of penalties.entries())
      if (family !== marginal && penaltyAt(steps, 0) > 0) owners[crossings.offsets[k] + row] = -1;
  }
  return owners;
}

/** The least room that any plan takes in all bins together. */
function neededRoom({ crossings, rows, weights, width }: CellList, owners: Int32Array): number {
  const least = new Float64Array(crossings.lower.length).fill(Infinity);
  for (let first = 0; first < rows.length; first += width) {
    for (let at = first; at < first + width - 1; at++)
      if (weights[at] > 0) least[rows[at]] = Math.min(least[rows[at]], weights[first + width - 1] / weights[at]);
  }
  const needs = least.map((size, row) => (size < Infinity && owners[row] < 0 ? size * crossings.lower[row] : 0));
  const { families, offsets } = crossings;
  return Math.max(0, ...families.map((_, k) => sumOf(needs, offsets[k], offsets[k + 1])));
}

/**
 * With more than two axes, a site has many cells for one job, and together they can carry no more than the job wants.
 * Marks those that are alike in all but cost, and gives them that bound.
 */
function shareJobs(model: Model, { crossings, start, rows, weights, width, numbers, uppers }: CellList): Int32Array {
  const shares = numbers.map((_, cell) => cell);
  for (let site = 0; site < start.length - 1; site++) {
    for (let first = start[site], end = first; first < start[site + 1]; first = end) {
      const job = rows[first * width];
      const most = crossings.upper[job];
      let areAlike = most < Infinity;
      for (; end < start[site + 1] && rows[end * width] === job; end++)
        areAlike &&=
          weights[(end + 1) * width - 1] === weights[(first + 1) * width - 1] &&
          capacityAt(model, numbers[end]) >= most;
      if (!areAlike || end - first === 1) continue;
      shares.fill(first, first, end);
      uppers.fill(most, first, end);
    }
  }
  return shares;
}

/** The indices of the opening axis as knapsacks with fees, for bounds in the manner of Görtz and Klose. */
export class Sites {
  readonly bins: PricedBins;
  readonly count: number;
  /** What is decided before any search. */
  readonly firstStates: Uint8Array;
  /** No plan costs more. */
  readonly dearest: number;
  readonly hasWholeCosts: boolean;
  /** About the least by which the values of two choices differ, if they do. */
  readonly grain: number;
  private readonly rooms: Float64Array;
  private readonly need: number;
  private readonly most: number;
  private readonly job: Job;
  readonly crossings: Crossings;
  private readonly pointer: Pointer<"Opening">;

  /** `plan` is one for all sites open. */
  constructor(job: Job, opening: SiteOpening, plan: Plan) {
    const { model, workspace } = job;
    const { kernels } = workspace;
    const { axis, costs, most } = opening;
    const families = crossedFamilies(model);
    const bySite = families.filter(({ axes }) => axes.length === 1 && axes[0] === axis);
    const jobs = chooseJobs(families.filter((family) => !bySite.includes(family)));
    const bins = chooseBins(model, bySite, plan);
    const crossings = new Crossings(model, families, jobs, bins);
    const list = listCells(job, crossings);
    const { start, uppers, weights, width } = list;
    const owners = ownersOf(list, families[axis]);
    const need = neededRoom(list, owners);
    const rooms = costs.map((_, site) => {
      let room = 0;
      for (let cell = start[site]; cell < start[site + 1]; cell++)
        room += uppers[cell] * weights[(cell + 1) * width - 1];
      return Math.min(room, Math.ceil(need), bins.upper[site]);
    });
    this.job = job;
    this.crossings = crossings;
    this.rooms = rooms;
    this.need = need * (1 - PROOF_TOLERANCE);
    this.most = most;
    this.count = costs.length;
    this.firstStates = firstStates(families[axis], opening, list, owners);
    this.dearest = (dearestPlan(list) + sumOf(costs)) * (1 + PROOF_TOLERANCE);
    this.hasWholeCosts = list.costs.every(Number.isInteger) && costs.every(Number.isInteger);
    const usualMass = sumOf(plan.masses) / plan.masses.length || 1;
    this.grain = Math.min(grainOf(costs), Math.min(grainOf(list.costs), grainOf(slopesOf(model))) * usualMass);
    const stored = storeBins(job, list, shareJobs(model, list));
    this.bins = new PricedBins(job, list, stored);
    const [fee, room] = [costs, rooms].map((values) => workspace.storeFloats(values));
    this.pointer = kernels.createOpening(
      stored,
      most,
      this.need,
      Number(rooms.every(Number.isInteger)),
      fee,
      room,
      workspace.storeIntegers(owners),
    );
    kernels.useSites(this.bins.packing, this.pointer);
    kernels.focusNode(this.bins.node, false);
  }

  decide(states: Uint8Array): void {
    const { workspace } = this.job;
    workspace.writeIntegers(workspace.kernels.siteStates(this.pointer), states);
  }

  /** The sites with the highest shares: those above a half, and more or fewer until they are enough and not too many. */
  rounded(shares: Float64Array, ties: Float64Array): number[] {
    const opened: number[] = [];
    let room = 0;
    for (const site of [...shares.keys()].sort((a, b) => shares[b] - shares[a] || ties[b] - ties[a])) {
      if (opened.length >= this.most || (shares[site] <= 0.5 && room >= this.need)) break;
      if (this.firstStates[site] === CLOSED) continue;
      opened.push(site);
      room += this.rooms[site];
    }
    return opened.sort((a, b) => a - b);
  }

  /** How far the best prices open each site. */
  used(): Float64Array {
    const { workspace } = this.job;
    return workspace.copyFloats(workspace.kernels.sitesUsed(this.pointer), this.count);
  }

  /** How far each site was open during the last ascent. */
  meanUse(): Float64Array {
    const { kernels } = this.job.workspace;
    return new Float64Array(this.count).map((_, site) => kernels.meanUse(this.bins.ascent, site));
  }

  /** By undecided site: what opening and closing it add to the last ascent's bound, as far as `slack`. */
  rises(slack: number): Float64Array[] {
    const { workspace } = this.job;
    const { kernels } = workspace;
    kernels.weighSites(this.pointer, slack);
    return [true, false].map((side) => workspace.copyFloats(kernels.siteRises(this.pointer, side), this.count));
  }
}

/** A site that can carry nothing is closed. One that a sum needs is open, and so is one that asks for nothing. */
function firstStates(marginal: Family, { costs, most }: SiteOpening, list: CellList, owners: Int32Array): Uint8Array {
  const { crossings, start } = list;
  const wanted = softBounds(marginal).lower;
  const states = Uint8Array.from(costs, (cost, site) => {
    if (start[site] === start[site + 1] || marginal.lower[site] > marginal.upper[site]) return CLOSED;
    return cost === 0 && wanted[site] === 0 && most >= costs.length ? OPEN : UNDECIDED;
  });
  for (const [k, family] of crossings.families.entries()) {
    for (let row = crossings.offsets[k]; row < crossings.offsets[k + 1] && family !== marginal; row++)
      if (crossings.lower[row] > 0 && owners[row] >= 0) states[owners[row]] = OPEN;
  }
  return states;
}
