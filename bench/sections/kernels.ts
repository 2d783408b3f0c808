import { buildSync } from "esbuild";
import { kernelLaps, type Lap, raceDecomposition } from "../kernel-race.js";
import { findChromium, launchChromium } from "../support/chromium.js";
import { duration, paragraphs, type Section, table, times } from "../support/report.js";

const ROUNDS = 9;

async function lapsInChromium(): Promise<{ version: string; laps: Lap[] }> {
  const { outputFiles } = buildSync({
    entryPoints: ["bench/kernel-race.ts"],
    bundle: true,
    write: false,
    globalName: "kernelRace",
  });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    return { version: browser.version(), laps: await page.evaluate(`[...kernelRace.kernelLaps(${ROUNDS})]`) };
  } finally {
    await browser.close();
  }
}

function lapTable(runtime: string, laps: Lap[]): string {
  return table(
    [runtime, "WASM", "Pure TypeScript", "Ratio"],
    laps.map(({ name, wasm, pure }) => [name, duration(wasm), duration(pure), times(pure / wasm)]),
  );
}

export const kernels: Section = async () => {
  const large = (["uniform", "geometric"] as const).map((family) => raceDecomposition(family, 100, 5));
  const inNode = lapTable(`Node ${process.versions.node}`, [...kernelLaps(ROUNDS), ...large]);
  const browser = findChromium() ? await lapsInChromium() : undefined;
  return {
    markdown: paragraphs(
      inNode,
      browser
        ? lapTable(`Chromium ${browser.version}`, browser.laps)
        : "Chromium was not found, so its figures are missing.",
    ),
  };
};
