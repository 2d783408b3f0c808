import { MOST_ARCS, MOST_INDICES } from "../../../core/model/sizes.js";
import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { LabelledNetwork } from "../labelled.js";
import { decodeText, type InputFile, startOf } from "./bytes.js";
import { settleBounds } from "./marks.js";

const FORMS: Record<string, string> = { p: "p min NODES ARCS", n: "n NODE SUPPLY", a: "a FROM TO MIN CAPACITY COST" };
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

interface Line {
  line: number;
  kind: string;
  words: string[];
}

function* linesOf(name: string, text: string): Generator<Line> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const own = text.slice(start, end).trim();
    start = end;
    if (own === "" || /^c/i.test(own)) continue;
    const [first, ...words] = own.split(/\s+/);
    const kind = first.toLowerCase();
    if (!Object.hasOwn(FORMS, kind)) throw errorAt(name, line, `${quote(own)} is no line of a DIMACS file.`);
    if (words.length + 1 !== FORMS[kind].split(" ").length || (kind === "p" && words[0].toLowerCase() !== "min"))
      throw errorAt(name, line, `${quote(own)} must have the form "${FORMS[kind]}".`);
    yield { line, kind, words };
  }
}

/** By its name, or by a first line that is a comment, a problem, a node or an arc. */
export function isDimacs(file: InputFile): boolean {
  return (
    /\.(?:min|dimacs|dmx)$/i.test(file.name) ||
    /^c(?:\s|$)|^p\s+[a-z]+\s+\d|^[na]\s+\d+\s+[-+\d]|\np\s+min\s+\d/i.test(startOf(file))
  );
}

/** A minimum-cost flow problem in the format of the first DIMACS challenge. Its nodes are numbered from 1. */
export function readDimacs(file: InputFile, context: TableContext): LabelledNetwork {
  const { name } = file;
  const lines = linesOf(name, decodeText(file, context.note));
  const numberAt = ({ line, words }: Line, at: number): number => {
    if (NUMBER.test(words[at]) && Number.isFinite(Number(words[at]))) return Number(words[at]);
    throw errorAt(name, line, `${quote(words[at])} is not a number.`);
  };
  const wholeAt = (own: Line, at: number, least: number, most: number, what: string): number => {
    const number = numberAt(own, at);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw errorAt(name, own.line, `${what} is ${own.words[at]}; it must be a whole number from ${least} to ${most}.`);
  };
  const header: Line | undefined = lines.next().value;
  if (header?.kind !== "p") throw new UsageError(`${name} must start with the line "${FORMS.p}", after any comments.`);
  const supply = new Float64Array(wholeAt(header, 1, 0, MOST_INDICES, "the number of nodes"));
  const count = wholeAt(header, 2, 0, MOST_ARCS, "the number of arcs");
  const [from, to, min, capacity, cost] = Array.from({ length: 5 }, () => new Float64Array(count));
  const suppliedAt = new Int32Array(supply.length);
  let arc = 0;
  for (const own of lines) {
    const { line, kind } = own;
    if (kind === "p") throw errorAt(name, line, `a second problem starts; keep one "${FORMS.p}".`);
    const node = wholeAt(own, 0, 1, supply.length, "the node") - 1;
    if (kind === "n") {
      if (suppliedAt[node])
        throw errorAt(
          name,
          line,
          `node ${node + 1} is listed twice (also on line ${suppliedAt[node]}); keep one line.`,
        );
      suppliedAt[node] = line;
      supply[node] = numberAt(own, 1);
      continue;
    }
    if (arc === count) throw errorAt(name, line, `line ${header.line} announces only ${count} arcs; correct it.`);
    from[arc] = node;
    to[arc] = wholeAt(own, 1, 1, supply.length, "the node") - 1;
    [min[arc], capacity[arc]] = settleBounds(name, line, numberAt(own, 2), numberAt(own, 3), context);
    cost[arc++] = numberAt(own, 4);
  }
  if (arc < count) throw errorAt(name, header.line, `${count} arcs are announced, but the file ends after ${arc}.`);
  return {
    network: { supply, arcs: { from, to, cost, capacity, min } },
    labels: Array.from(supply, (_, node) => String(node + 1)),
  };
}
