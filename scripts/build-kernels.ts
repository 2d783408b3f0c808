// Compiles the release and the bounds-checked kernels, and embeds the release build in a generated module.
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

async function compile(target: string): Promise<void> {
  const { error } = await asc.main(["--target", target], { stdout: process.stdout, stderr: process.stderr });
  if (error) throw error;
}

await compile("release");
if (process.argv.includes("--checked")) await compile("checked");
const base64 = readFileSync("build/kernels.wasm").toString("base64");
writeFileSync("src/wasm/binary.generated.ts", `export const KERNELS_BASE64: string = "${base64}";\n`);
