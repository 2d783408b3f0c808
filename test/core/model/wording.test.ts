import { expect, test } from "vitest";
import { flow, solve, wasserstein } from "../../../src/index.js";

function errorOf(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

const cost = [1, 2, 3, 4];
const free = { size: 2 };

test.each([
  ["a bad mass", () => solve({ cost, marginals: [free, { max: [1, -1] }] }), [["marginals", 1, "max", 1]]],
  [
    "totals that differ",
    () =>
      solve({
        cost,
        marginals: [
          [1, 1],
          [1, 2],
        ],
      }),
    [["marginals", 0], ["marginals", 1], ["max"], ["options", "normalize"]],
  ],
  [
    "a fraction in a sum",
    () =>
      solve({
        cost,
        marginals: [free, free],
        integer: true,
        sums: [
          { axes: [], max: 9 },
          { axes: [0], exactly: 0.5 },
        ],
      }),
    [["sums", 1], ["integer"]],
  ],
  ["supplies that differ", () => flow({ supply: [1, 0], arcs: [] }), [["supply"]]],
  ["an error without such a place", () => solve({ cost: [1, Number.NaN], marginals: [[1, 1]] }), []],
])("the parts of the message for %s hold its places as data", (_, call, paths) => {
  const { parts, message } = errorOf(call);
  expect(parts.flatMap(({ path }) => (path ? [path] : []))).toEqual(paths);
  expect(parts.map((part) => part.text ?? part).join("")).toBe(message);
});

test("a measure's masses are named as the caller wrote them", () =>
  expect(errorOf(() => wasserstein({ points: [0, 1] }, { points: [0, 1], masses: [1, -1] })).message).toMatch(
    /^b\.masses\[1\] is -1/,
  ));
