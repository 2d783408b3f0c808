// Models for the paths that mend cliffs. Each judge returns the route, and a fault if there is one.

import { oneOf, problemOf, TRAITS } from "../../bench/hunter/recipes.js";
import { seeded } from "../../bench/problems/families.js";
import { between, controls, MATRIX_KINDS, rows, stages, units } from "../../bench/problems/large.js";
import { assign, flow, solve, verify } from "../../src/index.js";

const differ = (a, b) => !(Math.abs(a - b) <= 1e-8 * (1 + Math.abs(b)));

function faultOf(problem, solution) {
  if (solution.status === "limit") return `stopped at ${solution.stats.limit}`;
  return verify(problem, solution).ok ? undefined : `${solution.status} does not verify`;
}

/** One amount of one marginal moves by up to a third. */
function changed(problem, random) {
  const axis = between(random, 0, problem.marginals.length - 1);
  const marginal = problem.marginals[axis];
  const nudged = (amounts) => {
    const place = between(random, 0, amounts.length - 1);
    return amounts.with(place, amounts[place] * (2 / 3 + (2 / 3) * random()));
  };
  if (!marginal.max)
    return { ...problem, cost: problem.cost instanceof Float64Array ? nudged(problem.cost) : problem.cost };
  const max = nudged(marginal.max).map((most, i) => Math.max(most, marginal.min?.[i] ?? 0));
  return { ...problem, marginals: problem.marginals.with(axis, { ...marginal, max }) };
}

/** Proves a problem, and then a changed one both cold and warm. */
function judgeTwice(problem, random) {
  const [solution, next] = [solve(problem), changed(problem, random)];
  const [cold, warm] = [solve(next), solve(next, { warmStart: solution })];
  const isSame = cold.status === warm.status && !(cold.status === "optimal" && differ(warm.value, cold.value));
  const fault = faultOf(problem, solution) ?? faultOf(next, cold) ?? faultOf(next, warm);
  return { solution, fault: fault ?? (isSame ? undefined : `warm gives ${warm.value}, cold ${cold.value}`) };
}

/** A small model of the hunter's, with fractions. */
function judgeRecipe(seed) {
  const random = seeded(seed);
  const drawn = Object.fromEntries(Object.entries(TRAITS).map(([trait, choices]) => [trait, oneOf(choices, random)]));
  const recipe = { ...drawn, cells: oneOf([1000, 3000], random), goal: oneOf(["least", "most"], random), seed };
  return judgeTwice(problemOf(recipe), random);
}

/** A long list with a total, in whole or broken amounts, with or without ties and capacities. */
function judgeTotal(seed) {
  const random = seeded(seed);
  const { cost, marginals, total } = controls(between(random, 150, 300), seed);
  const [unit, steps] = [oneOf([1, 0.37], random), oneOf([3, 1e6], random)];
  const scaled = marginals.map(({ min, max }) => ({
    min: min?.map((own) => unit * own),
    max: max.map((own) => unit * own),
  }));
  const values = cost.values.map((value) => Math.floor(steps * value) - oneOf([0, steps / 4], random));
  const problem = { cost: { ...cost, values }, marginals: scaled, total: unit * total * (0.4 + 0.7 * random()) };
  return judgeTwice({ ...problem, capacity: oneOf([undefined, unit / 2], random) }, random);
}

/** A chain whose nearest arcs may not be enough: with forbidden pairs, gains, or sites that are cheap for all. */
function judgeChain(seed) {
  const random = seeded(seed);
  const { cost, marginals } = stages(between(random, 3, 6), between(random, 10, 80), seed);
  const [forbidden, offset, tilt] = [
    [0, 0.7],
    [0, -1, 1000],
    [0, 0.1],
  ].map((choices) => oneOf(choices, random));
  const side = marginals[0].length;
  const spoilt = (own) => own.map((value, k) => (random() < forbidden ? Infinity : value + offset + tilt * (k % side)));
  const ends = oneOf([(own) => own, (own) => (own.max ? own : { max: own })], random);
  return judgeTwice(
    {
      cost: { pairs: cost.pairs.map((pair) => ({ ...pair, cost: spoilt(pair.cost) })) },
      marginals: marginals.map(ends),
    },
    random,
  );
}

/** A path, a ring or a narrow strip, one way or both, perhaps with capacities and ranges. */
function judgeThin(seed) {
  const random = seeded(seed);
  const [nodes, width, unit] = [between(random, 100, 600), between(random, 1, 3), oneOf([1, 0.1], random)];
  const [room, least] = [oneOf([Infinity, Infinity, 150], random), oneOf([1, 1, -1], random)];
  const arcs = { from: [], to: [], cost: [], capacity: [] };
  const link = (from, to) => {
    arcs.from.push(from % nodes);
    arcs.to.push(to % nodes);
    arcs.cost.push(between(random, least, 9));
    arcs.capacity.push(unit * room * (0.2 + random()));
  };
  const isRing = random() < 0.3;
  for (let node = 0; node < nodes - (isRing ? 0 : 1); node++) {
    for (const step of new Set([1, node + width < nodes ? width : 1])) {
      link(node, node + step);
      if (!isRing || random() < 0.5) link(node + step, node);
    }
  }
  const amounts = Array.from({ length: nodes }, () => between(random, -3, 3));
  amounts[between(random, 0, nodes - 1)] -= amounts.reduce((a, b) => a + b);
  const [min, max] = [0, 1].map((more) => amounts.map((amount) => unit * (amount + more * Number(random() < 0.1))));
  const network = { supply: oneOf([min, { min, max }], random), arcs };
  const solution = flow(network);
  const again = flow(network, { warmStart: solution });
  return { solution, fault: faultOf(network, solution) ?? faultOf(network, again) };
}

/** A hard matrix that is not square, or has fees, against the network simplex. */
function judgeWide(seed) {
  const random = seeded(seed);
  const [height, kind] = [between(random, 60, 130), oneOf([...MATRIX_KINDS, "product", "product"], random)];
  const [width, forbidden, sign] = [
    height + oneOf([0, 1, 20, 200], random),
    oneOf([0, 0, 0.3, 0.8], random),
    oneOf([1, -1], random),
  ];
  const plain = rows(kind, height, seed, width).map((row) => row.map((value) => sign * value));
  const cost = plain.map((row, i) => row.map((value, j) => (i !== j && random() < forbidden ? Infinity : value)));
  const fee = oneOf([undefined, plain[height >> 1][height >> 1] / 2], random);
  const found = assign(cost, { unmatchedCost: fee });
  const marginals = [fee === undefined ? units(height) : { max: units(height) }, { max: units(width) }];
  const problem = { cost: cost.map((row) => row.map((value) => value - 2 * (fee ?? 0))), marginals };
  const [solution, pivoted] = [solve(problem), solve(problem, { maxIterations: 1e9 })];
  const expected = pivoted.value + (fee ?? 0) * (height + width);
  const fault = differ(found.value, expected) ? `assign gives ${found.value}, pivots ${expected}` : undefined;
  return { solution, fault: fault ?? faultOf(problem, solution) ?? faultOf(problem, pivoted) };
}

export const CLIFF_JUDGES = {
  recipe: judgeRecipe,
  total: judgeTotal,
  chain: judgeChain,
  thin: judgeThin,
  wide: judgeWide,
};
