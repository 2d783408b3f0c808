// These exports are also built alone, so that a program that only assigns carries no other kernel.
export * from "../../core/memory/index";
export { keepUpTo, leastCeiling } from "./bottleneck";
export { isMatchingInDoubt, listEdges, measureCosts, tameCosts } from "./costs";
export { resumeMatching, searchChild, searchChildren, sortEdges } from "./ranking";
export { matchPerfectly, solveMatching } from "./solve";
export { edgeColumns, edgeStarts, squareOf, squareSide } from "./square";
export {
  createMatching,
  matchedColumns,
  matchedEdges,
  matchingCosts,
  matchingPrices,
  matchingStride,
  rowFigures,
  searchCount,
  setFees,
} from "./state";
