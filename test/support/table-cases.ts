import { between } from "../../bench/problems/large.js";
import { assign, flow, solve, wasserstein } from "../../src/index.js";
import { picker } from "./picker.js";

// Random models in each layout. A table is `{ rows, top, left, numbers }`: its body starts at `top`, its labels take
// `left` columns, and `numbers` are the columns that the model depends on.

const range = (length) => [...new Array(length).keys()];

function labelsFor(random, count, stem) {
  const label = picker(random)(
    (k) => `${stem} ${k + 1}`,
    (k) => `${stem}${"aeiouy"[k]}${"nrltsk"[k]}`,
    (k) => `${stem[0]}${k + 1}`,
    (k) => `${stem}-${"äßøéñç"[k]}`,
  );
  return range(count).map(label);
}

function modelOf(random) {
  const [m, n] = [between(random, 2, 5), between(random, 2, 5)];
  const [most, scale] = [picker(random)(4, 99), picker(random)(1, 1, 4)];
  const demand = range(n).map(() => between(random, 5, 40));
  const total = demand.reduce((sum, amount) => sum + amount);
  return {
    plants: labelsFor(random, m, "Mill"),
    markets: labelsFor(random, n, "Shop"),
    cost: range(m).map(() => range(n).map(() => between(random, 3, 3 + most) / scale)),
    supply: range(m).map(() => Math.ceil(total / m) + between(random, 1, 20)),
    least: range(m).map(() => between(random, 1, Math.floor(total / m))),
    demand,
  };
}

const headed = (header, body, left, numbers = range(header.length).slice(left)) => ({
  rows: [header, ...body],
  top: 1,
  left,
  numbers,
});
const amounts = (heading, name, labels, values) =>
  headed(
    [heading, name],
    labels.map((label, k) => [label, values[k]]),
    1,
  );
const matrix = (corner, { plants, markets, cost }) =>
  headed(
    [corner, ...markets],
    plants.map((plant, i) => [plant, ...cost[i]]),
    1,
  );
const routes = ({ plants, markets }, rest) =>
  plants.flatMap((plant, i) => markets.map((market, j) => [plant, market, ...rest(i, j)]));

/** The costs with tables of amounts, of which the minimums are there half of the time. */
function withAmounts(random, model, Costs, more = {}) {
  const { plants, markets, cost, supply, least, demand } = model;
  const hasLeast = random() < 0.5;
  const tables = {
    Costs,
    Supply: amounts("plant", "capacity", plants, supply),
    Demand: amounts("market", "demand", markets, demand),
  };
  if (random() < 0.25)
    tables.Demand = {
      rows: [
        [null, ...markets],
        ["demand", ...demand],
      ],
      top: 1,
      left: 1,
      numbers: markets.map((_, j) => j + 1),
    };
  if (hasLeast) tables.Minimum = amounts("plant", "minimum", plants, least);
  const marginals = [hasLeast ? { min: least, max: supply } : { max: supply }, demand];
  return { command: "solve", tables, value: solve({ cost, marginals, ...more }).value };
}

const assigning = (Costs, { cost }) => ({ command: "assign", tables: { Costs }, value: assign(cost).value });

export const LAYOUTS = {
  tableau(random, model) {
    const { plants, markets, cost, supply, demand } = model;
    const body = [...plants.map((plant, i) => [plant, ...cost[i], supply[i]]), ["Demand", ...demand, null]];
    const Costs = headed([picker(random)(null, "plant"), ...markets, "Supply"], body, 1);
    return { command: "solve", tables: { Costs }, value: solve({ cost, marginals: [{ max: supply }, demand] }).value };
  },
  matrix: (random, model) => withAmounts(random, model, matrix(picker(random)(null, "plant"), model)),
  long: (random, model) =>
    withAmounts(
      random,
      model,
      headed(
        ["plant", "market", "cost"],
        routes(model, (i, j) => [model.cost[i][j]]),
        2,
      ),
    ),
  outline(random, model) {
    const body = routes(model, (i, j) => [model.cost[i][j]]).map((row, k) =>
      k % model.markets.length > 0 ? row.with(0, null) : row,
    );
    return withAmounts(random, model, headed(["plant", "market", "cost"], body, 2));
  },
  distances(random, model) {
    const body = routes(model, (i, j) => [between(random, 100, 900), model.cost[i][j]]);
    return withAmounts(random, model, headed(["plant", "market", "km", "unit cost"], body, 2, [3]));
  },
  capacities(random, model) {
    const capacity = model.cost.map((row) =>
      row.map((_, j) => (random() < 0.4 ? between(random, model.demand[j] >> 1, 30) : Infinity)),
    );
    const body = routes(model, (i, j) => [model.cost[i][j], capacity[i][j] < Infinity ? capacity[i][j] : null]);
    return withAmounts(random, model, headed(["plant", "market", "cost", "capacity"], body, 2), { capacity });
  },
  sums(random, { plants, markets, supply, demand }) {
    const goods = ["oats", "rye"];
    const cost = plants.map(() => markets.map(() => goods.map(() => between(random, 1, 50))));
    const exactly = demand.map((amount) => [amount >> 1, amount - (amount >> 1)]);
    const body = plants.flatMap((plant, i) =>
      markets.flatMap((market, j) => goods.map((good, k) => [plant, market, good, cost[i][j][k]])),
    );
    const Demand =
      random() < 0.5
        ? headed(
            ["market", "good", "demand"],
            routes({ plants: markets, markets: goods }, (j, k) => [exactly[j][k]]),
            2,
          )
        : matrix("demand", { plants: markets, markets: goods, cost: exactly });
    const problem = {
      cost,
      marginals: [{ max: supply }, { size: markets.length }, { size: 2 }],
      sums: [{ axes: [1, 2], exactly }],
    };
    const tables = {
      Costs: headed(["plant", "market", "good", "cost"], body, 3),
      Supply: amounts("plant", "capacity", plants, supply),
      Demand,
    };
    return { command: "solve", tables, value: solve(problem).value };
  },
  ranges(_, model) {
    const { plants, markets, cost, supply, least, demand } = model;
    const Range = headed(
      ["plant", "min", "max"],
      plants.map((plant, i) => [plant, least[i], supply[i]]),
      1,
    );
    const tables = { Costs: matrix(null, model), Range, Demand: amounts("market", "demand", markets, demand) };
    return { command: "solve", tables, value: solve({ cost, marginals: [{ min: least, max: supply }, demand] }).value };
  },
  numbered: (random, model) =>
    LAYOUTS.long(random, {
      ...model,
      plants: model.plants.map((_, i) => i + 1),
      markets: model.markets.map((_, j) => j + 1),
    }),
  coordinates(random, { plants, markets, supply, demand }) {
    const [from, to] = [plants, markets].map((labels) =>
      labels.map(() => [between(random, 0, 50), between(random, 0, 50)]),
    );
    const tables = {
      Supply: headed(
        ["plant", "x", "y", "capacity"],
        plants.map((plant, i) => [plant, ...from[i], supply[i]]),
        1,
      ),
      Demand: headed(
        ["market", "x", "y", "demand"],
        markets.map((market, j) => [market, ...to[j], demand[j]]),
        1,
      ),
    };
    return {
      command: "solve",
      tables,
      value: solve({ cost: { from, to, power: 1 }, marginals: [{ max: supply }, demand] }).value,
    };
  },
  legs(random, { plants, markets, supply, demand }) {
    const hubs = ["Hub north", "Hub south"];
    const [first, second] = [
      [plants, hubs],
      [hubs, markets],
    ].map(([from, to]) => from.map(() => to.map(() => between(random, 1, 30))));
    const tables = {
      Costs: headed(
        ["plant", "hub", "cost"],
        routes({ plants, markets: hubs }, (i, j) => [first[i][j]]),
        2,
      ),
      Onward: headed(
        ["hub", "market", "cost"],
        routes({ plants: hubs, markets }, (i, j) => [second[i][j]]),
        2,
      ),
      Supply: amounts("plant", "capacity", plants, supply),
      Demand: amounts("market", "demand", markets, demand),
    };
    const cost = first.map((row) => markets.map((_, j) => Math.min(...row.map((own, hub) => own + second[hub][j]))));
    return {
      command: "solve",
      tables,
      needsFlags: true,
      value: solve({ cost, marginals: [{ max: supply }, demand] }).value,
    };
  },
  network(random, model) {
    const { plants, markets, cost, demand } = model;
    const names = random() < 0.5 ? [...plants, ...markets] : range(plants.length + markets.length);
    const supply = [...plants.map(() => 0), ...demand.map((amount) => -amount)];
    for (const [j, amount] of demand.entries()) supply[j % plants.length] += amount;
    const hasLimits = random() < 0.5;
    const arcs = plants.flatMap((_, i) =>
      markets.map((_, j) => ({
        from: i,
        to: plants.length + j,
        cost: cost[i][j],
        capacity: !hasLimits || j % plants.length === i ? 999 : between(random, 1, 20),
      })),
    );
    const rows = arcs.map((arc) =>
      [names[arc.from], names[arc.to], arc.cost, arc.capacity].slice(0, hasLimits ? 4 : 3),
    );
    const tables = {
      Arcs: headed(["from", "to", "cost", "capacity"].slice(0, rows[0].length), rows, 2),
      Nodes: amounts("node", "supply", names, supply),
    };
    return { command: "flow", tables, value: flow({ supply, arcs }).value };
  },
  choices(random, { plants, markets }) {
    const wishes = plants
      .map(() => [between(random, 0, markets.length - 1)])
      .map(([first]) => [first, (first + 1) % markets.length]);
    const places = markets.map(() => Math.ceil(plants.length / 2));
    const cost = wishes.map((own) => markets.map((_, j) => own.indexOf(j) + 1 || Infinity));
    const tables = {
      Costs: headed(
        ["name", "first choice", "second choice"],
        plants.map((name, i) => [name, ...wishes[i].map((j) => markets[j])]),
        1,
      ),
      Places: amounts("club", "places", markets, places),
    };
    return {
      command: "assign",
      tables,
      needsFlags: true,
      value: solve({ cost, marginals: [plants.map(() => 1), { max: places }] }).value,
    };
  },
  labelled: (random, model) => assigning(matrix(picker(random)(null, "worker", "crew"), model), model),
  pairs: (_, model) =>
    assigning(
      headed(
        ["worker", "job", "cost"],
        routes(model, (i, j) => [model.cost[i][j]]),
        2,
      ),
      model,
    ),
  bare: (_, model) =>
    assigning(
      { rows: model.cost.map((row) => [...row]), top: 0, left: 0, numbers: range(model.markets.length) },
      model,
    ),
  points(random) {
    const [a, b] = [0, 1].map(() => range(between(random, 2, 6)).map(() => range(3).map(() => between(random, 1, 30))));
    const [from, to] = [a, b].map((rows) => ({
      points: rows.map((row) => row.slice(0, 2)),
      masses: rows.map((row) => row[2]),
    }));
    const tables = { A: headed(["x", "y", "mass"], a, 0), B: headed(["x", "y", "mass"], b, 0) };
    return { command: "distance", tables, value: wasserstein(from, to).value };
  },
  pixels(random) {
    const [a, b] = [0, 1].map(() => range(4).map(() => range(4).map(() => between(random, 1, 9))));
    const [blankRow, blankColumn] = [between(random, 1, 5), between(random, 1, 5)];
    const isBlank = (i, j) => (i === blankRow || j === blankColumn) && i < 4 && j < 4;
    const masses = a.map((row, i) => row.map((mass, j) => (isBlank(i, j) ? 0 : mass)));
    const [A, B] = [masses.map((row) => row.map((mass) => mass || null)), b].map((rows) => ({
      rows,
      top: 0,
      left: 0,
      numbers: range(4),
    }));
    return {
      command: "distance",
      flags: ["--grid"],
      tables: { A, B },
      value: wasserstein({ grid: masses }, { grid: b }).value,
    };
  },
};

export function tablesOf(random, layout) {
  return LAYOUTS[layout](random, modelOf(random));
}
