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
  [
    "room on the main thread, as in Chrome 110",
    'WebAssembly.Module = function () { throw new RangeError("WebAssembly.Compile is disallowed on the main thread, if the buffer size is larger than 4KB.") };',
    /before version 115 Chrome compiles at most 4 kB/,
  ],
  ["files to read", "delete process.getBuiltinModule;", /^6\n$/],
])("without %s", (_, prelude, printed) => expect(node(["--eval", prelude + SOLVE]).stdout).toMatch(printed));

test.each([
  ["require", [], 'const { solve } = require("axial-transport");'],
  ["import", ["--input-type=module"], 'import { solve } from "axial-transport";'],
  ["the bundlers' build", ["--input-type=module"], 'import { solve } from "./dist/index.js";'],
])("an uncaught error by %s is a few lines with our names", (_, flags, load) => {
  const { stderr } = node([...flags, "--eval", `${load} solve({ cost: [1, NaN], marginals: [[1, 1]] })`]);
  expect(stderr).toMatch(/InputError: cost\[1\] is NaN.*\n +at .*invalidCost .*at CostStore\.load /s);
  expect(stderr.length).toBeLessThan(2000);
});

test("Node loads only the parts that a call needs", () => {
  const partsAfter = (call) =>
    node(["--print", `require("axial-transport").${call}; Object.keys(require.cache).join()`]).stdout.match(
      /(?<=node.)[\w-]+(?=\.cjs)/g,
    );
  expect(partsAfter("solve({ cost: [1, 3, 3, 1], marginals: [[2, 1], [1, 2]] })")).toEqual(["index"]);
  expect(partsAfter("assign([[1]])")).not.toContain("general");
  const large =
    "solve({ cost: new Float64Array(8000).map((_, k) => k ** 2 % 101), marginals: Array(3).fill(Array(20).fill(1)) })";
  expect(partsAfter(large)).toEqual(["index", "presolve", "general"]);
});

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
