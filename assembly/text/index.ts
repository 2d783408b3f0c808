// A module of its own, since JavaScript that has only just been loaded takes ten times as long over this loop.

import { FIRST, SHORT } from "./code";

const RANKED: usize = 256;

/** Turns the text at the start of memory into bytes, in place. Returns where they end; the first RANKED are the table. */
export function decode(length: usize): usize {
  let end: usize = 0;
  for (let at: usize = 0; at < length; at++) {
    let code = <i32>load<u8>(at) - FIRST;
    if (code >= SHORT) code = (code - SHORT + 1) * SHORT + load<u8>(++at) - FIRST;
    store<u8>(end, end < RANKED ? code : load<u8>(code));
    end++;
  }
  return end;
}
