import { flagOf, withAdvice } from "../../src/apps/command/wording.js";
import { UsageError } from "../../src/apps/tables/errors.js";
import { unpackArray } from "../../src/apps/tables/formats/npy.js";
import { work } from "../../src/apps/tables/work/work.js";

// What the command does with its files, without the cost of a process.

const USES = {
  "--cost": "costs",
  "--marginal": "exact",
  "--at-most": "at-most",
  "--at-least": "at-least",
  "--range": "range",
};

async function requestOf(files, [task, ...words]) {
  const sources = [];
  for (const [at, word] of words.entries()) {
    if (word.startsWith("--")) continue;
    const [, name, part] = /^([^#]*)(?:#(.*))?$/.exec(word);
    const byPlace = { assign: "costs", flow: words.length > 1 && ["arcs", "nodes"][at] }[task];
    const file = await unpackArray({ name, part, bytes: Buffer.from(files[name]) });
    sources.push({ ...file, use: USES[words[at - 1]] ?? (byPlace || undefined) });
  }
  return { task: task === "any" ? undefined : task, files: sources };
}

/** The result with its `notes` and `tables`, or the `refusal` that ends the command with code 2. The task "any" is left to the files. */
export async function reading(files, line, settings = {}) {
  const words = Array.isArray(line) ? line : line.split(" ");
  const notes = [];
  const context = {
    grid: words.includes("--grid"),
    ...settings,
    nameOf: flagOf,
    note: (message) => notes.push(message),
  };
  try {
    const { task, model, reading: tables } = await work(await requestOf(files, words), context);
    const report = model().run({ watch: (solving) => solving() });
    const result = JSON.parse(report.json());
    return {
      ...result,
      value: result.value ?? Number.NaN,
      axes: report.drawing?.().axes,
      task,
      tables,
      warning: report.warning,
      notes: notes.join("\n"),
    };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return Object.defineProperty({ refusal: withAdvice(error.message, error.advice).split("\n")[0] }, "answers", {
      value: error.advice.answers ?? [],
    });
  }
}
