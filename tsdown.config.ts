import { defineConfig, type Rolldown, type UserConfig } from "tsdown";

/** The loader makes a TextDecoder on import, for strings that the kernels never pass. Jest's jsdom has none. */
const withoutTextDecoder: Rolldown.Plugin = {
  name: "without-text-decoder",
  transform: (code, id) =>
    /@assemblyscript.loader/.test(id) ? code.replace(/new TextDecoder\(.*?\)/, "undefined") : undefined,
};

// The loader is bundled so that the library's entries have no imports to resolve.
const common: UserConfig = {
  target: "es2022",
  clean: false,
  plugins: [withoutTextDecoder],
  checks: { pluginTimings: false },
  deps: { alwaysBundle: ["@assemblyscript/loader"], onlyBundle: false },
};

/** One character beyond ASCII makes V8 decode and scan the whole script at two bytes each. They occur only in strings. */
const asciiOnly: Rolldown.Plugin = {
  name: "ascii-only",
  generateBundle(_, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type !== "chunk" || !file.fileName.endsWith("js")) continue;
      file.code = file.code.replace(/\P{ASCII}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
    }
  },
};

export default defineConfig([
  {
    ...common,
    // One build for all three, so that they share the compiled kernels and the InputError class.
    entry: { index: "src/index.ts", pool: "src/pool/node.ts", "pool.web": "src/pool/web.ts" },
    format: ["esm", "cjs"],
    platform: "neutral",
    deps: { ...common.deps, neverBundle: [/^node:/] },
    // Parsing is a third of the time from import to first answer.
    minify: true,
    plugins: [withoutTextDecoder, asciiOnly],
    dts: true,
    copy: ["build/kernels.wasm", "build/worker.js"],
  },
  {
    ...common,
    entry: { "axial-transport.min": "src/pool/standalone.ts" },
    platform: "browser",
    minify: true,
    dts: false,
  },
  { ...common, entry: { cli: "src/cli/main.ts" }, platform: "node", fixedExtension: false, dts: false },
]);
