import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";

const SPARE = 4;

/** The rows, or the columns, of the matrix under elimination: lists that can grow, chained by their length. */
@unmanaged
export class Lines {
  start: I32s;
  length: I32s;
  room: I32s;
  index: I32s;
  value: F64s;
  used: i32;
  storage: i32;
  /** The first line of each length, or −1. */
  firstOfLength: I32s;
  next: I32s;
  previous: I32s;

  @inline
  chain(line: i32): void {
    const first = this.firstOfLength[this.length[line]];
    this.next[line] = first;
    this.previous[line] = -1;
    if (first >= 0) this.previous[first] = line;
    this.firstOfLength[this.length[line]] = line;
  }

  /** Must come before any change to the line's length. */
  @inline
  unchain(line: i32): void {
    const next = this.next[line];
    const previous = this.previous[line];
    if (next >= 0) this.previous[next] = previous;
    if (previous >= 0) this.next[previous] = next;
    else this.firstOfLength[this.length[line]] = next;
  }

  /** Where `line` stores its entry at `index`, which must exist. */
  @inline
  locate(line: i32, index: i32): i32 {
    const indices = this.index;
    let k = this.start[line];
    while (indices[k] !== index) k++;
    return k;
  }

  @inline
  removeAt(line: i32, k: i32): void {
    const length = this.length[line] - 1;
    const last = this.start[line] + length;
    this.length[line] = length;
    this.index[k] = this.index[last];
    this.value[k] = this.value[last];
  }

  @inline
  append(line: i32, index: i32, value: f64): void {
    const length = this.length[line];
    if (length === this.room[line]) relocate(this, line, 2 * length);
    const k = this.start[line] + length;
    this.index[k] = index;
    this.value[k] = value;
    this.length[line] = length + 1;
  }
}

export function createLines(count: i32): Lines {
  const lines = create<Lines>();
  lines.start = I32s.unset(count);
  lines.length = I32s.unset(count);
  lines.room = I32s.unset(count);
  lines.firstOfLength = I32s.unset(count + 2);
  lines.next = I32s.unset(count);
  lines.previous = I32s.unset(count);
  return lines;
}

export function clearLines(lines: Lines, count: i32): void {
  lines.used = 0;
  lines.length.clear(count);
  lines.firstOfLength.vacate(count + 2);
}

/** Moves a line to the end of the storage, with room for at least `entries`. */
export function relocate(lines: Lines, line: i32, entries: i32): void {
  const start = lines.used;
  const room = entries + SPARE;
  if (start + room > lines.storage) {
    lines.storage = 2 * (start + room) + 64;
    lines.index = lines.index.grown(start, lines.storage);
    lines.value = lines.value.grown(start, lines.storage);
  }
  for (let k = 0, from = lines.start[line]; k < lines.length[line]; k++) {
    lines.index[start + k] = lines.index[from + k];
    lines.value[start + k] = lines.value[from + k];
  }
  lines.start[line] = start;
  lines.room[line] = room;
  lines.used = start + room;
}
