import { createRequire } from "node:module";
import { expect, test } from "vitest";

const LIBRARY =
  `InputError assign barycenter barycenterProblem entries flow fromRecords gradient marginalsOf northwestCorner perturb
  productPlan rankAssignments rankPlans sensitivity solve toDense toLp toMps transfer useWasmModule verify wasserstein wassersteinMatrix wassersteinProblem`.split(
    /\s+/,
  );
const POOL = ["createPool"];

test.each([
  ["index.js", LIBRARY],
  ["index.node.js", LIBRARY],
  ["index.cjs", LIBRARY],
  ["pool.js", POOL],
  ["pool.node.js", POOL],
  ["pool.cjs", POOL],
  ["pool.web.js", POOL],
  ["pool.web.cjs", POOL],
  ["axial-transport.min.js", [...LIBRARY, ...POOL].sort()],
])("%s exports the public names and no others", async (file, names) => {
  const path = `../../dist/${file}`;
  const entry = file.endsWith(".cjs") ? createRequire(import.meta.url)(path) : await import(path);
  expect(Object.keys(entry).sort()).toEqual(names);
});
