// The only file that knows the loader, which its authors have deprecated.

import { instantiateSync } from "@assemblyscript/loader";
import { KERNELS_BASE64 } from "./binary.generated.js";
import { MATCHING_BASE64 } from "./matching.generated.js";

/** The functions that assembly/host.ts declares. */
export type Host = { outOfMemory(): void; checkpoint(): void };

let compiled: WebAssembly.Module | undefined;
let compiledForMatching: WebAssembly.Module | undefined;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node 20's own atob is written in JavaScript, and takes longer than the rest of start-up.
  const nodeBuffer = (globalThis as { Buffer?: { from(text: string, encoding: string): Uint8Array<ArrayBuffer> } })
    .Buffer;
  if (nodeBuffer) return nodeBuffer.from(base64, "base64");
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** A module with one function that makes a SIMD vector. */
const SIMD_PROBE = "AGFzbQEAAAABBQFgAAF7AwIBAAoIAQYAQQD9Dws=";

function whyNotCompiled(): string {
  if (typeof WebAssembly === "undefined")
    return "needs WebAssembly, which this runtime lacks or has switched off, as --jitless and Lockdown Mode do";
  if (!WebAssembly.validate(decode(SIMD_PROBE)))
    return "needs WebAssembly SIMD, which this runtime or processor lacks; use Chrome 110, Firefox 115, Safari 16.4 or later, with SSE4.1 on x86";
  return (
    "could not compile its WebAssembly kernels; under a content security policy add 'wasm-unsafe-eval' to " +
    "script-src, and on an edge runtime pass axial-transport/kernels.wasm to useWasmModule"
  );
}

function compile(base64: string): WebAssembly.Module {
  try {
    return new WebAssembly.Module(decode(base64));
  } catch (cause) {
    throw new Error(`axial-transport ${whyNotCompiled()}.`, { cause });
  }
}

export function kernelModule(): WebAssembly.Module {
  compiled ??= compile(KERNELS_BASE64);
  return compiled;
}

/** The matching kernels alone, so that a bundler can leave the others out. */
export function matchingModule(): WebAssembly.Module {
  compiledForMatching ??= compile(MATCHING_BASE64);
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
