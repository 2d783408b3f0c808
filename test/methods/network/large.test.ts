import { test } from "vitest";
import { measures } from "../../../bench/problems/large.js";
import { wassersteinProblem } from "../../../src/index.js";
import { optimum } from "../../support/expectations.js";

test.each([1, 2])("a tree large enough for patches gives a proven optimum at power %i", (power) => {
  optimum(wassersteinProblem(...measures(2, 5200, 2, power), { power }));
});
