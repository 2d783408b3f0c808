import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A new project outside the checkout, with the package installed from what `locate` returns. */
export function projectWith(locate) {
  const project = mkdtempSync(join(tmpdir(), "axial-user-"));
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  execFileSync("npm", ["install", "--prefer-offline", locate(project)], { cwd: project, stdio: "pipe" });
  return project;
}

export default function installTarball({ provide }) {
  const project = projectWith((folder) => {
    const printed = execFileSync("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], {
      encoding: "utf8",
      stdio: "pipe",
    });
    return `./${printed.trim().split("\n").at(-1)}`;
  });
  provide("project", project);
  return () => rmSync(project, { recursive: true });
}
