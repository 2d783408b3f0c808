import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test.each([true, false])("the embedded text decodes to the built binary (TextEncoder: %s)", async (hasEncoder) => {
  vi.resetModules();
  const { kernelModule } = await import("../../src/wasm/module.js");
  const compile = vi.spyOn(WebAssembly, "Module");
  if (!hasEncoder) vi.stubGlobal("TextEncoder", undefined);
  kernelModule();
  expect(readFileSync("build/kernels.wasm").equals(compile.mock.lastCall[0])).toBe(true);
});
