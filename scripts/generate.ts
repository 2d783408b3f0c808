// Compiles the kernels and bundles the pool's worker, and embeds both in generated modules under src/.
// Empties dist/ for the builds that follow. With --checked, also compiles the bounds-checked kernels that the tests use.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { build, type Plugin } from "esbuild";

async function compileKernels(target: string): Promise<void> {
  const { error } = await asc.main(["--target", target], { stdout: process.stderr, stderr: process.stderr });
  if (error) throw error;
}

/** A worker gets the compiled module from its pool, so it needs no copy of the binary. */
const withoutBinary: Plugin = {
  name: "without-binary",
  setup: (bundler) =>
    bundler.onLoad({ filter: /binary\.generated/ }, () => ({ contents: 'export const KERNELS_BASE64 = "";' })),
};

function embed(path: string, name: string, text: string): void {
  writeFileSync(path, `export const ${name}: string = ${JSON.stringify(text)};\n`);
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("build", { recursive: true });
await compileKernels("release");
if (process.argv.includes("--checked")) await compileKernels("checked");
embed("src/wasm/binary.generated.ts", "KERNELS_BASE64", readFileSync("build/kernels.wasm").toString("base64"));

await build({
  entryPoints: ["src/pool/worker.ts"],
  outfile: "build/worker.js",
  bundle: true,
  minify: true,
  target: "es2022",
  plugins: [withoutBinary],
});
embed("src/pool/worker-source.generated.ts", "WORKER_SOURCE", readFileSync("build/worker.js", "utf8"));
