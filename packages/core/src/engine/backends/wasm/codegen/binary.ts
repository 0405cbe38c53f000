// WebAssembly's binary format, as far as a module of functions over one imported memory needs it.

/** The limits with which the inner loops import their memory. */
export const MEMORY_LIMITS = { initial: 4, maximum: 65536 };

export const I32 = 0x7f;
export const V128 = 0x7b;

/** A function of 32-bit integers that returns nothing. */
export interface FunctionCode {
  parameterCount: number;
  /** The type of each further local. */
  locals: number[];
  code: number[];
}

/** Appends a whole number in LEB128. The signed form of one that is not negative also reads as unsigned. */
export function pushNumber(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest < -64 || rest >= 64; rest = Math.floor(rest / 128)) bytes.push((rest & 127) | 128);
  bytes.push(rest & 127);
  return bytes;
}

const sized = (bytes: number[]) => pushNumber([], bytes.length).concat(bytes);
const listOf = (items: number[][]) => pushNumber([], items.length).concat(...items);
const nameOf = (text: string) => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const section = (id: number, items: number[][]) => [id].concat(sized(listOf(items)));

/** `exports` gives the index of each exported function. */
export function moduleBytes(functions: FunctionCode[], exports: [string, number][], isShared: boolean): Uint8Array {
  const signature = ({ parameterCount }: FunctionCode) => [0x60, ...sized(new Array(parameterCount).fill(I32)), 0];
  const limits = pushNumber(pushNumber([isShared ? 3 : 1], MEMORY_LIMITS.initial), MEMORY_LIMITS.maximum);
  const body = ({ locals, code }: FunctionCode) => sized(listOf(locals.map((type) => [1, type])).concat(code, 0x0b));
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, functions.map(signature)),
      section(2, [[...nameOf("env"), ...nameOf("memory"), 2, ...limits]]),
      section(
        3,
        functions.map((_, index) => pushNumber([], index)),
      ),
      section(
        7,
        exports.map(([name, index]) => pushNumber([...nameOf(name), 0], index)),
      ),
      section(10, functions.map(body)),
    ),
  );
}
