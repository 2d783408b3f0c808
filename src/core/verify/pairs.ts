import type { PairMatrix } from "../model/pairs.js";

/** A matrix whose rows belong to the axis that is chosen first. Its entries are 0 or more, and each row holds a 0. */
interface Link {
  target: number;
  excess: Float64Array;
}

function leastOf(values: Float64Array): number {
  let least = Infinity;
  for (let k = 0; k < values.length; k++) if (values[k] < least) least = values[k];
  return least;
}

/** Each next axis has the most neighbours among those before it, so on a forest it has at most one. */
function searchOrder(matrices: PairMatrix[], axes: number): number[] {
  const neighbours = new Array<number>(axes).fill(0);
  return neighbours.slice().map(() => {
    const axis = neighbours.indexOf(Math.max(...neighbours));
    neighbours[axis] = -Infinity;
    for (const { first, second } of matrices)
      if (first === axis || second === axis) neighbours[first + second - axis]++;
    return axis;
  });
}

/** Moves costs towards the first axis without changing any cell's sum. `own` is left with what could not move. */
function moveCostsForward(matrices: PairMatrix[], weight: number, order: number[], own: Float64Array[]): Link[][] {
  const links: Link[][] = order.map(() => []);
  for (const target of order.slice().reverse()) {
    const incoming = matrices.filter(
      ({ first, second }) =>
        (first === target || second === target) && order.indexOf(first + second - target) < order.indexOf(target),
    );
    const width = own[target].length;
    for (const { first, second, values } of incoming) {
      const source = first + second - target;
      const height = own[source].length;
      const excess = new Float64Array(height * width);
      for (let i = 0; i < height; i++) {
        const row = excess.subarray(i * width, (i + 1) * width);
        for (let j = 0; j < width; j++) {
          const cost = values[source === first ? i * width + j : j * height + i];
          row[j] = Number.isFinite(cost) ? weight * cost + own[target][j] / incoming.length : Infinity;
        }
        const least = leastOf(row);
        own[source][i] += least;
        for (let j = 0; j < width && least < Infinity; j++) row[j] -= least;
      }
      links[source].push({ target, excess });
    }
    if (incoming.length > 0) own[target].fill(0);
  }
  return links;
}

/** Visits every cell whose reduced cost is below the ceiling, by depth-first branch and bound over the axes. */
export function searchPairs(
  matrices: PairMatrix[],
  prices: Float64Array[],
  weight: number,
  firstCeiling: number,
  visit: (reduced: number, index: number[]) => number,
): void {
  const order = searchOrder(matrices, prices.length);
  // By axis: what each of its indices would add, given the indices chosen so far, and the least of that.
  const terms: Float64Array[] = prices.map((axis) => axis.map((price) => -price));
  const links = moveCostsForward(matrices, weight, order, terms);
  const least = terms.map(leastOf);
  const spares = links.map((outgoing) =>
    outgoing.map(({ target }): Float64Array => new Float64Array(terms[target].length)),
  );
  const index = order.map(() => 0);
  let ceiling = firstCeiling;
  const branch = (depth: number, bound: number): void => {
    if (depth === order.length) {
      ceiling = visit(bound, index);
      return;
    }
    const axis = order[depth];
    const outgoing = links[axis];
    const before = outgoing.map(({ target }) => terms[target]);
    const leastBefore = outgoing.map(({ target }) => least[target]);
    for (let i = 0; i < terms[axis].length; i++) {
      let raised = bound + (terms[axis][i] - least[axis]);
      for (let k = 0; k < outgoing.length && raised < ceiling; k++) {
        const { target, excess } = outgoing[k];
        const from = before[k];
        const to = spares[axis][k];
        let lowest = Infinity;
        for (let j = 0, at = i * to.length; j < to.length; j++) {
          const term = from[j] + excess[at + j];
          to[j] = term;
          if (term < lowest) lowest = term;
        }
        terms[target] = to;
        least[target] = lowest;
        raised += least[target] - leastBefore[k];
      }
      index[axis] = i;
      if (raised < ceiling) branch(depth + 1, raised);
    }
    outgoing.forEach(({ target }, k) => {
      terms[target] = before[k];
      least[target] = leastBefore[k];
    });
  };
  branch(
    0,
    least.reduce((a, b) => a + b, 0),
  );
}
