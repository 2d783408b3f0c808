import type { Random } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";

/** Draws one of its arguments. */
export function picker(random: Random): <Item>(...items: Item[]) => Item {
  return (...items) => items[between(random, 0, items.length - 1)];
}
