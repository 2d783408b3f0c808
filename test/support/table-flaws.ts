import { seeded } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";
import { picker } from "./picker.js";
import { reading } from "./reading.js";
import { LAYOUTS, tablesOf } from "./table-cases.js";
import { addressOf, workbook } from "./workbooks.js";

// One flaw in a clean model's files. Some leave its meaning whole, and the others destroy a part of it.

const RUINS = {
  error: (random) => ({ error: picker(random)("#N/A", "#REF!", "#DIV/0!", "#VALUE!") }),
  uncalculated: () => ({ formula: "B2*2" }),
  placeholder: () => ({ formula: "B2*2", value: 0 }),
  unknown: (random) => picker(random)("tbd", "?", "12 t"),
  date: () => ({ value: 46100, format: "yyyy-mm-dd", shown: "2026-03-19" }),
};

/** The places of a table's numbers: one of them, a column of them, or all. */
const EXTENTS = {
  cell: (places, random) => [picker(random)(...places)],
  column: (places, random) => {
    const [, column] = picker(random)(...places);
    return places.filter(([, own]) => own === column);
  },
  table: (places) => places,
};

function placesOf({ rows, top, numbers }) {
  return rows.flatMap((cells, row) =>
    row < top ? [] : numbers.filter((at) => cells[at] !== null).map((at) => [row, at]),
  );
}

function replacing(extent, change) {
  return (table, random) => {
    for (const [row, column] of extent(placesOf(table), random))
      table.rows[row][column] = change(random, table.rows[row][column]);
  };
}

function editing(change) {
  return (table, random) => {
    table.rows = change(table.rows, random);
  };
}

const eachCell = (rows, change) => rows.map((cells) => cells.map(change));
const anyPlace = (random, { length }, first = 1) => between(random, first, length - 1);

/** These would change what a table without a header means. */
const FLAWS_WITH_HEADER = {
  blankRow: editing((rows, random) =>
    rows.toSpliced(
      anyPlace(random, rows),
      0,
      rows[0].map(() => null),
    ),
  ),
  blankColumn: editing((rows, random) => {
    const at = anyPlace(random, rows[0]);
    return rows.map((cells) => cells.toSpliced(at, 0, null));
  }),
  margin: editing((rows) => [[], ...rows.map((cells) => [null, ...cells])]),
  remarks: editing((rows, random) => {
    const pick = picker(random);
    const remark = (row) =>
      row === 0 ? pick("notes", "status") : pick("checked", "ask Leeds", `see page ${row}`, null);
    return rows.map((cells, row) => [...cells, remark(row)]);
  }),
  footnote: editing((rows) => [...rows, [], ["Prices as of March"]]),
};

const FLAWS_WITH_LABELS = {
  title: editing((rows, random) => [[picker(random)("Week 12", "Plan for March", 2026)], [], ...rows]),
  subheading: editing((rows, random) => rows.toSpliced(anyPlace(random, rows, 2), 0, [], ["Southern region"])),
  repeatedRow: editing((rows, random) => [...rows, rows[anyPlace(random, rows)]]),
  upperCase: editing((rows) => eachCell(rows, (cell) => cell?.toUpperCase?.() ?? cell)),
};

const FLAWS = {
  asText: replacing(EXTENTS.column, (_, value) => String(value)),
  formulas: replacing(EXTENTS.column, (_, value) => ({ value, formula: `${value}*1` })),
  formats: replacing(EXTENTS.table, (random, value) => ({
    value,
    format: picker(random)("0", "#,##0.00\\ _D_M", '0.0 "days"', "[Red]0%", "0.0E+0"),
  })),
  merged(table) {
    const [row, column] = placesOf(table).find(([i, j]) => table.rows[i + 1]?.[j] === table.rows[i][j]) ?? [];
    if (row === undefined) return;
    table.merges = [`${addressOf(row, column)}:${addressOf(row + 1, column)}`];
    table.rows[row + 1][column] = { covered: table.rows[row][column] };
  },
  hiddenRow: (table, random) => Object.assign(table, { hiddenRows: [anyPlace(random, table.rows, 0) + 1] }),
  hiddenColumn: (table, random) => Object.assign(table, { hiddenColumns: [anyPlace(random, table.rows[0], 0) + 1] }),
  oldSheet(table, _, book) {
    book.Old = { state: "hidden", rows: eachCell(table.rows, (cell) => (typeof cell === "number" ? cell + 1 : cell)) };
  },
  chart: (_, __, book) => Object.assign(book, { Chart: { isChart: true } }),
  farCell: (table) => Object.assign(table, { far: { 1048575: { 700: "end" } } }),
};
for (const [ruin, change] of Object.entries(RUINS))
  for (const [name, extent] of Object.entries(EXTENTS)) FLAWS[`${ruin} ${name}`] = replacing(extent, change);

function csvOf({ rows }, delimiter) {
  const shown = (cell) => {
    if (typeof cell !== "object" || cell === null) return cell ?? "";
    // A formula without a value leaves a spreadsheet as its text.
    return cell.error ?? cell.shown ?? cell.covered ?? (cell.value || `=${cell.formula}`);
  };
  return `${rows.map((cells) => cells.map(shown).join(delimiter)).join("\n")}\n`;
}

function sheetOf({ rows, far, ...rest }) {
  return {
    ...rest,
    rows: { ...rows.map((cells) => cells.map((cell) => (cell?.covered === undefined ? cell : null))), ...far },
  };
}

const FLAG_OF = {
  Costs: "--cost",
  Onward: "--cost",
  Supply: "--at-most",
  Places: "--at-most",
  Demand: "--marginal",
  Minimum: "--at-least",
  Range: "--range",
};

/** A model's tables as CSV files, as sheets that are each named, or as one workbook; and the command's words for them. */
export function filesOf({ command, tables, value, flags = [], needsFlags }, random, book = {}, isUncalculated = false) {
  const pick = picker(random);
  const titles = Object.keys(tables);
  const form = pick("csv", "sheets", "book");
  const files = {};
  if (form === "csv") for (const title of titles) files[`${title}.csv`] = csvOf(tables[title], pick(",", ";", "\t"));
  else {
    for (const title of titles) book[title] = sheetOf(tables[title]);
    const calcPr = isUncalculated || random() < 0.5 ? 'fullCalcOnLoad="1"' : "";
    files["b.xlsx"] = workbook(book, { inline: random() < 0.5, settings: { calcPr } });
  }
  const pathOf = (title) => (form === "csv" ? `${title}.csv` : `b.xlsx#${title}`);
  const isAlone = form === "book" && command !== "distance" && !needsFlags;
  const hasFlag = (title) => (command === "solve" && titles.length > 1) || title === "Places";
  const paths = isAlone
    ? ["b.xlsx"]
    : titles.flatMap((title) => (hasFlag(title) ? [FLAG_OF[title], pathOf(title)] : [pathOf(title)]));
  return { form, files, words: [command, ...paths, ...flags], value };
}

/** The files of a model with one flaw, the command's words for them, and the clean model's value. */
export function flawedCase(seed) {
  const random = seeded(seed);
  const pick = picker(random);
  const layout = pick(...Object.keys(LAYOUTS));
  const model = tablesOf(random, layout);
  const [book, table] = [{}, pick(...Object.values(model.tables))];
  const flaws = {
    ...FLAWS,
    ...(table.top > 0 && FLAWS_WITH_HEADER),
    ...(table.top > 0 && table.left > 0 && FLAWS_WITH_LABELS),
  };
  // A repeated arc is a parallel one.
  if (layout === "network") delete flaws.repeatedRow;
  const flaw = random() < 0.1 ? "none" : pick(...Object.keys(flaws));
  flaws[flaw]?.(table, random, book);
  return { layout, flaw, ...filesOf(model, random, book, flaw.startsWith("placeholder")) };
}

/** The answer must be the clean model's. Only a flaw excuses a refusal. */
export async function judgeReading({ layout, flaw, form, files, words, value: clean }) {
  const { value, refusal } = await reading(files, words);
  const isRight = Object.is(value, clean) || Math.abs(value - clean) <= 1e-9 * clean;
  const isFault = refusal ? flaw === "none" : !isRight;
  return {
    refusal,
    fault: isFault ? `${layout} as ${form} with the flaw "${flaw}": ${refusal ?? `${value} for ${clean}`}` : undefined,
  };
}
