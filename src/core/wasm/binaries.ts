import { KERNELS_TEXT } from "./binary.generated.js";
import { KERNELS_FILE } from "./kernels.generated.js";
import { MATCHING_TEXT } from "./matching.generated.js";

/** Defined in Node's build alone, which has the binary as a file too. */
declare const BINARY_FOLDER: string | undefined;

/** A file is far quicker to read than a script is to parse. A bundler or a sandbox may leave only the script. */
export function kernelBytes(): Uint8Array<ArrayBuffer> {
  try {
    if (typeof BINARY_FOLDER === "string")
      return globalThis.process.getBuiltinModule("node:fs").readFileSync(`${BINARY_FOLDER}/${KERNELS_FILE}`);
  } catch {}
  return decoded(KERNELS_TEXT);
}

export function matchingBytes(): Uint8Array<ArrayBuffer> {
  return decoded(MATCHING_TEXT);
}

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}
