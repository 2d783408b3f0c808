import { UsageError } from "../errors.js";
import type { Cell } from "../text.js";
import type { PlanTable } from "./report.js";

const MOST_ROWS = 2 ** 20 - 1;

/** XML cannot hold control characters, and a workbook takes _xHHHH_ for one character unless its first is escaped. */
function storable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\ufffe\uffff]/gu, " ").replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_");
}

/** A label is a cell of text, which no spreadsheet runs or converts. */
function toCell(cell: Cell): { type: NumberConstructor | StringConstructor; value: Cell; format?: string } | null {
  if (typeof cell === "number") return { type: Number, value: cell };
  return cell === "" ? null : { type: String, value: storable(cell), format: "@" };
}

/** A workbook with one sheet for each table. */
export async function planWorkbook(tables: Record<string, PlanTable>): Promise<Uint8Array> {
  const { default: writeWorkbook } = await import("write-excel-file/universal");
  const sheets = Object.entries(tables).map(([sheet, { headings, rows }]) => {
    if (rows.length > MOST_ROWS)
      throw new UsageError(`${sheet} has ${rows.length} rows, more than a sheet holds; write the plan as CSV.`);
    return {
      sheet,
      data: [
        headings.map((heading) => ({ ...toCell(heading), fontWeight: "bold" as const })),
        ...rows.map((row) => row.map(toCell)),
      ],
      columns: headings.map(() => ({ width: 18 })),
      stickyRowsCount: 1,
    };
  });
  return new Uint8Array(await (await writeWorkbook(sheets).toBlob()).arrayBuffer());
}
