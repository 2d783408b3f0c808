import { defineConfig, type Rolldown, type UserConfig } from "tsdown";
import { commonJsTypes, facades, lazyCommonJs, partOf } from "./scripts/node-build.ts";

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

/**
 * One character beyond ASCII makes V8 decode and scan a whole script at two bytes each, which adds a tenth to the time
 * of the first answer. They occur only in strings, patterns and comments.
 */
const asciiOnly: Rolldown.Plugin = {
  name: "ascii-only",
  generateBundle(_, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type !== "chunk" || !file.fileName.endsWith("js")) continue;
      file.code = file.code.replace(
        /[\x80-\uffff]/g,
        (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
      );
    }
  },
};

// One build for all three, so that they share the compiled kernels and the InputError class.
const library: UserConfig = {
  ...common,
  entry: { index: "src/index.ts", pool: "src/apps/pool/node.ts", "pool.web": "src/apps/pool/web.ts" },
  platform: "neutral",
  deps: { ...common.deps, neverBundle: [/^node:/] },
};

// The library is not minified, so that an error shows a short line and our names. That is left to the user's bundler.
export default defineConfig([
  {
    ...library,
    plugins: [withoutTextDecoder, asciiOnly, commonJsTypes],
    dts: true,
    outputOptions: { comments: { jsdoc: false } },
    copy: ["build/kernels.wasm", "build/worker.js"],
  },
  {
    ...library,
    dts: false,
    plugins: [withoutTextDecoder, lazyCommonJs, asciiOnly, facades],
    define: { BINARY_FOLDER: "__dirname" },
    inputOptions: { preserveEntrySignatures: "allow-extension" },
    outputOptions: {
      entryFileNames: "node/[name].cjs",
      chunkFileNames: "node/[name].cjs",
      minifyInternalExports: false,
      codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: partOf }] },
    },
  },
  {
    ...common,
    entry: { "axial-transport.min": "src/apps/pool/standalone.ts" },
    platform: "browser",
    minify: true,
    dts: false,
  },
  {
    ...common,
    plugins: [withoutTextDecoder, asciiOnly],
    entry: { cli: "src/apps/command/main.ts" },
    platform: "node",
    fixedExtension: false,
    dts: false,
  },
]);
