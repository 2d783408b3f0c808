import type { Inequality } from "../../core/model/programme.js";

export function loadOf({ columns, weights }: Inequality, values: Float64Array): number {
  let load = 0;
  for (let k = 0; k < columns.length; k++) load += weights[k] * values[columns[k]];
  return load;
}

/** constant + Σ weight·column, in room that is used again and again. */
export class Terms {
  constant = 0;
  readonly columns: number[] = [];
  /** By column. */
  readonly weights: Float64Array;
  private readonly isListed: Uint8Array;

  constructor(columns: number) {
    this.weights = new Float64Array(columns);
    this.isListed = new Uint8Array(columns);
  }

  add(column: number, weight: number): void {
    if (this.isListed[column] === 0) this.columns.push(column);
    this.isListed[column] = 1;
    this.weights[column] += weight;
  }

  addRow({ columns, weights }: Inequality, factor: number): void {
    for (let k = 0; k < columns.length; k++) this.add(columns[k], factor * weights[k]);
  }

  valueAt(values: Float64Array): number {
    let value = this.constant;
    for (const column of this.columns) value += this.weights[column] * values[column];
    return value;
  }

  clear(): void {
    for (const column of this.columns) this.weights[column] = this.isListed[column] = 0;
    this.columns.length = this.constant = 0;
  }
}
