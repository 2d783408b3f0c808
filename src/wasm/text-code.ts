// Binaries are embedded as printable ASCII with whole characters for each byte. Base64 would shift repeated runs against
// each other, and gzip to a quarter more. The text starts with the 256 bytes in hex, the commonest first, and then gives
// each byte's rank: one character for the first SHORT, and two for the others.

const FIRST = 35;
const SHORT = 90;
const TABLE = 512;

export function bytesToText(bytes: Uint8Array): string {
  const counts = new Array<number>(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const codeOf = (rank: number): string =>
    (rank < SHORT ? "" : String.fromCharCode(FIRST + SHORT - 1 + Math.floor(rank / SHORT))) +
    String.fromCharCode(FIRST + (rank % SHORT));
  const codes = counts.map((_, byte) => codeOf(ranked.indexOf(byte)));
  return (
    ranked.map((byte) => byte.toString(16).padStart(2, "0")).join("") +
    Array.from(bytes, (byte) => codes[byte]).join("")
  );
}

export function textToBytes(text: string): Uint8Array<ArrayBuffer> {
  const ranked = new Uint8Array(256).map((_, rank) => Number.parseInt(text.slice(2 * rank, 2 * rank + 2), 16));
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = TABLE, end = text.length; at < end; at++) {
    const code = text.charCodeAt(at) - FIRST;
    bytes[length++] = ranked[code < SHORT ? code : (code - SHORT + 1) * SHORT + text.charCodeAt(++at) - FIRST];
  }
  return bytes.subarray(0, length);
}
