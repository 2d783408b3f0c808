import { defineConfig, type UserConfig } from "tsdown";

// The loader is bundled so that the library's entries have no imports to resolve.
const common: UserConfig = {
  target: "es2022",
  clean: false,
  checks: { pluginTimings: false },
  deps: { alwaysBundle: ["@assemblyscript/loader"], onlyBundle: false },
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
