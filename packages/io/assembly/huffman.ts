// Deflate's canonical Huffman codes.

/** Four codes and the bits that are left from before then fit in 64. */
const LONGEST: i32 = 14;

const LEAVES = memory.data(4 * 288, 4);
const WEIGHTS = memory.data(4 * 576, 4);
const PARENTS = memory.data(4 * 576, 4);
const FIRST_CODES = memory.data(4 * 16, 4);

// @inline
export function at(list: usize, index: i32): i32 {
  return load<i32>(list + ((index as usize) << 2));
}

// @inline
export function put(list: usize, index: i32, value: i32): void {
  store<i32>(list + ((index as usize) << 2), value);
}

// @inline
export function add(list: usize, index: i32, value: i32): void {
  put(list, index, at(list, index) + value);
}

/** Turns each symbol's count, below 2^22, into its code: the length in the low byte, and above it the bits as they are written. */
export function makeCodes(table: usize, symbols: i32): void {
  const count = sortLeaves(table, symbols);
  // Flatter weights make a shallower tree.
  for (let shift = 0; depthOfTree(count, shift) > LONGEST; ) shift++;
  memory.fill(FIRST_CODES, 0, 4 * 16);
  for (let leaf = 0; leaf < count; leaf++) {
    put(table, at(LEAVES, leaf) & 511, at(WEIGHTS, leaf));
    add(FIRST_CODES, at(WEIGHTS, leaf), 1);
  }
  for (let length = 1, code = 0; length <= LONGEST; length++) {
    const next = (code + at(FIRST_CODES, length)) << 1;
    put(FIRST_CODES, length, code);
    code = next;
  }
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = at(table, symbol);
    if (length === 0) continue;
    put(table, symbol, (reversed(at(FIRST_CODES, length), length) << 8) | length);
    add(FIRST_CODES, length, 1);
  }
}

export function reversed(code: i32, length: i32): i32 {
  let bits = 0;
  for (let i = 0; i < length; i++) bits = (bits << 1) | ((code >> i) & 1);
  return bits;
}

/** Lists the symbols that occur, rarest first, each below its count. A code needs two, so the first two always count. */
function sortLeaves(table: usize, symbols: i32): i32 {
  let count = 0;
  for (let symbol = 0; symbol < symbols; symbol++)
    if (at(table, symbol) > 0 || symbol < 2) put(LEAVES, count++, (max(1, at(table, symbol)) << 9) | symbol);
  for (let step = 40; step > 0; step /= 3) {
    for (let i = step; i < count; i++) {
      const leaf = at(LEAVES, i);
      let place = i;
      for (; place >= step && at(LEAVES, place - step) > leaf; place -= step)
        put(LEAVES, place, at(LEAVES, place - step));
      put(LEAVES, place, leaf);
    }
  }
  return count;
}

/** Joins the two lightest trees until one is left, and then puts each node's depth in the place of its weight. */
function depthOfTree(count: i32, shift: i32): i32 {
  for (let leaf = 0; leaf < count; leaf++) put(WEIGHTS, leaf, max(1, at(LEAVES, leaf) >> (9 + shift)));
  const root = 2 * count - 2;
  for (let node = count, leaf = 0, tree = count; node <= root; node++) {
    put(WEIGHTS, node, 0);
    for (let side = 0; side < 2; side++) {
      const child = leaf < count && (tree === node || at(WEIGHTS, leaf) <= at(WEIGHTS, tree)) ? leaf++ : tree++;
      add(WEIGHTS, node, at(WEIGHTS, child));
      put(PARENTS, child, node);
    }
  }
  let deepest = 0;
  put(WEIGHTS, root, 0);
  for (let node = root - 1; node >= 0; node--) {
    put(WEIGHTS, node, at(WEIGHTS, at(PARENTS, node)) + 1);
    deepest = max(deepest, at(WEIGHTS, node));
  }
  return deepest;
}
