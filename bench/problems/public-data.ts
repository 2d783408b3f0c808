// Readers for the public instances, which docs/benchmarks.md lists with their sources and folder layout.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { AnyProblem, Grid, Measure } from "../../src/index.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { jobsProblem } from "./depots.js";
import { draws, type Instance, sum, tensorOf } from "./families.js";

export interface KnownInstance extends Instance {
  name: string;
  optimum: number;
}

function readNumbers(path: string): number[] {
  return (readFileSync(path, "utf8").match(/-?\d[\d.e+-]*/g) ?? []).map(Number);
}

/** Every mass 1. The costs are the file's last numbers, after whatever header it has. */
function readAssignment(path: string, shape: number[]): Instance {
  const cells = shape.reduce((product, length) => product * length);
  return {
    shape,
    cost: Float64Array.from(readNumbers(path).slice(-cells)),
    marginals: shape.map((length) => draws(length, () => 1)),
  };
}

/** The three-index assignment problems of a folder, with their integer optima. */
export function threeIndexAssignments(root: string, folder: "balas-saltzman" | "grundel"): KnownInstance[] {
  const [, ...lines] = readFileSync(join(root, folder, "optima.csv"), "utf8")
    .trim()
    .split(/\r?\n/);
  return lines.map((line) => {
    const [name, side, optimum] = line.split(",");
    return {
      name,
      optimum: Number(optimum),
      ...readAssignment(join(root, folder, name), new Array(3).fill(Number(side))),
    };
  });
}

export function orLibraryAssignment(root: string, side: number): Instance {
  return readAssignment(join(root, "orlib", `assign${side}.txt`), [side, side]);
}

export function imageGrid(root: string, file: string): Grid {
  const data = readNumbers(join(root, "dotmark", file));
  return { grid: { data, shape: [Math.sqrt(data.length), Math.sqrt(data.length)] } };
}

/** Two square images as masses that total 1, with the squared distance between pixels `spacing` apart. */
export function imagePair(root: string, files: [string, string], spacing = 1): Instance {
  const marginals = files.map((file) => {
    const pixels = readNumbers(join(root, "dotmark", file));
    const total = sum(pixels);
    return Float64Array.from(pixels, (pixel) => pixel / total);
  });
  const count = marginals[0].length;
  const side = Math.sqrt(count);
  const cost = new Float64Array(count * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      const [down, across] = [Math.floor(i / side) - Math.floor(j / side), (i % side) - (j % side)];
      cost[i * count + j] = (down * down + across * across) * spacing * spacing;
    }
  }
  return { shape: [count, count], cost, marginals };
}

/** From x, y, mass, x, y, mass, … */
function toMeasure(numbers: number[]): Measure {
  const rows = Array.from({ length: numbers.length / 3 }, (_, row) => numbers.slice(3 * row, 3 * row + 3));
  return { points: rows.map(([x, y]) => [x, y]), masses: rows.map((row) => row[2]) };
}

export function sparseSquare(root: string): Measure[] {
  const numbers = readNumbers(join(root, "barycenter", "sparsesquare_n10k10.txt"));
  return Array.from({ length: 10 }, (_, measure) => toMeasure(numbers.slice(30 * measure, 30 * measure + 30)));
}

export function ellipses(root: string): Measure[] {
  const folder = join(root, "barycenter", "ellipses");
  return readdirSync(folder)
    .sort()
    .map((file) => toMeasure(readNumbers(join(folder, file))));
}

/** Forty handwritten threes of 28×28 pixels. */
export function threes(root: string): { grid: number[][] }[] {
  const pixels = readNumbers(join(root, "mnist", "threes.csv"));
  const lineAt = (line: number): number[] => pixels.slice(28 * line, 28 * (line + 1));
  return Array.from({ length: pixels.length / 784 }, (_, k) => ({
    grid: Array.from({ length: 28 }, (_, y) => lineAt(28 * k + y)),
  }));
}

export interface JobsInstance {
  name: string;
  best: number;
  problem: FlatProblem;
}

/** The generalised assignment problems, with their best known values. */
export function jobsInstances(root: string): JobsInstance[] {
  const [, ...lines] = readFileSync(join(root, "gap", "best.csv"), "utf8")
    .trim()
    .split(/\r?\n/);
  return lines.map((line) => {
    const [file, , best] = line.split(",");
    const [machines, count, ...rest] = readNumbers(join(root, "gap", file));
    const [figures, cells] = [Float64Array.from(rest), machines * count];
    const problem = jobsProblem(figures.slice(0, cells), figures.slice(cells, 2 * cells), figures.slice(2 * cells));
    return { name: file.replace(".txt", ""), best: Number(best), problem };
  });
}

export const DEPOT_OPTIMA = { cap44: "1235500.45", cap92: "855733.5", cap124: "946051.325" };

/** The file has the cost of serving all of a customer's demand. */
export function depotsInstance(root: string, name: string): FlatProblem {
  const [sites, customers, ...figures] = readNumbers(join(root, "depots", `${name}.txt`));
  const lineOf = (customer: number): number => 2 * sites + customer * (sites + 1);
  const [max, costs] = [0, 1].map((field) => tensorOf([sites], ([i]) => figures[2 * i + field]));
  const demand = tensorOf([customers], ([j]) => figures[lineOf(j)]);
  const cost = tensorOf([sites, customers], ([i, j]) => figures[lineOf(j) + 1 + i] / demand[j]);
  return { cost, marginals: [{ max }, demand], opening: { axis: 0, costs } };
}

export const LANE_OPTIMA = { "glover-N104": 40258, "glover-N204": 54502, "glover-N304": 56366 };

/** The fixed-charge transportation problems, by name. Agarwal's files have the charges before the unit costs. */
export function laneInstances(root: string): [name: string, problem: AnyProblem][] {
  const files = readdirSync(join(root, "lanes")).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return files.map((file) => {
    const [sources, sinks, ...figures] = readNumbers(join(root, "lanes", file));
    const [supply, demand, first, second] = [sources, sinks, sources * sinks, sources * sinks].map((count) =>
      figures.splice(0, count),
    );
    const [cost, costs] = file.startsWith("agarwal") ? [second, first] : [first, second];
    return [file.replace(".txt", ""), { cost, marginals: [supply, demand], opening: { axes: [0, 1], costs } }];
  });
}
