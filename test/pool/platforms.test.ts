import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

const PROBLEM = "{ cost: [[2]], marginals: [[3], [3]] }";
const SOLVE = `try { console.log(require("axial-transport").solve(${PROBLEM}).value) } catch ({ message }) { console.log(message) }`;
const node = (args, env = {}) =>
  spawnSync(process.execPath, args, { encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0", ...env } });

test.each([
  ["TextDecoder", "delete globalThis.TextDecoder;", /^6\n$/],
  ["WebAssembly", "delete globalThis.WebAssembly;", /needs WebAssembly, which/],
  [
    "SIMD",
    "WebAssembly.validate = () => false; WebAssembly.Module = function () { throw new WebAssembly.CompileError() };",
    /needs WebAssembly SIMD/,
  ],
  [
    "the right to compile",
    "WebAssembly.Module = function () { throw new WebAssembly.CompileError() };",
    /wasm-unsafe-eval/,
  ],
])("without %s", (_, prelude, printed) => expect(node(["--eval", prelude + SOLVE]).stdout).toMatch(printed));

test.runIf(process.platform === "linux")("under a cap on address space", () => {
  const { stdout } = spawnSync("bash", ["-c", `ulimit -v 4000000; "${process.execPath}"`], {
    input: SOLVE,
    encoding: "utf8",
  });
  expect(stdout).toMatch(/could not reserve address space/);
});

test("many calls share one signal without a warning, whatever NODE_OPTIONS says", () => {
  const script = `import { createPool } from "axial-transport/pool";
    const [pool, { signal }] = [createPool({ workers: 1 }), new AbortController()];
    const solutions = await Promise.all(Array.from({ length: 30 }, () => pool.solve(${PROBLEM}, { signal })));
    console.log(solutions.length);`;
  expect(node(["--eval", script], { NODE_OPTIONS: "--input-type=module" })).toMatchObject({
    stdout: "30\n",
    stderr: "",
  });
});
