import { type Adjacency, adjacencyOf, type Residual } from "./residual.js";

/** Dinic's maximum flows over some of the arcs, between one hub and any other node. Each search starts at that node. */
export class HubFlows {
  private readonly residual: Residual;
  private readonly hub: number;
  private readonly turn: number;
  private readonly dust: number;
  private readonly ways: Adjacency;
  /** The nodes of a search in the order of their levels, and the halves of a path. */
  private readonly queue: Int32Array;
  private readonly path: Int32Array;
  /** By node: its level, and the next of its ways to try. Levels go on from one search to the next, and so need no reset. */
  private readonly levels: Float64Array;
  private readonly cursors: Int32Array;
  private firstLevel = 0;

  /** `halves` has both of each arc. Rooms up to `dust` are rounding. */
  constructor(residual: Residual, halves: number[], hub: number, isFromHub: boolean, dust: number) {
    const { tails, nodeCount } = residual;
    const degrees = new Int32Array(nodeCount);
    for (const half of halves) degrees[tails[half]]++;
    this.residual = residual;
    this.hub = hub;
    this.turn = Number(isFromHub);
    this.dust = dust;
    // Most nodes hang on one arc, and so lead nowhere.
    const leadsOn = (node: number): boolean => node === hub || degrees[node] > 1;
    const useful = halves.filter((half) => leadsOn(tails[half ^ this.turn ^ 1]));
    this.ways = adjacencyOf(residual, useful, isFromHub);
    this.queue = new Int32Array(nodeCount);
    this.path = new Int32Array(nodeCount);
    this.levels = new Float64Array(nodeCount);
    this.cursors = new Int32Array(nodeCount);
  }

  /** With none over the arcs `avoided`. It leaves the rooms as they were. */
  maximum(node: number, avoided: number[]): number {
    const { rooms } = this.residual;
    const changes = avoided.flatMap((arc) => [2 * arc, rooms[2 * arc], 2 * arc + 1, rooms[2 * arc + 1]]);
    for (const arc of avoided) rooms.fill(0, 2 * arc, 2 * arc + 2);
    let total = 0;
    while (total < Infinity && this.findLevels(node)) total += this.fillLevels(node, changes);
    for (let k = changes.length - 2; k >= 0; k -= 2) rooms[changes[k]] = changes[k + 1];
    return total;
  }

  /** Searches breadth first, and returns whether it meets the hub. */
  private findLevels(start: number): boolean {
    const { queue, levels, cursors, hub, dust } = this;
    const { starts, halves, others } = this.ways;
    const { rooms } = this.residual;
    const first = this.firstLevel + levels.length + 1;
    this.firstLevel = levels[start] = first;
    queue[0] = start;
    cursors[start] = starts[start];
    for (let at = 0, count = 1; at < count; at++) {
      const node = queue[at];
      for (let k = starts[node], end = starts[node + 1]; k < end; k++) {
        const other = others[k];
        if (levels[other] >= first || rooms[halves[k]] <= dust) continue;
        levels[other] = levels[node] + 1;
        if (other === hub) return true;
        cursors[other] = starts[other];
        queue[count++] = other;
      }
    }
    return false;
  }

  /** Fills every path that rises by one level a step, and returns how much that sends. */
  private fillLevels(start: number, changes: number[]): number {
    const { path, levels, cursors, hub, dust, turn } = this;
    const { starts, halves, others } = this.ways;
    const { rooms, tails } = this.residual;
    let sent = 0;
    for (let node = start, length = 0; sent < Infinity; ) {
      const end = levels[node] < levels[hub] ? starts[node + 1] : 0;
      let k = cursors[node];
      while (k < end && (levels[others[k]] !== levels[node] + 1 || rooms[halves[k]] <= dust)) k++;
      cursors[node] = k;
      if (k < end) {
        path[length++] = halves[k];
        node = others[k];
      } else if (node === hub) {
        sent += this.fillPath(length, changes);
        node = start;
        length = 0;
      } else if (length > 0) {
        node = tails[path[--length] ^ turn];
        cursors[node]++;
      } else break;
    }
    return sent;
  }

  private fillPath(length: number, changes: number[]): number {
    const { path } = this;
    const { rooms } = this.residual;
    let amount = Infinity;
    for (let k = 0; k < length; k++) amount = Math.min(amount, rooms[path[k]]);
    for (let k = 0; k < length && amount < Infinity; k++) {
      const half = path[k];
      changes.push(half, rooms[half], half ^ 1, rooms[half ^ 1]);
      rooms[half] -= amount;
      rooms[half ^ 1] += amount;
    }
    return amount;
  }
}
