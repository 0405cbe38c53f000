// The inner loops, in AssemblyScript. Their contracts are in routines.ts and simd-routines.ts, under src/engine/backends.
// Arguments address memory in doubles; nothing here allocates or knows an array's rank.

export { sumBoxTile } from "./box-means";
export { diffuseCells, diffuseLinks, diffuseRows } from "./diffusion";
export { scanDistances } from "./distances";
export { divideRows } from "./divide";
export { addScaled, dotVectors, fillBell, fillSlopes } from "./fits";
export { sumFlatLines } from "./flat-lines";
export { extractGaps, flagGaps, markGaps } from "./gaps";
export { multiplyLines } from "./line-matrix";
export { smoothLines } from "./lines";
export { sumMirrored } from "./mirrored";
export { filterNodes, readCells, spreadCells } from "./nodes";
export { keepGaps, slideRanks, sortWindows } from "./quantiles";
export { rankSamples } from "./ranks";
export { interpolateBack, interpolateOnto } from "./resample";
export { exchangeRings, transformRing } from "./rings";
export { multiplyRoots, rootsWhereValid } from "./roots";
export { areWhole, narrow, packRows, scale, spreadRows } from "./rows";
export { slideQuantiles } from "./series-quantiles";
export { slideGreatest, slideLeast, slideMeans, slideSums } from "./series-slides";
export {
  divideSingles,
  extractSingles,
  flushSingles,
  markSingles,
  measureSingles,
  packSingles,
  scaleSingles,
  spreadSingles,
} from "./singles";
export { slideLines } from "./slides";
export { scatterTaps, sumTriples } from "./sparse";
export { sumSparseRows } from "./sparse-rows";
export { sumSquares } from "./squares";
export { divideBlocks, foldBlocks, stackRows, stackSquares } from "./stack";
export { sumTaps } from "./taps";
export { probeMultiplyAdd } from "./vector";
export { rescale, sumSteps } from "./warp-axis";
export { addLines, blankSamples, multiply, scaleVariances } from "./weights";
export { listParts, listWindows } from "./window-edges";
export { indexRuns, splitBands, sumWindows } from "./windows";
