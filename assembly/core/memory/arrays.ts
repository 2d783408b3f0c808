import { outOfMemory } from "../host";
import { allocate, reserve, sizeOf } from "./arena";
import { copyBytes, fillBytes } from "./bytes";

/** The length of an array with `count` groups of `each`. One that 32 bits cannot hold would not fit in memory either. */
export function checkedProduct(count: i32, each: i32): i32 {
  const length = <i64>count * <i64>each;
  if (length > i32.MAX_VALUE) outOfMemory();
  return <i32>length;
}

// Lengths are taken as unsigned, so that one that has been doubled past 2³¹ asks for too much instead of too little.

/** A bare pointer to f64 values. Only the checked build tests its bounds. */
@unmanaged
export class F64s {
  static zeros(length: i32): F64s {
    return changetype<F64s>(allocate((<u64>(<u32>length)) << 3));
  }

  static unset(length: i32): F64s {
    return changetype<F64s>(reserve((<u64>(<u32>length)) << 3));
  }

  static filled(length: i32, value: f64): F64s {
    const array = F64s.unset(length);
    array.fill(value, length);
    return array;
  }

  @inline
  address(index: i32, count: i32): usize {
    const block = changetype<usize>(this);
    if (!ASC_NO_ASSERT) assert(count === 0 || (index >= 0 && <usize>(index + count) <= sizeOf(block) >> 3));
    return block + ((<usize>index) << 3);
  }

  @inline
  @operator("[]")
  read(index: i32): f64 {
    return load<f64>(this.address(index, 1));
  }

  @inline
  @operator("[]=")
  write(index: i32, value: f64): void {
    store<f64>(this.address(index, 1), value);
  }

  @inline
  pair(index: i32): v128 {
    return v128.load(this.address(index, 2));
  }

  @inline
  setPair(index: i32, value: v128): void {
    v128.store(this.address(index, 2), value);
  }

  clear(length: i32): void {
    fillBytes(this.address(0, length), 0, (<usize>length) << 3);
  }

  fill(value: f64, length: i32): void {
    for (let i = 0; i < length; i++) this[i] = value;
  }

  copyFrom(source: F64s, length: i32): void {
    copyBytes(this.address(0, length), source.address(0, length), (<usize>length) << 3);
  }

  /** A new array of `length` that starts with the first `kept` values; the rest is unset. */
  grown(kept: i32, length: i32): F64s {
    const array = F64s.unset(length);
    array.copyFrom(this, kept);
    return array;
  }
}

/** A bare pointer to i32 values. Only the checked build tests its bounds. */
@unmanaged
export class I32s {
  static zeros(length: i32): I32s {
    return changetype<I32s>(allocate((<u64>(<u32>length)) << 2));
  }

  static unset(length: i32): I32s {
    return changetype<I32s>(reserve((<u64>(<u32>length)) << 2));
  }

  @inline
  address(index: i32, count: i32): usize {
    const block = changetype<usize>(this);
    if (!ASC_NO_ASSERT) assert(count === 0 || (index >= 0 && <usize>(index + count) <= sizeOf(block) >> 2));
    return block + ((<usize>index) << 2);
  }

  @inline
  @operator("[]")
  read(index: i32): i32 {
    return load<i32>(this.address(index, 1));
  }

  @inline
  @operator("[]=")
  write(index: i32, value: i32): void {
    store<i32>(this.address(index, 1), value);
  }

  clear(length: i32): void {
    fillBytes(this.address(0, length), 0, (<usize>length) << 2);
  }

  /** Sets the first `length` values to −1. */
  vacate(length: i32): void {
    fillBytes(this.address(0, length), 0xff, (<usize>length) << 2);
  }

  grown(kept: i32, length: i32): I32s {
    const array = I32s.unset(length);
    copyBytes(array.address(0, kept), this.address(0, kept), (<usize>kept) << 2);
    return array;
  }
}
