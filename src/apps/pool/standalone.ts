// The self-contained browser build: the library and the pool in one module.
export * from "../../index.js";
export { createPool } from "./web.js";
