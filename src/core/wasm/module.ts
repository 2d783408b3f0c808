// The only file that knows the loader, which its authors have deprecated.

import { instantiateSync } from "@assemblyscript/loader";
import { kernelBytes, matchingBytes } from "./binaries.js";

/** The functions that assembly/core/host.ts declares. */
export type Host = { outOfMemory(): void; checkpoint(): void };

let compiled: WebAssembly.Module | undefined;
let compiledForMatching: WebAssembly.Module | undefined;

/** A module with one function that makes a SIMD vector. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

function whyNotCompiled(cause: unknown): string {
  if (typeof WebAssembly === "undefined")
    return "needs WebAssembly, which this runtime lacks or has switched off, as --jitless and Lockdown Mode do";
  if (!WebAssembly.validate(Uint8Array.from(SIMD_PROBE)))
    return "needs WebAssembly SIMD, which this runtime or processor lacks; use Chrome 115, Firefox 115, Safari 16.4 or later, with SSE4.1 on x86";
  if (/main thread/.test(String(cause)))
    return "could not start, since before version 115 Chrome compiles at most 4 kB of WebAssembly at once on the main thread; update it, or solve in a worker";
  return (
    "could not compile its WebAssembly kernels; under a content security policy add 'wasm-unsafe-eval' to " +
    "script-src, and on an edge runtime pass axial-transport/kernels.wasm to useWasmModule"
  );
}

function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    throw new Error(`axial-transport ${whyNotCompiled(cause)}.`, { cause });
  }
}

export function kernelModule(): WebAssembly.Module {
  compiled ??= compile(kernelBytes());
  return compiled;
}

/** The matching kernels alone, so that a bundler can leave the others out. */
export function matchingModule(): WebAssembly.Module {
  compiledForMatching ??= compile(matchingBytes());
  return compiledForMatching;
}

export function setKernelModule(module: WebAssembly.Module): void {
  compiled = module;
  compiledForMatching = module;
}

export function instantiate<Exports>(module: WebAssembly.Module, host: Host): Exports {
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
