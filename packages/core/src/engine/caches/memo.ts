import { warningsGiven } from "../../validation/errors.js";

/**
 * Remembers what was made from the last few keys, unless making it gave a warning. A key is plain data, and is compared by
 * its contents, since its owner may edit it between calls.
 */
export class Memo<Key, Value> {
  private readonly entries: { key: Key; value: Value }[] = [];

  /** The keys that are kept hold at most `room` numbers in all. */
  constructor(
    private readonly capacity: number,
    private readonly room: number,
  ) {}

  /** `make` is given a copy of the key that nobody else has, unless the key cannot be kept. */
  get(key: Key, make: (key: Key) => Value): Value {
    const { entries } = this;
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      if (!isSame(entry.key, key)) continue;
      if (index > 0) entries.unshift(...entries.splice(index, 1));
      return entry.value;
    }
    if (!(numbersIn(key) <= this.room)) return make(key);
    const [own, warnings] = [copyOf(key), warningsGiven()];
    const value = make(own);
    if (warningsGiven() > warnings) return value;
    entries.unshift({ key: own, value });
    while (entries.length > this.capacity || numbersIn(entries.map((entry) => entry.key)) > this.room) entries.pop();
    return value;
  }
}

type Fields = Record<string, unknown>;

/** A notebook's objects come from another realm, so they are told by their tags. */
const tagOf = (value: object) => Object.prototype.toString.call(value);

function isRecord(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Infinity for what is not plain data. */
function numbersIn(value: unknown, depth = 0): number {
  if (typeof value === "function" || depth > 12) return Number.POSITIVE_INFINITY;
  if (typeof value !== "object" || value === null) return 1;
  if (ArrayBuffer.isView(value)) return (value as Float64Array).length ?? Number.POSITIVE_INFINITY;
  if (!Array.isArray(value) && !isRecord(value)) return Number.POSITIVE_INFINITY;
  let sum = 0;
  for (const entry of Object.values(value)) {
    sum += numbersIn(entry, depth + 1);
    if (sum === Number.POSITIVE_INFINITY) break;
  }
  return sum;
}

export function copyOf<Data>(value: Data): Data {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return Float64Array.prototype.slice.call(value) as Data;
  if (Array.isArray(value)) return value.map(copyOf) as Data;
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, copyOf(entry)])) as Data;
}

function isSame(kept: unknown, given: unknown): boolean {
  if (typeof kept !== "object" || kept === null) return Object.is(kept, given);
  if (typeof given !== "object" || given === null) return false;
  if (Array.isArray(kept)) {
    if (!Array.isArray(given) || kept.length !== given.length) return false;
    for (let i = 0; i < kept.length; i++) if (!isSame(kept[i], given[i])) return false;
    return true;
  }
  if (ArrayBuffer.isView(kept)) return tagOf(kept) === tagOf(given) && hasSameNumbers(kept as never, given as never);
  if (Array.isArray(given) || !isRecord(given)) return false;
  const names = Object.keys(kept);
  let count = 0;
  for (const name in given)
    if (names[count++] !== name || !isSame((kept as Fields)[name], (given as Fields)[name])) return false;
  return count === names.length;
}

function hasSameNumbers(kept: Float64Array, given: Float64Array): boolean {
  const { length } = kept;
  if (length !== given.length) return false;
  for (let i = 0; i < length; i++) if (kept[i] !== given[i] && !Object.is(kept[i], given[i])) return false;
  return true;
}
