/** Bad input in a file or a flag. Its message is all that the user sees. */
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
