import type { Progress } from "../../index.js";
import { formatGap } from "../tables/output/report.js";
import { formatNumber } from "../tables/text.js";

const INTERVAL = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work` with a listener that keeps one line of a terminal up to date, or with none when there is no terminal. */
export function withProgress<Result>(work: (onProgress?: (progress: Progress) => void) => Result): Result {
  const { stderr } = process;
  if (!stderr.isTTY) return work();
  let due = INTERVAL;
  try {
    return work(({ phase, iterations, value, bound, milliseconds }) => {
      if (milliseconds < due) return;
      due = milliseconds + INTERVAL;
      const figures = Object.entries({ best: value, bound }).filter(([, figure]) => Number.isFinite(figure));
      const gap = formatGap(value, bound);
      const parts = [
        `${(milliseconds / 1000).toFixed(1)} s`,
        ...figures.map(([name, figure]) => `${name} ${formatNumber(figure)}`),
        ...(gap ? [`gap ${gap}`] : []),
        phase,
        `${iterations} pivots`,
      ];
      stderr.write(CLEAR_LINE + parts.join("  ").slice(0, (stderr.columns || 80) - 1));
    });
  } finally {
    if (due > INTERVAL) stderr.write(CLEAR_LINE);
  }
}
