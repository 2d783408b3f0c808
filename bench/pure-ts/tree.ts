/** The twin of assembly/methods/network/tree.ts, which explains the threaded tree and its pivot rule. */
export class Tree {
  readonly root: number;
  readonly arc: Int32Array;
  readonly flow: Float64Array;
  readonly potential: Float64Array;
  private readonly parent: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly size: Int32Array;
  private readonly last: Int32Array;
  /** +1 when a node's arc runs to its parent, −1 when from it. */
  private readonly sign: Int32Array;

  constructor(nodes: number, root: number) {
    this.root = root;
    this.arc = new Int32Array(nodes);
    this.flow = new Float64Array(nodes);
    this.potential = new Float64Array(nodes);
    this.parent = new Int32Array(nodes).fill(-1);
    this.next = new Int32Array(nodes).fill(root);
    this.previous = new Int32Array(nodes).fill(root);
    this.size = new Int32Array(nodes).fill(1);
    this.last = Int32Array.from(this.size.keys());
    this.sign = new Int32Array(nodes);
  }

  /** Hangs the subtree of `node` from `parent`. Sizes from `apex` up count it already. */
  hang(node: number, parent: number, arc: number, sign: number, flow: number, apex = -1): void {
    const { last, size, parent: parents } = this;
    parents[node] = parent;
    this.arc[node] = arc;
    this.sign[node] = sign;
    this.flow[node] = flow;
    const end = last[node];
    this.link(end, this.next[parent]);
    this.link(parent, node);
    for (let above = parent; above >= 0 && last[above] === parent; above = parents[above]) last[above] = end;
    for (let above = parent; above !== apex; above = parents[above]) size[above] += size[node];
  }

  computePotentials(cost: Float64Array): void {
    const { potential, next, parent, sign, arc, root } = this;
    potential[root] = 0;
    for (let node = next[root]; node !== root; node = next[node])
      potential[node] = potential[parent[node]] + sign[node] * cost[arc[node]];
  }

  pivot(arc: number, tail: number, head: number, reduced: number): void {
    const { parent, size, flow, sign } = this;
    let tailStep = Infinity;
    let headStep = Infinity;
    let tailBlock = -1;
    let headBlock = -1;
    let apex = tail;
    for (let other = head; apex !== other; ) {
      if (size[apex] < size[other]) {
        if (sign[apex] > 0 && flow[apex] < tailStep) {
          tailBlock = apex;
          tailStep = flow[apex];
        }
        apex = parent[apex];
      } else {
        if (sign[other] < 0 && flow[other] <= headStep) {
          headBlock = other;
          headStep = flow[other];
        }
        other = parent[other];
      }
    }
    const onTailSide = tailStep < headStep;
    const step = onTailSide ? tailStep : headStep;
    if (step > 0) {
      for (let node = tail; node !== apex; node = parent[node]) flow[node] -= sign[node] * step;
      for (let node = head; node !== apex; node = parent[node]) flow[node] += sign[node] * step;
    }
    const inside = onTailSide ? tail : head;
    this.detach(onTailSide ? tailBlock : headBlock, apex);
    this.reroot(onTailSide ? tailBlock : headBlock, inside);
    this.hang(inside, onTailSide ? head : tail, arc, onTailSide ? 1 : -1, step, apex);
    this.shiftPotentials(inside, onTailSide ? reduced : -reduced);
  }

  private link(before: number, after: number): void {
    this.next[before] = after;
    this.previous[after] = before;
  }

  private detach(top: number, apex: number): void {
    const { parent, last, size } = this;
    const before = this.previous[top];
    const end = last[top];
    this.link(before, this.next[end]);
    for (let node = parent[top]; node >= 0 && last[node] === end; node = parent[node]) last[node] = before;
    for (let node = parent[top]; node !== apex; node = parent[node]) size[node] -= size[top];
  }

  private reroot(top: number, inside: number): void {
    const { parent, previous, next, last, size, arc, sign, flow } = this;
    const total = size[top];
    let before = previous[inside];
    let end = last[inside];
    let childLast = end;
    let after = next[end];
    let childSize = size[inside];
    let childArc = arc[inside];
    let childSign = sign[inside];
    let childFlow = flow[inside];
    for (let child = inside, node = parent[inside]; child !== top; ) {
      const beforeNode = previous[node];
      this.link(end, node);
      end = before;
      before = beforeNode;
      if (last[node] !== childLast) {
        this.link(end, after);
        end = childLast = last[node];
        after = next[end];
      }
      const above = parent[node];
      const ownSize = size[node];
      const ownArc = arc[node];
      const ownSign = sign[node];
      const ownFlow = flow[node];
      parent[node] = child;
      size[node] = total - childSize;
      arc[node] = childArc;
      sign[node] = -childSign;
      flow[node] = childFlow;
      child = node;
      node = above;
      childSize = ownSize;
      childArc = ownArc;
      childSign = ownSign;
      childFlow = ownFlow;
    }
    for (let node = top; node !== inside; node = parent[node]) last[node] = end;
    last[inside] = end;
    size[inside] = total;
  }

  private shiftPotentials(top: number, amount: number): void {
    const { potential, next, size } = this;
    const rest = size[this.root] - size[top];
    const movesRest = rest < size[top];
    const shift = movesRest ? -amount : amount;
    let node = movesRest ? next[this.last[top]] : top;
    for (let count = movesRest ? rest : size[top]; count > 0; count--, node = next[node]) potential[node] += shift;
  }
}
