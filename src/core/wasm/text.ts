// Binaries as printable text. Base64 shifts bytes across characters, which hides their repeats from gzip and costs over a
// quarter more. Here each byte is its rank by frequency: one digit for the common ones, and else a prefix and a digit.

/** The digits are the characters from "(" on, less the backslash. */
const FIRST = 40;
const BACKSLASH = 92;
/** The three digits after these are the prefixes. */
const SINGLES = 83;

function characterOf(digit: number): string {
  return String.fromCharCode(FIRST + digit + Number(FIRST + digit >= BACKSLASH));
}

/**
 * The numbers of locals break up runs of instructions that repeat. So each byte after one that may be local.get, set or
 * tee goes to the back, which saves gzip a twelfth. This moves them there or, with `isBack`, home again.
 */
function moveLocals(given: Uint8Array, isBack: boolean): Uint8Array<ArrayBuffer> {
  const moved = new Uint8Array(given.length);
  for (let at = 0, front = 0, back = given.length, isLocal = false; at < given.length; at++) {
    const apart: number = isLocal ? --back : front++;
    const byte = given[isBack ? apart : at];
    moved[isBack ? at : apart] = byte;
    isLocal = !isLocal && byte >= 0x20 && byte <= 0x22;
  }
  return moved;
}

/** The text starts with the 256 bytes in the order of their ranks, each written as if it were a rank. */
export function toText(binary: Uint8Array): string {
  const bytes = moveLocals(binary, false);
  const counts = new Array<number>(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const write = (rank: number): string =>
    (rank < SINGLES ? "" : characterOf(SINGLES + Math.floor(rank / SINGLES) - 1)) + characterOf(rank % SINGLES);
  const texts = counts.map((_, byte) => write(ranked.indexOf(byte)));
  return [...ranked.map(write), ...Array.from(bytes, (byte) => texts[byte])].join("");
}

export function fromText(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let count = 0;
  for (let at = 0, prefix = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const digit = code - FIRST - (code > BACKSLASH ? 1 : 0);
    if (digit >= SINGLES) prefix = (digit - SINGLES + 1) * SINGLES;
    else {
      bytes[count] = count < 256 ? prefix + digit : bytes[prefix + digit];
      count++;
      prefix = 0;
    }
  }
  return moveLocals(bytes.subarray(256, count), true);
}
