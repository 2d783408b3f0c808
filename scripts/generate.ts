// Compiles the kernels and bundles the pool's worker, and writes both, with the kernels' types, as modules under src/.
// Empties dist/ for the builds that follow. With --checked, also compiles the bounds-checked kernels that the tests use.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build, type Plugin } from "esbuild";
import { describeKernels } from "./kernel-types.js";

async function compileKernels([entry, target, ...flags]: string[]): Promise<void> {
  const compiler = fileURLToPath(import.meta.resolve("assemblyscript/bin/asc.js"));
  await promisify(execFile)(process.execPath, ["--enable-source-maps", compiler, entry, "--target", target, ...flags]);
}

/** A worker gets the compiled module from its pool, so it needs no copy of the binary. */
const withoutBinary: Plugin = {
  name: "without-binary",
  setup: (bundler) =>
    bundler.onLoad({ filter: /(binary|matching)\.generated/ }, () => ({
      contents: 'export const KERNELS_TEXT = "", MATCHING_TEXT = "";',
    })),
};

function embed(path: string, name: string, text: string): void {
  writeFileSync(path, `export const ${name}: string = ${JSON.stringify(text)};\n`);
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("build", { recursive: true });
const builds = [
  ["assembly/index.ts", "release"],
  ["assembly/methods/matching/index.ts", "release", "--outFile", "build/matching.wasm"],
  ...(process.argv.includes("--checked") ? [["assembly/index.ts", "checked"]] : []),
];
await Promise.all(builds.map(compileKernels));
embed("src/core/wasm/binary.generated.ts", "KERNELS_TEXT", readFileSync("build/kernels.wasm", "base64"));
embed("src/core/wasm/matching.generated.ts", "MATCHING_TEXT", readFileSync("build/matching.wasm", "base64"));
// Named by its content, so that no other version's file can be taken for it.
const kernelsFile = `kernels-${createHash("sha256").update(readFileSync("build/kernels.wasm")).digest("hex").slice(0, 12)}.wasm`;
mkdirSync("dist/node", { recursive: true });
copyFileSync("build/kernels.wasm", `dist/node/${kernelsFile}`);
writeFileSync(
  "src/core/wasm/kernels.generated.ts",
  [
    'import type { Pointer } from "./pointer.js";',
    readFileSync("assembly/core/status.ts", "utf8"),
    `export const KERNELS_FILE = "${kernelsFile}";`,
    describeKernels("MatchingKernels", "assembly/methods/matching/index.ts"),
    describeKernels("Kernels", "assembly/index.ts"),
  ].join("\n"),
);

await build({
  entryPoints: ["src/apps/pool/worker.ts"],
  outfile: "build/worker.js",
  bundle: true,
  minify: true,
  target: "es2022",
  plugins: [withoutBinary],
});
embed("src/apps/pool/worker-source.generated.ts", "WORKER_SOURCE", readFileSync("build/worker.js", "utf8"));
