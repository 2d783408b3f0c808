import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { kernelBytes, matchingBytes } from "../../../src/core/wasm/binaries.js";

afterEach(() => vi.unstubAllGlobals());

test.each([true, false])("the embedded text decodes to the built binaries (Buffer: %s)", (hasBuffer) => {
  if (!hasBuffer) vi.stubGlobal("Buffer", undefined);
  const [kernels, matching] = [kernelBytes(), matchingBytes()];
  vi.unstubAllGlobals();
  expect(readFileSync("build/kernels.wasm").equals(kernels)).toBe(true);
  expect(readFileSync("build/matching.wasm").equals(matching)).toBe(true);
});
