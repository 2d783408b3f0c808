import { expect, test } from "vitest";
import { LAYOUTS } from "../../support/table-cases.js";
import { flawedCase, judgeReading } from "../../support/table-flaws.js";
import { judgeRemarks, remarkedCase } from "../../support/table-remarks.js";

test("a model with one flaw gets its own answer or a refusal, in every layout and as CSV or a workbook", async () => {
  const faults = [];
  const answered = new Set();
  for (const seed of [...new Array(900).keys(), 35551]) {
    const given = flawedCase(seed);
    const { fault, refusal } = await judgeReading(given);
    if (fault) faults.push([seed, fault]);
    if (!refusal && given.flaw !== "none") answered.add(`${given.layout} ${given.form}`);
  }
  expect(faults).toEqual([]);
  // Refusing everything would not do.
  expect(answered.size).toBe(3 * Object.keys(LAYOUTS).length);
});

test("remarks under misleading headings leave the answer as it is, or get a question that --as settles", async () => {
  const faults = [];
  const answered = new Set();
  for (const seed of new Array(350).keys()) {
    const given = remarkedCase(seed);
    const { fault, refusal } = await judgeRemarks(given);
    if (fault) faults.push([seed, fault]);
    if (!refusal) answered.add(given.layout);
  }
  expect(faults).toEqual([]);
  expect([...answered, "pixels"].sort()).toEqual(Object.keys(LAYOUTS).sort());
});
