import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import type { InputFile } from "../tables/bytes.js";
import { UsageError } from "../tables/errors.js";
import { fileError } from "./errors.js";

const MEGABYTE = 1e6;
/** Parsed text takes many times its size in memory. */
const MOST_TEXT_BYTES = 100 * MEGABYTE;
const MOST_NPY_BYTES = 2000 * MEGABYTE;

/** Reads a file, a pipe, or standard input for `-`. */
export async function readInput(path: string): Promise<InputFile> {
  const name = path === "-" ? "standard input" : path;
  const limit = /\.npy$/i.test(path) ? MOST_NPY_BYTES : MOST_TEXT_BYTES;
  const refuseAbove = (size: number): void => {
    if (size <= limit) return;
    throw new UsageError(
      `${name} is larger than the limit of ${limit / MEGABYTE} MB; ${limit === MOST_TEXT_BYTES ? "save a large tensor as .npy" : "call the library instead"}.`,
    );
  };
  try {
    const stats = path === "-" ? undefined : await stat(path);
    if (stats?.isFile()) {
      refuseAbove(stats.size);
      return { name, bytes: await readFile(path) };
    }
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of stats ? createReadStream(path) : process.stdin) {
      size += chunk.length;
      refuseAbove(size);
      chunks.push(chunk);
    }
    return { name, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw fileError("read", name, error);
  }
}
