// The module's exports. The build derives their types in src/wasm/kernels.generated.ts.

export { createDice } from "./core/memory/dice";
export { dot, largestMagnitude } from "./core/memory/vectors";
export {
  axialSums,
  contractFibres,
  innerProduct,
  liftFibres,
  pivotFibres,
  priceFibres,
} from "./methods/decomposition/fibres";
export { createTransport, readTransport, solveTransport } from "./methods/decomposition/transport";
export * from "./methods/flow/index";
export { createCloud, orderPoints, priceCloud } from "./methods/geometry/cloud";
export { createGauge } from "./methods/geometry/gauge";
export { createNearest, highestPrices, linkMerged, linkNearest } from "./methods/geometry/nearest";
export { measurePanel, packPanels } from "./methods/geometry/panels";
export { createSplit, splitPlan } from "./methods/geometry/split";
export * from "./methods/matching/index";
export { keepPhases, phaseCount, readStanding } from "./methods/matching/standing";
export {
  addArc,
  addPassage,
  arcCosts,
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
} from "./methods/network/flow";
export { createLinkPricer, priceLink } from "./methods/network/links";
export { flowPivots, isOptimalFlow, isPatched } from "./methods/network/search";
export {
  addNewCells,
  createTwoAxisFlow,
  holdTotal,
  plantTwoAxes,
  priceTotal,
  publishTwoAxisFlow,
  totalSurplus,
  twoAxisFlow,
} from "./methods/network/two-axes";
export { beginDual, dualPivots, perturbCosts } from "./methods/simplex/dual";
export { beginPrimal, primalPivots } from "./methods/simplex/primal";
export { startFromColumns, startFromPotentials } from "./methods/simplex/start";
export {
  computePrices,
  createSimplex,
  dualRay,
  pivotCount,
  publishBasis,
  publishDirection,
  setLeniency,
  simplexCostTolerance,
  simplexMassTolerance,
  synchronize,
} from "./methods/simplex/state";
export * from "./methods/small/index";
export { cappedGain, dualBound, leastUncapped } from "./relaxation/cells/bound";
export { countNearTies, hasTiers } from "./relaxation/cells/doubt";
export { describeSteps } from "./relaxation/cells/penalties";
export { collectPlan, gatherMasses } from "./relaxation/cells/plan";
export {
  createRows,
  markLoose,
  markSigned,
  rowLowerBounds,
  rowOffsets,
  rowPenalties,
  rowPotentials,
  rowUpperBounds,
} from "./relaxation/cells/rows";
export { mostInCell, safeShortfall } from "./relaxation/cells/safe-bound";
export {
  costScale,
  costTolerance,
  countUnsettled,
  dropCostlyCells,
  largestPotential,
  massTolerance,
} from "./relaxation/cells/scales";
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
} from "./relaxation/cells/working-set";
export { placeAlongPaths } from "./relaxation/drafts/paths";
export { seekAlongAxis } from "./relaxation/drafts/prices";
export { createRounding, roundedLoads, roundedMasses, roundMasses, wantRounded } from "./relaxation/drafts/rounding";
export { copyScoresUpTo, publishSmoothed, setPotentials, viewSet } from "./relaxation/drafts/sketch";
export { createInterior, dropSlackCells, interiorGap, leaveInterior, stepInterior } from "./relaxation/interior/steps";
export { createBoxSearch, sweepBoxes } from "./relaxation/pricing/boxes";
export { createClouds, measureCell } from "./relaxation/pricing/clouds";
export {
  beginDenseSweep,
  createDenseSweep,
  listRuns,
  priceBlocks,
  queueBlocks,
  queuedRuns,
} from "./relaxation/pricing/dense";
export { foldLeast } from "./relaxation/pricing/fold";
export {
  addCrossing,
  admitLifted,
  beginLiftedSweep,
  createLiftedSweep,
  priceStretch,
} from "./relaxation/pricing/lifted";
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
} from "./relaxation/pricing/listed";
export { addPairMatrix, repeatPairMatrix } from "./relaxation/pricing/pairs/graph";
export { proposePairs } from "./relaxation/pricing/pairs/proposals";
export {
  completePairs,
  createPairSearch,
  lowerPairThresholds,
  pairGraph,
  searchedNodes,
  sweepPairs,
} from "./relaxation/pricing/pairs/search";
export { areMultiples, findUnusableCost, forbidFull, keepAllowed } from "./relaxation/pricing/scan";
export {
  admitOffered,
  admitShortlist,
  beginSweep,
  createShortlist,
  leastReducedCost,
  limitAdmissions,
  offeredCell,
  sweepPrices,
  sweepThresholds,
  wantedCount,
} from "./relaxation/pricing/shortlist";
export { createSlices, keptSpread, rankSlices, readSlices } from "./relaxation/pricing/slices";
export { admitTensor, admitTensorCell } from "./relaxation/pricing/whole-tensor";
export {
  centreIdleRows,
  createGradient,
  dropRestingCells,
  gradientSkew,
  levelPlainAxes,
  misplacedShare,
  reducedOfRank,
  restartGradient,
  stepGradient,
} from "./relaxation/smoothing/gradient";
export { solveDefinite, weighSlices } from "./relaxation/smoothing/newton";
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
} from "./relaxation/smoothing/selection";
export { adaptToCapacities, createSmoother, foldScales, smooth } from "./relaxation/smoothing/sinkhorn";
export { drawFromSites, reviewSites, scaleSites, settleSites, siteScales } from "./relaxation/smoothing/site-scaling";
export { createSites, laySites, placeOnHub } from "./relaxation/smoothing/sites";
export * from "./search/cuts/index";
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
} from "./search/integer/annealing";
export {
  basisColumns,
  basisWeights,
  boundNode,
  dropIdleCells,
  enterNode,
  nodeReducedCosts,
  restoreBasis,
} from "./search/integer/nodes";
export { annealSwaps, usualSwap } from "./search/integer/swaps";
export * from "./search/knapsacks/index";
