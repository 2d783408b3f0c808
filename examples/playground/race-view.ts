import type { Lap } from "../../bench/kernel-race.js";
import { byId, figure, html, say } from "./dom.js";

function drawLap({ name, wasm, pure }: Lap): HTMLElement {
  const lane = (label: string, kind: string, milliseconds: number): HTMLElement => {
    const bar = html("div", { class: `bar ${kind}`, style: `width: ${(100 * milliseconds) / Math.max(wasm, pure)}%` });
    return html(
      "div",
      { class: "lane" },
      html("span", {}, label),
      bar,
      html("span", {}, `${figure(milliseconds, 3)} ms`),
    );
  };
  return html(
    "div",
    { class: "lap" },
    html("strong", {}, `${name}: ${figure(pure / wasm, 2)}×`),
    lane("WASM", "wasm", wasm),
    lane("TypeScript", "pure", pure),
  );
}

export function startRaceView(): void {
  const [start, status, laps] = [byId<HTMLButtonElement>("start-race"), byId("race-status"), byId("laps")];
  start.addEventListener("click", () => {
    const worker = new Worker(new URL("./race-worker.ts", import.meta.url), { type: "module" });
    const finish = (text: string, isAlarm: boolean): void => {
      worker.terminate();
      start.disabled = false;
      say(status, text, isAlarm);
    };
    start.disabled = true;
    laps.replaceChildren();
    say(status, "Racing");
    worker.addEventListener("error", ({ message }) => finish(`The race failed: ${message}`, true));
    worker.addEventListener("message", ({ data }: MessageEvent<Lap | null>) => {
      if (data) laps.append(drawLap(data));
      else finish("Finished. Every answer was checked before it was timed.", false);
    });
  });
}
