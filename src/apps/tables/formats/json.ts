import { describe, isRecord } from "../../../core/model/errors.js";
import { PROBLEM_FIELDS } from "../../../core/model/fields.js";
import { isNetwork, readNetwork } from "../../../core/model/network.js";
import { readRows } from "../../../core/model/read-marginals.js";
import { MOST_AXES } from "../../../core/model/sizes.js";
import type { Network, Problem, Solution } from "../../../index.js";
import { errorAt, type Note, quote, UsageError } from "../errors.js";
import { type AxisLabels, defaultAxisName, type LabelledNetwork, type LabelledProblem } from "../labelled.js";
import { decodeText, type InputFile, startOf } from "./bytes.js";

/** Of problem and solution files. A file without one is version 1. */
const FORMAT_VERSIONS: unknown[] = [1, 2, 3, 4];

/** The earliest version that has fields for all of a result. */
export function versionOf(result: object): number {
  const hasTuples = "opened" in result && Array.isArray(result.opened) && result.opened.some(Array.isArray);
  if (hasTuples || ["breaches", "unboundedCycle", "distances", "lotPotentials"].some((field) => field in result))
    return 4;
  if (["opened", "flows", "dearest", "sensitivity", "choices"].some((field) => field in result)) return 3;
  return ["sumPotentials", "distance", "matches", "ranked"].some((field) => field in result) ? 2 : 1;
}

/** Whether a file is meant as JSON, however broken. */
export function isJson(file: InputFile): boolean {
  return /\.json$/i.test(file.name) || /^(?:$|\{|\[\s*[[{\d\]])/.test(startOf(file));
}

const ADVISED_KEYS = [...PROBLEM_FIELDS, "labels", "axes"];
const PROBLEM_KEYS = [...ADVISED_KEYS, "shape", "formatVersion", "$schema"];

export function parseJson(file: InputFile, note: Note): unknown {
  const text = decodeText(file, note);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const hint = /^\s*[{[]/.test(text) ? message.replace(/\s+/g, " ") : "it must start with {";
    const position = /position (\d+)/.exec(message)?.[1];
    if (position === undefined)
      throw new UsageError(`${file.name} is not valid JSON (${text.trim() ? hint : "it is empty"}).`);
    throw errorAt(file.name, text.slice(0, Number(position)).split("\n").length, `not valid JSON (${hint}).`);
  }
}

export function readDocument(file: InputFile, note: Note): Record<string, unknown> {
  const document = parseJson(file, note);
  if (!isRecord(document)) throw new UsageError(`${file.name} holds ${describe(document)}; it must hold one object.`);
  if (!FORMAT_VERSIONS.includes(document.formatVersion ?? 1)) {
    throw new UsageError(
      `${file.name} has formatVersion ${JSON.stringify(document.formatVersion)}, but this release reads the numbers ${FORMAT_VERSIONS.join(", ")}; correct it, or upgrade axial-transport.`,
    );
  }
  return document;
}

/** JSON has no infinity, so null stands for it. Only the named fields of an object hold such numbers. */
function withInfinities(value: unknown, infinity: number, fields: string[], depth = 0): unknown {
  if (depth > MOST_AXES + 4) return value;
  if (Array.isArray(value))
    return value.map((item) =>
      item === null ? infinity : typeof item === "object" ? withInfinities(item, infinity, fields, depth + 1) : item,
    );
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      fields.includes(key) ? withInfinities(item, infinity, fields, depth + 1) : item,
    ]),
  );
}

/** For a marginal, a sum or a step, where null is no maximum, a hard bound or an amount without end. */
function withOpenEnds(given: unknown, fields = ["max", "under", "over"]): unknown {
  if (!isRecord(given)) return given;
  const open = (value: unknown): unknown =>
    Array.isArray(value) && value.some(isRecord) && fields.includes("under")
      ? value.map((step) => withOpenEnds(step, ["amount", "price"]))
      : withInfinities(value ?? Infinity, Infinity, ["data", "values"]);
  return Object.fromEntries(
    Object.entries(given).map(([key, value]) => [key, fields.includes(key) ? open(value) : value]),
  );
}

/** Where a sum can be negative, null is no minimum. Elsewhere it is refused as that. */
function withOpenMinimum(sum: unknown): unknown {
  return isRecord(sum) && "min" in sum
    ? { ...sum, min: withInfinities(sum.min ?? -Infinity, -Infinity, ["data", "values"]) }
    : sum;
}

function withOpenLimits(entry: unknown): unknown {
  return isRecord(entry) && isRecord(entry.most)
    ? { ...entry, most: withInfinities(entry.most, Infinity, ["data", "values"]) }
    : entry;
}

/** `maximizes` is the command's flag, which decides the sign of a forbidden cell along with the file's own field. */
export function readProblemJson(file: InputFile, maximizes: boolean, note: Note): LabelledProblem {
  const document = readDocument(file, note);
  if (isNetwork(document) || "nodes" in document)
    throw new UsageError(`${file.name} holds a network.`, { usage: "Pass it to axial flow." });
  const unknown = Object.keys(document).find((key) => !PROBLEM_KEYS.includes(key));
  if (unknown !== undefined)
    throw new UsageError(
      `${file.name} has the unknown field ${quote(unknown)}; a problem has ${ADVISED_KEYS.join(", ")}.`,
    );
  const { cost, marginals, capacity, maximize, integer, total, sums, opening, bottleneck, repair } = document;
  const problem = {
    cost: withInfinities(cost, maximizes || maximize === true ? -Infinity : Infinity, [
      "data",
      "values",
      "pairs",
      "cost",
    ]),
    marginals: Array.isArray(marginals) ? marginals.map((marginal) => withOpenEnds(marginal)) : marginals,
    capacity: withInfinities(capacity ?? undefined, Infinity, ["data"]),
    maximize,
    integer,
    total,
    sums: Array.isArray(sums) ? sums.map((sum) => withOpenMinimum(withOpenEnds(sum))) : sums,
    opening: Array.isArray(opening) ? opening.map(withOpenLimits) : withOpenLimits(opening),
    bottleneck,
    repair,
  } as Problem;
  return { problem, axes: readLabels(file.name, document, problem) };
}

function readTexts(name: string, value: unknown, length: number, place: string): string[] {
  if (
    Array.isArray(value) &&
    value.length === length &&
    value.every((text) => ["string", "number"].includes(typeof text))
  )
    return value.map(String);
  throw new UsageError(`${name}: ${place} is ${describe(value)}; give an array of ${length} strings.`);
}

function readLabels(
  name: string,
  { labels, axes, shape: stated }: Record<string, unknown>,
  { marginals }: Problem,
): AxisLabels[] {
  // Plain arrays as ranges, which leaves their amounts and all totals to the solve.
  const { shape } = readRows(
    Array.isArray(marginals)
      ? marginals.map((marginal) => (Array.isArray(marginal) ? { min: marginal.map(() => 0) } : marginal))
      : marginals,
    { isRepaired: true },
  );
  if (stated !== undefined && JSON.stringify(stated) !== JSON.stringify(shape))
    throw new UsageError(`${name}: shape does not match the marginals, which give ${shape.join("×")}.`);
  const names = axes === undefined ? undefined : readTexts(name, axes, shape.length, "axes");
  if (labels !== undefined && !(Array.isArray(labels) && labels.length === shape.length)) {
    throw new UsageError(
      `${name}: labels is ${describe(labels)}; give ${shape.length} arrays of strings, one for each axis.`,
    );
  }
  return shape.map((length, axis) => ({
    name: names?.[axis] ?? defaultAxisName(axis),
    labels: labels && readTexts(name, labels[axis], length, `labels[${axis}]`),
  }));
}

/** What kind of model a JSON file is meant as, if not as a table. */
export function holdsModel(file: InputFile): "problem" | "network" | "graph" | undefined {
  const document = parseJson(file, () => {});
  if (!isRecord(document)) return undefined;
  if (isNetwork(document)) return "network";
  return Array.isArray(document.nodes) ? "graph" : "marginals" in document ? "problem" : undefined;
}

export function readNetworkJson(file: InputFile, note: Note): LabelledNetwork {
  const { formatVersion: _, labels, supply, arcs, repair, ...others } = readDocument(file, note);
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw new UsageError(
      `${file.name} has the unknown field ${quote(unknown)}; a network has supply, arcs, repair and labels.`,
    );
  const openArc = (arc: unknown): unknown =>
    isRecord(arc)
      ? { ...arc, cost: arc.cost === null ? Infinity : arc.cost, capacity: arc.capacity ?? undefined }
      : arc;
  const network = {
    supply: isRecord(supply) ? withInfinities(withInfinities(supply, Infinity, ["max"]), -Infinity, ["min"]) : supply,
    arcs: Array.isArray(arcs) ? arcs.map(openArc) : withInfinities(arcs, Infinity, ["cost", "capacity"]),
    repair,
  } as Network;
  return {
    network,
    labels:
      labels === undefined
        ? labels
        : readTexts(file.name, labels, readNetwork({ ...network, repair: "both" }).lower.length, "labels"),
  };
}

/** `verify` takes plain arrays as they are, and finds whatever else is wrong. */
export function readSolutionJson(file: InputFile, note: Note): Solution {
  const document = readDocument(file, note);
  if (typeof document.status !== "string")
    throw new UsageError(`${file.name} has no status; pass what axial solve --json printed.`);
  return document as unknown as Solution;
}
