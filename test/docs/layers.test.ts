import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/cli.js";

const GROUPS = ["core", "relaxation", "methods", "search", "strategy", "api", "apps"];

test("the linter rejects every import that points up, and no other", () => {
  const { folder } = folderWith({});
  cpSync("scripts/layers.grit", join(folder, "scripts/layers.grit"));
  cpSync("biome.json", join(folder, "biome.json"));
  const upward = [];
  for (const [level, group] of GROUPS.entries()) {
    mkdirSync(join(folder, "src", group, "inner"), { recursive: true });
    for (const [other, target] of GROUPS.entries()) {
      const file = `src/${group}/inner/to-${target}.ts`;
      writeFileSync(join(folder, file), `export { value } from "../../${target}/value.js";\n`);
      if (other > level) upward.push(file);
    }
  }
  const flags = ["lint", "--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(resolve("node_modules/.bin/biome"), flags, { cwd: folder, encoding: "utf8" });
  const rejected = [...stdout.matchAll(/file=.*?(src[^,]*),.*points up/g)].map(([, file]) => file);
  expect(rejected.sort()).toEqual(upward.sort());
});
