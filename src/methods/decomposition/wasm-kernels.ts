import type { Workspace } from "../../core/wasm/workspace.js";
import type { TensorKernels } from "./kernels.js";

/** A block of kernel memory whose view is renewed after memory has grown. */
class Block<View extends Float64Array | Int32Array> {
  readonly pointer: number;
  private readonly look: (pointer: number) => View;
  private view: View;

  constructor(pointer: number, look: (pointer: number) => View) {
    this.pointer = pointer;
    this.look = look;
    this.view = look(pointer);
  }

  get data(): View {
    if (this.view.length === 0) this.view = this.look(this.pointer);
    return this.view;
  }
}

type Floats = Block<Float64Array>;
type Integers = Block<Int32Array>;

export function wasmKernels(workspace: Workspace): TensorKernels {
  const { kernels } = workspace;
  return {
    floats: (length) => new Block(kernels.reserveFloats(length), (pointer) => workspace.floats(pointer, length)),
    integers: (length) => new Block(kernels.reserveIntegers(length), (pointer) => workspace.integers(pointer, length)),
    priceFibres: (cost: Floats, price: Floats, q: Floats, fibres, length) =>
      kernels.priceFibres(cost.pointer, price.pointer, q.pointer, fibres, length),
    liftFibres: (cost: Floats, price: Floats, q: Floats, length, cells: Integers, count) =>
      kernels.liftFibres(cost.pointer, price.pointer, q.pointer, length, cells.pointer, count),
    contractFibres: (tensor: Floats, weight: Floats, out: Floats, fibres, length) =>
      kernels.contractFibres(tensor.pointer, weight.pointer, out.pointer, fibres, length),
    pivotFibres: (tableau: Floats, row: Floats, norm: Floats, fibres, length, entering, position) =>
      kernels.pivotFibres(tableau.pointer, row.pointer, norm.pointer, fibres, length, entering, position),
    axialSums: (tensor: Floats, out: Floats, outer, length, inner) =>
      kernels.axialSums(tensor.pointer, out.pointer, outer, length, inner),
    innerProduct: (a: Floats, b: Floats, length) => kernels.innerProduct(a.pointer, b.pointer, length),
    transport(supply: Floats, demand: Floats) {
      const transport = kernels.createTransport(supply.pointer, supply.data.length, demand.pointer, demand.data.length);
      return {
        solve: (cost: Floats, tolerance, limit) => kernels.solveTransport(transport, cost.pointer, tolerance, limit),
        read: (cells: Integers, masses: Floats, potentials: Floats) =>
          kernels.readTransport(transport, cells.pointer, masses.pointer, potentials.pointer),
      };
    },
  };
}
