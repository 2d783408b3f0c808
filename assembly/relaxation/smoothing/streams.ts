import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { lesser, sumOfLanes } from "../../core/memory/vectors";
import { WorkingSet } from "../cells/working-set";

/**
 * The cells' masses and rows, laid out for Sinkhorn's rounds, which read nothing else. Each axis has a stream of its
 * own. Neighbouring cells often share a row, and sums would wait for each other, so the four quarters take turns.
 */
@unmanaged
export class Streams {
  /** A multiple of 4. The padding has no mass. */
  length: i32;
  masses: F64s;
  /** Axis after axis: each cell's row, in bytes from the start of an array by row. */
  places: I32s;
  /** Axis after axis from the first with weights. */
  weights: F64s;
  firstWeighted: i32;
  /** With weights: 1 / the mass of the cell's row on the longest axis, or 0 where that is not fixed. */
  dominance: F64s;
  /** 1 / capacity, when cells have one. */
  tightness: F64s | null;
}

export function createStreams(set: WorkingSet, masses: F64s, capped: bool, longest: i32): Streams {
  const streams = create<Streams>();
  const table = set.table;
  const width = table.width;
  const quarter = (table.count - set.firstCell + 3) >> 2;
  const length = 4 * quarter;
  const own = F64s.unset(length);
  const places = I32s.unset(checkedProduct(length, width));
  const firstWeighted = set.rows.firstWeighted;
  const weightedAxes = set.rows.axes - firstWeighted;
  const weights = F64s.unset(checkedProduct(length, weightedAxes));
  const dominance = F64s.unset(weightedAxes > 0 ? length : 0);
  const tightness = F64s.unset(capped ? length : 0);
  for (let at = 0; at < length; at++) {
    const wanted = set.firstCell + (at & 3) * quarter + (at >> 2);
    const j = min(wanted, table.count - 1);
    own[at] = j === wanted ? masses[j] : 0;
    for (let axis = 0; axis < width; axis++) places[axis * length + at] = table.rows[j * width + axis] << 3;
    for (let k = 0; k < weightedAxes; k++) weights[k * length + at] = table.weight[j * width + firstWeighted + k];
    const row = table.rows[j * width + longest];
    if (weightedAxes > 0)
      dominance[at] = set.rows.isRange(row) || set.rows.lower[row] === 0 ? 0 : 1 / set.rows.lower[row];
    if (capped) tightness[at] = lesser(1e300, 1 / set.upper[j]);
  }
  streams.weights = weights;
  streams.dominance = dominance;
  streams.firstWeighted = firstWeighted;
  streams.tightness = capped ? tightness : null;
  streams.length = length;
  streams.masses = own;
  streams.places = places;
  return streams;
}

/** Multiplies each mass by the factor of its row on axis `previous`, and adds it to the sum of its row on `axis`. */
export function sumStreams(streams: Streams, previous: i32, axis: i32, factor: F64s, sum: F64s): void {
  const length = streams.length;
  const factors = factor.address(0, 1);
  const sums = sum.address(0, 1);
  let from = streams.places.address(previous * length, length);
  let to = streams.places.address(axis * length, length);
  // Bare addresses with fixed offsets take half the instructions of indices.
  for (let mass = streams.masses.address(0, length), end = mass + 8 * length; mass < end; mass += 32) {
    const first = load<f64>(mass) * load<f64>(factors + load<usize>(from));
    const second = load<f64>(mass, 8) * load<f64>(factors + load<usize>(from, 4));
    const third = load<f64>(mass, 16) * load<f64>(factors + load<usize>(from, 8));
    const fourth = load<f64>(mass, 24) * load<f64>(factors + load<usize>(from, 12));
    const a = sums + load<usize>(to);
    const b = sums + load<usize>(to, 4);
    const c = sums + load<usize>(to, 8);
    const d = sums + load<usize>(to, 12);
    v128.store(mass, f64x2(first, second));
    v128.store(mass, f64x2(third, fourth), 16);
    store<f64>(a, load<f64>(a) + first);
    store<f64>(b, load<f64>(b) + second);
    store<f64>(c, load<f64>(c) + third);
    store<f64>(d, load<f64>(d) + fourth);
    from += 16;
    to += 16;
  }
}

function gatherPair(values: usize, places: usize): v128 {
  return f64x2(load<f64>(values + load<usize>(places)), load<f64>(values + load<usize>(places, 4)));
}

/** Multiplies each mass by the factor of its row on an axis without weights. */
export function scaleStreams(streams: Streams, axis: i32, factor: F64s): void {
  const masses = streams.masses;
  const factors = factor.address(0, 1);
  let places = streams.places.address(axis * streams.length, streams.length);
  for (let at = 0, end = streams.length; at < end; at += 2, places += 8)
    masses.setPair(at, f64x2.mul(masses.pair(at), gatherPair(factors, places)));
}

/** Multiplies each mass by exp(weight·growth) for its row's growth, by a short series that stays above 0. */
export function raiseStreams(streams: Streams, axis: i32, growth: F64s): void {
  const length = streams.length;
  const masses = streams.masses;
  const weights = streams.weights;
  const first = (axis - streams.firstWeighted) * length;
  const growths = growth.address(0, 1);
  const ones = f64x2.splat(1);
  let places = streams.places.address(axis * length, length);
  for (let at = 0; at < length; at += 2, places += 8) {
    const x = f64x2.mul(gatherPair(growths, places), weights.pair(first + at));
    let series = f64x2.add(f64x2.splat(1.0 / 6), f64x2.mul(x, f64x2.splat(1.0 / 24)));
    series = f64x2.add(f64x2.splat(0.5), f64x2.mul(x, series));
    series = f64x2.add(ones, f64x2.mul(x, f64x2.add(ones, f64x2.mul(x, series))));
    masses.setPair(at, f64x2.mul(masses.pair(at), series));
  }
}

/** The share of their masses that two cells carry, once squashed below their capacities. */
function roomsOf(streams: Streams, at: i32): v128 {
  const tightness = streams.tightness;
  const ones = f64x2.splat(1);
  return tightness ? f64x2.div(ones, f64x2.add(ones, f64x2.mul(streams.masses.pair(at), tightness.pair(at)))) : ones;
}

function addToLoads(loads: usize, places: usize, counted: v128, slopes: v128): void {
  const a = loads + (load<usize>(places) << 1);
  const b = loads + (load<usize>(places, 4) << 1);
  v128.store(a, f64x2.add(v128.load(a), v128.shuffle<f64>(counted, slopes, 0, 2)));
  v128.store(b, f64x2.add(v128.load(b), v128.shuffle<f64>(counted, slopes, 1, 3)));
}

/** Adds a pair to each row of an axis: the mass of its cells, and how fast that grows with its potential. */
export function loadStreams(streams: Streams, axis: i32, loads: F64s): void {
  const pairs = loads.address(0, 2);
  let places = streams.places.address(axis * streams.length, streams.length);
  for (let at = 0, end = streams.length; at < end; at += 2, places += 8) {
    const rooms = roomsOf(streams, at);
    const masses = f64x2.mul(rooms, streams.masses.pair(at));
    addToLoads(pairs, places, masses, f64x2.mul(rooms, masses));
  }
}

/** How fast two cells' masses grow with their prices. One that has its row on the longest axis to itself cannot grow. */
function responsesOf(streams: Streams, at: i32, rooms: v128, masses: v128): v128 {
  const rivals = f64x2.sub(f64x2.splat(1.001), f64x2.mul(masses, streams.dominance.pair(at)));
  return f64x2.mul(f64x2.mul(rooms, masses), f64x2.abs(rivals));
}

/** `loadStreams` for an axis with weights. */
export function loadWeighted(streams: Streams, axis: i32, loads: F64s): void {
  const first = (axis - streams.firstWeighted) * streams.length;
  const pairs = loads.address(0, 2);
  let places = streams.places.address(axis * streams.length, streams.length);
  for (let at = 0, end = streams.length; at < end; at += 2, places += 8) {
    const weights = streams.weights.pair(first + at);
    const rooms = roomsOf(streams, at);
    const masses = f64x2.mul(rooms, streams.masses.pair(at));
    const slopes = f64x2.mul(responsesOf(streams, at, rooms, masses), f64x2.mul(weights, weights));
    addToLoads(pairs, places, f64x2.mul(masses, weights), slopes);
  }
}

/** The same for an axis of one `row` when the total is fixed, so that only the weights' differences can change its load. */
export function loadAboutMean(streams: Streams, axis: i32, row: i32, loads: F64s): void {
  const first = (axis - streams.firstWeighted) * streams.length;
  let load = f64x2.splat(0);
  let responses = load;
  let moments = load;
  let squares = load;
  for (let at = 0; at < streams.length; at += 2) {
    const weights = streams.weights.pair(first + at);
    const rooms = roomsOf(streams, at);
    const masses = f64x2.mul(rooms, streams.masses.pair(at));
    const response = responsesOf(streams, at, rooms, masses);
    const moment = f64x2.mul(response, weights);
    load = f64x2.add(load, f64x2.mul(masses, weights));
    responses = f64x2.add(responses, response);
    moments = f64x2.add(moments, moment);
    squares = f64x2.add(squares, f64x2.mul(moment, weights));
  }
  loads[2 * row] = sumOfLanes(load);
  loads[2 * row + 1] =
    sumOfLanes(squares) - (0.999 * sumOfLanes(moments) * sumOfLanes(moments)) / sumOfLanes(responses);
}
