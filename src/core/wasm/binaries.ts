import { KERNELS_TEXT } from "./binary.generated.js";
import { KERNELS_FILE } from "./kernels.generated.js";
import { MATCHING_TEXT } from "./matching.generated.js";
import { fromText } from "./text.js";

/** Defined in Node's build alone, which has the binary as a file too. */
declare const BINARY_FOLDER: string | undefined;

/** A file is far quicker to read than a script is to parse. A bundler or a sandbox may leave only the script. */
export function kernelBytes(): Uint8Array<ArrayBuffer> {
  try {
    if (typeof BINARY_FOLDER === "string")
      return globalThis.process.getBuiltinModule("node:fs").readFileSync(`${BINARY_FOLDER}/${KERNELS_FILE}`);
  } catch {}
  return fromText(KERNELS_TEXT);
}

export function matchingBytes(): Uint8Array<ArrayBuffer> {
  return fromText(MATCHING_TEXT);
}
