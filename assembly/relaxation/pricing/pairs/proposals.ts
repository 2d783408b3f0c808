import { greater, lesser } from "../../../core/memory/vectors";
import { offerIndices } from "./graph";
import { choose, leastOf, nextIndex, PairSearch, preparePairs, termsOf } from "./search";
import { beginWalks, walkFrom, wander } from "./walk";

// Cells drawn through each row of a narrow graph. An axis may use this many times its even share of the slack left.
const DRAWS = 8;
const SLACK_SHARE: f64 = 2;
// Steps for each axis: of the walk from a row's greedy cell, and of those from the set's cells, for each row.
const POLISHING: f64 = 0.3;
const WANDERING: f64 = 1.5;

/** Offers cheap cells through every row: the cheapest on a forest, else a greedy one and those on a walk from it. */
export function proposePairs(search: PairSearch): void {
  const graph = search.graph;
  const axes = graph.rows.axes;
  if (search.isWide) beginWalks(search.walk);
  for (let root = 0; root < axes; root++) {
    // A greedy choice cannot tell which place a row should take in a sorted cell.
    if (graph.rows.endOfRun(root) > root + 1 || (root > 0 && graph.shareRows(root - 1, root))) continue;
    const least = preparePairs(search, root);
    if (least === Infinity) return;
    for (let i = 0; i < graph.lengthOf(root); i++) {
      if (search.isNarrow) drawCells(search, i, least);
      else if (!dive(search, i)) continue;
      else if (search.isWide) walkFrom(search.walk, search.index, root, 1 + <i32>(POLISHING * axes));
      else offerIndices(graph, search.list, search.index);
    }
  }
  if (search.isWide) wander(search.walk, <i32>(WANDERING * axes * graph.rows.count));
}

/** Offers the cheapest cell with index `first` on the root axis, and random others that its row wants. */
function drawCells(search: PairSearch, first: i32, cheapest: f64): void {
  const graph = search.graph;
  const list = search.list;
  const root = graph.order[0];
  const axes = graph.rows.axes;
  const through = cheapest + search.terms[termsOf(search, root) + first] - search.leastTerm[leastOf(search, root)];
  const wanted = list.threshold[graph.rows.offset[root] + first];
  for (let draw = 0; draw < (wanted < Infinity ? DRAWS : 1) && through < wanted; draw++) {
    let slack = draw === 0 ? 0 : wanted - through;
    choose(search, 0, first, 0, Infinity);
    for (let place = 1; place < axes; place++) {
      const axis = graph.order[place];
      const start = termsOf(search, axis);
      const least = search.leastTerm[leastOf(search, axis)];
      const limit = least + slack * lesser(1, SLACK_SHARE / <f64>(axes - place));
      let count = 0;
      for (let k = 0, length = graph.lengthOf(axis); k < length; k++) {
        search.work[count] = <f64>k;
        count += <i32>(search.terms[start + k] <= limit);
      }
      const chosen = <i32>search.work[<i32>(list.set.random() * <f64>count)];
      slack = greater(0, slack - (search.terms[start + chosen] - least));
      choose(search, place, chosen, 0, Infinity);
    }
    offerIndices(graph, list, search.index);
  }
}

function dive(search: PairSearch, first: i32): bool {
  const graph = search.graph;
  if (search.terms[termsOf(search, graph.order[0]) + first] === Infinity) return false;
  for (let place = 0; place < graph.rows.axes; place++) {
    const axis = graph.order[place];
    const i = place === 0 ? first : nextIndex(search, termsOf(search, axis), graph.lengthOf(axis), -Infinity, -1);
    if (i < 0 || !(choose(search, place, i, 0, Infinity) < Infinity)) return false;
  }
  return true;
}
