// Compares a value with the way a page shows it. It runs inside the page's own process.
import { inspect } from "node:util";

/** A number as printed: it stands for anything that rounds to those digits. */
export class ShownNumber {
  constructor(text) {
    const [, decimals = "", exponent = 0] = /(?:\.(\d+))?(?:e(.+))?$/.exec(text);
    this.text = text;
    this.halfUnit = 0.5 * 10 ** (Number(exponent) - decimals.length);
  }

  [inspect.custom]() {
    return this.text;
  }
}

/** Lists stand for lists, typed arrays or `{ data, shape }`. An object need show only some of the value's keys. */
function matches(value, shown) {
  if (shown instanceof ShownNumber) return typeof value === "number" && Math.abs(value - shown.text) <= shown.halfUnit;
  if (Array.isArray(shown)) {
    const list = value?.shape ? toLists(value.data, value.shape) : value;
    return list?.length === shown.length && shown.every((entry, i) => matches(list[i], entry));
  }
  if (typeof shown !== "object" || shown === null) return Object.is(value, shown);
  return Object.entries(shown).every(([key, entry]) => matches(value?.[key], entry));
}

function toLists(data, [length, ...rest]) {
  if (rest.length === 0) return data;
  const step = data.length / length;
  return Array.from({ length }, (_, i) => toLists(data.subarray(i * step, (i + 1) * step), rest));
}

export function checkShown(value, shown, line) {
  if (matches(value, shown)) return;
  const spell = (thing) => inspect(thing, { depth: 4, breakLength: Infinity, compact: true });
  console.error(`line ${line}: the page shows ${spell(shown)}, but the value is ${spell(value)}`);
  process.exitCode = 1;
}
