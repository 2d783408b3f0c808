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

/** The text starts with the 256 bytes in the order of their ranks, each written as if it were a rank. */
export function toText(bytes: Uint8Array): string {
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
  return bytes.subarray(256, count);
}
