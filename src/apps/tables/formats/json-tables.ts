// JSON that holds a table, and no whole problem: amounts by label, records, or a graph as NetworkX saves it.

import { isRecord } from "../../../core/model/errors.js";
import { type Note, quote, UsageError } from "../errors.js";
import { decodeText, type InputFile, startOf } from "./bytes.js";
import { type Cell, cellOfText, TypedCell } from "./cell.js";
import { parseJson } from "./json.js";
import { compacted, type Sheet } from "./sheet.js";
import { GENERAL } from "./workbook/styles.js";

type Fields = Record<string, unknown>;

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return new TypedCell(GENERAL, value);
  return typeof value === "string" ? cellOfText(value.trim()) : value == null ? "" : JSON.stringify(value);
}

/** Each entry counts as a line, after one for the header. */
function sheetOf(name: string, rows: unknown[][]): Sheet {
  const sheet = {
    name,
    delimiter: ", ",
    ...compacted(rows.map((row, k) => ({ line: k + 1, cells: row.map(cellOf) }))),
  };
  if (sheet.rows.length === 0) throw new UsageError(`${name} is empty.`);
  return sheet;
}

function rowsOfRecords(records: Fields[], first: string[] = []): unknown[][] {
  const fields = [...new Set([...first, ...records.flatMap(Object.keys)])];
  return [
    fields,
    ...records.map((record) => fields.map((field) => (Object.hasOwn(record, field) ? record[field] : ""))),
  ];
}

/** JSON.parse keeps the last of two equal keys, and so would lose an amount in silence. */
function refuseRepeatedKeys(name: string, text: string): void {
  const open: Set<string>[] = [];
  for (const [token, key] of text.matchAll(/("(?:[^"\\]|\\.)*")\s*:|"(?:[^"\\]|\\.)*"|[{}]/g)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (key && open.at(-1)?.has(key)) throw new UsageError(`${name}: ${key} is listed twice; keep one.`);
    else if (key) open.at(-1)?.add(key);
  }
}

/** Returns nothing for a file that is not JSON. */
export function sheetOfJson(file: InputFile, note: Note): Sheet | undefined {
  if (!/^(?:\{\s*["}]|\[\s*[[{])/.test(startOf(file))) return undefined;
  const { name } = file;
  const value = parseJson(file, note);
  refuseRepeatedKeys(
    name,
    decodeText(file, () => {}),
  );
  const items = Object.values(value as object);
  if (Array.isArray(value)) {
    if (items.every(Array.isArray)) return sheetOf(name, items);
    if (items.every(isRecord)) return sheetOf(name, rowsOfRecords(items));
  } else if (items.every((item) => typeof item !== "object" || item === null))
    return sheetOf(name, [["", "amount"], ...Object.entries(value as Fields)]);
  else if (items.every(isRecord)) {
    const labels = ["", ...Object.keys(value as Fields)];
    return sheetOf(
      name,
      rowsOfRecords(items).map((row, k) => [labels[k], ...row]),
    );
  }
  throw new UsageError(`${name} holds no table; give an object of amounts or of rows, or an array of records.`);
}

/** The arcs and the nodes of a graph in node-link form, with what NetworkX assumes for a missing weight or demand. */
export function tablesOfGraph({ name }: InputFile, document: Fields): InputFile[] {
  const { nodes, edges = document.links, directed } = document;
  if (!Array.isArray(nodes) || !Array.isArray(edges))
    throw new UsageError(`${name} has nodes, but no array of edges or links.`);
  if (directed === false)
    throw new UsageError(`${name} holds an undirected graph; save it with an arc each way, as to_directed() gives.`);
  const odd = [...nodes, ...edges].find((item) => !isRecord(item));
  if (odd !== undefined) throw new UsageError(`${name}: ${quote(JSON.stringify(odd))} is no node or edge.`);
  const isWeighted = edges.some((edge) => "weight" in edge);
  const parts = {
    edges: rowsOfRecords(isWeighted ? edges.map((edge) => ({ weight: 0, ...edge })) : edges, ["source", "target"]),
    nodes: rowsOfRecords(nodes, ["id"]),
  };
  return Object.entries(parts).map(([part, rows]) => ({
    name: `${name}#${part}`,
    bytes: new Uint8Array(0),
    sheet: sheetOf(`${name}#${part}`, rows),
  }));
}
