// A command that solves: its files go to `work`, and the report to the terminal and to --out and --report.

import type { TableContext } from "../tables/context.js";
import { type Answer, UsageError } from "../tables/errors.js";
import type { Task } from "../tables/layouts/guess/corrections.js";
import type { Source, Use } from "../tables/layouts/reading.js";
import { formatReading } from "../tables/output/reading.js";
import { type Settings, withSettings } from "../tables/settings.js";
import type { Job } from "../tables/work/report.js";
import { type Request, work } from "../tables/work/work.js";
import { EXIT_CODES } from "./errors.js";
import { readInput } from "./files.js";
import { type OutputFlags, openExport, openOutput } from "./output.js";
import { withProgress } from "./progress.js";
import { flagOf, hintOf, withAdvice } from "./wording.js";

export interface Flags extends Settings, OutputFlags {
  explain?: boolean;
}

/** A path, and the use that its flag or its place gives it. */
export type Given = [path: string, use?: Use];

/** Answers are tried out on files up to this size, and through so many further questions. */
const MOST_TRIED_BYTES = 2e6;
const MOST_QUESTIONS = 4;
const MOST_ANSWERS = 8;

export function contextOf(settings: Settings, notes: string[] = []): TableContext {
  const note: TableContext["note"] = (message, advice) => {
    notes.push(message);
    process.stderr.write(`note: ${withAdvice(message, advice)}\n`);
  };
  return { ...settings, note, nameOf: flagOf };
}

/** The answers that lead to a model, each with those that the next questions need. */
async function triedOut(answers: Answer[], request: Request, settings: Settings, depth = 1): Promise<Answer[]> {
  const found: Answer[] = [];
  for (const answer of answers) {
    if (found.length >= MOST_ANSWERS) break;
    const own = withSettings(settings, answer.settings);
    try {
      (await work(request, { ...own, note: () => {}, nameOf: flagOf })).model();
      found.push(answer);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const next = depth < MOST_QUESTIONS ? await triedOut(error.advice.answers ?? [], request, own, depth + 1) : [];
      for (const { says, settings: more } of next)
        found.push({
          says: says === answer.says ? says : `${answer.says}, and ${says}`,
          settings: withSettings(answer.settings, more),
        });
    }
  }
  return found.slice(0, MOST_ANSWERS);
}

/** The question with only such commands as work. If none does, it still names their flags, as a next step. */
async function withWholeAnswers(
  { message, advice }: UsageError,
  request: Request,
  settings: Settings,
): Promise<UsageError> {
  const { answers = [] } = advice;
  const isSmall = request.files.reduce((sum, { bytes }) => sum + bytes.length, 0) <= MOST_TRIED_BYTES;
  const whole = isSmall ? await triedOut(answers, request, settings) : answers;
  return new UsageError(
    message,
    whole.length > 0 ? { ...advice, answers: whole } : { usage: advice.usage ?? hintOf(answers) },
  );
}

export async function run(task: Task, given: Given[], flags: Flags): Promise<number> {
  const write = await openOutput(
    given.map(([path]) => path),
    flags,
  );
  const writeModel = await openExport(
    given.map(([path]) => path),
    flags,
  );
  const files: Source[] = [];
  for (const [path, use] of given) files.push({ ...(await readInput(path)), use });
  const [request, notes] = [{ task, files }, [] as string[]];
  const context = { ...contextOf(flags, notes), wantsPlaces: flags.report !== undefined };
  const { reading, question, model } = await work(request, context);
  if (flags.explain && (reading.length > 0 || !question)) {
    process.stdout.write(
      `${flags.json ? JSON.stringify(reading, (key, value) => (key === "cells" ? undefined : value)) : formatReading(reading)}\n`,
    );
    if (!question) return EXIT_CODES.optimal;
  }
  let job: Job;
  try {
    job = model();
  } catch (error) {
    throw error instanceof UsageError ? await withWholeAnswers(error, request, flags) : error;
  }
  // Before the solve, since a model is often exported because that takes long, or finds no plan.
  await writeModel?.(job);
  const report = job.run({ watch: withProgress });
  // The report makes way for a plan on standard output.
  (flags.out === "-" ? process.stderr : process.stdout).write(`${flags.json ? report.json() : report.text()}\n`);
  if (flags.json && report.warning) process.stderr.write(`${report.warning}\n`);
  if (report.hasPlan) await write?.(report, notes);
  else
    for (const path of [flags.out, flags.report])
      if (path !== undefined && path !== "-") context.note(`there is no plan, so ${path} was not written.`);
  return EXIT_CODES[report.status];
}
