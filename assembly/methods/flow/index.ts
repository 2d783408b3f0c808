export { boundOfPrices, lowerPrices } from "./bound";
export { clearCosts, readCycle, reduceExactly, sealArtificials } from "./costs";
export { createLevels, levelCount, passDown } from "./levels";
export { createScaling, publishScaling } from "./links";
export {
  addArcs,
  createNetwork,
  excessOf,
  listWays,
  markStranded,
  meanCostInUse,
  networkAmounts,
  networkBalances,
  networkFlow,
  networkOf,
  readAmounts,
  setDust,
} from "./network";
export { plantTree } from "./planting";
export { scaleTo } from "./scaling";
