// Loaded before a command that prints JSON. Wraps that JSON into an array that ends with the peak memory.
import { peakMemory } from "./memory.js";

console.log("[");
process.on("exit", () => console.log(",", peakMemory(), "]"));
