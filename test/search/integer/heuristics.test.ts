import { expect, test } from "vitest";
import { randomAssignment } from "../../../bench/problems/large.js";
import { optimum } from "../../support/expectations.js";

test.each([1, 2, 3, 4])("a full plan is found among tied cells on five axes (seed %i)", (seed) => {
  expect(optimum(randomAssignment(5, 16, seed)).value).toBe(16);
});
