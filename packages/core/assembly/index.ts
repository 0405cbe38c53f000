// The inner loops, in AssemblyScript. src/backend/routines.ts states each one's contract.
// Arguments address memory in doubles; nothing here allocates or knows an array's rank.
export { divideRows } from "./divide";
export { fftConvolve, fftForward } from "./fft";
export { packBlocks, unpackBlocks } from "./fft-blocks";
export { extractGaps, markGaps } from "./gaps";
export { interpolateBack, interpolateOnto } from "./resample";
export { narrow, packRows, spreadRows } from "./rows";
export { dotWindows, indexNonZeros, scatterTaps } from "./sparse";
export { sumTaps } from "./taps";
export { probeMultiplyAdd } from "./vector";
export { rescale, sumSteps } from "./warp-axis";
