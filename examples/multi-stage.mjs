// The multi-stage transportation problem: a route's cost is the sum of its legs, so the tensor is never built.
import { entries, solve } from "axial-transport";

const stages = [
  ["North farm", "South farm"],
  ["River mill", "Hill mill"],
  ["East depot", "West depot"],
  ["Town", "City", "Port"],
];
const legs = [
  [
    [4, 7],
    [6, 3],
  ],
  [
    [2, 5],
    [4, 3],
  ],
  [
    [3, 4, 8],
    [7, 5, 2],
  ],
];

const { status, value, plan } = solve({
  cost: { pairs: legs.map((cost, stage) => ({ axes: [stage, stage + 1], cost })) },
  marginals: [[60, 40], { max: [50, 70] }, { max: [80, 45] }, [25, 45, 30]],
});

console.log(`${status}: ${value}`);
for (const { index, mass } of entries(plan))
  console.log(`${mass} t: ${index.map((i, stage) => stages[stage][i]).join(" → ")}`);
