import { arenaMark, arenaRelease } from "./arena";
import { I32s } from "./arrays";

const SHORT_RUN = 8;

/** Sorts items[0, count) stably by `precedes`. Runs that are in order already cost one comparison. */
export function sortIntegers<Keys>(
  items: I32s,
  count: i32,
  keys: Keys,
  precedes: (keys: Keys, a: i32, b: i32) => bool,
): void {
  for (let k = 1; k < count; k++) {
    const item = items[k];
    let at = k;
    for (; at % SHORT_RUN > 0 && precedes(keys, item, items[at - 1]); at--) items[at] = items[at - 1];
    items[at] = item;
  }
  const mark = arenaMark();
  const held = I32s.unset(count);
  for (let run = SHORT_RUN; run < count; run *= 2) {
    for (let start = 0; start + run < count; start += 2 * run) {
      const end = min(start + 2 * run, count);
      let right = start + run;
      if (!precedes(keys, items[right], items[right - 1])) continue;
      for (let k = 0; k < run; k++) held[k] = items[start + k];
      for (let left = 0, at = start; left < run; at++)
        items[at] = right < end && precedes(keys, items[right], held[left]) ? items[right++] : held[left++];
    }
  }
  arenaRelease(mark);
}
