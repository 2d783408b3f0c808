import { WorkingSet } from "../../relaxation/cells/working-set";
import { addArc, addPassage, createFlow, Flow, readFlows, startFlow } from "./flow";

// A working set with two axes as a flow. Each row is the node, and each column the arc, of its own number. Mass runs
// from the root through the total's row, if there is one, to the first axis, on to the second, and back to the root.

/** The node that feeds the first axis. */
function hubOf(set: WorkingSet): i32 {
  return set.rows.count - (set.rows.width - 2);
}

function isSink(set: WorkingSet, row: i32): bool {
  return row >= set.rows.offset[1] && row < set.rows.offset[2];
}

/** The ends of the arcs that carry a row's load. */
function tailOf(set: WorkingSet, row: i32): i32 {
  return isSink(set, row) ? row : row === hubOf(set) ? set.rows.count : hubOf(set);
}

function headOf(set: WorkingSet, row: i32): i32 {
  return isSink(set, row) ? set.rows.count : row;
}

/** Starts from the set's potentials, and fills the arcs of up to `mostFilled` that pay there. */
export function createTwoAxisFlow(set: WorkingSet, mostFilled: f64): Flow {
  const rows = set.rows;
  const root = rows.count;
  const flow = createFlow(root, set.table.count + root);
  for (let row = 0; row < root; row++) {
    const tail = tailOf(set, row);
    addPassage(flow, tail, headOf(set, row), rows.lower[row], rows.lower[row]);
    flow.anchor[row] =
      tail === row ? -rows.potential[row] : rows.potential[row] + (tail === root ? 0 : rows.potential[tail]);
  }
  for (let j = root; j < set.firstCell; j++) {
    const row = set.table.rows[j * set.table.width];
    addArc(flow, tailOf(set, row), headOf(set, row), 0 - set.table.cost[j], set.upper[j] - set.lower[j]);
  }
  addNewCells(flow, set);
  startFlow(flow, mostFilled);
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
