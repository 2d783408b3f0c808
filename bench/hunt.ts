// Usage: npm run hunt -- [--minutes 10] [--seed 1] [--only goal=least|most,form=list] [--case <recipe>…] [--verbose]
// Looks for models on which we are slower than native HiGHS, or far slower than on a neighbouring model.

import { parseArgs } from "node:util";
import { type Finding, measure } from "./hunter/measure.js";
import { nameOf, oneOf, type Recipe, recipeNamed, shapeOf, TRAITS, type Trait } from "./hunter/recipes.js";
import { pythonWith } from "./peers/native.js";
import { seeded } from "./problems/families.js";
import { duration, table, times } from "./support/report.js";

/** Models are drawn for this share of the time. The rest goes to climbs from the worst. */
const DRAWING_SHARE = 0.6;
const MOST_SHOWN = 8;

const { values } = parseArgs({
  options: {
    minutes: { type: "string", default: "10" },
    seed: { type: "string", default: "1" },
    only: { type: "string", default: "" },
    case: { type: "string", multiple: true },
    verbose: { type: "boolean" },
  },
});
const python = pythonWith("highspy");
const random = seeded(Number(values.seed));
const allowed = new Map(values.only.split(",").map((own) => own.split("=") as [string, string]));
const traits = Object.keys(TRAITS) as Trait[];
const seen = new Map<string, Finding>();

const shareSpent = (): number => performance.now() / (60000 * Number(values.minutes));
const worstFirst = (findings: Iterable<Finding>): Finding[] => [...findings].sort((a, b) => a.lead - b.lead);

function choose(trait: Trait): string | number {
  const choices: (string | number)[] = TRAITS[trait];
  return oneOf(
    choices.filter((choice) => allowed.get(trait)?.split("|").includes(String(choice)) ?? true),
    random,
  );
}

function cellsOf({ recipe, lead, against, milliseconds, route }: Finding): string[] {
  const time = milliseconds === Infinity ? "no proof" : duration(milliseconds);
  return [nameOf(recipe), shapeOf(recipe).join("×"), time, times(lead), against, route.join(" > ")];
}

function visit(recipe: Recipe): Finding {
  const finding = seen.get(nameOf(recipe)) ?? measure(python, recipe);
  if (values.verbose && !seen.has(nameOf(recipe))) console.log(cellsOf(finding).join("  "));
  seen.set(nameOf(recipe), finding);
  return finding;
}

/** Tries one other choice for each trait, and keeps what is worse. Then it shrinks a cliff while that stays one. */
function climb(start: Finding): Finding {
  let worst = start;
  for (const trait of traits) {
    const next = trait === "cells" || shareSpent() > 1 ? worst : visit({ ...worst.recipe, [trait]: choose(trait) });
    if (next.lead < worst.lead) worst = next;
  }
  for (const cells of TRAITS.cells.filter((own) => own < worst.recipe.cells).reverse()) {
    const smaller = visit({ ...worst.recipe, cells });
    if (smaller.lead >= Math.max(1, worst.lead)) break;
    worst = smaller;
  }
  return worst;
}

function hunt(): Finding[] {
  while (shareSpent() < DRAWING_SHARE) {
    const choices = Object.fromEntries(traits.map((trait) => [trait, choose(trait)]));
    visit({ ...choices, seed: Math.ceil(1e6 * random()) } as Recipe);
  }
  const drawn = worstFirst(seen.values());
  console.log(`Of ${drawn.length} drawn models, ${drawn.filter(({ lead }) => lead < 1).length} are below 1×.`);
  // Models that go the same way mostly share their fault.
  const starts = drawn.filter(({ route }, k) => drawn.findIndex((own) => `${own.route}` === `${route}`) === k);
  return worstFirst(starts.slice(0, MOST_SHOWN).map((start) => (shareSpent() < 1 ? climb(start) : start)));
}

const findings = values.case?.map((name) => visit(recipeNamed(name))) ?? hunt();
console.log(table(["Recipe", "Shape", "Ours", "Lead", "Against", "Route"], findings.map(cellsOf)));
