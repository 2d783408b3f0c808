// Settings as flags, and answers as whole commands.

import type { Advice, Answer } from "../tables/errors.js";
import type { Settings } from "../tables/settings.js";
import { printable } from "../tables/text.js";

/** For a setting, or a field of the library's. */
export function flagOf(setting: string): string {
  return `--${setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** As one word for the shell. */
function quoted(word: string): string {
  if (/^[\p{L}\d_./:,+@-][\p{L}\d_./:=,+@#-]*$/u.test(word)) return word;
  if (process.platform === "win32") return `"${word.replaceAll('"', '""')}"`;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

function wordsOf(settings: Settings): string[] {
  return Object.entries(settings).flatMap(([setting, value]) =>
    [value].flat().flatMap((each) => (each === true ? [flagOf(setting)] : [flagOf(setting), String(each)])),
  );
}

/** This run's command, with more settings. Flags go before a `--`, after which all words are files. */
function commandWith(settings: Settings): string {
  const given = process.argv.slice(2);
  const end = given.includes("--") ? given.indexOf("--") : given.length;
  return ["axial", ...given.toSpliced(end, 0, ...wordsOf(settings))].map(quoted).join(" ");
}

export function hintOf(answers: Answer[]): string | undefined {
  const flags = answers.map(({ settings }) => wordsOf(settings).map(quoted).join(" "));
  return flags.length > 0 ? `Pass ${flags.join(" or ")}.` : undefined;
}

/** A message, and under it each answer with the command that gives it. */
export function withAdvice(message: string, { answers = [], usage }: Advice = {}): string {
  const hint = usage ?? (answers.every(({ settings }) => !settings.as) ? hintOf(answers) : undefined);
  const commands = answers.flatMap(({ says, settings }) => [
    `  ${says[0].toUpperCase()}${says.slice(1)}:`,
    `    ${commandWith(settings)}`,
  ]);
  return [hint ? `${message} ${hint}` : message, ...commands].map(printable).join("\n");
}
