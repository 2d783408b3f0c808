import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

/** The URL of the file that Node imports from a built version. */
export function entryOf(folder: string): string {
  const forNode = resolve(folder, "dist/index.node.js");
  return pathToFileURL(existsSync(forNode) ? forNode : resolve(folder, "dist/index.js")).href;
}

/** Of an installed package. */
export function versionOf(name: string): string {
  return JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8")).version;
}

export const WASM_BUILD = `HiGHS in WebAssembly (\`highs\` ${versionOf("highs")})`;
