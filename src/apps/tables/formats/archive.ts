import type { FileEntry } from "@zip.js/zip.js";
import { UsageError } from "../errors.js";
import { type InputFile, MEGABYTE, startsWith } from "./bytes.js";

export function isArchive(file: InputFile): boolean {
  return startsWith(file, "504b0304");
}

/** A zip archive. A member is unpacked only when it is asked for, and must then match its stated size and checksum. */
export interface Archive {
  members: string[];
  unpack(member: string): Promise<Uint8Array>;
}

/** `mostBytes` limits all that is unpacked together. */
export async function openArchive({ name, bytes }: InputFile, mostBytes: number): Promise<Archive> {
  const { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } = await import("@zip.js/zip.js/lib/zip-core-native.js");
  const damaged = (detail: string): Promise<never> =>
    Promise.reject(new UsageError(`${name} is a damaged archive${detail}; save it again.`));
  const reader = new ZipReader(new Uint8ArrayReader(bytes), { useWebWorkers: false, checkCrc32: true });
  const files = (await reader.getEntries().catch(() => damaged(""))).filter((entry) => !entry.directory);
  const entries = new Map(files.map((entry) => [entry.filename, entry]));
  if (entries.size < files.length) await damaged(", with two members of one name");
  let unpacked = 0;
  return {
    members: [...entries.keys()],
    async unpack(member) {
      const entry = entries.get(member) as FileEntry;
      unpacked += entry.uncompressedSize;
      if (unpacked > mostBytes)
        throw new UsageError(
          `${name} unpacks to ${Math.ceil(unpacked / MEGABYTE)} MB, but the limit is ${mostBytes / MEGABYTE} MB; split it, or save the table as CSV.`,
        );
      if (entry.encrypted) throw new UsageError(`${name} has a password; save it without one.`);
      return entry.getData(new Uint8ArrayWriter()).catch(() => damaged(`: ${member} does not match its checksum`));
    },
  };
}
