// The bounds of some rows, and the ways to get other rows from them.

/** Each unit of load from `from` to `to` changes a row's penalty by `slope`: below 0 under its minimum, above 0 over its maximum. */
export interface Step {
  from: number;
  to: number;
  slope: number;
}

/** Steps with rising loads and slopes, of which the outermost have no end. A load between the two sides costs nothing. */
export type Penalty = readonly Step[];

export const NO_PENALTY: Penalty = [];

export interface Bounds {
  /** No plan passes these. Soft bounds lie within them. */
  lower: Float64Array;
  upper: Float64Array;
  /** By row, for minimising. Absent when no row is soft. */
  penalties?: Penalty[];
  /** Cells may take from these rows too. So a load can be negative, and a bound of 0 is one like any other. */
  isSigned?: boolean;
}

/** The least that a load can be, which as a minimum is no bound at all. */
export function floorOf({ isSigned }: Bounds): number {
  return isSigned ? -Infinity : 0;
}

/** Whether a row lets none of its cells carry anything. */
export function isClosed({ upper, isSigned }: Bounds, row: number): boolean {
  return upper[row] === 0 && !isSigned;
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((count, { length }) => count + length, 0));
  for (let k = 0, at = 0; k < parts.length; at += parts[k++].length) whole.set(parts[k], at);
  return whole;
}

/** The values at these places. */
export function picked(values: ArrayLike<number>, places: ArrayLike<number>): Float64Array {
  const kept = new Float64Array(places.length);
  for (let k = 0; k < kept.length; k++) kept[k] = values[places[k]];
  return kept;
}

export function ifAnySoft(penalties: Penalty[] | undefined): Penalty[] | undefined {
  return penalties?.some(({ length }) => length > 0) ? penalties : undefined;
}

export function freeRow(isSigned?: boolean): Bounds {
  return { lower: Float64Array.of(isSigned ? -Infinity : 0), upper: Float64Array.of(Infinity), isSigned };
}

/** These rows and one more without bounds, for the cells that cross none of them. */
export function withFreeRow(bounds: Bounds): Bounds {
  return joinedBounds([bounds, freeRow(bounds.isSigned)]);
}

export function joinedBounds(parts: readonly Bounds[]): Bounds {
  return {
    lower: joined(parts.map((own) => own.lower)),
    upper: joined(parts.map((own) => own.upper)),
    penalties: parts.some((own) => own.penalties)
      ? ([] as Penalty[]).concat(
          ...parts.map(({ lower, penalties }) => penalties ?? new Array<Penalty>(lower.length).fill(NO_PENALTY)),
        )
      : undefined,
    isSigned: parts.some((own) => own.isSigned),
  };
}

/** The rows from `first` to `end`, as views. */
export function slicedBounds({ lower, upper, penalties, isSigned }: Bounds, first: number, end: number): Bounds {
  return {
    lower: lower.subarray(first, end),
    upper: upper.subarray(first, end),
    penalties: ifAnySoft(penalties?.slice(first, end)),
    isSigned,
  };
}

export function pickedBounds({ lower, upper, penalties, isSigned }: Bounds, rows: ArrayLike<number>): Bounds {
  return {
    lower: picked(lower, rows),
    upper: picked(upper, rows),
    penalties: ifAnySoft(penalties && Array.from(rows, (row) => penalties[row])),
    isSigned,
  };
}

export function mappedSteps({ penalties }: Bounds, change: (step: Step, row: number) => Step): Penalty[] | undefined {
  return penalties?.map((steps, row) => (steps.length > 0 ? steps.map((step) => change(step, row)) : steps));
}

/** The penalties of what comes on top of these loads. They include what the loads themselves cost. */
export function penaltiesAfter(bounds: Bounds, loads: ArrayLike<number>): Penalty[] | undefined {
  return mappedSteps(bounds, ({ from, to, slope }, row) => ({ from: from - loads[row], to: to - loads[row], slope }));
}

/** The same rows, where each load counts `factors` times. */
export function scaledBounds(bounds: Bounds, factors: Float64Array): Bounds {
  return {
    lower: bounds.lower.map((least, row) => least * factors[row]),
    upper: bounds.upper.map((most, row) => most * factors[row]),
    penalties: mappedSteps(bounds, ({ from, to, slope }, row) => ({
      from: from * factors[row],
      to: to * factors[row],
      slope: slope / factors[row],
    })),
    isSigned: bounds.isSigned,
  };
}

/** Whether a row neither limits nor prices any load. */
export function isFreeRow(bounds: Bounds, row: number): boolean {
  const { lower, upper, penalties } = bounds;
  return lower[row] === floorOf(bounds) && upper[row] === Infinity && !penalties?.[row].length;
}

/** For whole loads, in place. A range may come out empty. */
export function roundInwards({ lower, upper }: Bounds): void {
  for (let row = 0; row < lower.length; row++) {
    lower[row] = Math.ceil(lower[row]);
    upper[row] = Math.floor(upper[row]);
  }
}
