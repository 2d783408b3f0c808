export const EXIT_CODES = { optimal: 0, failure: 1, badInput: 2, infeasible: 3, limit: 4, unbounded: 5 } as const;

/** Bad input to the command. Its message is all that the user sees. */
export class UsageError extends Error {}

/** Takes remarks on how the input was read, so that nothing is assumed or skipped in silence. */
export type Note = (message: string) => void;

export function errorAt(file: string, line: number, cause: string): UsageError {
  return new UsageError(`${file}, line ${line}: ${cause}`);
}

/** A user's text within a message. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EISDIR: "that is a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

export function fileError(action: "read" | "write", path: string, error: unknown): UsageError {
  if (error instanceof UsageError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new UsageError(`cannot ${action} ${path}: ${SYSTEM_CAUSES[code] ?? message}.`);
}
