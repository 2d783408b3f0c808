import { InputError, placeAt, says } from "../../core/model/errors.js";
import { refuseAbove } from "../../core/model/sizes.js";

/** With names and numbers of any length, their text still fits in one string. */
const MOST_ENTRIES = 2 ** 22;

export interface Variable {
  name: string;
  cost: number;
  min: number;
  max: number;
  isWhole: boolean;
}

/** A range is two of these, since the formats and their readers disagree on ranges. */
export interface Constraint {
  name: string;
  sense: "=" | ">=" | "<=";
  amount: number;
  /** The variables by their numbers, and what each counts. */
  variables: number[];
  weights: number[];
}

export function refuseEntries(count: number): void {
  refuseAbove(MOST_ENTRIES, count, "the export", "coefficients or more", "list only the cells that can matter");
}

export function refuseRepair(): never {
  throw new InputError(
    "unsupported",
    says`a repair has two objectives, and these formats have one; drop ${placeAt("repair")}, and give the bounds prices instead.`,
  );
}

/** A mixed-integer linear programme, in no format yet. */
export class NamedProgramme {
  readonly maximize: boolean;
  readonly variables: Variable[] = [];
  readonly constraints: Constraint[] = [];
  private entries = 0;

  constructor(maximize: boolean) {
    this.maximize = maximize;
  }

  /** The constraints that keep a sum, so far empty, from `min` to `max`. */
  bound(name: string, min: number, max: number): Constraint[] {
    const sides =
      min === max
        ? ([["fix", "=", min]] as const)
        : ([
            ["min", ">=", min],
            ["max", "<=", max],
          ] as const);
    const added = sides
      .filter(([, , amount]) => Number.isFinite(amount))
      .map(
        ([word, sense, amount]): Constraint => ({ name: `${word}_${name}`, sense, amount, variables: [], weights: [] }),
      );
    this.constraints.push(...added);
    return added;
  }

  /** Returns its number. */
  add(variable: Variable): number {
    refuseEntries(++this.entries);
    return this.variables.push(variable) - 1;
  }

  count(variable: number, weight: number, constraints: Constraint[]): void {
    for (const { variables, weights } of weight === 0 ? [] : constraints) {
      variables.push(variable);
      weights.push(weight);
      this.entries++;
    }
  }

  /** Readers want at least one variable and one constraint. */
  completed(): this {
    if (this.variables.length === 0) this.add({ name: "zero", cost: 0, min: 0, max: 0, isWhole: false });
    if (this.constraints.length === 0) this.bound("nothing", 0, 0);
    return this;
  }
}
