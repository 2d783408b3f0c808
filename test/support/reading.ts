import { seatingProblem, toSeating } from "../../src/apps/command/seating.js";
import { UsageError } from "../../src/apps/tables/errors.js";
import { unpackArray } from "../../src/apps/tables/formats/npy.js";
import { readAssignment } from "../../src/apps/tables/layouts/assignment.js";
import { openPlaces, openTable, openTables, openUnsorted } from "../../src/apps/tables/layouts/choose-tables.js";
import { readGrid, readMeasure } from "../../src/apps/tables/layouts/points.js";
import { openSeating } from "../../src/apps/tables/layouts/seats.js";
import { assign, solve, wasserstein } from "../../src/index.js";

// What the command does with its files, without the cost of a process.

const KINDS = { "--marginal": "exact", "--at-most": "max", "--at-least": "min", "--range": "range" };

async function answer([command, ...words], open, context) {
  if (command === "assign" && words[1] === "--at-most") {
    const given = await openSeating(await open(words[0]), await open(words[2]), context);
    return { axes: given.axes, ...toSeating(given, solve(seatingProblem(given, context).problem), context) };
  }
  if (command === "assign") {
    const { cost, axes } = readAssignment(await openTable(await open(words[0]), context), context);
    return { axes, ...assign(cost) };
  }
  if (command === "distance") {
    const read = words.includes("--grid") ? readGrid : readMeasure;
    const measure = async (path) => read(await openTable(await open(path), context), context);
    return wasserstein(await measure(words[0]), await measure(words[1]));
  }
  const bounds = [];
  for (let at = KINDS[words[0]] ? 0 : 2; at < words.length; at += 2)
    bounds.push({ kind: KINDS[words[at]], file: await open(words[at + 1]) });
  const { problem, axes } = await (words[0] === "--cost"
    ? openTables(await open(words[1]), bounds, context)
    : KINDS[words[0]]
      ? openPlaces(bounds, context)
      : openUnsorted([await open(words[0])], context));
  return { axes, ...solve(problem) };
}

/** The result with its `notes`, or the `refusal` that ends the command with code 2. */
export async function reading(files, line, settings = {}) {
  const notes = [];
  const open = (given) => {
    const [, name, part] = /^([^#]*)(?:#(.*))?$/.exec(given);
    return unpackArray({ name, part, bytes: Buffer.from(files[name]) });
  };
  const context = { ...settings, note: (message) => notes.push(message) };
  try {
    return { ...(await answer(Array.isArray(line) ? line : line.split(" "), open, context)), notes: notes.join("\n") };
  } catch (error) {
    if (!(error instanceof UsageError) && error.name !== "InputError") throw error;
    return { refusal: error.message };
  }
}
