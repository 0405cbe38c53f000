// The inner loops, in AssemblyScript. src/backend/routines.ts and simd-routines.ts state their contracts.
// Arguments address memory in doubles; nothing here allocates or knows an array's rank.
export { divideRows } from "./divide";
export { extractGaps, flagGaps, markGaps } from "./gaps";
export { sumPairs } from "./pairs";
export { interpolateBack, interpolateOnto } from "./resample";
export { narrow, packRows, scalePlane, spreadRows } from "./rows";
export { dotWindows, indexNonZeros, scatterTaps } from "./sparse";
export { sumSparseRows } from "./sparse-rows";
export { sumSquares } from "./squares";
export { sumTaps } from "./taps";
export { probeMultiplyAdd } from "./vector";
export { rescale, sumSteps } from "./warp-axis";
