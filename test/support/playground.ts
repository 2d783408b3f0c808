import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build, preview } from "vite";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../bench/support/chromium.js";

// The static site, as `npm run build:demo` makes it.
const outDir = mkdtempSync(join(tmpdir(), "axial-demo-"));
await build({ root: "examples/playground", logLevel: "error", build: { outDir } });
const server = await preview({
  root: "examples/playground",
  logLevel: "error",
  build: { outDir },
  preview: { host: "127.0.0.1", port: 0 },
});
const browser = await launchChromium();

afterAll(async () => {
  await browser.close();
  await server.close();
  rmSync(outDir, { recursive: true });
});

export async function open(view, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => {
    const isOwn = request.method() === "GET" && /^(?:blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url());
    if (!isOwn) errors.push(`asked for ${request.url()}`);
  });
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(`${server.resolvedUrls.local[0]}#${view}`);
  return {
    page,
    /** As from a file manager, so that the page gets entries that it can read again. */
    async drop(...paths) {
      const session = await page.context().newCDPSession(page);
      await page.locator("#table-files").scrollIntoViewIfNeeded();
      const { x, y } = await page.locator("label[for=table-files]").boundingBox();
      const data = { items: [], files: paths.map((path) => resolve(path)), dragOperationsMask: 1 };
      for (const type of ["dragEnter", "dragOver", "drop"])
        await session.send("Input.dispatchDragEvent", { type, x: x + 5, y: y + 5, data });
    },
    async saved(name) {
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(`text=Download ${name}`)]);
      return readFileSync(await download.path());
    },
    shows: (selector, text) => expect.poll(() => page.textContent(selector), { timeout: 90_000 }).toMatch(text),
  };
}
