import { describe, expect, test } from "vitest";
import { draws, instance, seeded, wholeShares } from "../../../bench/problems/families.js";
import { pureKernels } from "../../../bench/pure-ts/kernels.js";
import { solveWith } from "../../../src/api/solve.js";
import { readOptions } from "../../../src/core/model/options.js";
import { OutOfMemory, withWorkspace } from "../../../src/core/wasm/workspace.js";
import { verify } from "../../../src/index.js";
import { decompose } from "../../../src/methods/decomposition/decompose.js";
import { storeFloats } from "../../../src/methods/decomposition/kernels.js";
import { wasmKernels } from "../../../src/methods/decomposition/wasm-kernels.js";
import { route } from "../../../src/strategy/routes.js";
import { expectClose, optimum } from "../../support/expectations.js";

/** Runs on both kernel sets with the same small whole numbers, which tie often and add up exactly. */
function expectSame(seed, run) {
  const on = (kernels) => {
    const random = seeded(seed);
    const numbers = (length) =>
      storeFloats(
        kernels,
        draws(length, () => Math.floor(4 * random()) - 1),
      );
    return run(kernels, numbers, random).map((result) =>
      result.data ? Array.from(result.data, (value) => value + 0) : result,
    );
  };
  expect(withWorkspace((workspace) => on(wasmKernels(workspace)))).toEqual(on(pureKernels));
}

describe.each([1, 2, 3, 4, 5, 7, 8, 9, 17, 33])("the WASM kernels match their twins at length %i", (length) => {
  test.each([1, 3, 4, 11])("pricing and lifting %i fibres", (fibres) => {
    expectSame(length, (kernels, numbers) => {
      const [cost, price, q, cells] = [
        numbers(fibres * length),
        numbers(length),
        numbers(fibres),
        kernels.integers(fibres),
      ];
      cells.data.set([...cells.data.keys()]);
      kernels.priceFibres(cost, price, q, fibres, length);
      kernels.liftFibres(cost, price, q, length, cells, fibres);
      return [q, cells];
    });
  });

  test.each([1, 2, 5, 9])("reductions over %i fibres", (fibres) => {
    expectSame(length, (kernels, numbers) => {
      const [tensor, weight, contracted] = [numbers(fibres * length), numbers(fibres), numbers(length)];
      const [first, middle, last] = [numbers(fibres), numbers(length), numbers(length)];
      kernels.contractFibres(tensor, weight, contracted, fibres, length);
      kernels.axialSums(tensor, first, 1, fibres, length);
      kernels.axialSums(numbers(fibres * length * 3), middle, fibres, length, 3);
      kernels.axialSums(tensor, last, fibres, length, 1);
      return [contracted, first, middle, last, kernels.innerProduct(last, middle, length) + 0];
    });
  });

  test.each([1, 2, 7])("a pivot on a tableau of %i fibres", (fibres) => {
    expectSame(length, (kernels, numbers) => {
      const [tableau, row, norm] = [numbers(fibres * length), numbers(fibres), numbers(fibres)];
      const [entering, position] = [fibres >> 1, length >> 1];
      tableau.data[entering * length + position] = 2;
      kernels.pivotFibres(tableau, row, norm, fibres, length, entering, position);
      expect(tableau.data.subarray(entering * length, (entering + 1) * length).indexOf(1)).toBe(position);
      return [tableau, row, norm];
    });
  });

  test.each([1, 6, 13])("the transportation solve to %i sinks, restarted", (sinks) => {
    expectSame(length, (kernels, numbers, random) => {
      const [supply, demand] = [length, sinks].map((count) =>
        storeFloats(kernels, wholeShares(count, 40 * length * sinks, random)),
      );
      const transport = kernels.transport(supply, demand);
      const [cells, masses, potentials] = [
        kernels.integers(length + sinks),
        numbers(length + sinks),
        numbers(length + sinks),
      ];
      cells.data.fill(0);
      let cost = numbers(length * sinks);
      const pivots = [0, 1, 2].map(() => {
        cost = numbers(length * sinks);
        return transport.solve(cost, 0, 1e6);
      });
      expect(transport.solve(cost, 0, 1e6)).toBe(0);
      return [pivots, transport.read(cells, masses, potentials), cells, masses, potentials];
    });
  });
});

test("pricing picks the lowest of tied indices", () => {
  withWorkspace((workspace) => {
    const kernels = wasmKernels(workspace);
    const [cost, price, q, cells] = [
      storeFloats(kernels, [5, 3, 4, 3, 2]),
      storeFloats(kernels, [0, 1, 2, 1, 0]),
      kernels.floats(1),
      kernels.integers(1),
    ];
    cells.data[0] = 0;
    kernels.priceFibres(cost, price, q, 1, 5);
    kernels.liftFibres(cost, price, q, 5, cells, 1);
    expect([q.data[0], cells.data[0]]).toEqual([2, 1]);
  });
});

test("the decomposition gives the same optimum on the twins", () => {
  const problem = instance("assignment", [7, 7, 7, 7], 1);
  const solution = solveWith(problem, readOptions({ method: "decomposition" }), (job) =>
    decompose(job, route, pureKernels),
  );
  expect(verify(problem, solution).ok).toBe(true);
  expectClose(solution.value, optimum(problem).value);
});

test("the arena refuses to pass 2 GiB", () => {
  expect(() => withWorkspace(({ kernels }) => kernels.reserveFloats(2 ** 28))).toThrow(OutOfMemory);
});

test("only the checked build stops a read past an array", ({ task }) => {
  const overrun = () =>
    withWorkspace(({ kernels }) => kernels.innerProduct(kernels.reserveFloats(2), kernels.reserveFloats(2), 3));
  if (task.file.projectName === "checked") expect(overrun).toThrow(/abort/);
  else expect(overrun).not.toThrow();
});
