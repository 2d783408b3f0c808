/** Bad input in a file or a flag. Its message is all that the user sees. */
export class UsageError extends Error {}

/** Takes remarks on how the input was read, so that nothing is assumed or skipped in silence. */
export type Note = (message: string) => void;

export function errorAt(file: string, line: number, cause: string): UsageError {
  return new UsageError(`${file}, line ${line}: ${cause}`);
}

/** A user's text within a message. */
export function quote(shown: { toString(): string }): string {
  const text = String(shown);
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

/** For a label of one table that `other` must have too. */
export function missingFrom(other: string, label: { toString(): string }): string {
  return `${quote(label)} is not in ${other}; correct the spelling, or add it there.`;
}

const MOST_NAMED = 5;

/** The start of a list that may be long. */
export function listSome(names: (string | number)[]): string {
  const rest = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
