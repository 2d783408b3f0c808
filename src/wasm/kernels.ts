/** A byte address in the module's memory. */
export type Pointer = number;

/** How a batch of pivots ends, as in assembly/simplex/state.ts. */
export const UNFINISHED = 0;
export const FINISHED = 1;
export const RAY = 2;
export const CUT_OFF = 4;

/** The flags that `synchronize` returns. */
export const PRIMAL_INFEASIBLE = 1;

/** The exports of assembly/index.ts. Each is described where it is defined. */
export interface Kernels {
  memory: WebAssembly.Memory;
  arenaMark(): Pointer;
  arenaRelease(mark: Pointer): void;
  reserveFloats(length: number): Pointer;
  reserveIntegers(length: number): Pointer;

  priceFibres(cost: Pointer, price: Pointer, q: Pointer, fibres: number, length: number): void;
  liftFibres(cost: Pointer, price: Pointer, q: Pointer, length: number, cells: Pointer, count: number): void;
  contractFibres(tensor: Pointer, weight: Pointer, out: Pointer, fibres: number, length: number): void;
  addOuterProduct(tensor: Pointer, weight: Pointer, row: Pointer, fibres: number, length: number): void;
  axialSums(tensor: Pointer, out: Pointer, outer: number, length: number, inner: number): void;
  innerProduct(a: Pointer, b: Pointer, length: number): number;
  findInvalidCost(cost: Pointer, start: number, length: number, sense: number): number;
  createTransport(supply: Pointer, sources: number, demand: Pointer, sinks: number): Pointer;
  solveTransport(transport: Pointer, cost: Pointer, tolerance: number, limit: number): number;
  readTransport(transport: Pointer, cells: Pointer, masses: Pointer, potentials: Pointer): number;

  createRows(axes: number, width: number, count: number): Pointer;
  rowOffsets(rows: Pointer): Pointer;
  rowLowerBounds(rows: Pointer): Pointer;
  rowUpperBounds(rows: Pointer): Pointer;
  rowPotentials(rows: Pointer): Pointer;
  createWorkingSet(rows: Pointer, cells: number, capacity: number): Pointer;
  freshReducedCosts(set: Pointer): Pointer;
  truncateCells(set: Pointer, cells: number): void;
  columnCount(set: Pointer): number;
  firstCellColumn(set: Pointer): number;
  columnRows(set: Pointer): Pointer;
  columnCosts(set: Pointer): Pointer;
  columnValues(set: Pointer): Pointer;
  columnLowerBounds(set: Pointer): Pointer;
  columnUpperBounds(set: Pointer): Pointer;
  massTolerance(set: Pointer): number;
  costTolerance(set: Pointer, dust: number, leniency: number): number;
  costScale(set: Pointer, dust: number): number;
  largestPotential(set: Pointer): number;
  dropCostlyCells(set: Pointer, limit: number): void;
  dualBound(
    set: Pointer,
    potential: Pointer,
    costWeight: number,
    outside: number,
    mostMass: number,
    forgiven: number,
  ): number;

  createShortlist(set: Pointer): Pointer;
  beginSweep(list: Pointer, potential: Pointer, costWeight: number, ceiling: number, quota: number): void;
  limitAdmissions(list: Pointer, allowance: number): void;
  admitShortlist(list: Pointer): void;
  admitOffered(list: Pointer, cost: number): number;
  offeredCell(list: Pointer): Pointer;
  leastReducedCost(list: Pointer): number;
  wantedCount(list: Pointer): number;
  sweepPrices(list: Pointer): Pointer;
  sweepThresholds(list: Pointer): Pointer;

  createDenseSweep(list: Pointer, sense: number, blockTarget: number, windowLength: number): Pointer;
  beginDenseSweep(sweep: Pointer, share: number): void;
  queueBlocks(sweep: Pointer): number;
  queuedRuns(sweep: Pointer): Pointer;
  priceBlocks(sweep: Pointer, cost: Pointer, packed: boolean): void;
  admitTensor(list: Pointer, cost: Pointer, count: number, sense: number): void;
  createListedCells(axes: number, count: number): Pointer;
  listedRows(table: Pointer): Pointer;
  listedCosts(table: Pointer): Pointer;
  indexListedCells(table: Pointer): number;
  findListedCell(table: Pointer, rows: Pointer, start: number): number;
  sweepListedCells(table: Pointer, list: Pointer, share: number): void;
  createPairSearch(list: Pointer, matrices: number, entries: number, ends: number): Pointer;
  pairGraph(search: Pointer): Pointer;
  addPairMatrix(graph: Pointer, first: number, second: number, values: Pointer, sense: number): void;
  preparePairs(search: Pointer, root: number): number;
  proposePairs(search: Pointer): void;
  sweepPairs(search: Pointer): void;
  createClouds(list: Pointer, dimension: number, x: Pointer, y: Pointer, z: Pointer, weight: Pointer): Pointer;
  measureCell(clouds: Pointer): number;
  createBoxSearch(clouds: Pointer): Pointer;
  sweepBoxes(search: Pointer): void;

  createSmoother(set: Pointer): Pointer;
  smooth(smoother: Pointer, temperature: number, rounds: number, accuracy: number, capped: boolean): number;
  adaptToCapacities(smoother: Pointer): number;
  dropWalls(set: Pointer): void;
  levelPotentials(smoother: Pointer): void;
  scoreCells(smoother: Pointer): void;
  scoreOfRank(set: Pointer, cells: number, floor: number): number;
  countScoresBelow(set: Pointer, limit: number): number;
  dropScoresAbove(set: Pointer, limit: number): void;
  wantScoresBelow(smoother: Pointer, list: Pointer, margin: number): void;
  breakTies(set: Pointer, size: number): void;
  createSites(clouds: Pointer): Pointer;
  laySites(sites: Pointer, temperature: number): number;
  scaleSites(sites: Pointer, total: number, rounds: number, accuracy: number): void;
  reviewSites(sites: Pointer, total: number): number;
  drawFromSites(sites: Pointer, total: number, count: number): void;

  createNetwork(set: Pointer): Pointer;
  setNetworkPenalty(network: Pointer, penalty: number): void;
  networkPivots(network: Pointer, tolerance: number, limit: number): number;
  publishNetwork(network: Pointer): number;

  createSimplex(set: Pointer, coarsestMass: number): Pointer;
  startFromPotentials(simplex: Pointer): void;
  startFromColumns(simplex: Pointer, columns: Pointer, count: number): void;
  synchronize(simplex: Pointer, refactors: boolean): number;
  beginDual(simplex: Pointer): void;
  perturbCosts(simplex: Pointer, size: number): void;
  dualPivots(simplex: Pointer, limit: number, cutoff: number): number;
  beginPrimal(simplex: Pointer): void;
  primalPivots(simplex: Pointer, limit: number): number;
  pivotCount(simplex: Pointer): number;
  dualRay(simplex: Pointer): Pointer;
  unblockedColumn(simplex: Pointer): number;
  simplexMassTolerance(simplex: Pointer): number;
  simplexCostTolerance(simplex: Pointer): number;
  setLeniency(simplex: Pointer, leniency: number): void;

  enterNode(simplex: Pointer): void;
  boundNode(simplex: Pointer): number;
  restoreBasis(simplex: Pointer): void;
  dropIdleCells(simplex: Pointer, limit: number): void;
  basisColumns(simplex: Pointer): Pointer;
  basisWeights(simplex: Pointer): Pointer;
  nodeReducedCosts(set: Pointer): Pointer;
}
