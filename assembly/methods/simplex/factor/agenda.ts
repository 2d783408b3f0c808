import { create } from "../../../core/memory/arena";
import { I32s } from "../../../core/memory/arrays";

/** A set of numbers that are taken out in rising order, as bits with a summary bit for each word. */
@unmanaged
export class Agenda {
  words: I32s;
  summary: I32s;
  groups: i32;
  /** No summary word before this one has a bit set. */
  cursor: i32;

  @inline
  add(item: i32): void {
    this.words[item >> 5] |= 1 << (item & 31);
    this.summary[item >> 10] |= 1 << ((item >> 5) & 31);
  }

  /** The least item, or −1. Until then, only items beyond the last one taken may be added. */
  @inline
  take(): i32 {
    let group = this.cursor;
    while (group < this.groups && this.summary[group] === 0) group++;
    this.cursor = group < this.groups ? group : 0;
    if (group === this.groups) return -1;
    const word = (group << 5) + ctz(this.summary[group]);
    const bits = this.words[word];
    const rest = bits & (bits - 1);
    this.words[word] = rest;
    this.summary[group] &= this.summary[group] - <i32>(rest === 0);
    return (word << 5) + ctz(bits);
  }
}

export function createAgenda(size: i32): Agenda {
  const agenda = create<Agenda>();
  agenda.groups = (size >> 10) + 1;
  agenda.words = I32s.zeros(32 * agenda.groups);
  agenda.summary = I32s.zeros(agenda.groups);
  return agenda;
}
