declare const unit: unique symbol;

/** A place in an arena, counted in doubles. Lists of 32-bit integers start at such places too. */
export type Address = number & { readonly [unit]: "doubles" };

/** A place or a distance in an arena, counted in bytes. Generated loops take nothing else. */
export type Bytes = number & { readonly [unit]: "bytes" };

export const ARENA_START = 0 as Address;
export const NO_BYTES = 0 as Bytes;

/** The place this many doubles further on. */
export function offsetBy(address: Address, doubles: number): Address {
  return (address + doubles) as Address;
}

/** A place or a distance in doubles, and then `bytes` more. */
export function inBytes(doubles: number, bytes = 0): Bytes {
  return (8 * doubles + bytes) as Bytes;
}

/** Where a list of this many 32-bit integers ends. */
export function endOfList(list: Address, count: number): Bytes {
  return inBytes(list, 4 * count);
}
