import { positionOf } from "../formats/sheet.js";
import { type Kind, type Role, type Table, targetsOf, type Use } from "../layouts/reading.js";
import { formatTable, printable } from "../text.js";

const SHOWN_ROWS = 3;

export interface ColumnReading {
  /** In its file or range, from 1. */
  position: number;
  heading: string;
  /** None, where a question has stopped the reading. */
  role?: Role;
  why?: string;
  /** How a correction names it. */
  target: string;
  /** Its first cells. */
  cells: string[];
}

/** The reading of one table, as plain data. */
export interface TableReading {
  name: string;
  kind: Kind;
  use?: Use;
  why?: string;
  /** Its header and its body: cells of a workbook, or lines of a file. */
  range?: string;
  columns: ColumnReading[];
}

function rangeOf({ header, body, foot, sheet: { letters }, scanned }: Table): string | undefined {
  if (body.length === 0) return undefined;
  const first = (header ?? body[0]).line;
  const last = scanned
    ? scanned.lines[scanned.lines.length - 1]
    : Math.max(body[body.length - 1].line, foot?.row.line ?? 0);
  return letters ? `${letters[0]}${first}:${letters.at(-1)}${last}` : `lines ${first}-${last}`;
}

export function describeTable(table: Table): TableReading {
  const { name, kind, source, sheet, body } = table;
  const targets = targetsOf(table);
  const columns = table.columns.map((column) => ({
    position: positionOf(sheet, column.at),
    heading: column.heading,
    role: column.role,
    why: column.why,
    target: targets[column.at],
    cells: body.slice(0, SHOWN_ROWS).map(({ cells }) => String(cells[column.at] ?? "")),
  }));
  return {
    name,
    kind,
    use: source.use,
    why: source.use && (source.guess ?? "as you said"),
    range: rangeOf(table),
    columns,
  };
}

const KINDS: Record<Kind, string> = {
  routes: "a long table of routes",
  matrix: "a matrix",
  tableau: "a tableau",
  amounts: "a list of amounts",
  "amounts across": "amounts under their labels",
  decisions: "amounts round a plan",
  arcs: "a list of arcs",
  limits: "limits that goods share",
  nodes: "a list of nodes",
  choices: "ranked choices",
  points: "a list of points",
  pixels: "rows of pixels",
  array: "an array",
  unread: "not read",
};

export function kindLine({ kind, range }: TableReading): string {
  return range ? `${KINDS[kind]}, in ${range}` : KINDS[kind];
}

/** Runs of more than three columns that are read alike, as in a matrix, take one row. */
function columnRows(columns: ColumnReading[]): string[][] {
  const runs: ColumnReading[][] = [];
  for (const column of columns) {
    const [last] = runs.at(-1) ?? [];
    if (last?.role && last.role !== "unused" && last.role === column.role && last.why === column.why)
      runs[runs.length - 1].push(column);
    else runs.push([column]);
  }
  return runs
    .flatMap((run) => (run.length > 3 ? [run] : run.map((column) => [column])))
    .map(([{ position, heading, role = "?", why = "" }, ...rest]) => {
      const last = rest.at(-1);
      return last
        ? [`${position}-${last.position}`, heading && `${heading} … ${last.heading}`, role, why]
        : [String(position), heading, role, why];
    });
}

export function formatReading(reading: TableReading[]): string {
  if (reading.length === 0) return "The file holds a whole model, and no table to read.";
  const sections = reading.map((table) => {
    const { name, use, why, columns, kind } = table;
    const lines = [`${name}: ${kindLine(table)}`, ...(use ? [`Use: ${use} (${why})`] : [])].map(printable).join("\n");
    const hasRoles = columns.length > 0 && (kind !== "unread" || use !== "unused");
    return hasRoles ? `${lines}\n\n${formatTable(["column", "heading", "role", "why"], columnRows(columns))}` : lines;
  });
  return sections.join("\n\n");
}
