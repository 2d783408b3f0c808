// Match every patient of the smallest group with one from each of two larger groups, as alike in age as can be.
import { entries, solve } from "axial-transport";

const ages = [
  [34, 51, 67],
  [29, 36, 49, 58, 70],
  [33, 45, 53, 64],
];
const gaps = (a, b) => ({ axes: [a, b], cost: ages[a].map((age) => ages[b].map((other) => Math.abs(age - other))) });
const once = (group) => group.map(() => 1);

const { status, value, plan } = solve({
  cost: { pairs: [gaps(0, 1), gaps(0, 2), gaps(1, 2)] },
  marginals: [once(ages[0]), { max: once(ages[1]) }, { max: once(ages[2]) }],
  integer: true,
});

console.log(`${status}: the age gaps sum to ${value} years`);
for (const { index } of entries(plan)) console.log(index.map((i, group) => ages[group][i]).join(" "));
