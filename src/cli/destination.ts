import { randomUUID } from "node:crypto";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { stringify } from "csv-stringify/sync";
import { UsageError } from "../tables/errors.js";
import type { PlanTable } from "../tables/report.js";
import { fileError } from "./errors.js";

/** Fails before the solve when the plan would have nowhere to go, or would replace one of the inputs. */
export async function checkDestination(path: string, inputs: string[]): Promise<void> {
  await stat(dirname(path)).catch((error) => Promise.reject(fileError("write", path, error)));
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return;
  if (!existing.isFile()) throw new UsageError(`cannot write ${path}: that is not a plain file.`);
  for (const input of inputs) {
    const other = await stat(input).catch(() => undefined);
    if (other?.ino === existing.ino && other.dev === existing.dev)
      throw new UsageError(`--out ${path} would replace an input; choose another name.`);
  }
}

/** An apostrophe keeps a spreadsheet from running a label as a formula. */
function asText(label: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(label) ? `'${label}` : label;
}

/** Writes beside the destination and renames, so that it holds either the old file or the whole new one. */
export async function writePlan(path: string, { headings, rows }: PlanTable): Promise<void> {
  const records = [headings, ...rows].map((row) => row.map((cell) => (typeof cell === "string" ? asText(cell) : cell)));
  // Quoted, a label stays in one cell whichever delimiter the spreadsheet expects.
  const text = stringify(records, { quoted_match: /[;\t\r]/ });
  const target = await realpath(path).catch(() => path);
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID()}`);
  try {
    const file = await open(temporary, "wx", (await stat(target).catch(() => undefined))?.mode);
    try {
      // Excel reads UTF-8 only after a byte-order mark.
      await file.writeFile(/\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw fileError("write", path, error);
  }
}
