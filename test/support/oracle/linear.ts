// Linear and whole-number programmes in BigInt fractions. Nothing here or in truth.ts comes from src/.

/** A numerator, and a denominator above 0. */
export type Fraction = [bigint, bigint];

/** The number as it is written: 0.1 is a tenth. */
export function decimal(x: number): Fraction {
  const [digits, exponent] = x.toExponential().split("e");
  const [whole, places = ""] = digits.split(".");
  const shift = Number(exponent) - places.length;
  return [BigInt(whole + places) * 10n ** BigInt(Math.max(0, shift)), 10n ** BigInt(Math.max(0, -shift))];
}

/** The number as it is stored. */
export function binary(x: number): Fraction {
  let [scaled, denominator] = [x, 1n];
  for (; !Number.isInteger(scaled); denominator *= 2n) scaled *= 2;
  return [BigInt(scaled), denominator];
}

export const plus = ([a, b]: Fraction, [c, d]: Fraction): Fraction => (b === d ? [a + c, b] : [a * d + c * b, b * d]);
export const times = ([a, b]: Fraction, [c, d]: Fraction): Fraction => [a * c, b * d];
export const minus = (x: Fraction, [c, d]: Fraction): Fraction => plus(x, [-c, d]);
export const isBelow = ([a, b]: Fraction, [c, d]: Fraction): boolean => a * d < c * b;
export const rounded = ([a, b]: Fraction): number => Number((a << 200n) / b) / 2 ** 200;

/** Σ weights·x ≤ most, in whole numbers. */
export type Inequality = { weights: bigint[]; most: bigint };

function overOneDenominator(fractions: Fraction[]): { numerators: bigint[]; denominator: bigint } {
  const denominator = fractions.reduce((all, [, own]) => (all % own === 0n ? all : all * own), 1n);
  return { numerators: fractions.map(([top, own]) => (top * denominator) / own), denominator };
}

/** The inequalities for least ≤ Σ weights·x ≤ most, where each bound gives way by the share `play`, and numbers are `read`. */
export function between(
  least: number,
  weights: number[],
  most: number,
  { play = 0, read = decimal } = {},
): Inequality[] {
  return [1, -1].flatMap((sign) => {
    const bound = sign > 0 ? most : -least;
    if (bound === Infinity || (bound >= 0 && weights.every((weight) => sign * weight <= 0))) return [];
    const loose = times(read(bound), plus([1n, 1n], decimal(Math.sign(bound) * play)));
    const terms = weights.map((weight): Fraction => (weight === 0 ? [0n, 1n] : read(sign * weight)));
    const [top, ...numerators] = overOneDenominator([loose, ...terms]).numerators;
    return { weights: numerators, most: top };
  });
}

export type Optimum = { status: "optimal"; value: Fraction; point: Fraction[] };
export type Result = Optimum | { status: "infeasible" | "unbounded" };

/** Minimises costs·x over x ≥ 0, on a dictionary of whole numbers over one denominator, by Bland's rules. */
export function minimize(costs: Fraction[], rows: Inequality[]): Result {
  const [width, height] = [costs.length, rows.length];
  const objective = overOneDenominator(costs);
  const table = [...rows.map(({ weights, most }) => [...weights.map((w) => -w), most]), [...objective.numerators, 0n]];
  const [across, down] = [[...costs.keys()], rows.map((_, row) => width + row)];
  let denominator = 1n;
  const first = (names: number[], isWanted: (place: number) => boolean): number =>
    names.reduce((best, name, place) => (isWanted(place) && !(names[best] < name) ? place : best), -1);
  const pivot = (row: number, column: number): void => {
    const line = table[row];
    const sign = line[column] < 0n ? -1n : 1n;
    const size = sign * line[column];
    for (const other of table) {
      if (other === line) continue;
      const factor = sign * other[column];
      for (let k = 0; k <= width; k++) other[k] = (other[k] * size - factor * line[k]) / denominator;
      other[column] = factor;
    }
    table[row] = line.map((entry, k) => (k === column ? sign * denominator : -sign * entry));
    denominator = size;
    [across[column], down[row]] = [down[row], across[column]];
  };
  for (let row = 0; row >= 0; ) {
    row = first(down, (k) => table[k][width] < 0n);
    const column = row < 0 ? 0 : first(across, (k) => table[row][k] > 0n);
    if (column < 0) return { status: "infeasible" };
    if (row >= 0) pivot(row, column);
  }
  for (;;) {
    const column = first(across, (k) => table[height][k] < 0n);
    if (column < 0) break;
    const ratios = down.map((_, k): Fraction => [table[k][width], -table[k][column]]);
    const blocking = ratios.filter(([, rate]) => rate > 0n);
    const row = first(down, (k) => ratios[k][1] > 0n && !blocking.some((other) => isBelow(other, ratios[k])));
    if (row < 0) return { status: "unbounded" };
    pivot(row, column);
  }
  return {
    status: "optimal",
    value: [table[height][width], denominator * objective.denominator],
    point: costs.map((_, k) => [table[down.indexOf(k)]?.[width] ?? 0n, denominator]),
  };
}

/** The same with the first `whole` of x in whole numbers, where the rows keep those finite. */
export function minimizeWhole(
  costs: Fraction[],
  rows: Inequality[],
  whole: number,
  best?: Optimum,
): Optimum | undefined {
  const relaxed = minimize(costs, rows);
  if (relaxed.status !== "optimal" || (best && !isBelow(relaxed.value, best.value))) return best;
  const split = relaxed.point.findIndex(([top, bottom], k) => k < whole && top % bottom !== 0n);
  if (split < 0) return relaxed;
  const floor = relaxed.point[split][0] / relaxed.point[split][1];
  const side = (sign: bigint, most: bigint) => [
    ...rows,
    { weights: costs.map((_, k) => (k === split ? sign : 0n)), most },
  ];
  return minimizeWhole(costs, side(-1n, -floor - 1n), whole, minimizeWhole(costs, side(1n, floor), whole, best));
}
