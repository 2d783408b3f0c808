/** Numbers wherever the kernels keep them. `data` may be replaced whenever a buffer is made, so read it anew. */
export interface Floats {
  readonly data: Float64Array;
}

export interface Integers {
  readonly data: Int32Array;
}

/** A two-index problem with fixed positive marginals, which restarts from its last basis. */
export interface Transport {
  /** Pivots until no reduced cost is below −tolerance, or `limit` times. Returns the number of pivots. */
  solve(cost: Floats, tolerance: number, limit: number): number;
  /** Writes the flat cells with mass, their masses, and the potentials of both axes. Returns the number of cells. */
  read(cells: Integers, masses: Floats, potentials: Floats): number;
}

/** All that the decomposition asks of its kernels. A tensor is `fibres` rows of `length` values. */
export interface TensorKernels {
  floats(length: number): Floats;
  integers(length: number): Integers;
  /** q[f] = min over k of cost[f, k] − price[k]. */
  priceFibres(cost: Floats, price: Floats, q: Floats, fibres: number, length: number): void;
  /** Replaces each of `count` fibre numbers by its flat cell at r*, the lowest k that attains q. */
  liftFibres(cost: Floats, price: Floats, q: Floats, length: number, cells: Integers, count: number): void;
  /** out[k] = Σ over f of weight[f]·tensor[f, k]. */
  contractFibres(tensor: Floats, weight: Floats, out: Floats, fibres: number, length: number): void;
  /**
   * Eliminates so that fibre `entering` becomes the unit vector at `position`. `row` gets each fibre's new entry there,
   * and `norm` the squared length of those that have changed.
   */
  pivotFibres(
    tableau: Floats,
    row: Floats,
    norm: Floats,
    fibres: number,
    length: number,
    entering: number,
    position: number,
  ): void;
  /** out[k] = Σ tensor[o, k, i] for a tensor laid out as outer × length × inner. */
  axialSums(tensor: Floats, out: Floats, outer: number, length: number, inner: number): void;
  innerProduct(a: Floats, b: Floats, length: number): number;
  transport(supply: Floats, demand: Floats): Transport;
}

export function storeFloats(kernels: TensorKernels, values: ArrayLike<number>): Floats {
  const buffer = kernels.floats(values.length);
  buffer.data.set(values);
  return buffer;
}
