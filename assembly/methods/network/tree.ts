import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";

/**
 * The basis of a network simplex: a spanning tree threaded in preorder. Each node describes the arc to its parent.
 * The reduced cost of an arc is cost − potential[tail] + potential[head].
 *
 * The tree stays strongly feasible (every node can send more flow to the root), so pivots cannot cycle.
 */
@unmanaged
export class Tree {
  root: i32;
  parent: I32s;
  next: I32s;
  previous: I32s;
  /** The number of nodes in a node's subtree, and the last of them in preorder. */
  size: I32s;
  last: I32s;
  arc: I32s;
  /** 1 when the arc runs from the node to its parent. */
  upward: I32s;
  /** By node, a pair: how much more can flow down its arc from the parent, and how much more up it. */
  room: F64s;
  potential: F64s;
  /** During a pivot: the two ways up to the apex, one in each half. */
  path: I32s;
  /** After a pivot: the arc that now rests at its capacity, or −1. */
  filled: i32;
  /** The steps that it took. The next one spends them, since the host must not end the work in the middle of one. */
  work: i32;

  /** The flow on a node's arc, seen as running up or down. */
  @inline
  flowOf(node: i32, upward: i32): f64 {
    return this.room[2 * node + 1 - upward];
  }

  /** Describes a node's arc, which carries `flow` and has `spare` capacity. */
  @inline
  hang(node: i32, parent: i32, arc: i32, upward: bool, flow: f64, spare: f64): void {
    this.parent[node] = parent;
    this.arc[node] = arc;
    this.upward[node] = <i32>upward;
    this.room.setPair(2 * node, upward ? f64x2(flow, spare) : f64x2(spare, flow));
  }

  @inline
  link(before: i32, after: i32): void {
    this.next[before] = after;
    this.previous[after] = before;
  }
}

export function createTree(nodes: i32, root: i32): Tree {
  const tree = create<Tree>();
  tree.root = root;
  tree.parent = I32s.unset(nodes);
  tree.next = I32s.unset(nodes);
  tree.previous = I32s.unset(nodes);
  tree.size = I32s.unset(nodes);
  tree.last = I32s.unset(nodes);
  tree.arc = I32s.unset(nodes);
  tree.upward = I32s.unset(nodes);
  tree.room = F64s.unset(2 * nodes);
  tree.potential = F64s.zeros(nodes);
  tree.path = I32s.unset(2 * nodes);
  tree.parent[root] = -1;
  tree.size[root] = 1;
  tree.last[root] = root;
  tree.link(root, root);
  return tree;
}

export function addLeaf(tree: Tree, node: i32, parent: i32, arc: i32, upward: bool, flow: f64): void {
  tree.hang(node, parent, arc, upward, flow, Infinity);
  tree.size[node] = 1;
  tree.last[node] = node;
  attach(tree, node);
  for (let above = parent; above >= 0; above = tree.parent[above]) tree.size[above] += 1;
}

/** Threads a tree whose nodes all hang. `order` lists all but the root, each before its parent. */
export function threadTree(tree: Tree, order: I32s, count: i32): void {
  const size = tree.size;
  // By node: where its next child begins in preorder, and at last where its subtree ends.
  const end = tree.last;
  const preorder = tree.path;
  for (let k = 0; k < count; k++) size[order[k]] = 1;
  for (let k = 0; k < count; k++) size[tree.parent[order[k]]] += size[order[k]];
  preorder[0] = tree.root;
  end[tree.root] = 1;
  for (let k = count - 1; k >= 0; k--) {
    const node = order[k];
    const place = end[tree.parent[node]];
    end[tree.parent[node]] = place + size[node];
    preorder[place] = node;
    end[node] = place + 1;
  }
  for (let place = 0; place <= count; place++) {
    const node = preorder[place];
    tree.last[node] = preorder[end[node] - 1];
    tree.link(node, preorder[place < count ? place + 1 : 0]);
  }
}

/** Sets every potential so that the tree's arcs have no reduced cost. */
export function computePotentials(tree: Tree, cost: F64s): void {
  const potential = tree.potential;
  potential[tree.root] = 0;
  for (let node = tree.next[tree.root]; node !== tree.root; node = tree.next[node]) {
    potential[node] = potential[tree.parent[node]] + <f64>(2 * tree.upward[node] - 1) * cost[tree.arc[node]];
  }
}

export function detach(tree: Tree, top: i32): void {
  const before = tree.previous[top];
  const end = tree.last[top];
  tree.link(before, tree.next[end]);
  for (let node = tree.parent[top]; node >= 0 && tree.last[node] === end; node = tree.parent[node])
    tree.last[node] = before;
}

/** Threads the subtree of `top` in as its parent's first child. */
export function attach(tree: Tree, top: i32): void {
  const parent = tree.parent[top];
  const end = tree.last[top];
  tree.link(end, tree.next[parent]);
  tree.link(parent, top);
  for (let node = parent; node >= 0 && tree.last[node] === parent; node = tree.parent[node]) tree.last[node] = end;
}

/** Turns the detached subtree of `top` over, so that it hangs from `inside`. */
export function reroot(tree: Tree, top: i32, inside: i32): void {
  const total = tree.size[top];
  // What the child on the path held before it was overwritten.
  let child = inside;
  let node = tree.parent[child];
  let before = tree.previous[child];
  let last = tree.last[child];
  let after = tree.next[last];
  let size = tree.size[child];
  let arc = tree.arc[child];
  let upward = tree.upward[child];
  let room = tree.room.pair(2 * child);
  let end = last;
  while (child !== top) {
    const beforeNode = tree.previous[node];
    tree.link(end, node);
    end = before;
    before = beforeNode;
    if (tree.last[node] !== last) {
      last = tree.last[node];
      tree.link(end, after);
      end = last;
      after = tree.next[last];
    }
    const nodeParent = tree.parent[node];
    const nodeSize = tree.size[node];
    const nodeArc = tree.arc[node];
    const nodeUpward = tree.upward[node];
    const nodeRoom = tree.room.pair(2 * node);
    tree.parent[node] = child;
    tree.size[node] = total - size;
    tree.arc[node] = arc;
    tree.upward[node] = upward ^ 1;
    tree.room.setPair(2 * node, v128.shuffle<f64>(room, room, 1, 0));
    child = node;
    node = nodeParent;
    size = nodeSize;
    arc = nodeArc;
    upward = nodeUpward;
    room = nodeRoom;
  }
  for (node = top; node !== inside; node = tree.parent[node]) tree.last[node] = end;
  tree.last[inside] = end;
  tree.size[inside] = total;
}
