// V8 runs memory.fill and memory.copy as calls into its runtime, which cost more than a short loop.
const SHORT: usize = 512;

/** Sets `bytes` bytes, a multiple of 4, to `byte`. */
export function fillBytes(start: usize, byte: u8, bytes: usize): void {
  if (bytes > SHORT) {
    memory.fill(start, byte, bytes);
    return;
  }
  const pattern = i8x16.splat(<i8>byte);
  let done: usize = 0;
  for (; done + 16 <= bytes; done += 16) v128.store(start + done, pattern);
  for (; done < bytes; done += 4) store<i32>(start + done, i32x4.extract_lane(pattern, 0));
}

/** Copies `bytes` bytes, a multiple of 4, between blocks that do not overlap. */
export function copyBytes(target: usize, source: usize, bytes: usize): void {
  if (bytes > SHORT) {
    memory.copy(target, source, bytes);
    return;
  }
  let done: usize = 0;
  for (; done + 16 <= bytes; done += 16) v128.store(target + done, v128.load(source + done));
  for (; done < bytes; done += 4) store<i32>(target + done, load<i32>(source + done));
}
