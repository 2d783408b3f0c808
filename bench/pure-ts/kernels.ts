import type { TensorKernels } from "../../src/methods/decomposition/kernels.js";
import { axialSums, contractFibres, innerProduct, liftFibres, pivotFibres, priceFibres } from "./fibres.js";
import { PureTransport } from "./transport.js";

/** The decomposition's kernels in plain TypeScript, as the baseline for the WebAssembly ones. They are not shipped. */
export const pureKernels: TensorKernels = {
  floats: (length) => ({ data: new Float64Array(length) }),
  integers: (length) => ({ data: new Int32Array(length) }),
  priceFibres: (cost, price, q, fibres, length) => priceFibres(cost.data, price.data, q.data, fibres, length),
  liftFibres: (cost, price, q, length, cells, count) =>
    liftFibres(cost.data, price.data, q.data, length, cells.data, count),
  contractFibres: (tensor, weight, out, fibres, length) =>
    contractFibres(tensor.data, weight.data, out.data, fibres, length),
  pivotFibres: (tableau, row, norm, fibres, length, entering, position) =>
    pivotFibres(tableau.data, row.data, norm.data, fibres, length, entering, position),
  axialSums: (tensor, out, outer, length, inner) => axialSums(tensor.data, out.data, outer, length, inner),
  innerProduct: (a, b, length) => innerProduct(a.data, b.data, length),
  transport: (supply, demand) => new PureTransport(supply.data, demand.data),
};
