import { create } from "../../core/memory/arena";
import { lesser } from "../../core/memory/vectors";

// The arc over a chord gets infinitely steep at the diameter, so tangents are taken no further out than this share of it.
const LAST_TANGENT: f64 = 0.99;

/** How two points make a cost: their distance under a norm, or the arc of a sphere over it, to a power. */
@unmanaged
export class Gauge {
  /** 1, 2 or Infinity. */
  norm: f64;
  /** 0 off a sphere. */
  radius: f64;
  power: f64;
  /** The cost is the squared Euclidean distance itself. */
  isSquare: bool;

  ofLength(length: f64): f64 {
    const power = this.power;
    if (power === 1) return length;
    if (power === 2) return length * length;
    if (power === 4) return length * length * (length * length);
    return power === 3 ? length * length * length : power === 1.5 ? length * sqrt(length) : length ** power;
  }

  arcOver(chord: f64): f64 {
    return 2 * this.radius * Math.asin(lesser(1, chord / (2 * this.radius)));
  }

  /** The cost of a squared Euclidean distance. */
  @inline
  ofSquare(square: f64): f64 {
    return this.isSquare ? square : this.ofLength(this.radius > 0 ? this.arcOver(sqrt(square)) : sqrt(square));
  }

  ofSquares(squares: v128): v128 {
    if (this.power === 1 && this.radius === 0) return f64x2.sqrt(squares);
    return f64x2(this.ofSquare(f64x2.extract_lane(squares, 0)), this.ofSquare(f64x2.extract_lane(squares, 1)));
  }

  /** On a sphere: the height of a tangent to the cost at this squared chord, and its slope over the chord. */
  tangentAt(square: f64): v128 {
    const chord = sqrt(square);
    const touched = lesser(chord, 2 * LAST_TANGENT * this.radius);
    const half = touched / (2 * this.radius);
    const arc = this.arcOver(touched);
    const cost = this.ofLength(arc);
    const slope = (this.power * cost) / (arc * sqrt(1 - half * half));
    return square > 1e-300 ? f64x2(cost + slope * (chord - touched), slope / chord) : f64x2.splat(0);
  }
}

export function createGauge(norm: f64, radius: f64, power: f64): Gauge {
  const gauge = create<Gauge>();
  gauge.norm = norm;
  gauge.radius = radius;
  gauge.power = power;
  gauge.isSquare = norm === 2 && radius === 0 && power === 2;
  return gauge;
}
