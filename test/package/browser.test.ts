import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { afterAll, expect, inject, test } from "vitest";
import webpack from "webpack";
import { launchChromium } from "../../bench/support/chromium.js";

const project = inject("project");
const STANDALONE = "/node_modules/axial-transport/dist/axial-transport.min.js";
const browser = await launchChromium();

/** Serves the project, with the content security policy that the query asks for. */
const server = createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const body = await readFile(join(project, pathname)).catch(() => undefined);
  if (searchParams.has("policy")) response.setHeader("content-security-policy", searchParams.get("policy"));
  response
    .writeHead(body ? 200 : 404, { "content-type": pathname.endsWith(".html") ? "text/html" : "text/javascript" })
    .end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");

afterAll(async () => {
  await browser.close();
  server.close();
});

/** Solves directly, then in a pool after cancelling a long solve there, and shows the outcome as the title. */
function program(library, pool, poolOptions = {}) {
  return `import { solve, InputError } from "${library}";
    import { createPool } from "${pool}";
    async function main() {
      const problem = { cost: [[1, 4], [3, 9]], marginals: [{ max: [5, 20] }, [6, 3]] };
      const direct = solve(problem).value;
      const pool = createPool(${JSON.stringify({ workers: 1, ...poolOptions })});
      const hard = { cost: Float64Array.from({ length: 70 ** 3 }, (_, k) => (Math.sin(k) * 1e4) ** 2 % 1), marginals: Array(3).fill(Array(70).fill(1)), integer: true };
      const controller = new AbortController();
      const stopped = await pool.solve(hard, { signal: controller.signal, onProgress: () => controller.abort() }).catch((error) => error.name);
      const many = await pool.solveMany(Array(9).fill(problem));
      const refused = await pool.solve({ ...problem, cost: [] }).catch((error) => error instanceof InputError);
      return [direct, stopped, many[8].value, refused].join(" ");
    }
    main().then((text) => { document.title = text; }, (error) => { document.title = error.message; });`;
}
const SOLVED = "26 AbortError 26 true";

async function writePage(name, script) {
  await writeFile(
    join(project, name),
    `<!doctype html><meta charset="utf-8"><script type="module" src="${script}"></script>`,
  );
  return name;
}

async function titleOf(path, policy?) {
  const page = await browser.newPage();
  await page.goto(
    `http://127.0.0.1:${server.address().port}/${path}${policy ? `?policy=${encodeURIComponent(policy)}` : ""}`,
  );
  await expect.poll(() => page.title(), { timeout: 60_000 }).not.toBe("");
  return page.title().finally(() => page.close());
}

async function scriptTagPage(name, poolOptions?) {
  await writeFile(join(project, `${name}.js`), program(STANDALONE, STANDALONE, poolOptions));
  return writePage(`${name}.html`, `/${name}.js`);
}

const entry = join(project, "entry.mjs");
await writeFile(entry, program("axial-transport", "axial-transport/pool"));

test("a plain script tag", async () => expect(await titleOf(await scriptTagPage("plain"))).toBe(SOLVED));

test("a policy that blocks WebAssembly is named", async () => {
  expect(await titleOf(await scriptTagPage("plain"), "script-src 'self'")).toContain("'wasm-unsafe-eval'");
});

test("a policy that blocks blob: workers is named, and workerUrl gets round it", async () => {
  const policy = "script-src 'self' 'wasm-unsafe-eval'";
  expect(await titleOf(await scriptTagPage("plain"), policy)).toContain("workerUrl");
  expect(
    await titleOf(await scriptTagPage("hosted", { workerUrl: "/node_modules/axial-transport/dist/worker.js" }), policy),
  ).toBe(SOLVED);
});

test("a Vite build", async () => {
  await writePage("index.html", "./entry.mjs");
  await vite.build({ root: project, base: "./", configFile: false, logLevel: "error", build: { outDir: "by-vite" } });
  expect(await titleOf("by-vite/index.html")).toBe(SOLVED);
});

test("a webpack build", async () => {
  const stats = await promisify(webpack)({
    mode: "production",
    context: project,
    entry,
    output: { path: project, filename: "by-webpack.js" },
  });
  expect(stats.toJson().errors).toEqual([]);
  expect(await titleOf(await writePage("webpack.html", "/by-webpack.js"))).toBe(SOLVED);
});

test("an esbuild build", async () => {
  await esbuild.build({ entryPoints: [entry], bundle: true, outfile: join(project, "by-esbuild.js") });
  expect(await titleOf(await writePage("esbuild.html", "/by-esbuild.js"))).toBe(SOLVED);
});
