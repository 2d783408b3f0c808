import { execFileSync } from "node:child_process";
import { afterEach, beforeEach, expect, test } from "vitest";
import { instance } from "../../../bench/problems/families.js";
import { documents } from "../../../bench/problems/measures.js";
import { createPool, type Pool } from "../../../src/apps/pool/node.js";
import { InputError, solve, wassersteinMatrix } from "../../../src/index.js";
import { expectInputError, ones, PARITY, withoutTiming } from "../../support/expectations.js";

/** Far beyond reach, so it runs until it is stopped. */
const endless = {
  cost: instance("uniform", [70, 70, 70], 1).cost,
  marginals: new Array(3).fill(ones(70)),
  integer: true,
};
let pool: Pool;

beforeEach(() => {
  pool = createPool({ workers: 2 });
});
afterEach(() => pool.close());

test("gives what solve gives, in order, for many sizes at once", async () => {
  const problems = Array.from({ length: 300 }, (_, k) => instance("uniform", [2 + (k % 23), 3 + (k % 11), 5], k));
  const solutions = await pool.solveMany(problems);
  expect(solutions.map(withoutTiming)).toEqual(problems.map((problem) => withoutTiming(solve(problem))));
  expect(await pool.solveMany([])).toEqual([]);
});

test("the caller may reuse its arrays straight after solve, and after solveMany has settled", async () => {
  const problem = instance("uniform", [15, 15, 15], 1);
  const { value } = solve(problem);
  const shared = await pool.solveMany(new Array(8).fill(problem));
  const pending = [0, 1, 2].map(() => pool.solve(problem));
  problem.cost.fill(NaN);
  expect([...shared, ...(await Promise.all(pending))].map((solution) => solution.value)).toEqual(
    new Array(11).fill(value),
  );
  expect(problem.cost).toHaveLength(15 ** 3);
});

test("options, progress and a warm start cross the boundary", async () => {
  const problem = instance("uniform", [20, 20, 20], 1);
  const reports = [];
  const cold = await pool.solve(problem, { method: "decomposition", onProgress: (progress) => reports.push(progress) });
  expect(reports[0]).toMatchObject({ phase: "pricing", iterations: expect.any(Number) });
  expect((await pool.solve(problem, { warmStart: cold })).stats.iterations).toBeLessThan(10);
});

test("an InputError arrives intact", async () => {
  const bad = { ...PARITY, cost: [0, 1, 1, "x", 1, 0, 0, 1] };
  const error = await pool.solve(bad).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expectInputError(() => solve(bad), error.code, error.message);
  await expect(pool.solveMany([PARITY, bad])).rejects.toMatchObject({
    code: "invalid-cost",
    message: `problems[1]: ${error.message}`,
  });
  await expect(pool.solve({ cost: [1], marginals: [[-1]] })).rejects.toHaveProperty("parts.1.path", [
    "marginals",
    0,
    0,
  ]);
  await expect(pool.solve({ ...PARITY, cost: () => 1 })).rejects.toMatchObject({
    code: "unsupported",
    message: expect.stringContaining("function"),
  });
  await expect(pool.solve(PARITY, { limit: 1 })).rejects.toMatchObject({ code: "invalid-option" });
  expectInputError(() => createPool({ workers: 0 }), "invalid-option");
});

test("a signal stops running and queued solves, and the pool goes on", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const stopped = [0, 1, 2].map(() =>
    pool.solve(endless, { signal, onProgress: () => controller.abort() }).catch(({ name }) => name),
  );
  const waiting = pool.solve(PARITY);
  expect(await Promise.all(stopped)).toEqual(new Array(3).fill("AbortError"));
  expect((await waiting).value).toBe(0);
  await expect(pool.solve(PARITY, { signal })).rejects.toBe(signal.reason);
});

test("an error in a long call drops the batches that wait behind it, and no other call's", async () => {
  const problems = Array.from({ length: 200 }, (_, k) => instance("uniform", [11, 11, 11], k));
  const failing = pool.solveMany(problems.with(3, { ...PARITY, cost: [] }));
  const next = pool.solveMany(problems);
  await expect(failing).rejects.toThrow(/^problems\[3\]/);
  expect((await next).map(withoutTiming)).toEqual(problems.map((problem) => withoutTiming(solve(problem))));
});

test("an exception from onProgress rejects only its call", async () => {
  const error = new Error("enough");
  await expect(
    pool.solve(endless, {
      onProgress: () => {
        throw error;
      },
    }),
  ).rejects.toBe(error);
  expect((await pool.solve(PARITY)).value).toBe(0);
});

test("a worker that dies rejects only its own job, and is replaced", async () => {
  process.once("worker", (worker) => worker.once("message", () => worker.terminate()));
  const doomed = pool.solve(endless, { onProgress() {} });
  const other = pool.solve(endless, { maxIterations: 3000 });
  const later = pool.solveMany([PARITY, PARITY]);
  await expect(doomed).rejects.toThrow(/worker died/);
  expect((await other).status).toBe("limit");
  expect(await later).toHaveLength(2);
});

test("close rejects unfinished and later calls", async () => {
  const unfinished = pool.solve(endless).catch(({ message }) => message);
  await pool.close();
  expect(await unfinished).toMatch(/closed/);
  await expect(pool.solve(PARITY)).rejects.toThrow(/closed/);
});

test("an idle pool does not keep Node alive, and a busy one does", () => {
  const script = `import { createPool } from "axial-transport/pool";
    const pool = createPool();
    for (const k of [1, 2]) console.log((await pool.solve({ cost: [k], marginals: [[3]] })).value);`;
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8", timeout: 60_000 }),
  ).toBe("3\n6\n");
});

test("a matrix of distances is shared out, counts its pairs, and can be stopped", async () => {
  const { points, measures } = documents(9, 1, 200, 8);
  const reports = [];
  const found = await pool.wassersteinMatrix(measures, {
    points,
    metric: "cosine",
    onProgress: (own) => reports.push(own),
  });
  const expected = wassersteinMatrix(measures, { points, metric: "cosine" });
  expect([[...found.data], found.shape]).toEqual([[...expected.data].map((own) => expect.closeTo(own, 12)), [9, 9]]);
  expect(reports.at(-1)).toMatchObject({ done: 36, total: 36 });
  expect((await pool.wassersteinMatrix(measures.slice(0, 1), { points, against: measures })).shape).toEqual([1, 9]);
  const stopper = new AbortController();
  const many = new Array(300).fill(measures).flat();
  const stopped = pool.wassersteinMatrix(many, {
    points,
    signal: stopper.signal,
    onProgress: () => stopper.abort("enough"),
  });
  await expect(stopped).rejects.toBe("enough");
  await expect(pool.wassersteinMatrix([{ indices: [200] }], { points })).rejects.toBeInstanceOf(InputError);
});
