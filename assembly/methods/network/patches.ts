import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { Tree } from "./tree";

// Patches are laid anew once they have cost this many steps a node.
const WEAR = 6;

/**
 * Cuts a large tree into connected patches of about √n nodes. A node's potential is then the tree's entry plus the lift
 * of its patch, so a pivot moves a large subtree by its patches instead of by its nodes.
 */
@unmanaged
export class Patches {
  tree: Tree;
  /** A patch starts with about 2 to this power of nodes. */
  bits: i32;
  count: i32;
  room: i32;
  work: i32;
  /** By node. The root is in patch 0. */
  patchOf: I32s;
  /** By patch: its lift, the patch that it hangs from, and the last move that has decided it, with what rise. */
  lift: F64s;
  above: I32s;
  decided: I32s;
  rise: F64s;
  moves: i32;
}

export function createPatches(tree: Tree): Patches {
  const patches = create<Patches>();
  const nodes = tree.size[tree.root];
  patches.tree = tree;
  patches.bits = (35 - clz(nodes)) >> 1;
  patches.room = 12 * (nodes >> patches.bits) + 4;
  patches.patchOf = I32s.zeros(nodes);
  patches.lift = F64s.zeros(patches.room);
  patches.above = I32s.unset(patches.room);
  patches.decided = I32s.zeros(patches.room);
  patches.rise = F64s.unset(patches.room);
  layPatches(patches);
  return patches;
}

/** Adds the lifts to the potentials, and starts a patch wherever the size of a large subtree passes a round figure. */
function layPatches(patches: Patches): void {
  const tree = patches.tree;
  const patchOf = patches.patchOf;
  patches.count = 1;
  patches.work = 0;
  for (let node = tree.next[tree.root]; node !== tree.root; node = tree.next[node]) {
    const parent = tree.parent[node];
    const weight = tree.size[node] >> patches.bits;
    tree.potential[node] += patches.lift[patchOf[node]];
    patchOf[node] = patchOf[parent];
    if (weight === 0 || weight === tree.size[parent] >> patches.bits || 2 * patches.count > patches.room) continue;
    patches.above[patches.count] = patchOf[parent];
    patchOf[node] = patches.count++;
  }
  patches.lift.clear(patches.room);
}

/** Raises the subtree of `top`, which is about to be hung from `outside` by its node `inside`. */
export function movePatches(patches: Patches, top: i32, inside: i32, outside: i32, rise: f64): void {
  const tree = patches.tree;
  const patchOf = patches.patchOf;
  if (tree.size[top] >> patches.bits === 0) {
    absorb(patches, top, patchOf[outside], rise);
    return;
  }
  if (patches.count === patches.room || patches.work > WEAR * tree.size[tree.root]) layPatches(patches);
  if (patchOf[top] === patchOf[tree.parent[top]]) split(patches, top);
  for (let node = inside; node !== top; node = tree.parent[node]) {
    const upper = patchOf[tree.parent[node]];
    if (upper !== patchOf[node]) patches.above[upper] = patchOf[node];
  }
  patches.above[patchOf[inside]] = patchOf[outside];
  raiseFrom(patches, patchOf[inside], rise);
}

/** A small subtree joins the patch that it will hang from. Patches that it empties are never used again. */
function absorb(patches: Patches, top: i32, patch: i32, rise: f64): void {
  const potential = patches.tree.potential;
  const next = patches.tree.next;
  const patchOf = patches.patchOf;
  const lift = patches.lift;
  const own = lift[patch];
  for (let node = top, left = patches.tree.size[top]; left > 0; node = next[node], left--) {
    potential[node] = potential[node] + (lift[patchOf[node]] - own + rise);
    patchOf[node] = patch;
  }
}

/** Cuts `top`'s patch in two above it. A hub's patch is huge, so the upper part is the new one if it is known to be small. */
function split(patches: Patches, top: i32): void {
  const tree = patches.tree;
  const patchOf = patches.patchOf;
  const old = patchOf[top];
  const patch = patches.count++;
  let highest = top;
  while (old > 0 && patchOf[tree.parent[highest]] === old) highest = tree.parent[highest];
  const first = (tree.size[highest] - tree.size[top]) >> patches.bits < 2 ? highest : top;
  patches.lift[patch] = patches.lift[old];
  patches.above[patch] = patches.above[old];
  let steps = 0;
  for (let node = first, end = tree.next[tree.last[first]]; node !== end; node = tree.next[node], steps++) {
    if (patchOf[node] === old && (node !== top || first === top)) patchOf[node] = patch;
    else {
      patches.above[patchOf[node]] = patch;
      node = tree.last[node];
    }
  }
  patches.work += steps;
}

/** Lifts a patch and all that hang from it. */
function raiseFrom(patches: Patches, highest: i32, amount: f64): void {
  const above = patches.above;
  const decided = patches.decided;
  const rise = patches.rise;
  const lift = patches.lift;
  const move = ++patches.moves;
  decided[0] = decided[highest] = move;
  rise[0] = 0;
  rise[highest] = amount;
  lift[highest] += amount;
  for (let patch = 1, count = patches.count; patch < count; patch++) {
    let known = patch;
    while (decided[known] !== move) known = above[known];
    for (let lower = patch; lower !== known; lower = above[lower]) {
      decided[lower] = move;
      rise[lower] = rise[known];
      lift[lower] += rise[known];
    }
  }
  patches.work += patches.count;
  patches.tree.work = 8 * patches.count;
}
