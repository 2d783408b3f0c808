import { UsageError } from "../tables/errors.js";

export const EXIT_CODES = { optimal: 0, failure: 1, badInput: 2, infeasible: 3, limit: 4, unbounded: 5 } as const;

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EISDIR: "that is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the disk is read-only",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
};

export function fileError(action: "read" | "write", path: string, error: unknown): UsageError {
  if (error instanceof UsageError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new UsageError(`cannot ${action} ${path}: ${SYSTEM_CAUSES[code] ?? message}.`);
}
