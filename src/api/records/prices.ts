import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { refuseUnknown } from "../../core/model/fields.js";
import { HUGE_COST } from "../../core/model/tolerances.js";
import type { PriceStep, Side } from "../../core/model/types.js";
import type { Fields, Rule, Source } from "./fields.js";

/** By side: steps with figures by row. */
export type Prices = Partial<Record<Side, PriceStep<Float64Array>[]>>;

/** Reads a value for each row of a bound. `place` is the field within the bound. */
type Reader = (value: unknown, place: string, rule: Rule) => Float64Array;

const PRICE: Rule = {
  code: "invalid-sum",
  accepts: (price) => price >= 0 && (price < HUGE_COST || price === Infinity),
  remedy: "a price that is 0 or more, or null to keep the bound hard",
  none: Infinity,
};
const STEP: Rule = {
  ...PRICE,
  accepts: (amount) => amount >= 0,
  remedy: "a number that is 0 or more, or null for no end",
};

function readSteps(
  given: unknown,
  name: string,
  side: Side,
  { code }: Source,
  read: Reader,
): PriceStep<Float64Array>[] {
  if (!Array.isArray(given)) return [{ price: read(given, side, PRICE) }];
  return Array.from(given, (step, k) => {
    const place = `${side}[${k}]`;
    if (!isRecord(step))
      throw new InputError(code, `${name}.${place} is ${describe(step)}; pass a step, { amount, price }.`);
    refuseUnknown(step, ["amount", "price"], `${name}.${place}`, code);
    const price = read(step.price, `${place}.price`, PRICE);
    return step.amount === undefined && k === given.length - 1
      ? { price }
      : { amount: read(step.amount, `${place}.amount`, STEP), price };
  });
}

/** The first row in which a step is cheaper than an earlier one, or −1. A step without an amount does not count. */
function fallingRow(steps: PriceStep<Float64Array>[]): number {
  const falls = (_: number, row: number): boolean =>
    steps
      .filter(({ amount }) => amount?.[row] !== 0)
      .some(({ price }, k, taken) => k > 0 && price[row] < taken[k - 1].price[row]);
  return steps.length > 1 ? steps[0].price.findIndex(falls) : -1;
}

/** Returns nothing for a hard bound. */
export function readPrices(given: Fields, name: string, source: Source, read: Reader): Prices | undefined {
  const prices: Prices = {};
  for (const [side, bound] of [
    ["under", "min"],
    ["over", "max"],
  ] as const) {
    if (given[side] === undefined) continue;
    if (given.exactly === undefined && given[bound] === undefined)
      throw new InputError(
        source.code,
        `${name}.${side} has no bound to fall ${side}; add ${bound} or exactly, or drop ${side}.`,
      );
    prices[side] = readSteps(given[side], name, side, source, read);
    const row = fallingRow(prices[side]);
    if (row >= 0)
      throw new InputError(
        source.code,
        `${name}.${side} has a price that falls${given.records ? ` for ${source.name}[${row}]` : ""}; prices of steps must not fall.`,
      );
  }
  return prices.under || prices.over ? prices : undefined;
}

/** The same prices with other arrays. `spread` is given what a row without the bound gets. */
export function mappedPrices(
  prices: Prices,
  spread: (figures: Float64Array, otherwise: number) => Float64Array,
): Prices {
  const steps = Object.entries(prices).map(([side, own]) => [
    side,
    own.map(({ amount, price }) => ({ ...(amount && { amount: spread(amount, 0) }), price: spread(price, Infinity) })),
  ]);
  return Object.fromEntries(steps);
}
