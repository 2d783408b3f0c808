import { expect, test } from "vitest";
import { measures } from "../../../bench/problems/large.js";
import { solveWith } from "../../../src/api/solve.js";
import { readOptions } from "../../../src/core/model/options.js";
import { verify, wassersteinProblem } from "../../../src/index.js";
import { solveAudited } from "../../../src/strategy/routes.js";

test.each([1, 2])("pivots on a tree that is cut into patches give a proven optimum at power %i", (power) => {
  const problem = wassersteinProblem(...measures(2, 5200, 2, power), { power });
  let patchedPivots = 0;
  const solution = solveWith(problem, readOptions(), (job) => {
    const { kernels } = job.workspace;
    const flowPivots = (flow, ...rest) => {
      const pivots = kernels.flowPivots(flow, ...rest);
      if (kernels.isPatched(flow)) patchedPivots += pivots;
      return pivots;
    };
    job.workspace.kernels = { ...kernels, flowPivots };
    try {
      return solveAudited(job);
    } finally {
      job.workspace.kernels = kernels;
    }
  });
  expect([solution.status, verify(problem, solution).ok]).toEqual(["optimal", true]);
  expect(patchedPivots).toBeGreaterThan(0);
});
