// WebAssembly against the plain TypeScript twins. It runs in Node, in Chromium and in the playground.

import { solveWith } from "../src/api/solve.js";
import { readOptions } from "../src/core/model/options.js";
import { withWorkspace } from "../src/core/wasm/workspace.js";
import { verify } from "../src/index.js";
import { decompose } from "../src/methods/decomposition/decompose.js";
import { type Floats, storeFloats, type TensorKernels } from "../src/methods/decomposition/kernels.js";
import { wasmKernels } from "../src/methods/decomposition/wasm-kernels.js";
import { route } from "../src/strategy/routes.js";
import { type Family, instance, sum } from "./problems/families.js";
import { pureKernels } from "./pure-ts/kernels.js";
import { insistOnAgreement, race } from "./support/timing.js";

export interface Lap {
  name: string;
  /** Milliseconds. */
  wasm: number;
  pure: number;
}

/** Sets up one side's work, which returns the numbers to compare. */
type Entrant = (kernels: TensorKernels) => () => Iterable<number>;

const SIDE = 100;
/** Browsers blur their clocks, so a sample repeats a kernel. */
const REPEATS = 10;

function raceKernel(name: string, entrant: Entrant, rounds: number): Lap {
  return withWorkspace((workspace) => {
    const [wasm, pure] = [wasmKernels(workspace), pureKernels].map(entrant);
    insistOnAgreement(name, sum(wasm()), sum(pure()), 1e-12);
    const repeated = (work: () => unknown) => (): void => {
      for (let k = 0; k < REPEATS; k++) work();
    };
    const times = race({ wasm: repeated(wasm), pure: repeated(pure) }, rounds);
    return { name, wasm: times.wasm / REPEATS, pure: times.pure / REPEATS };
  });
}

export function raceDecomposition(family: Family, side: number, rounds: number): Lap {
  const problem = instance(family, [side, side, side], 1);
  const settings = readOptions({ method: "decomposition" });
  const sides = {
    wasm: () => solveWith(problem, settings),
    pure: () => solveWith(problem, settings, (job) => decompose(job, route, pureKernels)),
  };
  for (const side of Object.values(sides))
    if (!verify(problem, side()).ok) throw new Error("The decomposition's answer does not verify.");
  return { name: `Whole decomposition, ${family} ${side}³`, ...race(sides, rounds, 150) };
}

export function* kernelLaps(rounds: number): Generator<Lap> {
  const { cost, marginals } = instance("uniform", [SIDE, SIDE, SIDE], 1);
  const overFibres =
    (work: (kernels: TensorKernels, tensor: Floats, byIndex: Floats, byFibre: Floats) => Floats): Entrant =>
    (kernels) => {
      const [tensor, byIndex, byFibre] = [cost, marginals[2], cost.subarray(0, SIDE * SIDE)].map((values) =>
        storeFloats(kernels, values),
      );
      return () => work(kernels, tensor, byIndex, byFibre).data;
    };
  const pricing = overFibres((kernels, tensor, price, q) => {
    kernels.priceFibres(tensor, price, q, SIDE * SIDE, SIDE);
    return q;
  });
  const contraction = overFibres((kernels, tensor, out, weight) => {
    kernels.contractFibres(tensor, weight, out, SIDE * SIDE, SIDE);
    return out;
  });
  const axialSums = overFibres((kernels, tensor, out) => {
    kernels.axialSums(tensor, out, SIDE, SIDE, SIDE);
    return out;
  });
  const transportation: Entrant = (kernels) => {
    const slices = [0, 1].map((slice) =>
      storeFloats(kernels, cost.subarray(slice * SIDE * SIDE, (slice + 1) * SIDE * SIDE)),
    );
    const transport = kernels.transport(storeFloats(kernels, marginals[0]), storeFloats(kernels, marginals[1]));
    const [cells, masses, potentials] = [
      kernels.integers(2 * SIDE),
      kernels.floats(2 * SIDE),
      kernels.floats(2 * SIDE),
    ];
    return () => {
      for (const slice of slices) transport.solve(slice, 1e-13, 1e6);
      transport.read(cells, masses, potentials);
      return potentials.data;
    };
  };
  yield raceKernel("Pricing, 100³", pricing, rounds);
  yield raceKernel("Contraction, 100³", contraction, rounds);
  yield raceKernel("Axial sums, 100³", axialSums, rounds);
  yield raceKernel("Two transportation solves, 100×100", transportation, rounds);
  yield raceDecomposition("uniform", 30, rounds);
}
