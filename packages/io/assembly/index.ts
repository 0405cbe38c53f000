// The inner loops, in AssemblyScript. Their contracts are in src/libraries/loops.ts. Addresses count bytes.

export { adler32, deflateBlock } from "./deflate";
export { noteLines } from "./lines";
export { parseRows } from "./rows";
export { blankBetween, markFlagged, squareSingles, takeRoots } from "./samples";
