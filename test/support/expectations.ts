import { expect } from "vitest";
import { InputError, solve, verify } from "../../src/index.js";

export const METHODS = ["simplex", "decomposition"];

/** Solves, and insists on a verified optimum. */
export function optimum(problem, options?) {
  const solution = solve(problem, options);
  expect(solution.status).toBe("optimal");
  expect(verify(problem, solution)).toMatchObject({ ok: true });
  return solution;
}

export function expectClose(found, expected, tolerance = 1e-9) {
  expect(Math.abs(found - expected)).toBeLessThanOrEqual(tolerance * Math.abs(expected) + 1e-300);
}

export function expectInputError(work, code, text = "") {
  expect(work).toThrow(InputError);
  const message = text instanceof RegExp ? expect.stringMatching(text) : expect.stringContaining(text);
  expect(work).toThrow(expect.objectContaining({ code, message }));
}

export function withoutTiming(solution) {
  return { ...solution, stats: { ...solution.stats, milliseconds: 0 } };
}

export function ones(length) {
  return new Array(length).fill(1);
}

/** 2×2×2 with cost 0 where i + j + k is even: the LP optimum is 0, and the whole one 1. */
export const PARITY = { cost: [0, 1, 1, 0, 1, 0, 0, 1], marginals: [ones(2), ones(2), ones(2)] };
