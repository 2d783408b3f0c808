import { spend } from "../host";
import { lesser } from "../memory/vectors";
import { movePatches, Patches } from "./patches";
import { attach, detach, reroot, Tree } from "./tree";

/** Sends flow round the cycle of the empty arc tail → head, whose reduced cost is negative. Returns false if nothing stops it. */
export function pivotArc(
  tree: Tree,
  patches: Patches | null,
  arc: i32,
  tail: i32,
  head: i32,
  capacity: f64,
  reduced: f64,
): bool {
  const parent = tree.parent;
  const size = tree.size;
  const room = tree.room;
  // Strong feasibility needs the last blocking arc, going round the cycle from its apex: hence < here and ≤ there.
  let tailStep: f64 = Infinity;
  let headStep: f64 = Infinity;
  let tailBlock = -1;
  let headBlock = -1;
  let apex = tail;
  let other = head;
  while (apex !== other) {
    if (size[apex] < size[other]) {
      if (room[2 * apex] < tailStep) {
        tailStep = room[2 * apex];
        tailBlock = apex;
      }
      apex = parent[apex];
    } else {
      if (room[2 * other + 1] <= headStep) {
        headStep = room[2 * other + 1];
        headBlock = other;
      }
      other = parent[other];
    }
  }
  const step = lesser(lesser(tailStep, headStep), capacity);
  if (step === Infinity) return false;
  if (step > 0) {
    const down = f64x2(-step, step);
    for (let node = tail; node !== apex; node = parent[node])
      room.setPair(2 * node, f64x2.add(room.pair(2 * node), down));
    for (let node = head; node !== apex; node = parent[node])
      room.setPair(2 * node, f64x2.sub(room.pair(2 * node), down));
  }
  const onTailSide = step < headStep;
  tree.filled = arc;
  if (onTailSide && step === capacity) return true;
  const top = onTailSide ? tailBlock : headBlock;
  const inside = onTailSide ? tail : head;
  tree.filled = tree.upward[top] === <i32>onTailSide ? -1 : tree.arc[top];
  const outside = onTailSide ? head : tail;
  const rise = onTailSide ? reduced : -reduced;
  if (patches) movePatches(patches, top, inside, outside, rise);
  else shiftPotentials(tree, top, rise);
  detach(tree, top, apex);
  reroot(tree, top, inside);
  tree.hang(inside, outside, arc, onTailSide, step, capacity - step);
  attach(tree, inside, apex);
  return true;
}

/** Only differences matter, so whichever is smaller moves: the subtree of `top`, or all the rest. */
function shiftPotentials(tree: Tree, top: i32, amount: f64): void {
  const potential = tree.potential;
  const next = tree.next;
  const previous = tree.previous;
  const rest = tree.size[tree.root] - tree.size[top];
  const movesRest = rest < tree.size[top];
  const shift = movesRest ? -amount : amount;
  let count = movesRest ? rest : tree.size[top];
  spend(count + 64);
  // Walking in from both ends halves the chain of dependent loads.
  let front = movesRest ? next[tree.last[top]] : top;
  let back = movesRest ? previous[top] : tree.last[top];
  for (; count > 1; count -= 2) {
    potential[front] += shift;
    potential[back] += shift;
    front = next[front];
    back = previous[back];
  }
  if (count === 1) potential[front] += shift;
}
