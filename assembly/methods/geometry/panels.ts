import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { Gauge } from "./gauge";

// Costs between all points of two clouds, four rows by four columns at a time.

/** Below this share of the squared lengths, a square found by a dot product has lost too many digits. */
const CANCELLED: f64 = 1e-2;
/** In fewer dimensions, dot products save too little to be worth their rounding. */
const LEAST_DOTTED = 7;

// What is gathered over the coordinates of two points.
const PRODUCTS = 0;
const SQUARES = 1;
const SIZES = 2;
const LARGEST = 3;

/** Points in panels of four: the first coordinates of all four, then the second ones, and so on, and last their squared lengths. */
@unmanaged
export class Panels {
  count: i32;
  dimension: i32;
  figures: F64s;

  @inline
  gathered(kind: i32, sum: v128, x: v128, y: v128): v128 {
    if (kind === PRODUCTS) return f64x2.add(sum, f64x2.mul(x, y));
    const way = f64x2.sub(x, y);
    if (kind === SQUARES) return f64x2.add(sum, f64x2.mul(way, way));
    return kind === SIZES ? f64x2.add(sum, f64x2.abs(way)) : f64x2.pmax(sum, f64x2.abs(way));
  }

  /** Inlined for each kind, so that the loop has no branch. */
  @inline
  gatherRows(kind: i32, row: i32, to: Panels, costs: F64s, start: i32): void {
    const dimension = this.dimension;
    const size = 4 * (dimension + 1);
    const width = 4 * to.count;
    for (let panel = 0; panel < to.count; panel++) {
      let a0 = f64x2.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      let y = to.figures.address(panel * size, size);
      for (let x = this.figures.address(row * size, size), end = x + 32 * dimension; x < end; x += 32, y += 32) {
        const left = v128.load(y);
        const right = v128.load(y, 16);
        let own = v128.load64_splat(x);
        a0 = this.gathered(kind, a0, own, left);
        a1 = this.gathered(kind, a1, own, right);
        own = v128.load64_splat(x, 8);
        b0 = this.gathered(kind, b0, own, left);
        b1 = this.gathered(kind, b1, own, right);
        own = v128.load64_splat(x, 16);
        c0 = this.gathered(kind, c0, own, left);
        c1 = this.gathered(kind, c1, own, right);
        own = v128.load64_splat(x, 24);
        d0 = this.gathered(kind, d0, own, left);
        d1 = this.gathered(kind, d1, own, right);
      }
      const at = start + 4 * panel;
      costs.setPair(at, a0);
      costs.setPair(at + 2, a1);
      costs.setPair(at + width, b0);
      costs.setPair(at + width + 2, b1);
      costs.setPair(at + 2 * width, c0);
      costs.setPair(at + 2 * width + 2, c1);
      costs.setPair(at + 3 * width, d0);
      costs.setPair(at + 3 * width + 2, d1);
    }
  }
}

/** Packs the `count` points that `chosen` lists, measured from `origin`. */
export function packPanels(points: F64s, dimension: i32, chosen: I32s, count: i32, origin: F64s): Panels {
  const panels = create<Panels>();
  const size = 4 * (dimension + 1);
  panels.count = (count + 3) >> 2;
  panels.dimension = dimension;
  panels.figures = F64s.zeros(checkedProduct(panels.count, size));
  for (let k = 0; k < count; k++) {
    const first = chosen[k] * dimension;
    const at = (k >> 2) * size + (k & 3);
    let square: f64 = 0;
    for (let d = 0; d < dimension; d++) {
      const coordinate = points[first + d] - origin[d];
      panels.figures[at + 4 * d] = coordinate;
      square += coordinate * coordinate;
    }
    panels.figures[at + 4 * dimension] = square;
  }
  return panels;
}

/** The squared distances from point i to the points j and j + 1, from their differences. */
function directSquares(from: Panels, i: i32, to: Panels, j: i32): v128 {
  const size = 4 * (from.dimension + 1);
  const own = (i >> 2) * size + (i & 3);
  const other = (j >> 2) * size + (j & 3);
  let squares = f64x2.splat(0);
  for (let d = 0; d < size - 4; d += 4)
    squares = from.gathered(SQUARES, squares, f64x2.splat(from.figures[own + d]), to.figures.pair(other + d));
  return squares;
}

/** Turns the dot products of point i, at costs[start…], into squared distances. */
function squareProducts(from: Panels, i: i32, to: Panels, costs: F64s, start: i32): void {
  const size = 4 * (from.dimension + 1);
  const own = f64x2.splat(from.figures[(i >> 2) * size + size - 4 + (i & 3)]);
  for (let j = 0; j < 4 * to.count; j += 2) {
    const lengths = f64x2.add(own, to.figures.pair((j >> 2) * size + size - 4 + (j & 3)));
    const products = costs.pair(start + j);
    const squares = f64x2.sub(lengths, f64x2.add(products, products));
    const isCancelled = v128.any_true(f64x2.lt(squares, f64x2.mul(lengths, f64x2.splat(CANCELLED))));
    costs.setPair(start + j, isCancelled ? directSquares(from, i, to, j) : squares);
  }
}

/** Writes at costs[start…] the costs from the four points of panel `row` to all of `to`, in lines of whole panels. */
export function measurePanel(gauge: Gauge, from: Panels, row: i32, to: Panels, costs: F64s, start: i32): void {
  const width = 4 * to.count;
  const end = start + 4 * width;
  if (gauge.norm === 1) from.gatherRows(SIZES, row, to, costs, start);
  else if (gauge.norm > 2) from.gatherRows(LARGEST, row, to, costs, start);
  else if (from.dimension < LEAST_DOTTED) from.gatherRows(SQUARES, row, to, costs, start);
  else {
    from.gatherRows(PRODUCTS, row, to, costs, start);
    for (let i = 0; i < 4; i++) squareProducts(from, 4 * row + i, to, costs, start + i * width);
  }
  if (gauge.norm !== 2) for (let k = start; k < end && gauge.power !== 1; k++) costs[k] = gauge.ofLength(costs[k]);
  else for (let k = start; k < end && !gauge.isSquare; k += 2) costs.setPair(k, gauge.ofSquares(costs.pair(k)));
  spend(width * min(from.dimension + 1, 256));
}
