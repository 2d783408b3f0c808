const [NEWLINE, RETURN, SPACE, QUOTE, MINUS, ZERO] = [10, 13, 32, 34, 45, 48];
const [HASH, COLON, LETTER_E] = [35, 58, 69];
const MOST_FIELDS = 256;
/** Up to this many digits, and their power of ten, are exact, so one division rounds as a parser would. */
const MOST_DIGITS = 15;
const TENS = Float64Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Steps through the rows of UTF-8 text. A row with a line break or a quote inside a cell has `fields` of −1. */
export class RowScanner {
  readonly bytes: Uint8Array;
  /** Of the row at hand. */
  line: number;
  fields = 0;
  readonly starts = new Int32Array(MOST_FIELDS);
  readonly ends = new Int32Array(MOST_FIELDS);
  private at = 0;
  private readonly delimiter: number;
  private readonly decoder = new TextDecoder("utf-8", { fatal: true });

  constructor(bytes: Uint8Array, delimiter: string, firstLine: number) {
    this.bytes = bytes;
    this.delimiter = delimiter.charCodeAt(0);
    for (this.line = 0; this.line < firstLine - 1; this.line++) this.at = bytes.indexOf(NEWLINE, this.at) + 1;
  }

  isLast(): boolean {
    return this.bytes.subarray(this.at).every((byte) => byte <= SPACE);
  }

  /** Moves to the next row that is not blank. */
  next(): boolean {
    const { bytes, delimiter, starts, ends } = this;
    const { length } = bytes;
    for (let at = this.at; at < length; ) {
      let [fields, filled, isPlain] = [0, 0, true];
      this.line++;
      for (let byte = delimiter; byte === delimiter && isPlain; fields++) {
        const isQuoted = bytes[at] === QUOTE;
        if (isQuoted) at++;
        const start = at;
        const stop = isQuoted ? QUOTE : delimiter;
        while (at < length && bytes[at] !== stop && bytes[at] !== NEWLINE && bytes[at] !== RETURN) at++;
        starts[fields] = start;
        ends[fields] = at;
        filled += at - start;
        if (isQuoted) isPlain = bytes[at++] === QUOTE;
        const hasReturn = bytes[at] === RETURN;
        if (hasReturn) at++;
        byte = at < length ? bytes[at] : NEWLINE;
        at++;
        isPlain &&= fields + 1 < MOST_FIELDS && (byte === NEWLINE || (byte === delimiter && !hasReturn));
      }
      this.at = at;
      this.fields = isPlain ? fields : -1;
      if (filled > 0 || !isPlain) return true;
    }
    return false;
  }

  /** Nothing, for a cell that the general reader must see. */
  text(field: number): string | undefined {
    try {
      const text = this.decoder.decode(this.bytes.subarray(this.starts[field], this.ends[field])).trim();
      return text.startsWith('"') || text.includes("\0") ? undefined : text;
    } catch {
      return undefined;
    }
  }

  /** A spreadsheet's errors start with # or with Err. */
  mayBeError(field: number): boolean {
    const first = this.bytes[this.starts[field]];
    return first === HASH || (first === LETTER_E && this.bytes[this.starts[field] + 3] === COLON);
  }

  texts(): string[] {
    return Array.from({ length: this.fields }, (_, field) => this.text(field) ?? "");
  }

  /** Digits with perhaps a minus and a decimal mark, or else NaN. */
  plainNumber(field: number, mark: number): number {
    const { bytes } = this;
    const end = this.ends[field];
    const start = bytes[this.starts[field]] === MINUS ? this.starts[field] + 1 : this.starts[field];
    let value = 0;
    let markAt = -1;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = 10 * value + digit;
      else if (bytes[at] === mark && markAt < 0) markAt = at;
      else return Number.NaN;
    }
    const digits = end - start - (markAt < 0 ? 0 : 1);
    if (digits <= 0) return Number.NaN;
    if (digits > MOST_DIGITS) value = this.longNumber(start, end, markAt);
    else if (markAt >= 0) value /= TENS[end - markAt - 1];
    return start > this.starts[field] ? -value : value;
  }

  private longNumber(start: number, end: number, markAt: number): number {
    let text = "";
    for (let at = start; at < end; at++) text += at === markAt ? "." : String.fromCharCode(this.bytes[at]);
    return Number(text) < Infinity ? Number(text) : Number.NaN;
  }
}

/** The ids of the labels that a column has had, by their bytes. */
export class Spellings {
  private readonly scanner: RowScanner;
  /** By slot: where the spelling starts, its length (0 for a free slot), and its id. */
  private slots = new Int32Array(3 * 1024);
  private count = 0;

  constructor(scanner: RowScanner) {
    this.scanner = scanner;
  }

  /** The id of a field of the row at hand, or −1. */
  find(field: number): number {
    const { starts, ends } = this.scanner;
    const slot = this.slotOf(starts[field], ends[field] - starts[field]);
    return this.slots[slot + 1] > 0 ? this.slots[slot + 2] : -1;
  }

  add(field: number, id: number): number {
    const { starts, ends } = this.scanner;
    const old = this.slots;
    if (6 * ++this.count > old.length) {
      this.slots = new Int32Array(4 * old.length);
      for (let slot = 0; slot < old.length; slot += 3)
        if (old[slot + 1] > 0) this.slots.set(old.subarray(slot, slot + 3), this.slotOf(old[slot], old[slot + 1]));
    }
    this.slots.set(
      [starts[field], ends[field] - starts[field], id],
      this.slotOf(starts[field], ends[field] - starts[field]),
    );
    return id;
  }

  private slotOf(start: number, length: number): number {
    const { slots } = this;
    const { bytes } = this.scanner;
    const mask = slots.length / 3 - 1;
    let hash = 0;
    for (let k = 0; k < length; k++) hash = Math.imul(hash ^ bytes[start + k], 0x9e3779b1);
    for (let place = (hash ^ (hash >>> 15)) & mask; ; place = (place + 1) & mask) {
      const slot = 3 * place;
      if (slots[slot + 1] === 0) return slot;
      let same = slots[slot + 1] === length ? 0 : -1;
      while (same >= 0 && same < length && bytes[slots[slot] + same] === bytes[start + same]) same++;
      if (same === length) return slot;
    }
  }
}
