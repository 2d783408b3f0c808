export { ascend, ascentPrices, ascentSteps, createAscent, meanUse } from "./ascent";
export { binPenalties, createBins, describeCells, describeRows } from "./bins";
export { annealChains, chainedMasses, chainWork, createChains } from "./chains";
export { chooseSplit, createFixing, dropDearest, fixCells, prefersMore, settleSurest, splitMass } from "./fixing";
export { createLoads, loadedMasses, takeLoaded } from "./loads";
export { boundCell, createNode, focusNode, leastMasses, narrowList, nodeMark, openCellCount, undoBounds } from "./node";
export { createPacking, foundMasses, takeFoundCost, useSites } from "./packing";
export { createOpening, siteRises, siteStates, sitesUsed, weighSites } from "./sites";
