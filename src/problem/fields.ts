export const PROBLEM_FIELDS = [
  "cost",
  "marginals",
  "maximize",
  "integer",
  "capacity",
  "total",
  "sums",
  "opening",
  "bottleneck",
];

export const NETWORK_FIELDS = ["supply", "arcs"];
