import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";

const UNSEEN = -1;
const TAKEN = -2;

/** Nodes by their keys, the least first. Each is taken only once. */
@unmanaged
export class NodeQueue {
  count: i32;
  /** A heap with four children to a place. */
  nodes: I32s;
  keys: F64s;
  /** By node. */
  place: I32s;

  @inline
  isTaken(node: i32): bool {
    return this.place[node] === TAKEN;
  }

  @inline
  put(at: i32, node: i32, key: f64): void {
    this.nodes[at] = node;
    this.keys[at] = key;
    this.place[node] = at;
  }
}

export function createNodeQueue(nodes: i32): NodeQueue {
  const queue = create<NodeQueue>();
  queue.nodes = I32s.unset(nodes);
  queue.keys = F64s.unset(nodes);
  queue.place = I32s.unset(nodes);
  queue.place.vacate(nodes);
  return queue;
}

/** For a node that has not been taken. Returns false when it is waiting already, with a key that is no higher. */
export function lowerKey(queue: NodeQueue, node: i32, key: f64): bool {
  let at = queue.place[node];
  if (at === UNSEEN) at = queue.count++;
  else if (!(key < queue.keys[at])) return false;
  for (let above = (at - 1) >> 2; at > 0 && key < queue.keys[above]; at = above, above = (at - 1) >> 2)
    queue.put(at, queue.nodes[above], queue.keys[above]);
  queue.put(at, node, key);
  return true;
}

export function takeLeast(queue: NodeQueue): i32 {
  const keys = queue.keys;
  const least = queue.nodes[0];
  const count = --queue.count;
  let at = 0;
  for (let first = 1; first < count; first = 4 * at + 1) {
    let child = first;
    for (let other = first + 1, end = min(first + 4, count); other < end; other++)
      child = select(other, child, keys[other] < keys[child]);
    if (!(keys[child] < keys[count])) break;
    queue.put(at, queue.nodes[child], keys[child]);
    at = child;
  }
  queue.put(at, queue.nodes[count], keys[count]);
  queue.place[least] = TAKEN;
  return least;
}
