import { create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { greater } from "../../core/memory/vectors";

/** Candidates are ranked in blocks of 2 to this power. */
export const BLOCK_BITS = ASC_NO_ASSERT ? 5 : 2;

/**
 * An upper bound on the merit in each block of candidates, in a tournament tree. A pivot only raises the bounds of
 * what it changes, and a block is looked at again when it comes out on top.
 */
@unmanaged
export class Peaks {
  leaves: i32;
  tree: F64s;
  /** Everything may have changed, so the next choice looks at all candidates. */
  isStale: bool;
  /** The tree has been filled since then. */
  isFilled: bool;
  /** The greatest merit that the last look at some candidates found. */
  merit: f64;

  @inline
  raise(candidate: i32, merit: f64): void {
    const tree = this.tree;
    for (let node = this.leaves + (candidate >> BLOCK_BITS); node > 0 && tree[node] < merit; node >>= 1)
      tree[node] = merit;
  }
}

export function createPeaks(): Peaks {
  const peaks = create<Peaks>();
  peaks.isStale = true;
  return peaks;
}

/** The best of `count` candidates, or −1. `look` finds the best in a range, and leaves its merit in the peaks. */
export function choosePeak<Owner>(
  peaks: Peaks,
  count: i32,
  owner: Owner,
  look: (owner: Owner, from: i32, to: i32) => i32,
): i32 {
  if (peaks.isStale) {
    // A tree only pays if the next pivot leaves most of it standing.
    peaks.isStale = false;
    peaks.isFilled = false;
    return look(owner, 0, count);
  }
  if (!peaks.isFilled) {
    const blocks = ((count - 1) >> BLOCK_BITS) + 1;
    if (blocks > peaks.leaves) {
      peaks.leaves = 2 << (31 - clz(blocks));
      peaks.tree = F64s.unset(2 * peaks.leaves);
    }
    peaks.tree.clear(2 * peaks.leaves);
    for (let from = 0; from < count; from += 1 << BLOCK_BITS)
      if (look(owner, from, min(count, from + (1 << BLOCK_BITS))) >= 0) peaks.raise(from, peaks.merit);
    peaks.isFilled = true;
  }
  const tree = peaks.tree;
  while (tree[1] > 0) {
    let node = 1;
    while (node < peaks.leaves) node = 2 * node + <i32>(tree[2 * node + 1] > tree[2 * node]);
    const from = (node - peaks.leaves) << BLOCK_BITS;
    const best = look(owner, from, min(count, from + (1 << BLOCK_BITS)));
    if (best >= 0 && peaks.merit >= 0.999 * tree[node]) return best;
    tree[node] = best < 0 ? 0 : peaks.merit;
    for (node >>= 1; node > 0; node >>= 1) tree[node] = greater(tree[2 * node], tree[2 * node + 1]);
  }
  return -1;
}
