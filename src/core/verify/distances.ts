import { costBetween, type Distances } from "../model/distances.js";
import { ExactSum } from "../model/exact-sum.js";
import { arcOver } from "../model/gauge.js";

const LEAF = 12;

/** Sinks within a box, and a plane that lies above their prices. */
interface Box {
  members: Int32Array;
  centre: number[];
  half: number[];
  slope: number[];
  top: number;
  parts: Box[];
}

function boxOf(members: Int32Array, distances: Distances, prices: Float64Array): Box {
  const { dimension, to } = distances;
  const [centre, half, slope]: number[][] = [[], [], []];
  const rest = Float64Array.from(members, (j) => prices[j]);
  for (let d = 0; d < dimension; d++) {
    let [least, most] = [Infinity, -Infinity];
    for (const j of members) {
      least = Math.min(least, to[j * dimension + d]);
      most = Math.max(most, to[j * dimension + d]);
    }
    centre.push((least + most) / 2);
    half.push(Math.max(most - centre[d], centre[d] - least));
    let [places, heights, squares, products] = [0, 0, 0, 0];
    for (let k = 0; k < members.length; k++) {
      const place = to[members[k] * dimension + d] - centre[d];
      places += place;
      heights += rest[k];
      squares += place * place;
      products += place * rest[k];
    }
    const tilt = (products * members.length - places * heights) / (squares * members.length - places * places);
    slope.push(Number.isFinite(tilt) ? tilt : 0);
    for (let k = 0; k < members.length; k++) rest[k] -= slope[d] * (to[members[k] * dimension + d] - centre[d]);
  }
  const box: Box = { members, centre, half, slope, top: rest.reduce((a, b) => Math.max(a, b)), parts: [] };
  const widest = half.indexOf(Math.max(...half));
  if (half[widest] === 0) return { ...box, members: members.subarray(rest.indexOf(box.top)).subarray(0, 1) };
  if (members.length <= LEAF) return box;
  const isLow = (j: number): boolean => to[j * dimension + widest] < centre[widest];
  const parts = [members.filter(isLow), members.filter((j) => !isLow(j))];
  if (parts.every(({ length }) => length > 0)) box.parts = parts.map((part) => boxOf(part, distances, prices));
  return box;
}

/** No cost − price from source i into the box is below this: a convex cost lies above its tangent at the centre. */
function floorOf({ centre, half, slope, top }: Box, distances: Distances, i: number): number {
  const { dimension, from, power, factor, radius } = distances;
  const isSquare = power === 2 && radius === 0;
  let square = 0;
  for (let d = 0; d < dimension; d++) square += (centre[d] - from[i * dimension + d]) ** 2;
  let cost = factor * (power === 2 ? square : power === 1 ? Math.sqrt(square) : square ** (power / 2));
  let steepness = square > 1e-300 ? (power * cost) / square : 0;
  if (radius > 0 && steepness > 0) {
    // An arc gets infinitely steep at the diameter, so its tangent is taken short of that.
    const [chord, touched] = [Math.sqrt(square), Math.min(Math.sqrt(square), 1.98 * radius)];
    const arc = arcOver(touched, radius);
    const rise = (factor * power * arc ** (power - 1)) / Math.cos(arc / (2 * radius));
    [cost, steepness] = [factor * arc ** power + rise * (chord - touched), rise / chord];
  }
  let drop = 0;
  for (let d = 0; d < dimension; d++) {
    const tilt = Math.abs(steepness * (centre[d] - from[i * dimension + d]) - slope[d]);
    // A square also bends away from its tangent.
    const step = isSquare ? Math.min(half[d], tilt / (2 * factor)) : half[d];
    drop += tilt * step - (isSquare ? factor * step * step : 0);
  }
  return cost - drop - top - 16 * Number.EPSILON * (cost + drop + Math.abs(top));
}

/** Visits at least the cheapest cell below the ceiling, and passes over the boxes of sinks that can hold none. */
export function searchDistances(
  given: Distances,
  [sources, sinks]: Float64Array[],
  weight: number,
  firstCeiling: number,
  visit: (reduced: number) => number,
): void {
  const distances = { ...given, factor: weight * given.factor };
  let ceiling = firstCeiling;
  if (weight === 0) {
    const reduced = -sources.reduce((a, b) => Math.max(a, b)) - sinks.reduce((a, b) => Math.max(a, b));
    if (reduced < ceiling) visit(reduced);
    return;
  }
  const search = (box: Box, i: number): void => {
    const slack = 4 * Number.EPSILON * Math.abs(sources[i]);
    if (floorOf(box, distances, i) - sources[i] - slack >= ceiling) return;
    for (const part of box.parts) search(part, i);
    for (let k = 0; box.parts.length === 0 && k < box.members.length; k++) {
      const j = box.members[k];
      const cost = costBetween(distances, i, j);
      if (cost - sinks[j] - sources[i] - slack - 4 * Number.EPSILON * Math.abs(sinks[j]) >= ceiling) continue;
      const reduced = new ExactSum().add(cost).add(-sinks[j]).add(-sources[i]).value;
      if (reduced < ceiling) ceiling = visit(reduced);
    }
  };
  const root = boxOf(Int32Array.from(sinks.keys()), distances, sinks);
  for (let i = 0; i < sources.length; i++) search(root, i);
}
