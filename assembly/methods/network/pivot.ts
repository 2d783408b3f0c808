import { spend } from "../../core/host";
import { lesser } from "../../core/memory/vectors";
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
  spend(tree.work);
  tree.work = 0;
  const parent = tree.parent;
  const size = tree.size;
  const room = tree.room;
  // The nodes below the apex are noted, so that later passes need not chase parents.
  const path = tree.path;
  const headStart = size[tree.root];
  let tailEnd = 0;
  let headEnd = headStart;
  // Strong feasibility needs the last blocking arc, going round the cycle from its apex: hence < here and ≤ there.
  let tailStep: f64 = Infinity;
  let headStep: f64 = Infinity;
  let tailBlock = -1;
  let headBlock = -1;
  for (let one = tail, other = head; one !== other; ) {
    if (size[one] < size[other]) {
      if (room[2 * one] < tailStep) {
        tailStep = room[2 * one];
        tailBlock = tailEnd;
      }
      path[tailEnd++] = one;
      one = parent[one];
    } else {
      if (room[2 * other + 1] <= headStep) {
        headStep = room[2 * other + 1];
        headBlock = headEnd;
      }
      path[headEnd++] = other;
      other = parent[other];
    }
  }
  const step = lesser(lesser(tailStep, headStep), capacity);
  if (step === Infinity) return false;
  if (step > 0) {
    send(tree, 0, tailEnd, step);
    send(tree, headStart, headEnd, -step);
  }
  const onTailSide = step < headStep;
  tree.filled = arc;
  if (onTailSide && step === capacity) return true;
  const block = onTailSide ? tailBlock : headBlock;
  const top = path[block];
  const inside = onTailSide ? tail : head;
  tree.filled = tree.upward[top] === <i32>onTailSide ? -1 : tree.arc[top];
  const outside = onTailSide ? head : tail;
  const rise = onTailSide ? reduced : -reduced;
  if (patches) movePatches(patches, top, inside, outside, rise);
  else if (rise !== 0) shiftPotentials(tree, top, rise);
  resize(tree, block + 1, onTailSide ? tailEnd : headEnd, -size[top]);
  resize(tree, onTailSide ? headStart : 0, onTailSide ? headEnd : tailEnd, size[top]);
  detach(tree, top);
  reroot(tree, top, inside);
  tree.hang(inside, outside, arc, onTailSide, step, capacity - step);
  attach(tree, inside);
  return true;
}

/** Sends `amount` down the arcs of path[from, to). */
function send(tree: Tree, from: i32, to: i32, amount: f64): void {
  const path = tree.path;
  const room = tree.room;
  const change = f64x2(-amount, amount);
  for (let k = from; k < to; k++) room.setPair(2 * path[k], f64x2.add(room.pair(2 * path[k]), change));
}

function resize(tree: Tree, from: i32, to: i32, change: i32): void {
  const path = tree.path;
  const size = tree.size;
  for (let k = from; k < to; k++) size[path[k]] += change;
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
  tree.work = count + 64;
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
