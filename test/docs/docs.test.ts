import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, folderWith } from "../support/cli.js";

const node = (...args) =>
  execFileSync(process.execPath, args, { encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } });
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

function samples(page, language) {
  return [...readFileSync(page, "utf8").matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(
    ([, code]) => code,
  );
}

test.each(PAGES.flatMap((page) => samples(page, "js").map((code) => [page, code])))(
  "sample %# in %s prints what its comments say",
  (_, code) => {
    const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
    expect(node("--input-type=module", "--eval", code)).toBe(promised.join(""));
  },
);

test("the samples compile as strict TypeScript", () => {
  const folder = "build/samples";
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const files = PAGES.flatMap((page) =>
    samples(page, "js").map((code, k) => {
      const file = join(folder, `${basename(page, ".md")}-${k}.mts`);
      writeFileSync(file, code);
      return file;
    }),
  );
  const flags = "--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext --types node".split(" ");
  const { stdout, status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags, ...files], {
    encoding: "utf8",
  });
  expect([stdout, status, files.length > 0]).toEqual(["", 0, true]);
});

// `npm pack` would tell too, but before version 11 it rebuilds dist/ under the other tests.
const PACKED = ["README.md", ...JSON.parse(readFileSync("package.json", "utf8")).files].map(
  (entry) => new RegExp(`^${entry.replaceAll(".", "\\.").replace("*", "[^/]*")}(/|$)`),
);

function anchorsOf(page) {
  const headings = readFileSync(page, "utf8").match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test.each(PAGES)("the links of %s lead somewhere within the package", (page) => {
  const broken = [...readFileSync(page, "utf8").matchAll(/\]\((?!http)([^)#]*)#?([^)]*)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return (
        !existsSync(target) ||
        !PACKED.some((entry) => entry.test(target)) ||
        (anchor && !anchorsOf(target).includes(anchor))
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the paths that the docs on the code name exist", () => {
  const named = ["docs/architecture.md", "CONTRIBUTING.md"].flatMap((page) =>
    readFileSync(page, "utf8").match(/(?<=`)(src|assembly|test|scripts|bench|core|strategy)\/[\w./-]*(?=`)/g),
  );
  expect(named.filter((path) => !existsSync(path) && !existsSync(join("src", path)))).toEqual([]);
});

test("the command's samples run", () => {
  const { folder } = folderWith({});
  symlinkSync(resolve("examples"), join(folder, "examples"));
  const script = samples("docs/command.md", "sh")[0].replaceAll("npx axial", `"${process.execPath}" "${CLI}"`);
  expect(execFileSync("sh", ["-ec", script], { cwd: folder, encoding: "utf8" })).toMatch(
    /Total cost: 5895.*Verified.*squared distance/s,
  );
});

describe("examples", () => {
  test.each([
    ["freight", /^optimal: 5000 euros, verified: true\n.*One more tonne at Gdańsk would save 17 euros/s],
    ["association", /^optimal\nmissed missed C4\nA1 B2 C2\nA2 B1 C3\nA3 missed C1\n$/],
    ["matching", /^optimal: the age gaps sum to 26 years\n34 36 33\n51 49 53\n67 70 64\n$/],
    ["tracker", /^track 0: \(0, 0\) \(1, 1\) \(3, 3\)\ntrack 1: \(10, 0\) \(9, 1\) \(7, 3\)\ntrack 2: \(20, 20\)\n$/],
    ["supply-chain", /^optimal: 8850\nOpen: York, Derby\n/],
    ["colour-transfer", /^optimal: the palettes are 156.8 apart\n40 110 30 becomes 72 40 125\n/],
    ["gromov-wasserstein", /^optimal: 40 of 40 points/],
    ["multi-stage", /^optimal: 975\n.*North farm → River mill/s],
  ])("%s", (name, printed) => expect(node(`examples/${name}.mjs`)).toMatch(printed));
});
