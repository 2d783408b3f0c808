import { expect, test } from "vitest";
import { LAYOUTS } from "../../support/table-cases.js";
import { flawedCase, judgeReading } from "../../support/table-flaws.js";

test("a model with one flaw gets its own answer or a refusal, in every layout and as CSV or a workbook", async () => {
  const faults = [];
  const answered = new Set();
  for (const seed of [...new Array(900).keys(), 20105]) {
    const given = flawedCase(seed);
    const { fault, refusal } = await judgeReading(given);
    if (fault) faults.push([seed, fault]);
    if (!refusal && given.flaw !== "none") answered.add(`${given.layout} ${given.form}`);
  }
  expect(faults).toEqual([]);
  // Refusing everything would not do.
  expect(answered.size).toBe(3 * Object.keys(LAYOUTS).length);
});
