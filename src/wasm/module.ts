// The only file that knows the loader, which its authors have deprecated.
import { instantiateSync } from "@assemblyscript/loader";
import { KERNELS_BASE64 } from "./binary.generated.js";
import type { Kernels } from "./kernels.js";

/** The functions that assembly/host.ts declares. */
export type Host = { outOfMemory(): void; checkpoint(): void };

let compiled: WebAssembly.Module | undefined;

function decodeBinary(): Uint8Array<ArrayBuffer> {
  // Node 20's own atob is written in JavaScript, and takes longer than the rest of start-up.
  const nodeBuffer = (globalThis as { Buffer?: { from(text: string, encoding: string): Uint8Array<ArrayBuffer> } })
    .Buffer;
  if (nodeBuffer) return nodeBuffer.from(KERNELS_BASE64, "base64");
  const text = atob(KERNELS_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function kernelModule(): WebAssembly.Module {
  try {
    compiled ??= new WebAssembly.Module(decodeBinary());
    return compiled;
  } catch (cause) {
    throw new Error(
      "axial-transport could not compile its WebAssembly SIMD kernels; under a content security policy add " +
        "'wasm-unsafe-eval' to script-src, and on an edge runtime pass axial-transport/kernels.wasm to useWasmModule.",
      { cause },
    );
  }
}

export function setKernelModule(module: WebAssembly.Module): void {
  compiled = module;
}

export function instantiate(module: WebAssembly.Module, host: Host): Kernels {
  return instantiateSync(module, { host }).instance.exports as unknown as Kernels;
}
