import { outOfMemory } from "../host";
import { fillBytes } from "./bytes";

// Pointers from 2 GiB up would reach JavaScript as negative numbers.
const LIMIT: u64 = 0x7fff0000;
// The checked build keeps each block's size in front of it.
const HEADER: usize = ASC_NO_ASSERT ? 0 : 16;
const BASE: usize = (__heap_base + 15) & ~15;

let top: usize = BASE;

/** A 16-byte aligned block with arbitrary content. */
export function reserve(bytes: u64): usize {
  const block = top + HEADER;
  const end = (<u64>block + bytes + 15) & ~15;
  if (end > LIMIT) outOfMemory();
  const pages = memory.size();
  const missing = <i32>((end + 0xffff) >> 16) - pages;
  // Every growth detaches the host's views, so grow in large steps where the host allows.
  if (missing > 0 && memory.grow(max(missing, min(pages >> 1, 512))) < 0 && memory.grow(missing) < 0) outOfMemory();
  if (!ASC_NO_ASSERT) store<usize>(top, <usize>bytes);
  top = <usize>end;
  return block;
}

/** A block of zeros. */
export function allocate(bytes: u64): usize {
  const block = reserve(bytes);
  fillBytes(block, 0, (<usize>bytes + 15) & ~15);
  return block;
}

/** A record with every field zero. */
export function create<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}

export function sizeOf(block: usize): usize {
  return load<usize>(block - HEADER);
}

export function arenaMark(): usize {
  return top;
}

/** Frees every block made since `mark`; 0 frees them all. */
export function arenaRelease(mark: usize): void {
  top = max(mark, BASE);
}

/** A record with the same fields, whose arrays are shared. */
export function twinOf<T>(record: T): T {
  const twin = create<T>();
  memory.copy(changetype<usize>(twin), changetype<usize>(record), offsetof<T>());
  return twin;
}
