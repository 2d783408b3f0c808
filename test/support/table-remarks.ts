import { seeded } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";
import { picker } from "./picker.js";
import { reading } from "./reading.js";
import { LAYOUTS, tablesOf } from "./table-cases.js";
import { filesOf } from "./table-flaws.js";

// Columns of remarks in a clean model's tables, under headings that have a word for a bound, a cost, an amount or an end.

const HEADINGS =
  `speed limit,duration_min,time (min),max temp,min age,upper deck,lower bridge,max axle weight,limit switch,
  capacity code,cost centre,price list no,error rate,order no,stock code,supply contract,demand planner,amount checked by,
  start date,end of lease,to do,from memo,source file,weight class,fixed line,opening hours,size chart,first contact,
  x factor,lat long ref,total visits,name of driver,min wage,most recent audit,seats in cab,choice of hotel`.split(
    /,\s*/,
  );

const FILLINGS = {
  small: (random) => String(between(random, 0, 3)),
  whole: (random) => between(random, 1, 60),
  decimal: (random) => between(random, 1, 900) / 4,
  constant: () => 5,
  sparse: (random) => (random() < 0.5 ? between(random, 1, 9) : null),
  words: (random) => picker(random)("checked", "ask Leeds", "new", null),
  codes: (random) => `K-${between(random, 1, 400)}`,
};

/** Beside the numbers of a matrix with no other table, more numbers are one more column of it, whatever their heading. */
const ONLY_WORDS = ["labelled", "bare", "pixels"];

export function remarkedCase(seed) {
  const random = seeded(seed);
  const pick = picker(random);
  const layout = pick(...Object.keys(LAYOUTS));
  const model = tablesOf(random, layout);
  const added = [];
  for (let count = between(random, 1, 3); count > 0; count--) {
    const title = pick(...Object.keys(model.tables));
    const table = model.tables[title];
    const isMatrix = ONLY_WORDS.includes(layout);
    const [heading, filling] = [
      pick(...HEADINGS.filter((own) => !added.some((other) => other.heading === own))),
      isMatrix ? pick("words", "codes") : pick(...Object.keys(FILLINGS)),
    ];
    const at =
      random() < 0.5 || table.top === 0 ? table.rows[0].length : between(random, table.left, table.rows[0].length);
    const isFoot = (row) => layout === "tableau" && row === table.rows.length - 1;
    table.rows = table.rows.map((cells, row) =>
      cells.toSpliced(at, 0, row < table.top ? heading : isFoot(row) ? null : FILLINGS[filling](random)),
    );
    added.push({ title, heading: table.top > 0 ? heading : undefined, filling });
  }
  return { layout, added, ...filesOf(model, random) };
}

/** The answer must be the clean model's, or a refusal. Saying that the remarks are unused must give the clean answer. */
export async function judgeRemarks({ layout, added, form, files, words, value: clean }) {
  const isRight = ({ value }) => Object.is(value, clean) || Math.abs(value - clean) <= 1e-9 * clean;
  const result = await reading(files, words);
  const as = added.flatMap(({ heading }) => (heading ? `${heading}=unused` : []));
  const corrected = as.length > 0 ? await reading(files, words, { as }) : { value: clean };
  const wrong = !result.refusal && !isRight(result) ? result : !isRight(corrected) ? corrected : undefined;
  const what = `${layout} as ${form} with ${JSON.stringify(added)}${wrong === corrected ? ", said to be unused" : ""}`;
  return { refusal: result.refusal, fault: wrong && `${what}: ${wrong.refusal ?? `${wrong.value} for ${clean}`}` };
}
