import { spend } from "../../core/host";
import { F64s } from "../../core/memory/arrays";
import { raise } from "./power";

// Costs in many dimensions, four rows by four columns at a time. Points are centred, and lie in panels of four: the
// first coordinates of all four, then the second ones, and so on, and last their squared lengths.

/** Below this share of the squared lengths, a square found by a dot product has lost too many digits. */
const CANCELLED: f64 = 1e-2;

function directSquare(from: F64s, a: i32, to: F64s, b: i32, dimension: i32): f64 {
  let square: f64 = 0;
  for (let d = 0; d < 4 * dimension; d += 4) square += (from[a + d] - to[b + d]) * (from[a + d] - to[b + d]);
  return square;
}

/** Writes the costs from the four points of panel `row` to those of `panels` panels, row after row. */
export function measurePanel(
  from: F64s,
  row: i32,
  to: F64s,
  panels: i32,
  dimension: i32,
  power: f64,
  costs: F64s,
): void {
  const size = 4 * (dimension + 1);
  const width = 4 * panels;
  const own = row * size;
  for (let panel = 0; panel < panels; panel++) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let b0 = a0;
    let b1 = a0;
    let c0 = a0;
    let c1 = a0;
    let d0 = a0;
    let d1 = a0;
    let y = to.address(panel * size, size);
    for (let x = from.address(own, size), end = x + 32 * dimension; x < end; x += 32, y += 32) {
      const left = v128.load(y);
      const right = v128.load(y, 16);
      let factor = v128.load64_splat(x);
      a0 = f64x2.add(a0, f64x2.mul(factor, left));
      a1 = f64x2.add(a1, f64x2.mul(factor, right));
      factor = v128.load64_splat(x, 8);
      b0 = f64x2.add(b0, f64x2.mul(factor, left));
      b1 = f64x2.add(b1, f64x2.mul(factor, right));
      factor = v128.load64_splat(x, 16);
      c0 = f64x2.add(c0, f64x2.mul(factor, left));
      c1 = f64x2.add(c1, f64x2.mul(factor, right));
      factor = v128.load64_splat(x, 24);
      d0 = f64x2.add(d0, f64x2.mul(factor, left));
      d1 = f64x2.add(d1, f64x2.mul(factor, right));
    }
    const at = 4 * panel;
    costs.setPair(at, a0);
    costs.setPair(at + 2, a1);
    costs.setPair(at + width, b0);
    costs.setPair(at + width + 2, b1);
    costs.setPair(at + 2 * width, c0);
    costs.setPair(at + 2 * width + 2, c1);
    costs.setPair(at + 3 * width, d0);
    costs.setPair(at + 3 * width + 2, d1);
    for (let i = 0; i < 4; i++) {
      for (let j = 0; j < 4; j++) {
        const lengths = from[own + size - 4 + i] + to[panel * size + size - 4 + j];
        let square = lengths - 2 * costs[at + i * width + j];
        if (square < CANCELLED * lengths) square = directSquare(from, own + i, to, panel * size + j, dimension);
        costs[at + i * width + j] = power === 2 ? square : raise(square, power);
      }
    }
  }
  spend(panels * size);
}
