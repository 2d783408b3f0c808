import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

function bundle(contents) {
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  return text;
}

test("a program that only assigns stays small", () =>
  expect(gzipSync(bundle('export { assign } from "./dist/index.js";')).length).toBeLessThan(25_000));

test("the whole library stays under 335 kB, and holds nothing of the command's", () => {
  const whole = bundle('export * from "./dist/index.js";');
  expect(gzipSync(whole).length).toBeLessThan(335_000);
  expect(whole).not.toMatch(/xlsx|CsvError|commander/);
});
