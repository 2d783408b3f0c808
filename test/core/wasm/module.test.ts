import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { kernelBytes, matchingBytes } from "../../../src/core/wasm/binaries.js";
import { fromText, toText } from "../../../src/core/wasm/text.js";

afterEach(() => vi.unstubAllGlobals());

test.each([true, false])("the embedded text decodes to the built binaries (Buffer: %s)", (hasBuffer) => {
  if (!hasBuffer) vi.stubGlobal("Buffer", undefined);
  const [kernels, matching] = [kernelBytes(), matchingBytes()];
  vi.unstubAllGlobals();
  expect(readFileSync("build/kernels.wasm").equals(kernels)).toBe(true);
  expect(readFileSync("build/matching.wasm").equals(matching)).toBe(true);
});

test("every byte survives being written as text, which needs no escapes", () => {
  const bytes = Uint8Array.from({ length: 3000 }, (_, k) => (k < 256 ? k : (k * k) % 251));
  const text = toText(bytes);
  expect(fromText(text)).toEqual(bytes);
  expect(JSON.stringify(text)).toBe(`"${text}"`);
});
