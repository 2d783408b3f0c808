import type { Settings } from "./settings.js";

/** One way to settle a question. The command prints it as a whole command, and the playground as a button. */
export interface Answer {
  says: string;
  settings: Settings;
}

/** What may follow a message. Flags stand here alone, so that the message itself suits a page too. */
export interface Advice {
  answers?: Answer[];
  /** A sentence for users of the command. */
  usage?: string;
}

/** Bad input in a file or a setting, or a question about it. */
export class UsageError extends Error {
  readonly advice: Advice;

  constructor(message: string, advice: Advice = {}) {
    super(message);
    this.advice = advice;
  }
}

/** Takes remarks on how the input was read, so that nothing is assumed or skipped in silence. */
export type Note = (message: string, advice?: Advice) => void;

export function errorAt(file: string, line: number, cause: string, advice?: Advice): UsageError {
  return new UsageError(`${file}, line ${line}: ${cause}`, advice);
}

/** An answer for each value of one setting, from the words for those values. */
export function oneOf<Name extends keyof Settings>(
  name: Name,
  words: Partial<Record<Settings[Name] & string, string>>,
): Advice {
  const answers = Object.entries(words).map(([value, says]) => ({ says: says as string, settings: { [name]: value } }));
  return { answers };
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
