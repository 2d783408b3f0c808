// The only file that knows the loader, which its authors have deprecated.

import { instantiateSync } from "@assemblyscript/loader";
import { KERNELS_TEXT } from "./binary.generated.js";
import { DECODER } from "./decoder.generated.js";
import { MATCHING_TEXT } from "./matching.generated.js";

/** The functions that assembly/host.ts declares. */
export type Host = { outOfMemory(): void; checkpoint(): void };

type Decoder = { memory: WebAssembly.Memory; decode(length: number): number };

/** The decoder's table comes before the binary. */
const RANKED_BYTES = 256;

let compiled: WebAssembly.Module | undefined;
let compiledForMatching: WebAssembly.Module | undefined;

/** A module with one function that makes a SIMD vector. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

function whyNotCompiled(): string {
  if (typeof WebAssembly === "undefined")
    return "needs WebAssembly, which this runtime lacks or has switched off, as --jitless and Lockdown Mode do";
  if (!WebAssembly.validate(Uint8Array.from(SIMD_PROBE)))
    return "needs WebAssembly SIMD, which this runtime or processor lacks; use Chrome 110, Firefox 115, Safari 16.4 or later, with SSE4.1 on x86";
  return (
    "could not compile its WebAssembly kernels; under a content security policy add 'wasm-unsafe-eval' to " +
    "script-src, and on an edge runtime pass axial-transport/kernels.wasm to useWasmModule"
  );
}

function compileBytes(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    throw new Error(`axial-transport ${whyNotCompiled()}.`, { cause });
  }
}

/** Compiles a binary that is embedded as assembly/text/code.ts describes. */
function compile(text: string): WebAssembly.Module {
  const { memory, decode } = instantiate<Decoder>(compileBytes(Uint8Array.from(DECODER)));
  const bytes = new Uint8Array(memory.buffer);
  // Jest's jsdom has no TextEncoder.
  if (typeof TextEncoder === "function") new TextEncoder().encodeInto(text, bytes);
  else for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return compileBytes(bytes.subarray(RANKED_BYTES, decode(text.length)));
}

export function kernelModule(): WebAssembly.Module {
  compiled ??= compile(KERNELS_TEXT);
  return compiled;
}

/** The matching kernels alone, so that a bundler can leave the others out. */
export function matchingModule(): WebAssembly.Module {
  compiledForMatching ??= compile(MATCHING_TEXT);
  return compiledForMatching;
}

export function setKernelModule(module: WebAssembly.Module): void {
  compiled = module;
  compiledForMatching = module;
}

export function instantiate<Exports>(module: WebAssembly.Module, host: Host | Record<string, never> = {}): Exports {
  try {
    return instantiateSync(module, { host }).instance.exports as unknown as Exports;
  } catch (cause) {
    if ((cause as Error).name !== "RangeError") throw cause;
    throw new Error(
      "axial-transport could not reserve address space for WebAssembly, which takes about 10 GB but uses no memory; " +
        "lift the cap (ulimit -v), or start Node with --disable-wasm-trap-handler.",
      { cause },
    );
  }
}
