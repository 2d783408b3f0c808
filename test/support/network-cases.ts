// Small networks with everything that trips a flow solver.

import { prepareHighsFlow, TIGHT } from "../../bench/peers/highs.js";
import { type Arc, type Flow, type FlowOptions, flow, type Network, verify } from "../../src/index.js";
import { picker } from "./picker.js";
import { Dice } from "./random-cases.js";

export interface NetworkCase {
  network: Network;
  options?: FlowOptions;
  /** The same in full, with costs that HiGHS can tell apart. */
  plain: { lower: number[]; upper: number[]; arcs: Required<Arc>[] };
}

export function networkCase(seed: number): NetworkCase {
  const dice = new Dice(seed + 13e8);
  const pick = picker(dice.random);
  const nodes = pick(1, 2, 4, 7, 12, 40, 90);
  const amount = pick<() => number>(
    () => dice.upTo(9),
    () => dice.upTo(2),
    () => dice.upTo(20) / 7,
    () => 10 * dice.random(),
  );
  const gainShare = pick(0, 0, 0.05, 0.4);
  const size = pick<() => number>(
    () => dice.upTo(9),
    () => dice.upTo(1),
    () => dice.upTo(12) / 7,
    () => 2 ** 30 - dice.upTo(9),
    () => pick(1, 2 ** 30) * dice.upTo(3),
    dice.random,
  );
  const [openShare, minShare, isPlanted] = [pick(0, 0.3, 1), pick(0, 0, 0.3), dice.chance(0.8)];
  // The last node of a larger network has no arc.
  const end = (): number => dice.upTo(nodes - (nodes > 4 ? 2 : 1));
  const sent = new Array<number>(nodes).fill(0);
  const arcs = Array.from({ length: dice.upTo(5 * nodes) }, (): Required<Arc> => {
    const [from, to, carried] = [end(), end(), dice.chance(0.4) ? amount() : 0];
    const isClosed = carried === 0 && dice.chance(0.03);
    sent[from] += from === to ? 0 : carried;
    sent[to] -= from === to ? 0 : carried;
    const most = isPlanted || dice.chance(0.9) ? carried + pick(0, amount()) : carried / 2;
    const min = dice.chance(minShare) && !isClosed ? Math.min(most, pick(carried, Math.floor(carried / 2))) : 0;
    const cost = isClosed ? Infinity : (dice.chance(gainShare) ? -1 : 1) * size();
    return { from, to, cost, capacity: dice.chance(openShare) ? Infinity : most, min };
  });
  if (!isPlanted && dice.chance(0.5)) {
    const more = amount();
    sent[dice.upTo(nodes - 1)] += more;
    sent[dice.upTo(nodes - 1)] -= more;
  }
  const kind = pick("exact", "exact", "exact", "range", "max", "min");
  const play = (): number => (kind === "exact" ? 0 : pick(0, 0, amount(), amount(), dice.chance(0.2) ? Infinity : 0));
  const exact = sent.map((own) => (Math.abs(own) < 1e-12 ? 0 : own));
  const lower = exact.map((own) => (kind === "max" ? -Infinity : own - play()));
  const upper = exact.map((own) => (kind === "min" ? Infinity : own + play()));
  const supply = { exact, range: { min: lower, max: upper }, max: { max: upper }, min: { min: lower } }[kind];
  const column = (field: keyof Arc): number[] => arcs.map((arc) => arc[field]);
  const arrays = {
    from: column("from"),
    to: column("to"),
    cost: column("cost"),
    capacity: column("capacity"),
    min: column("min"),
  };
  const network = { supply, arcs: pick<Network["arcs"]>(arcs, arrays) };
  const other = { supply, arcs: arcs.map((arc) => ({ ...arc, cost: size(), capacity: arc.capacity + dice.upTo(1) })) };
  return { network, options: dice.chance(0.2) ? { warmStart: flow(other) } : undefined, plain: { lower, upper, arcs } };
}

/** The answer must verify, agree with HiGHS, and be whole where the amounts are. */
export function judgeNetwork({ network, options, plain }: NetworkCase): { solution: Flow; fault?: string } {
  const { lower, upper, arcs } = plain;
  const solution = flow(network, options);
  const { status, value, flows } = solution;
  const peer = prepareHighsFlow(lower, upper, arcs)(TIGHT);
  const amounts = [...lower, ...upper, ...arcs.flatMap(({ capacity, min }) => [capacity, min])];
  const dearest = Math.max(1, ...arcs.map(({ cost }) => (cost < Infinity ? Math.abs(cost) : 0)));
  const stopped = flow(network, { ...options, maxIterations: solution.stats.iterations >> 1 });
  const noise = 1e-11 * dearest * (1 + arcs.length);
  const faults = {
    "does not verify": !verify(network, solution).ok,
    // Where HiGHS gives up on an unbounded network, the verified cycle must do.
    [`is ${status}, but HiGHS says ${peer.status}`]:
      status !== peer.status && !(status === "unbounded" && peer.status === "unfinished"),
    [`costs ${value}, but HiGHS has ${peer.value}`]: status === "optimal" && Math.abs(peer.value - value) > noise,
    "is not whole": amounts.every((own) => Math.floor(own) === own) && !flows.every(Number.isInteger),
    "has no flow when stopped": status === "optimal" && !verify(network, stopped).feasible,
    "has a false bound when stopped":
      status === "optimal" && !(stopped.bound <= Math.min(value, verify(network, stopped).bound) + noise),
  };
  return { solution, fault: Object.keys(faults).find((fault) => faults[fault]) };
}

/** Whole amounts, with costs in tiers far apart. Each cost is a multiple of 2⁻¹⁰. */
export function tieredNetwork(seed: number): { supply: number[]; arcs: Required<Arc>[] } {
  const dice = new Dice(seed + 14e8);
  const nodes = 2 + dice.upTo(dice.pick([5, 30]));
  const tiers = Array.from({ length: 3 }, () => dice.pick([1, 1, 1e9, 1e15, 1e32, 1e100, 1e300]));
  const [offset, gainShare] = [dice.pick([0, 0, 2 ** 41]), dice.pick([0, 0, 0.2])];
  const supply = new Array<number>(nodes).fill(0);
  const arcs = Array.from({ length: 1 + dice.upTo(5 * nodes) }, () => {
    const [from, to, carried] = [dice.upTo(nodes - 1), dice.upTo(nodes - 1), dice.chance(0.3) ? dice.upTo(4) : 0];
    supply[from] += carried;
    supply[to] -= carried;
    const cost = (dice.chance(gainShare) ? -1 : 1) * (offset + (dice.pick(tiers) * dice.upTo(3000)) / 1024);
    return { from, to, cost, capacity: cost >= 0 && dice.chance(0.4) ? Infinity : carried + dice.upTo(3), min: 0 };
  });
  return { supply, arcs };
}

/** In exact arithmetic, no cycle may gain. Only the proof may be beyond doubles. */
export function judgeTiers(network: ReturnType<typeof tieredNetwork>): { solution: Flow; fault?: string } {
  const solution = flow(network);
  const { ok, feasible } = verify(network, solution);
  if (solution.stats.limit === "precision" ? !feasible : !ok) return { solution, fault: "does not verify" };
  const exactly = (cost: number): bigint => (Number.isInteger(cost) ? 1024n * BigInt(cost) : BigInt(1024 * cost));
  const ways = network.arcs.flatMap(({ from, to, cost, capacity }, k) => [
    ...(solution.flows[k] < capacity ? [{ from, to, cost: exactly(cost) }] : []),
    ...(solution.flows[k] > 0 ? [{ from: to, to: from, cost: -exactly(cost) }] : []),
  ]);
  const distances = network.supply.map(() => 0n);
  const shortens = ({ from, to, cost }: (typeof ways)[number]): boolean => distances[from] + cost < distances[to];
  for (const _ of distances)
    for (const way of ways) if (shortens(way)) distances[way.to] = distances[way.from] + way.cost;
  return { solution, fault: ways.some(shortens) ? "leaves a cycle that gains" : undefined };
}
