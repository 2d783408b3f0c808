import { WorkingSet } from "../../relaxation/cells/working-set";
import { addArc, addPassage, createFlow, Flow, readFlows, startFlow } from "./flow";

// A working set with two axes as a flow. Each row is the node, and each column the arc, of its own number. Mass runs
// from the root through the total's row, if there is one, to the first axis, on to the second, and back to the root.

/** The node that feeds the first axis. */
function hubOf(set: WorkingSet): i32 {
  return set.rows.count - (set.rows.width - 2);
}

/** Starts from the set's potentials. No plan moves more than `mostMass`. */
export function createTwoAxisFlow(set: WorkingSet, mostMass: f64): Flow {
  const rows = set.rows;
  const root = rows.count;
  const hub = hubOf(set);
  const flow = createFlow(root, set.table.count + root);
  for (let row = 0; row < root; row++) {
    const isSink = row >= rows.offset[1] && row < rows.offset[2];
    const tail = isSink ? row : row === hub ? root : hub;
    addPassage(flow, tail, isSink ? root : row, rows.lower[row], rows.upper[row]);
    flow.anchor[row] = isSink ? -rows.potential[row] : rows.potential[row] + (tail === root ? 0 : rows.potential[hub]);
  }
  addNewCells(flow, set);
  startFlow(flow, mostMass < Infinity ? mostMass : 0);
  return flow;
}

export function addNewCells(flow: Flow, set: WorkingSet): void {
  const table = set.table;
  for (let j = flow.arcs; j < table.count; j++)
    addArc(flow, table.rows[j * table.width], table.rows[j * table.width + 1], table.cost[j], set.upper[j]);
}

/** Copies flows and potentials into the working set. Returns the mass that is still on artificials. */
export function publishTwoAxisFlow(flow: Flow, set: WorkingSet): f64 {
  const rows = set.rows;
  const potential = flow.tree.potential;
  const unrouted = readFlows(flow, set.value);
  const total = potential[hubOf(set)];
  for (let row = 0; row < rows.count; row++) {
    const price = row < rows.offset[1] ? potential[row] - total : row < rows.offset[2] ? -potential[row] : total;
    rows.potential[row] = rows.isClosed(row) && row < rows.offset[2] ? 0 : price;
  }
  set.value.clear(set.firstCell);
  return unrouted;
}
