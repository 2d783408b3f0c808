import { randomUUID } from "node:crypto";
import { constants, fstatSync, type Stats } from "node:fs";
import {
  access,
  appendFile,
  type FileHandle,
  open,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { UsageError } from "../tables/errors.js";
import { fileError } from "./errors.js";

/** Writes the whole of the output. */
export type Destination = (bytes: Uint8Array) => Promise<void>;

const DESCRIPTOR_FOLDER = /^\/(dev|proc\/\d+)\/fd$/;

function isSameFile(a: Stats, b: Stats | undefined): boolean {
  return a.ino === b?.ino && a.dev === b.dev;
}

function statOfDescriptor(descriptor: number): Stats | undefined {
  try {
    return fstatSync(descriptor);
  } catch {
    return undefined;
  }
}

/** Where a chain of links ends, whether or not a file is there yet. It stops at the name of an open descriptor. */
async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const place = join(folder, basename(path));
  const link = DESCRIPTOR_FOLDER.test(folder) ? undefined : await readlink(place).catch(() => undefined);
  return link === undefined ? place : followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** Whether two names lead to one file, which need not exist yet. */
export async function areOnePlace(first: string, second: string): Promise<boolean> {
  const [a, b] = await Promise.all([first, second].map((path) => followLinks(path).catch(() => path)));
  return a === b;
}

/** Runs `work` on a new file beside `target`, and removes that file unless `work` has moved it. */
async function withSpareFile(
  target: string,
  mode: number | undefined,
  work: (file: FileHandle, path: string) => Promise<void>,
): Promise<void> {
  const path = join(dirname(target), `.axial-${randomUUID()}`);
  const file = await open(path, "wx", mode);
  try {
    await work(file, path);
  } finally {
    await file.close();
    await rm(path, { force: true });
  }
}

/** Writes beside the target and renames, so that it holds either the old file or the whole new one. */
async function replace(target: string, bytes: Uint8Array): Promise<void> {
  const old = await stat(target).catch(() => undefined);
  await withSpareFile(target, old && 0o600, async (file, path) => {
    await file.writeFile(bytes);
    await file.sync();
    const keepsOwner =
      !old ||
      (await file.chown(old.uid, old.gid).then(
        () => true,
        () => false,
      ));
    if (old && keepsOwner) await file.chmod(old.mode & 0o7777);
    await file.close();
    // A rename would cut the file off from its owner or its other names. The spare has shown that there is room.
    if (!keepsOwner || (old && old.nlink > 1)) await rm(path).then(() => writeFile(target, bytes));
    else await rename(path, target);
  });
}

async function chooseDestination(flag: string, path: string, inputs: string[]): Promise<Destination> {
  const existing = await stat(path).catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
  if (existing?.isFile()) {
    for (const input of inputs) {
      if (isSameFile(existing, input === "-" ? statOfDescriptor(0) : await stat(input).catch(() => undefined)))
        throw new UsageError(`${flag} ${path} would replace an input; choose another name.`);
    }
  }
  const stream =
    existing && [process.stdout, process.stderr].find(({ fd }) => isSameFile(existing, statOfDescriptor(fd)));
  if (stream) return async (bytes) => void stream.write(bytes);
  // A device or a pipe takes the bytes as they come, and cannot be replaced.
  if (existing?.isCharacterDevice() || existing?.isFIFO()) {
    await access(path, constants.W_OK);
    return (bytes) => writeFile(path, bytes, { flag: constants.O_WRONLY });
  }
  if (existing ? !existing.isFile() : path === "" || path.endsWith(sep) || path.endsWith("/"))
    throw new UsageError(`cannot write ${path}: that is not a plain file.`);
  const target = await followLinks(path);
  if (existing) await access(target, constants.W_OK);
  if (DESCRIPTOR_FOLDER.test(dirname(target))) return (bytes) => appendFile(target, bytes);
  await withSpareFile(target, 0o600, async () => {});
  return (bytes) => replace(target, bytes);
}

/** Fails before the solve when the plan would have nowhere to go, or would replace one of the inputs. */
export async function openDestination(flag: string, path: string, inputs: string[]): Promise<Destination> {
  if (path === "-") return async (bytes) => void process.stdout.write(bytes);
  const explain = (error: unknown): Promise<never> => Promise.reject(fileError("write", path, error));
  const write = await chooseDestination(flag, path, inputs).catch(explain);
  return (bytes) => write(bytes).catch(explain);
}
