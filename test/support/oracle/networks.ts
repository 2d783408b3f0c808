// Tiny networks whose amounts lie far apart, against the same exact simplex.

import { seeded } from "../../../bench/problems/families.js";
import { between as wholeBetween } from "../../../bench/problems/large.js";
import { flow, verify } from "../../../src/index.js";
import { picker } from "../picker.js";
import { between, binary, minimize, minus, plus, rounded, times } from "./linear.js";

/** Amounts are quarters, so that those beside 1e13 still add up exactly. */
export function oracleNetwork(seed: number) {
  const random = seeded(seed);
  const [pick, whole] = [picker(random), (low: number, high: number) => wholeBetween(random, low, high)];
  const [nodes, unit, large, wide] = [
    whole(2, 6),
    pick(1, 0.25),
    pick(0, 0, 1e9, 1e13),
    pick(20, 1e6, 1e13, 1e18, Infinity),
  ];
  const [lowest, wall, costUnit] = [pick(0, 0, -2), pick(0, 0, 1e15), pick(1, 0.1)];
  const sent = new Array(nodes).fill(0);
  const arcs = Array.from({ length: whole(1, 10) }, () => {
    const [from, to, planted] = [
      whole(0, nodes - 1),
      whole(0, nodes - 1),
      pick(0, 1, 1) * (pick(0, 0, large) || unit * whole(1, 9)),
    ];
    sent[from] += planted;
    sent[to] -= planted;
    const capacity = pick(planted + unit * whole(0, 3), Math.max(planted, wide), Math.max(planted, wide));
    const cost = pick(0, 0, 0, wall) || pick(0, costUnit * whole(lowest, 5));
    return {
      from,
      to,
      cost,
      capacity: random() < 0.04 ? 0 : capacity,
      min: random() < 0.1 ? Math.min(unit, capacity) : 0,
    };
  }).map((arc) => ({ ...arc, min: Math.min(arc.min, arc.capacity) }));
  const widened = (sign: number) => sent.map((amount) => amount + sign * pick(0, 0, unit, wide));
  const network = { supply: random() < 0.25 ? { min: widened(-1), max: widened(1) } : sent, arcs };
  const flows = arcs.map(() => pick(0, 1, 1e13));
  const options = pick(
    {},
    {},
    { warmStart: { flows, potentials: sent.map(() => whole(0, 5)) } },
    { maxIterations: whole(0, 2) },
  );
  if (random() < 0.3) {
    network.repair = pick("under", "over", "both");
    // Beside large amounts, the difference would be taken for rounding.
    if (network.supply === sent && (unit === 1 || !large))
      network.supply = sent.map((amount) => amount + unit * pick(0, 0, 1, -2));
  }
  return { network, options };
}

/** A repair has one more variable for each way in which a node may miss what it asks. */
function truthOf({ supply, arcs, repair }) {
  const [lower, upper] = [supply.min ?? supply, supply.max ?? supply];
  const gives = (side: string) => repair === side || repair === "both";
  const ways = lower.flatMap((least, node) =>
    [
      gives("under") && least > 0 && { from: node, capacity: least },
      gives("under") && upper[node] < 0 && { to: node, capacity: -upper[node] },
      gives("over") && upper[node] > 0 && { to: node, capacity: Infinity },
      gives("over") && least < 0 && { from: node, capacity: Infinity },
    ].filter(Boolean),
  );
  const all = [...arcs, ...ways];
  const ofNode = (node: number) => all.map(({ from, to }) => Number(from === node) - Number(to === node));
  const ofArc = (arc: number) => all.map((_, other) => Number(other === arc));
  const rows = [
    ...lower.flatMap((least, node) => between(least, ofNode(node), upper[node], { read: binary })),
    ...all.flatMap(({ min = 0, capacity }, arc) => between(min, ofArc(arc), capacity, { read: binary })),
  ];
  const counts = all.map((_, k) => BigInt(k >= arcs.length));
  const least = minimize(
    counts.map((count) => [count, 1n]),
    rows,
  );
  if (least.status !== "optimal") return least;
  const [top, bottom] = least.value;
  const costs = all.map(({ cost = 0 }) => binary(cost));
  return {
    ...minimize(costs, [...rows, { weights: counts.map((count) => count * bottom), most: top }]),
    given: rounded(least.value),
  };
}

/** A cycle of free arcs that all carry more than their minimums. */
function hasIdleCycle({ arcs }, flows): boolean {
  let free = arcs.filter(({ cost, min }, arc) => cost === 0 && flows[arc] > min);
  for (const _ of arcs) free = free.filter(({ to }) => free.some(({ from }) => from === to));
  return free.length > 0;
}

export function judgeNetworkByOracle({ network, options }) {
  const [solution, truth] = [flow(network, options), truthOf(network)];
  const { status, flows, stats } = solution;
  const { ok, feasible } = verify(network, solution);
  const faulty = (fault?: string) => ({ solution, fault });
  // Doubles cannot add a shipment to a circulation of 1e18.
  const isHuge = truth.point?.some((amount) => rounded(amount) > 1e15) || network.arcs.some(({ cost }) => cost > 1e9);
  if (status === "limit" && flows.length > 0 && !feasible) return faulty("no flow");
  if (status === "limit")
    return faulty((stats.limit === "precision" ? isHuge : "maxIterations" in options) ? undefined : "stopped");
  if (status !== truth.status || !ok)
    return faulty(`${status} and ${ok ? "" : "not "}verified, but it is ${truth.status}`);
  if (truth.given < 1e15 && (solution.repaired?.amount ?? 0) !== truth.given)
    return faulty(`gives way by ${solution.repaired?.amount}, not ${truth.given}`);
  if (status !== "optimal" || flows.some((amount) => amount > 1e15)) return faulty();
  const cost = network.arcs.reduce((sum, arc, k) => plus(sum, times(binary(arc.cost), binary(flows[k]))), [0n, 1n]);
  const excess = rounded(minus(cost, truth.value));
  return faulty(
    Math.abs(excess) > 1e-9 + 1e-13 * Math.abs(solution.value)
      ? `${excess} off the optimum`
      : hasIdleCycle(network, flows)
        ? "fills a free cycle"
        : undefined,
  );
}
