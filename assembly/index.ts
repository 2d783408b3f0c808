// The module's exports. The build derives their types in src/wasm/kernels.generated.ts.

export { cappedGain, dualBound, leastUncapped } from "./cells/bound";
export { countNearTies, hasTiers } from "./cells/doubt";
export { collectPlan, gatherMasses } from "./cells/plan";
export { createRows, markLoose, rowLowerBounds, rowOffsets, rowPotentials, rowUpperBounds } from "./cells/rows";
export { mostInCell, safeShortfall } from "./cells/safe-bound";
export { costScale, costTolerance, dropCostlyCells, largestPotential, massTolerance } from "./cells/scales";
export {
  columnCosts,
  columnCount,
  columnLowerBounds,
  columnRows,
  columnUpperBounds,
  columnValues,
  createWorkingSet,
  firstCellColumn,
  freshReducedCosts,
  priceColumns,
  reduceCosts,
  truncateCells,
} from "./cells/working-set";
export {
  axialSums,
  contractFibres,
  innerProduct,
  liftFibres,
  pivotFibres,
  priceFibres,
} from "./decomposition/fibres";
export { createTransport, readTransport, solveTransport } from "./decomposition/transport";
export { placeAlongPaths } from "./drafts/paths";
export { seekAlongAxis } from "./drafts/prices";
export { createRounding, roundedLoads, roundedMasses, roundMasses, wantRounded } from "./drafts/rounding";
export { copyScoresUpTo, publishSmoothed, setPotentials, viewSet } from "./drafts/sketch";
export * from "./flow/index";
export { createCloud, orderPoints, priceCloud } from "./geometry/cloud";
export { createNearest, highestPrices, linkMerged, linkNearest } from "./geometry/nearest";
export { measurePanel } from "./geometry/panels";
export { createSplit, splitPlan } from "./geometry/split";
export {
  anneal,
  annealedMasses,
  annealedValue,
  annealingWork,
  createAnnealer,
  placeUnits,
  pooledCapacities,
  pooledReducedCosts,
  pooledRows,
} from "./integer/annealing";
export {
  basisColumns,
  basisWeights,
  boundNode,
  dropIdleCells,
  enterNode,
  nodeReducedCosts,
  restoreBasis,
} from "./integer/nodes";
export { annealSwaps, usualSwap } from "./integer/swaps";
export { createInterior, dropSlackCells, interiorGap, leaveInterior, stepInterior } from "./interior/steps";
export * from "./knapsacks/index";
export * from "./matching/index";
export { finishPhase, keepPhases, phaseCount, readStanding } from "./matching/standing";
export { createDice } from "./memory/dice";
export { dot, largestMagnitude } from "./memory/vectors";
export {
  addArc,
  addPassage,
  arcCount,
  arcEnds,
  createFlow,
  meanReducedCost,
  nodeAnchors,
  nodePotentials,
  readFlows,
  setFlowPenalty,
  startFlow,
  unroutedMass,
} from "./network/flow";
export { meanArcCost, priceLink } from "./network/links";
export { flowPivots, isOptimalFlow } from "./network/search";
export { addNewCells, createTwoAxisFlow, publishTwoAxisFlow } from "./network/two-axes";
export { createBoxSearch, sweepBoxes } from "./pricing/boxes";
export { createClouds, measureCell } from "./pricing/clouds";
export { beginDenseSweep, createDenseSweep, listRuns, priceBlocks, queueBlocks, queuedRuns } from "./pricing/dense";
export { foldLeast } from "./pricing/fold";
export { addCrossing, admitLifted, beginLiftedSweep, createLiftedSweep, priceStretch } from "./pricing/lifted";
export {
  admitListedCell,
  admitListedCells,
  createListedCells,
  findListedCell,
  indexListedCells,
  listedCosts,
  listedRows,
  listedWeights,
  sweepListedCells,
} from "./pricing/listed";
export { addPairMatrix, repeatPairMatrix } from "./pricing/pairs/graph";
export { proposePairs } from "./pricing/pairs/proposals";
export {
  completePairs,
  createPairSearch,
  lowerPairThresholds,
  pairGraph,
  searchedNodes,
  sweepPairs,
} from "./pricing/pairs/search";
export { areMultiples, findUnusableCost, forbidFull, keepAllowed } from "./pricing/scan";
export {
  admitOffered,
  admitShortlist,
  beginSweep,
  createShortlist,
  leastReducedCost,
  limitAdmissions,
  offeredCell,
  offeredWeights,
  sweepPrices,
  sweepThresholds,
  wantedCount,
} from "./pricing/shortlist";
export { createSlices, keptSpread, rankSlices, readSlices } from "./pricing/slices";
export { admitTensor, admitTensorCell } from "./pricing/whole-tensor";
export { beginDual, dualPivots, perturbCosts } from "./simplex/dual";
export { beginPrimal, primalPivots } from "./simplex/primal";
export { startFromColumns, startFromPotentials } from "./simplex/start";
export {
  computePrices,
  createSimplex,
  dualRay,
  pivotCount,
  publishBasis,
  setLeniency,
  simplexCostTolerance,
  simplexMassTolerance,
  synchronize,
} from "./simplex/state";
export * from "./small/index";
export { solveDefinite, weighSlices } from "./smoothing/newton";
export {
  breakTies,
  countBindingRows,
  countPricedLooseRows,
  countScoresBelow,
  dropScoresAbove,
  dropWalls,
  levelAndSize,
  levelPotentials,
  scoreCells,
  scoreOfRank,
  wantScoresBelow,
} from "./smoothing/selection";
export { adaptToCapacities, createSmoother, smooth } from "./smoothing/sinkhorn";
export { drawFromSites, reviewSites, scaleSites, settleSites, siteScales } from "./smoothing/site-scaling";
export { createSites, laySites } from "./smoothing/sites";
