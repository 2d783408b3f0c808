import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const source = (path: string): string => fileURLToPath(new URL(`../../src/${path}`, import.meta.url));

// The race reaches into the sources for the twins, so the page takes the package from there too.
export default defineConfig({
  resolve: { alias: { "axial-transport/pool": source("apps/pool/web.ts"), "axial-transport": source("index.ts") } },
  base: "./",
  build: { outDir: "../../build/demo", emptyOutDir: true },
  worker: { format: "es" },
});
