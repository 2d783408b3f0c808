import { readFileSync } from "node:fs";
import { useWasmModule } from "../../src/index.js";

useWasmModule(new WebAssembly.Module(readFileSync("build/kernels.checked.wasm")));
