import { create } from "./arena";

/** Random numbers of a heuristic's own, the same in every solve. */
@unmanaged
export class Dice {
  state: u64;

  @inline
  bits(): u32 {
    // Knuth's 64-bit congruential generator.
    this.state = this.state * (((<u64>0x5851f42d) << 32) | 0x4c957f2d) + (((<u64>0x14057b7e) << 32) | 0xf767814f);
    return <u32>(this.state >> 32);
  }

  /** Uniform in [0, 1). */
  @inline
  next(): f64 {
    return <f64>(<i32>(this.bits() >> 1)) / 2147483648.0;
  }

  @inline
  below(count: i32): i32 {
    return <i32>((<u64>this.bits() * <u64>count) >> 32);
  }
}

export function createDice(): Dice {
  return create<Dice>();
}
