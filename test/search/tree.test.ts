import { expect, test } from "vitest";
import { Monitor } from "../../src/core/limits/monitor.js";
import { readOptions } from "../../src/core/model/options.js";
import { Tree } from "../../src/search/tree.js";

const CHILDREN = { 0: [2, 5], 2: [3, 9], 5: [6] };

function searched(rules, mostVisits) {
  const [order, monitor] = [[], Monitor.of(readOptions(), 1, 0)];
  const visit = ({ bound }) => {
    order.push(bound);
    return (CHILDREN[bound] ?? []).map((own) => ({ bound: own }));
  };
  const tree = new Tree({ visit, ...rules }, [{ bound: 0 }]);
  const isComplete = tree.run(monitor, mostVisits);
  expect(monitor.tally.nodes).toBe(order.length);
  return { order, isComplete, bound: tree.bound };
}

const precedes = (a, b) => a.bound < b.bound;

test.each([
  ["depth first, the last child first", {}, Infinity, [0, 5, 6, 2, 9, 3], true, Infinity],
  ["best first", { precedes }, Infinity, [0, 2, 3, 5, 6, 9], true, Infinity],
  ["depth first once too many wait", { precedes, mostWaiting: 1 }, Infinity, [0, 5, 6, 2, 9, 3], true, Infinity],
  ["past the nodes that are closed", { isOpen: ({ bound }) => bound < 5 }, 3, [0, 2, 3], true, Infinity],
  ["up to a count, and keeps the bound of what is left", {}, 2, [0, 5], false, 2],
])("the tree goes %s", (_, rules, mostVisits, order, isComplete, bound) =>
  expect(searched(rules, mostVisits)).toEqual({ order, isComplete, bound }),
);
