import { costAt, type Model } from "./model.js";
import { numberIn } from "./order.js";
import { type PairMatrices, pointsAsPairs, sumOfPairs } from "./pairs.js";
import { cellCount, MOST_STORED_CELLS, refuseAbove, refuseUnswept } from "./sizes.js";
import { functionReader, mapReader } from "./tensor.js";
import type { Plan } from "./types.js";

/** The model without `bottleneck`, and with a tensor, a function or a list, whose cells can be forbidden one by one. */
export function withPlainCells(model: Model): Model {
  const { cost, rows } = model;
  const plain = { ...model, bottleneck: false };
  if (cost.form === "listed") return plain;
  const cells = cellCount(rows.shape);
  if (cost.form === "dense") {
    refuseUnswept(cells);
    return { ...plain, cost: { ...cost, distances: undefined } };
  }
  refuseAbove(MOST_STORED_CELLS, cells, "a bottleneck of pairs or points", "cells", "list those that can matter");
  const { matrices } = cost.form === "points" ? pointsAsPairs(cost) : (cost as PairMatrices);
  const costOf = (index: readonly number[]): number => sumOfPairs(matrices, rows.shape, index);
  return { ...plain, cost: { form: "dense", reader: functionReader(costOf, rows.shape), isComputed: true } };
}

/** Forbids the cells whose sense·cost is above the ceiling or, if it `isOpen`, on it. What is no cost stays, to be refused. */
export function underCeiling(model: Model, ceiling: number, isOpen = false): Model {
  const { cost, sense } = model;
  const cap = (given: number): number =>
    sense * given > ceiling || (isOpen && sense * given === ceiling) ? sense * Infinity : given;
  if (cost.form === "listed") return { ...model, cost: { ...cost, values: cost.values.map(cap) } };
  return cost.form === "dense" ? { ...model, cost: { ...cost, reader: mapReader(cost.reader, cap) } } : model;
}

/** The largest sense·cost in use, which is −∞ for an empty plan. */
export function dearestOf(model: Model, { shape, indices, masses }: Plan): number {
  let dearest = -Infinity;
  for (let k = 0; k < masses.length; k++) {
    const index = shape.map((_, axis) => indices[k * shape.length + axis]);
    if (masses[k] > 0) dearest = Math.max(dearest, model.sense * costAt(model, numberIn(model, index)));
  }
  return dearest;
}
