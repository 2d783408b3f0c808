import { expect, test } from "vitest";
import { withWorkspace } from "../../../src/core/wasm/workspace.js";
import { Anderson } from "../../../src/relaxation/smoothing/anderson.js";

const RATES = [0.999, 0.99, 0.9, 0.5];
const FIXED = [1, -2, 0.5, 3];
const image = (point) => point.map((value, k) => FIXED[k] + RATES[k] * (value - FIXED[k]));

test("twelve steps do what plain iteration needs thousands for", () =>
  withWorkspace((workspace) => {
    const anderson = new Anderson(workspace, new Float64Array(4).fill(1));
    let point = new Float64Array(4);
    for (let step = 0; step < 12; step++) point = anderson.next(point, image(point));
    for (const [k, value] of point.entries()) expect(value).toBeCloseTo(FIXED[k], 1);
  }));

test("an iteration that has no fixed point, or is at it, goes on unchanged", () =>
  withWorkspace((workspace) => {
    for (const drift of [0, 1]) {
      const anderson = new Anderson(workspace, Float64Array.of(1));
      let point = Float64Array.of(0);
      for (let step = 0; step < 5; step++) point = anderson.next(point, Float64Array.of(point[0] + drift));
      expect([...point]).toEqual([5 * drift]);
    }
  }));
