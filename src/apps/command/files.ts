import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { UsageError } from "../tables/errors.js";
import { isArchive } from "../tables/formats/archive.js";
import { type InputFile, MEGABYTE, MOST_BINARY_BYTES, MOST_TEXT_BYTES } from "../tables/formats/bytes.js";
import { isNpy, unpackArray } from "../tables/formats/npy.js";
import { fileError } from "./errors.js";

/** Enough to tell the kinds of file apart. */
const HEAD_BYTES = 8;

/** Splits `file#part`, unless a file has that very name. */
export async function locate(given: string): Promise<{ path: string; part?: string }> {
  const [, path, part] = /^(.*?\.(?:npz|xlsx|xlsm)|-)#(.*)$/is.exec(given) ?? [];
  return path && !(await stat(given).catch(() => undefined)) ? { path, part } : { path: given };
}

async function readBytes(path: string, name: string): Promise<Uint8Array> {
  const refuseAbove = (size: number, head: Uint8Array): void => {
    const isBinary = isNpy({ name, bytes: head }) || isArchive({ name, bytes: head });
    const limit = isBinary ? MOST_BINARY_BYTES : MOST_TEXT_BYTES;
    if (size <= limit) return;
    throw new UsageError(
      `${name} is larger than the limit of ${limit / MEGABYTE} MB; ${isBinary ? "call the library instead" : "save a large tensor as .npy"}.`,
    );
  };
  const stats = path === "-" ? undefined : await stat(path);
  if (stats?.isFile()) {
    refuseAbove(stats.size, await buffer(createReadStream(path, { end: HEAD_BYTES })));
    return readFile(path);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stats ? createReadStream(path) : process.stdin) {
    size += chunk.length;
    chunks.push(chunk);
    if (size > MOST_TEXT_BYTES) refuseAbove(size, Buffer.concat(chunks, HEAD_BYTES));
  }
  return Buffer.concat(chunks);
}

/** Reads a file, a pipe, or standard input for `-`. An array in an .npz archive comes out as a file of its own. */
export async function readInput(given: string): Promise<InputFile> {
  const { path, part } = await locate(given);
  const name = path === "-" ? "standard input" : path;
  const bytes = await readBytes(path, name).catch((error) => Promise.reject(fileError("read", name, error)));
  return unpackArray({ name, bytes, part });
}
