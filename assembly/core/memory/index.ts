import { F64s, I32s } from "./arrays";

export { arenaMark, arenaRelease } from "./arena";

/** Room for `length` f64 values, unset. */
export function reserveFloats(length: i32): F64s {
  return F64s.unset(length);
}

/** Room for `length` i32 values, unset. */
export function reserveIntegers(length: i32): I32s {
  return I32s.unset(length);
}
