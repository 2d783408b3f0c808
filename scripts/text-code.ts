import { FIRST, SHORT } from "../assembly/text/code.js";

function codeOf(number: number): string {
  const lead = number < SHORT ? "" : String.fromCharCode(FIRST + SHORT - 1 + Math.floor(number / SHORT));
  return lead + String.fromCharCode(FIRST + (number % SHORT));
}

/** The text that assembly/text/ decodes. */
export function bytesToText(bytes: Uint8Array): string {
  const counts = new Array<number>(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const codes = counts.map((_, byte) => codeOf(ranked.indexOf(byte)));
  return ranked.map(codeOf).join("") + Array.from(bytes, (byte) => codes[byte]).join("");
}
