import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

export const CLI = resolve("dist/cli.js");

/** A folder with these files, and the command to run in it. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "axial-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const axial = (line, input?) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...line.split(" ")], {
      cwd: folder,
      input,
      encoding: "utf8",
    });
    expect(stderr).not.toMatch(/^\s+at /m);
    return { status, stdout, stderr };
  };
  return { folder, axial };
}

export function npy(descr, shape, data, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape.join(", ")},), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  return Buffer.concat([
    Buffer.from("\x93NUMPY", "latin1"),
    Buffer.of(version, 0),
    length,
    Buffer.from(header),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}
