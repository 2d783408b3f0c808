import { existsSync, readFileSync } from "node:fs";

/** The most bytes this process has had resident. Linux starts a child's `maxRSS` at its parent's size. */
export function peakMemory(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}
