import { Bench } from "tinybench";

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The median milliseconds of each task. They take turns, so that a slow spell of the machine falls on all alike. */
export function race<Name extends string>(
  tasks: Record<Name, () => unknown>,
  rounds = 5,
  time = 60,
): Record<Name, number> {
  const names = Object.keys(tasks) as Name[];
  const medians = Array.from({ length: rounds }, (_, round) => {
    const bench = new Bench({
      time,
      iterations: 1,
      warmup: round === 0,
      warmupTime: 4 * time,
      warmupIterations: 1,
      throws: true,
    });
    for (const name of names) bench.add(name, () => void tasks[name](), { async: false });
    return bench.runSync().map(({ result }) => ("latency" in result ? result.latency.p50 : Number.NaN));
  });
  return Object.fromEntries(names.map((name, k) => [name, median(medians.map((round) => round[k]))])) as Record<
    Name,
    number
  >;
}

/** For work that takes too long to repeat. */
export function timeOnce<Result>(work: () => Result): { result: Result; milliseconds: number } {
  const start = performance.now();
  const result = work();
  return { result, milliseconds: performance.now() - start };
}

export function insistOnAgreement(name: string, found: number, expected: number, tolerance = 1e-6): void {
  if (Math.abs(found - expected) <= tolerance * Math.max(Math.abs(expected), 1e-3)) return;
  throw new Error(`${name} gives ${found} where ${expected} is proven.`);
}
