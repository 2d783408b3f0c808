import { expect, test } from "vitest";
import { randomAssignment } from "../../../bench/problems/large.js";
import { optimum } from "../../support/expectations.js";

test.each([1, 2, 3, 4])("a full plan among tied cells on five axes needs no branching (seed %i)", (seed) => {
  const { value, stats } = optimum(randomAssignment(5, 16, seed));
  expect([value, stats.nodes]).toEqual([16, 1]);
});
